//! `murec decode`.

use super::{Failure, example};

/// Print the program that has a number
#[derive(clap::Args)]
#[command(after_help = example("murec decode 199"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
