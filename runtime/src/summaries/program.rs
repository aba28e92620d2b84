//! Counter programs: S with its variables and labels resolved to indices.

use serde::{Deserialize, Serialize};

/// One step. Variables are numbered from 0, and a target at or past the program's end leaves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Instruction {
    Increment(u32),
    /// 0 stays 0.
    Decrement(u32),
    /// `V <- V`.
    Skip,
    JumpIfNonZero {
        variable: u32,
        target: u32,
    },
    Goto(u32),
    /// `variable <- operands[0] + operands[1] + constant`, where an absent operand is 0.
    Assign {
        variable: u32,
        operands: [Option<u32>; 2],
        constant: u32,
    },
}

impl Instruction {
    pub fn target(self) -> Option<usize> {
        match self {
            Instruction::JumpIfNonZero { target, .. } | Instruction::Goto(target) => Some(target as usize),
            _ => None,
        }
    }

    pub(super) fn variables(self) -> impl Iterator<Item = u32> {
        let (variables, count) = match self {
            Instruction::Assign { variable, operands: [Some(left), Some(right)], .. } => {
                ([variable, left, right], 3)
            }
            Instruction::Assign { variable, operands: [Some(only), None] | [None, Some(only)], .. } => {
                ([variable, only, 0], 2)
            }
            Instruction::Assign { variable, .. }
            | Instruction::Increment(variable)
            | Instruction::Decrement(variable)
            | Instruction::JumpIfNonZero { variable, .. } => ([variable, 0, 0], 1),
            Instruction::Skip | Instruction::Goto(_) => ([0; 3], 0),
        };
        (0..count).map(move |index| variables[index])
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CounterProgram {
    instructions: Vec<Instruction>,
    variables: usize,
}

impl CounterProgram {
    /// A program with at least `variables` variables, and with all that its instructions name.
    pub fn new(instructions: Vec<Instruction>, variables: usize) -> CounterProgram {
        let last = instructions.iter().flat_map(|instruction| instruction.variables()).max();
        let variables = variables.max(last.map_or(0, |last| last as usize + 1));
        CounterProgram { instructions, variables }
    }

    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Whether each instruction can lead to the next. The test in the expansion of `GOTO` cannot: it follows an
    /// increment, and nothing jumps between them.
    pub fn falls_through(&self) -> Vec<bool> {
        let instructions = self.instructions();
        let falls = |(position, instruction): (usize, &Instruction)| match *instruction {
            Instruction::JumpIfNonZero { variable, .. } => {
                !instructions[..position].ends_with(&[Instruction::Increment(variable)])
            }
            _ => !matches!(instruction, Instruction::Goto(_)),
        };
        let mut falls_through: Vec<_> = instructions.iter().enumerate().map(falls).collect();
        for target in instructions.iter().filter_map(|instruction| instruction.target()) {
            if let Some(Instruction::JumpIfNonZero { .. }) = instructions.get(target) {
                falls_through[target] = true;
            }
        }
        falls_through
    }
}
