//! Runs back ends or programs against each other, on given and made-up inputs and on those that their formulas
//! point to.

pub mod contest;
pub mod contestant;
pub mod domain;
pub mod marking;
pub mod proof;
pub mod samples;
