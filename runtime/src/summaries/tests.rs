//! Summarised runs against an independent stepper, and against known formulas where stepping is hopeless.

mod counter;
mod large;
mod random;

use std::cell::Cell;

use dashu_int::UBig;

use super::{Counter, CounterProgram, End, Instruction, Int, Runner, State, Until};
use crate::machine::limits::{Limit, Limits, Watch};

thread_local! {
    /// The switch under which a counter tries every shortcut, and a state gives even its small values as vast ones.
    static IS_FORCED: Cell<bool> = const { Cell::new(false) };
}

pub fn is_forced() -> bool {
    IS_FORCED.get()
}

/// A positive number as a multiple of a product of powers, less a little.
pub fn symbolic(number: u64) -> Int {
    let excess = u64::from(!number.is_multiple_of(2) && !number.is_multiple_of(3));
    let mut rest = UBig::from(number + excess);
    let powers = [2, 3, 5].map(|prime: u64| (prime, rest.remove(&prime.into()).unwrap().into()));
    &Int::of_powers(powers, 0) * &rest.into() - &excess.into()
}

/// The variable of `GOTO`.
const JUMPER: u32 = 0;

/// Writes pure S from structured pieces.
#[derive(Default)]
struct Writer(Vec<Instruction>);

impl Writer {
    fn here(&self) -> u32 {
        self.0.len() as u32
    }

    fn up(&mut self, variable: u32) -> &mut Writer {
        self.0.push(Instruction::Increment(variable));
        self
    }

    fn down(&mut self, variable: u32) -> &mut Writer {
        self.0.push(Instruction::Decrement(variable));
        self
    }

    fn jump(&mut self, variable: u32, target: u32) -> &mut Writer {
        self.0.push(Instruction::JumpIfNonZero { variable, target });
        self
    }

    fn goto(&mut self, target: u32) -> &mut Writer {
        self.up(JUMPER).jump(JUMPER, target)
    }

    /// Runs `body` if the variable is 0.
    fn if_zero(&mut self, variable: u32, body: impl FnOnce(&mut Writer)) -> &mut Writer {
        let test = self.0.len();
        body(self.jump(variable, 0));
        self.0[test] = Instruction::JumpIfNonZero { variable, target: self.here() };
        self
    }

    /// Runs `body` while the variable is positive.
    fn repeat(&mut self, variable: u32, body: impl FnOnce(&mut Writer)) -> &mut Writer {
        let head = self.here();
        body(self.jump(variable, head + 3).goto(0));
        self.goto(head);
        self.0[head as usize + 2] = Instruction::JumpIfNonZero { variable: JUMPER, target: self.here() };
        self
    }

    /// Runs `body` once for each unit of the variable, which ends at 0.
    fn drain(&mut self, variable: u32, body: impl FnOnce(&mut Writer)) -> &mut Writer {
        self.repeat(variable, |writer| body(writer.down(variable)))
    }

    /// As `drain`, and then restores the variable from `spare`.
    fn times(&mut self, variable: u32, spare: u32, body: impl FnOnce(&mut Writer)) -> &mut Writer {
        self.drain(variable, |writer| body(writer.up(spare))).drain(spare, |writer| _ = writer.up(variable))
    }

    fn program(&self) -> CounterProgram {
        CounterProgram::new(self.0.clone(), 12)
    }
}

/// A state with `inputs` in the variables from 1 on.
fn start(program: &CounterProgram, inputs: &[UBig]) -> State {
    let mut state = State::new(program);
    (1..).zip(inputs).for_each(|(variable, input)| state.set(variable, input.clone()));
    state
}

fn unlimited() -> Watch {
    Watch::start(&Limits::default())
}
