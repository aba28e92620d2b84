//! `murec cost`.

use super::{Failure, example};

/// Count the exact steps of a program's pure S expansion
#[derive(clap::Args)]
#[command(after_help = example("murec cost examples/factorial.rec 10"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
