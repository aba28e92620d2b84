//! `murec trace`.

use super::{Failure, example};

/// Show a computation's snapshots, or its calls and results
#[derive(clap::Args)]
#[command(after_help = example("murec trace examples/copy.s 2"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
