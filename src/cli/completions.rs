//! `murec completions`.

use super::{Failure, example};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = example("murec completions bash"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
