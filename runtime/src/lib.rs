//! The runtime under murec's interpreter, its JIT and the executables that it builds.
//!
//! This crate knows nothing of the compiler. It is an implementation detail of `murec`, and has no
//! stable interface of its own.

pub mod command;
pub mod counting;
pub mod davis;
pub mod limits;
pub mod name;
pub mod operation;
pub mod place;
pub mod stop;
pub mod text;
pub mod value;

pub use dashu_int::UBig;
