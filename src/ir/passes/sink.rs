//! Makes a pair after the calls that do not need it. It then takes no word of the frame, and is not kept through
//! their collections only to be dropped.

use crate::ir::{Instruction, IrProgram, Operand, registers};

/// In instructions. It keeps the pass linear.
const FARTHEST: usize = 32;

pub fn run(program: &mut IrProgram) {
    for block in super::ordinary(program).flat_map(|(_, function)| function.blocks.values_mut()) {
        for index in (0..block.instructions.len()).rev() {
            let distance = distance(&block.instructions, index);
            block.instructions[index..=index + distance].rotate_left(1);
        }
    }
}

/// How many instructions the one at `index` should pass.
fn distance(instructions: &[Instruction], index: usize) -> usize {
    let (cons, later) = (&instructions[index], &instructions[index + 1..]);
    let reads =
        |reader: &Instruction, writer: &Instruction| reader.operands.contains(&Operand::from(writer.result));
    // Two halves would take more words than their pair, and a list is best made at once.
    let ends_list =
        instructions[..index].last().is_some_and(|earlier| earlier.is_cons() && reads(cons, earlier));
    if !cons.is_cons() || registers(&cons.operands).count() > 1 || ends_list {
        return 0;
    }
    let is_independent =
        |other: &&Instruction| !reads(other, cons) && !reads(cons, other) && other.result != cons.result;
    let passed = later.iter().take(FARTHEST).take_while(is_independent).enumerate();
    passed.filter(|(_, other)| other.callee().is_some()).last().map_or(0, |(last_call, _)| last_call + 1)
}
