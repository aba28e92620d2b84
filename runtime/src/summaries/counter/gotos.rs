//! Leaves out the variable of `GOTO`, which grows as vast as the count and which nothing reads.

use crate::summaries::program::{CounterProgram, Instruction};

/// A program that takes the same steps, but in which a variable that only serves to jump keeps its value.
pub fn with_plain_gotos(program: &CounterProgram) -> CounterProgram {
    let (mut jumps, mut is_read) = (vec![false; program.variables()], vec![false; program.variables()]);
    for (instruction, falls_through) in program.instructions().iter().zip(program.falls_through()) {
        let uses = match instruction {
            Instruction::Increment(_) => continue,
            _ if falls_through => &mut is_read,
            _ => &mut jumps,
        };
        instruction.variables().for_each(|variable| uses[variable as usize] = true);
    }
    let only_jumps = |variable: u32| jumps[variable as usize] && !is_read[variable as usize];
    let plain = |&instruction: &Instruction| match instruction {
        Instruction::Increment(variable) if only_jumps(variable) => Instruction::Skip,
        Instruction::JumpIfNonZero { variable, target } if only_jumps(variable) => Instruction::Goto(target),
        _ => instruction,
    };
    CounterProgram::new(program.instructions().iter().map(plain).collect(), program.variables())
}
