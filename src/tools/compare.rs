//! Runs back ends or programs against each other, on given and made-up inputs.

pub mod contest;
pub mod domain;
pub mod samples;
