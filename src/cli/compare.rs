//! `murec compare`.

use super::{Failure, example};

/// Compare the back ends, or two programs, on the same inputs
#[derive(clap::Args)]
#[command(after_help = example("murec compare examples/factorial.rec 20"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
