//! The program that has a number, in whichever form that is given.

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limits, Watch};
use murec_runtime::value::Value;

use super::backend::Unit;
use super::refusal::Refusal;
use super::text::shorten;
use crate::front::load;
use crate::front::source::{Input, Language};
use crate::ir::interp;
use crate::pure::PureProgram;
use crate::s::Notation;

/// The text is a number, a numeric form, `[21, 46] - 1`, or the numbers of two or more instructions.
pub fn program_numbered(text: &str, limits: &Limits) -> Result<PureProgram, Refusal> {
    if let Some(program) =
        PureProgram::with_factored_number(text).or_else(|| PureProgram::with_listed_numbers(text))
    {
        return Ok(program?);
    }
    Ok(PureProgram::with_number(&number(text, limits)?, &Watch::start(limits))?)
}

/// The same program as a source text, named after its number.
pub fn source_numbered(text: &str, limits: &Limits) -> Result<Input, Refusal> {
    // The step limit is for the run, and not for working out the number.
    let program = program_numbered(text, &Limits { max_steps: None, ..limits.clone() })?;
    let input = Input::new(format!("program {}", shorten(text.trim(), 30)), program.to_string());
    Ok(Input { language: Some(Language::S), ..input })
}

fn number(text: &str, limits: &Limits) -> Result<UBig, Refusal> {
    // As a value, a number may be longer than it may be in a form.
    if let Some(number) = text.parse::<Value>().ok().as_ref().and_then(Value::as_number) {
        return Ok(number.clone());
    }
    let form = Unit::new(load::form(text, Notation::Numeric, &[])?, None)?;
    let value = interp::run(&form.ir(), form.sources(), &[], limits)?;
    Ok(value.as_number().expect("a numeric form gives a number").clone())
}
