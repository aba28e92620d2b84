//! `murec run`.

use super::{Failure, example};

/// Run a program and print its value
#[derive(clap::Args)]
#[command(after_help = example("murec run examples/factorial.rec 25"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
