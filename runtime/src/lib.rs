//! The runtime under murec's interpreter, its JIT and the executables that it builds.
//!
//! This crate knows nothing of the compiler. It is an implementation detail of `murec`, and has no
//! stable interface of its own. Without the feature `host` it asks nothing of a system but allocation.

// No file, terminal, clock or thread, but in the modules that say otherwise: see clippy.toml.
#![cfg_attr(
    not(test),
    warn(clippy::disallowed_methods, clippy::disallowed_types, clippy::print_stdout, clippy::print_stderr)
)]

pub mod davis;
pub mod heap;
#[cfg_attr(not(feature = "host"), path = "hostless.rs")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::print_stdout, clippy::print_stderr)]
pub mod host;
pub mod machine;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod native;
pub mod summaries;
pub mod value;

pub use dashu_int::UBig;
