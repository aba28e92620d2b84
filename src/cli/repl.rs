//! `murec repl`.

use super::{Failure, example};

/// Define functions and evaluate forms at a prompt
#[derive(clap::Args)]
#[command(after_help = example("murec repl examples/factorial.rec"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
