//! `murec eval`.

use super::{Failure, example};

/// Evaluate a form
#[derive(clap::Args)]
#[command(after_help = example("murec eval 'cons[A, (B C)]'"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
