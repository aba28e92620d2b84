//! The runtime under murec's interpreter, its JIT and the executables that it builds.
//!
//! This crate knows nothing of the compiler. It is an implementation detail of `murec`, and has no
//! stable interface of its own. Without the feature `host` it asks nothing of a system but allocation.

pub mod davis;
pub mod heap;
#[cfg_attr(not(feature = "host"), path = "hostless.rs")]
pub mod host;
pub mod machine;
pub mod native;
pub mod summaries;
pub mod value;

pub use dashu_int::UBig;
