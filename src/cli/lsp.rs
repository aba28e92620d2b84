//! `murec lsp`.

use super::Failure;

/// Serve an editor, on standard input and output
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<(), Failure> {
    Err(Failure::usage("the language server is not built yet"))
}
