//! `murec debug`.

use super::{Failure, example};

/// Step forward and back through a computation
#[derive(clap::Args)]
#[command(after_help = example("murec debug examples/copy.s 2"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
