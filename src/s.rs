//! Davis's language S.

mod print;
mod program;

pub use print::print;
pub use program::*;
