//! `murec test`.

use super::{Failure, example};

/// Evaluate the `assert`s of files
#[derive(clap::Args)]
#[command(after_help = example("murec test examples/derivative.rec"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
