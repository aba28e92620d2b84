//! Gives a value another register for its whole life, where that saves a move or a part of the frame.

use iced_x86::{Code, OpKind, Register};
use rustc_hash::FxHashSet;

use super::line::{self, Line, RESERVED, SAVED, SCRATCH, bit};
use super::routine::Routine;

/// In lines. This keeps the work linear.
const LONGEST_LIFE: usize = 500;

/// Drops each copy whose two sides can share a register. `live` must be exact, and stays so.
pub fn coalesce(routine: &mut Routine) {
    for index in 0..routine.lines.len() {
        let Some((to, from)) = routine.lines[index].as_copy() else { continue };
        if to == from || rename(routine, index, from, to) || rename(routine, index, to, from) {
            routine.lines[index] = Line::dropped();
        }
    }
}

/// A register that the function must save and restore is not used, if others can do its work.
pub fn spare_saved_registers(routine: &mut Routine) {
    for saved in line::each(SAVED) {
        if let Some(without) = without_saving(routine, saved) {
            *routine = without;
        }
    }
    routine.drop_dead_lines();
}

fn without_saving(routine: &Routine, saved: Register) -> Option<Routine> {
    let slot = |line: &Line, code, operand| {
        let instruction = &line.instruction;
        let is_move = instruction.code() == code && line.register(operand) == Some(saved);
        let is_in_frame =
            instruction.op_kind(1 - operand) == OpKind::Memory && instruction.memory_base() == Register::RSP;
        (is_move && is_in_frame).then(|| instruction.memory_displacement64())
    };
    let is_met = |line: &Line| (line.reads | line.writes) & bit(saved) != 0;
    let save = routine.lines.iter().position(|line| is_met(line) || !line.is_straight())?;
    let place = slot(&routine.lines[save], Code::Mov_rm64_r64, 1)?;

    let mut without = routine.clone();
    for (index, line) in without.lines.iter_mut().enumerate() {
        if index == save || slot(line, Code::Mov_r64_rm64, 0) == Some(place) {
            *line = Line::dropped();
        } else if !line.is_straight() {
            line.reads &= !bit(saved);
        }
    }
    without.find_live();
    for index in 0..without.lines.len() {
        if is_met(&without.lines[index]) {
            line::each(SCRATCH).find(|&scratch| rename(&mut without, index, saved, scratch))?;
        }
    }
    for (line, own) in without.lines.iter_mut().zip(&routine.lines).filter(|(line, _)| !line.is_straight()) {
        line.reads = own.reads;
    }
    Some(without)
}

/// Moves the value that `old` holds at a line to `new`, unless something is in the way.
fn rename(routine: &mut Routine, index: usize, old: Register, new: Register) -> bool {
    let Some(life) = life(routine, index, old, new) else { return false };
    for index in life {
        let line = &mut routine.lines[index];
        if (line.reads | line.writes) & bit(old) != 0 {
            line.replace(old, new, true);
        }
        if routine.live[index] & bit(old) != 0 {
            routine.live[index] = routine.live[index] & !bit(old) | bit(new);
        }
    }
    true
}

/// The lines that write, keep or read the value, if `new` is free in all of them.
fn life(routine: &Routine, start: usize, old: Register, new: Register) -> Option<FxHashSet<usize>> {
    let (old, new) = (bit(old), bit(new));
    let (mut life, mut pending) = (FxHashSet::default(), vec![start]);
    while let Some(index) = pending.pop() {
        if !life.insert(index) {
            continue;
        }
        let (line, before, after) = (&routine.lines[index], routine.live[index], routine.live_after(index));
        let clashes = before & old != 0 && (before & new != 0 || index == 0)
            || (after | line.writes) & old != 0 && (after | line.writes) & new != 0;
        if clashes || line.fixed & old != 0 || (old | new) & RESERVED != 0 || life.len() > LONGEST_LIFE {
            return None;
        }
        pending.extend(routine.successors(index).filter(|&next| routine.live[next] & old != 0));
        pending.extend(routine.predecessors(index).filter(|_| before & old != 0));
    }
    Some(life)
}
