//! Makes one instruction of two.

use iced_x86::{Code, Mnemonic, OpKind};

use super::line::{Line, Link, bit};
use super::routine::Routine;

/// How many lines a load may be moved past, and how many jumps in a row are followed.
const REACH: usize = 4;

/// A word that is loaded only to be compared or added is read there. `live` must be exact.
pub fn fold_loads(routine: &mut Routine) {
    for index in 0..routine.lines.len() {
        if let Some((user, folded)) = folded(routine, index) {
            (routine.lines[index], routine.lines[user]) = (Line::dropped(), folded);
        }
    }
}

fn folded(routine: &Routine, index: usize) -> Option<(usize, Line)> {
    let load = &routine.lines[index];
    let is_load =
        load.instruction.code() == Code::Mov_r64_rm64 && load.instruction.op1_kind() == OpKind::Memory;
    let loaded = load.register(0).filter(|_| is_load)?;
    let is_passed = |line: &Line| {
        let is_untouched = (line.reads | line.writes) & bit(loaded) == 0 && line.writes & load.reads == 0;
        is_untouched && line.is_plain() && !line.has_store
    };
    let user = routine.sequel(index).take(REACH).find(|&next| !is_passed(&routine.lines[next]))?;
    let line = &routine.lines[user];
    let (first, second) = (line.register(0)?, line.register(1)?);
    let (code, operand, other) = match line.instruction.mnemonic() {
        _ if first == second || routine.live_after(user) & bit(loaded) != 0 => return None,
        Mnemonic::Cmp if first == loaded => (Code::Cmp_rm64_r64, 0, second),
        Mnemonic::Cmp if second == loaded => (Code::Cmp_r64_rm64, 1, first),
        Mnemonic::Add if second == loaded => (Code::Add_r64_rm64, 1, first),
        _ => return None,
    };
    let mut folded = load.instruction;
    folded.set_code(code);
    folded.set_op_kind(operand, OpKind::Memory);
    folded.set_op_kind(1 - operand, OpKind::Register);
    folded.set_op_register(1 - operand, other);
    Some((user, Line::new(folded, load.link)))
}

/// Where moves have gone, a jump may lead to a jump, over one, or to the next line.
pub fn straighten_jumps(routine: &mut Routine) {
    let kept = |lines: &[Line], index: usize| (index..lines.len()).find(|&next| !lines[next].is_dropped());
    let plain_jump = |line: &Line| match line.link {
        Link::Jump(target) if !line.goes_on() => Some(target),
        _ => None,
    };
    for index in 0..routine.lines.len() {
        let (lines, Link::Jump(target)) = (&routine.lines, routine.lines[index].link) else { continue };
        let onward = |&target: &usize| kept(lines, plain_jump(&lines[target])?);
        let last = std::iter::successors(kept(lines, target), onward).take(REACH).last();
        routine.lines[index].link = Link::Jump(last.unwrap_or(target));
    }
    routine.find_sources();
    let mut is_reached = true;
    for (line, sources) in routine.lines.iter_mut().zip(&routine.sources) {
        if !is_reached && sources.is_empty() {
            *line = Line::dropped();
        } else {
            is_reached = line.goes_on();
        }
    }
    for index in (0..routine.lines.len()).rev() {
        let (lines, Link::Jump(target)) = (&routine.lines, routine.lines[index].link) else { continue };
        let leads_to = |next: usize| kept(lines, next) == kept(lines, target);
        let next = routine.sequel(index).next();
        if leads_to(index + 1) {
            routine.lines[index] = Line::dropped();
        } else if let Some(next) = next
            && plain_jump(&lines[next]).is_some()
            && lines[index].goes_on()
            && leads_to(next + 1)
        {
            routine.lines[index].instruction.negate_condition_code();
            routine.lines[index].link = std::mem::replace(&mut routine.lines[next], Line::dropped()).link;
        }
    }
}
