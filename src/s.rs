//! Davis's language S: programs, how they are put together, and how they are written.

mod builder;
mod legend;
pub mod print;
mod program;
pub mod spelling;

pub use builder::{Builder, Signature};
pub use legend::{Legend, Step};
pub use print::{print, print_statement};
pub use program::*;
