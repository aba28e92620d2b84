//! `murec decode`.

use std::path::Path;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limits, Watch};
use murec_runtime::value::Value;

use super::emit::print_pure;
use super::files::read_source;
use super::options::LimitOptions;
use super::{Failure, example};
use crate::front::load;
use crate::ir::interp;
use crate::pure;
use crate::s::Notation;
use crate::tools::backend::Unit;

/// Print the program that has a number
#[derive(clap::Args)]
#[command(after_help = example("murec decode 199\nmurec decode '[21, 46] - 1'\nmurec decode '2^21*3^46-1'"))]
pub struct Arguments {
    /// In decimal, as `[21, 46] - 1`, or as a numeric form; @path for a file that holds it, - for standard input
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

/// The program whose number the text gives, in any of the forms that `decode` takes.
pub fn program_numbered(text: &str, limits: &Limits) -> Result<pure::PureProgram, Failure> {
    if let Some(program) = pure::PureProgram::with_factored_number(text) {
        return Ok(program?);
    }
    Ok(pure::PureProgram::with_number(&number(text, limits)?, &Watch::start(limits))?)
}

fn number(text: &str, limits: &Limits) -> Result<UBig, Failure> {
    // As a value, a number may be longer than it may be in a form.
    if let Some(number) = text.parse::<Value>().ok().as_ref().and_then(Value::as_number) {
        return Ok(number.clone());
    }
    let form = Unit::new(load::form(text, Notation::Numeric, &[])?, None)?;
    let value = interp::run(&form.ir(), form.sources(), &[], limits)?;
    Ok(value.as_number().expect("a numeric form gives a number").clone())
}
