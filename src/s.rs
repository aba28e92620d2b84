//! Davis's language S.

mod program;

pub use program::*;
