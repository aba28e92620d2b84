//! Source files, and what the compiler has to say about them.

mod diagnostic;
mod input;
pub mod limits;

pub use diagnostic::{Diagnostic, Diagnostics, Located, Severity, nearest};
pub use input::{Input, Language};
