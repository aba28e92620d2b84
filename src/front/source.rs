//! Source files, and what the compiler has to say about them.

mod diagnostic;
mod file_system;
mod input;
pub mod limits;
mod machine;

pub use diagnostic::{Diagnostic, Diagnostics, Severity, counted};
pub use file_system::FileSystem;
pub use input::{Input, Language, check_file_size};
pub use machine::Machine;

/// Runs `work` with enough stack to recurse on a form nested up to the limit.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    // WebAssembly's calls are on its engine's stack, which cannot be grown.
    #[cfg(target_family = "wasm")]
    return work();
    #[cfg(not(target_family = "wasm"))]
    stacker::maybe_grow(32 << 20, 64 << 20, work)
}
