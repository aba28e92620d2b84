//! `murec build`.

use super::{Failure, example};

/// Build a native executable
#[derive(clap::Args)]
#[command(after_help = example("murec build examples/factorial.rec -o factorial"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
