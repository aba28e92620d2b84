//! Leaves out the variable of `GOTO`, which grows as vast as the count and which nothing reads.

use rustc_hash::FxHashSet;

use crate::summaries::nest::Nest;
use crate::summaries::program::{CounterProgram, Instruction};

/// A program that takes the same steps, but in which a variable that only serves to jump keeps its value.
pub fn with_plain_gotos(program: &CounterProgram) -> CounterProgram {
    let nest = Nest::of(program);
    let (mut jumpers, mut read) = (FxHashSet::default(), FxHashSet::default());
    for (position, instruction) in program.instructions().iter().enumerate() {
        match instruction {
            Instruction::Increment(_) => {}
            _ if nest.always_jumps(position) => jumpers.extend(instruction.variables()),
            _ => read.extend(instruction.variables()),
        }
    }
    jumpers.retain(|variable| !read.contains(variable));
    let plain = |&instruction: &Instruction| match instruction {
        Instruction::Increment(variable) if jumpers.contains(&variable) => Instruction::Skip,
        Instruction::JumpIfNonZero { variable, target } if jumpers.contains(&variable) => {
            Instruction::Goto(target)
        }
        _ => instruction,
    };
    CounterProgram::new(program.instructions().iter().map(plain).collect(), program.variables())
}
