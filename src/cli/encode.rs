//! `murec encode`.

use super::{Failure, example};

/// Print a program's number
#[derive(clap::Args)]
#[command(after_help = example("murec encode examples/copy.s --factored"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
