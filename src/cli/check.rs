//! `murec check`.

use super::{Failure, example};

/// Report errors and likely mistakes, and class each function
#[derive(clap::Args)]
#[command(after_help = example("murec check examples/factorial.rec"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
