//! Counter programs, run exactly and much faster than step by step.
//!
//! A [`CounterProgram`] is pure S with its names resolved. [`CounterProgram::step`] defines what it means. A
//! [`Runner`] reaches the same states with the same step counts, but summarises loops:
//!
//! 1. `nest` finds the loops, and `stepper` runs from one loop's head to the next.
//! 2. When a loop has taken some time, a `study` walks through its next `round` with symbols for values.
//!    It notes the `conditions` under which that path is taken, and uses the rules of inner loops.
//! 3. `solve` writes each variable as a `polynomial` in the number of rounds done. That gives a `rule`:
//!    how many rounds follow this path, and what they do.
//! 4. The rule is compiled to `formulas` and kept in `loops`, and the `runner` tries it at each arrival.
//!
//! A [`Counter`] drives a runner, and adds loops that double or halve, and `vast` numbers. Executables link none of it.

mod bound;
mod budget;
mod conditions;
mod counter;
mod formulas;
mod int;
mod loops;
mod nest;
mod polynomial;
mod profile;
mod program;
mod round;
mod rule;
mod runner;
mod solve;
mod state;
mod stepper;
mod study;
#[cfg(test)]
mod tests;
mod vast;

pub use counter::{Counter, Glimpse, Observer, Tally, with_plain_gotos};
pub use int::Int;
pub use program::{CounterProgram, Instruction};
pub use runner::{End, Runner, Until};
pub use state::State;
pub use vast::MAX_EXPONENT_BITS;

#[cfg(test)]
use tests::is_forced;

/// Tests can force every shortcut to be tried, and every number to be symbolic, however small.
#[cfg(not(test))]
fn is_forced() -> bool {
    false
}
