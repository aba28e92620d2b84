//! Pure S: the expansion of macro S to it, its numbering, and what can be counted and proved of it.

pub mod cost;
mod endless;
pub mod expand;
pub mod formula;
mod number;
mod program;
mod resolve;

pub use program::{Instruction, Label, MAX_INSTRUCTIONS, PureProgram, Statement, Variable};
pub use resolve::Counters;
