//! Source files, and what the compiler has to say about them.

mod diagnostic;
mod input;
pub mod limits;

pub use diagnostic::{Diagnostic, Diagnostics, counted};
pub use input::{Input, Language};

/// Runs `work` with enough stack to recurse on a form nested up to the limit.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(32 << 20, 64 << 20, work)
}
