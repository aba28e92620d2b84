//! The runtime under murec's interpreter, its JIT and the executables that it builds.
//!
//! This crate knows nothing of the compiler. It is an implementation detail of `murec`, and has no
//! stable interface of its own.

pub mod command;
pub mod counting;
pub mod davis;
pub mod heap;
pub mod limits;
pub mod machine;
pub mod name;
pub mod native;
pub mod operation;
pub mod place;
mod region;
pub mod signature;
pub mod site;
pub mod stop;
pub mod text;
pub mod value;
pub mod word;

pub use dashu_int::UBig;
