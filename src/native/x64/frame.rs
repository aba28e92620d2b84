//! Clears a new frame, so that the collector finds no pair there that an earlier frame has left.

use iced_x86::{Code, Instruction, MemoryOperand, Mnemonic, OpKind, Register};

use super::line::{Line, Link, bit};
use super::routine::Routine;

/// Puts 0 in each word of the frame that the function does not begin by writing.
pub fn clear(routine: &mut Routine) {
    let is_first = |&index: &usize| routine.lines[index].is_straight() && routine.sources[index].is_empty();
    let opening = &routine.lines[..(0..routine.lines.len()).take_while(is_first).count()];
    let Some(made) = opening.iter().rposition(|line| line.writes & bit(Register::RSP) != 0) else { return };
    let subtraction = Some(opening[made].instruction).filter(|each| each.mnemonic() == Mnemonic::Sub);
    let Some(bytes) = subtraction.and_then(|each| each.try_immediate(1).ok()) else { return };
    let is_left = |&offset: &u64| opening[made..].iter().all(|line| word_written_by(line) != Some(offset));
    let store = |offset| {
        let word = MemoryOperand::with_base_displ(Register::RSP, offset as i64);
        Line::new(Instruction::with2(Code::Mov_rm64_imm32, word, 0).expect("the operands fit"), Link::None)
    };
    let stores: Vec<_> = (0..bytes).step_by(8).filter(is_left).map(store).collect();
    routine.insert(made + 1, &stores);
}

fn word_written_by(Line { instruction, .. }: &Line) -> Option<u64> {
    let is_store = instruction.code() == Code::Mov_rm64_r64 && instruction.op0_kind() == OpKind::Memory;
    (is_store && instruction.memory_base() == Register::RSP).then(|| instruction.memory_displacement64())
}
