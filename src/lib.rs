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
//! A program goes through the stages in this order, and each uses only those before it:
//!
//! ```text
//! source ─ syntax ─┬─ rec ─┬─ load ─┬─ ir ─┬─ interp
//!                  └─ s ───┘        │      └─ native
//!                                   └─ expand ─ pure ─ cost, debugger
//! ```

mod api;
mod backend;
mod cli;
mod cost;
mod debugger;
#[cfg(test)]
mod differential;
mod expand;
mod files;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod interp;
mod ir;
mod library;
mod load;
mod macro_s;
mod native;
mod pure;
mod rec;
mod s;
mod source;
mod syntax;

pub use api::{Compiled, Cost, Error, ErrorKind, Limits, Program, Value};
pub use backend::Backend;
#[doc(hidden)]
pub use cli::main as command_line;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
