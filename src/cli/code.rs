//! `murec code`.

use super::{Failure, example};

/// Print the number that codes a value in pure S, or the value that a number codes
#[derive(clap::Args)]
#[command(after_help = example("murec code '(A B)'"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
