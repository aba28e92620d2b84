//! A compiler from recursive definitions, through Davis's language S, to native code.
//!
//! ```
//! use murec::{Backend, Limits, Program, Value};
//!
//! let program = Program::from_rec("double(0) = 0   double(t + 1) = double(t) + 2")?;
//! let arguments = [Value::from(21)];
//! for backend in [Backend::Jit, Backend::Interpreter, Backend::Pure] {
//!     assert_eq!(program.compile(backend)?.run(&arguments, &Limits::new())?, Value::from(42));
//! }
//! println!("{} steps of pure S", program.cost(&arguments, &Limits::new())?.steps());
//! # Ok::<(), murec::Error>(())
//! ```
//!
//! The features `native` (machine code, files and the clock) and `cli` (the `murec` binary) are on by default.
//! Without them the crate asks nothing of its system, and builds for WebAssembly.
//!
//! A program goes through the stages in this order, and each uses only those before it:
//!
//! ```text
//! front ─ s ─┬─ ir ─ native ─┬─ tools ─ api ─ cli
//!            └─ pure ────────┘
//! ```

// No file, terminal, clock or thread, but in the modules that say otherwise: see clippy.toml.
#![cfg_attr(
    not(test),
    warn(clippy::disallowed_methods, clippy::disallowed_types, clippy::print_stdout, clippy::print_stderr)
)]
// Much of the core is there for the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::print_stdout, clippy::print_stderr)]
mod cli;
mod front;
mod ir;
mod library;
#[cfg(feature = "native")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
mod native;
mod pure;
mod s;
mod tools;

/// Tests that need the private stages.
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
#[path = "../tests/internal/mod.rs"]
pub mod internal;

pub use api::{Compiled, Cost, Error, ErrorKind, Limits, Program, Value};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;
pub use tools::backend::Backend;
#[doc(hidden)]
pub use tools::playground;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
