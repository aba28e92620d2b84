//! `murec decode`.

use std::path::Path;

use super::emit::print_pure;
use super::files::read_source;
use super::options::LimitOptions;
use super::{Failure, example};
use crate::tools::decode::program_numbered;
use crate::tools::refusal::Refusal;

/// Print the program that has a number
#[derive(clap::Args)]
#[command(after_help = example("murec decode 199\nmurec decode '[21, 46] - 1'\nmurec decode '2^21*3^46-1'\nmurec decode 45 2 46"))]
pub struct Arguments {
    /// In decimal, as `[21, 46] - 1`, as a numeric form, or as the numbers of the instructions; @path for a file that holds it, - for standard input
    #[arg(required = true, allow_negative_numbers = true)]
    number: Vec<String>,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    // A shell splits `[21, 46] - 1` into words.
    let words = arguments.number.join(" ");
    let text = match words.strip_prefix('@').or((words == "-").then_some("-")) {
        Some(path) => read_source(Path::new(path))?.text,
        None => words,
    };
    print_pure(&program_numbered(&text, &arguments.limits.enforce())?)
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        match refusal {
            Refusal::Text(diagnostics) => diagnostics.into(),
            Refusal::Stop(stop) => stop.into(),
        }
    }
}
