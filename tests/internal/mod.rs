//! Tests that reach into the private stages, so they are compiled as part of the library.

pub mod fuzzing;
#[cfg(all(test, feature = "native"))]
mod random;
