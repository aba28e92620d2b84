//! `murec universal`.

use super::{Failure, example};

/// Run the universal program on a program, and count its exact steps
#[derive(clap::Args)]
#[command(after_help = example("murec universal examples/copy.s 3"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
