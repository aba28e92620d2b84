//! Literal stepping, which defines what a program means.

use super::int::Int;
use super::program::{CounterProgram, Instruction};
use super::state::State;

/// What a run of single steps did.
pub(super) struct Stride {
    pub steps: u64,
    /// The instruction of the last step, if there was one.
    pub previous: usize,
}

impl CounterProgram {
    pub fn has_halted(&self, state: &State) -> bool {
        state.position >= self.instructions().len()
    }

    /// Takes `steps` steps one by one, or fewer if the program halts.
    pub fn step(&self, state: &mut State, steps: u64) {
        self.stride(state, steps, |_| false, |_| ());
    }

    /// Takes at most `fuel` steps, and stops early on coming to an instruction for which `stops` holds.
    /// `jumped` is told of each jump that is taken.
    #[inline(always)]
    pub(super) fn stride(
        &self,
        state: &mut State,
        fuel: u64,
        stops: impl Fn(usize) -> bool,
        mut jumped: impl FnMut(usize),
    ) -> Stride {
        let instructions = self.instructions();
        let (mut position, mut previous, mut left) = (state.position, 0, fuel);
        let mut words = &mut state.words[..];
        while left > 0 && position < instructions.len() {
            left -= 1;
            previous = position;
            position += 1;
            match instructions[previous] {
                Instruction::Increment(variable) => words[variable as usize] += 1,
                Instruction::Decrement(variable) => {
                    words[variable as usize] = words[variable as usize].saturating_sub(1);
                }
                Instruction::Skip => {}
                Instruction::JumpIfNonZero { variable, .. } if words[variable as usize] == 0 => {}
                Instruction::JumpIfNonZero { target, .. } | Instruction::Goto(target) => {
                    jumped(previous);
                    position = target as usize;
                }
                Instruction::Assign { variable, operands, constant } => {
                    assign(state, variable, operands, constant);
                    words = &mut state.words[..];
                }
            }
            if stops(position) {
                break;
            }
        }
        let steps = fuel - left;
        state.position = position;
        state.steps += &Int::from(steps);
        Stride { steps, previous }
    }
}

#[inline(never)]
fn assign(state: &mut State, variable: u32, operands: [Option<u32>; 2], constant: u32) {
    let mut sum = Int::Small(constant.into());
    for operand in operands.into_iter().flatten() {
        sum = state.value(operand) + &sum;
    }
    state.put(variable, sum);
}
