//! `murec fmt`.

use super::{Failure, example};

/// Lay out source files
#[derive(clap::Args)]
#[command(after_help = example("murec fmt --check examples/factorial.rec"))]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    todo!()
}
