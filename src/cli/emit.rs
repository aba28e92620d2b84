//! `murec emit`.

use super::{Failure, example};

/// Print a program at one stage of its compilation
#[derive(clap::Args)]
#[command(after_help = example("murec emit s examples/factorial.rec"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
