//! The cost of each program in a list that has one a line.

use murec_runtime::machine::limits::{Limits, Watch};
use murec_runtime::machine::signature::check_count;
use murec_runtime::machine::stop::Stop;
use murec_runtime::value::Value;
use serde_json::json;

use super::backend::Unit;
use super::machine_steps::{self, Count};
use crate::front::load;
use crate::front::source::{Diagnostics, Input};
use crate::front::syntax::token::is_blank;
use crate::pure::expand::MacroSet;

/// What is the same for all the programs of a list.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub input: &'a Input,
    pub entry: Option<&'a str>,
    pub arguments: &'a [Value],
    pub macros: MacroSet,
}

/// How one program ended.
pub struct Outcome {
    pub exit_code: u8,
    /// Its steps, or else why there are none.
    pub text: String,
    pub json: serde_json::Value,
}

impl<'a> List<'a> {
    /// Each line that is neither blank nor a comment, with its number.
    pub fn programs(self) -> impl Iterator<Item = (usize, &'a str)> {
        let is_program = |(_, line): &(usize, &str)| {
            let line = line.trim_start_matches(is_blank);
            !line.is_empty() && !line.starts_with('#') && !line.starts_with("//")
        };
        (1..).zip(self.input.text.lines()).filter(is_program)
    }

    /// The limits count from now, for this program alone.
    pub fn cost(self, (line, text): (usize, &str), limits: &Limits) -> Outcome {
        let watch = Watch::start(&limits.from_now());
        let failed = |exit_code, outcome: &str, text: String| Outcome {
            exit_code,
            json: json!({ "line": line, "outcome": outcome, "message": text }),
            text,
        };
        let place = format!("{}:{line}", self.input.name);
        let unit =
            match load::load(&self.input.with_text(text)).and_then(|loaded| Unit::new(loaded, self.entry)) {
                Ok(unit) => unit,
                Err(errors) => return failed(errors.exit_code(), "error", first_error(&errors, &place)),
            };
        if let Err(cause) = check_count(self.arguments.len(), unit.arity()) {
            return failed(2, "error", format!("error: {cause} at {place}"));
        }
        let Count { outcome, name, steps } = machine_steps::count(&unit, self.macros, self.arguments, &watch);
        match outcome {
            Ok(value) => {
                let mut json = json!({ "line": line, "outcome": "value", name: steps });
                value.into_iter().for_each(|value| json["value"] = json!(value.to_string()));
                Outcome { exit_code: 0, text: steps, json }
            }
            Err(stop @ Stop::Limit(_)) => {
                let mut outcome = failed(stop.exit_code(), "limit", stop.to_string());
                outcome.json[format!("{name}_at_least")] = json!(steps);
                outcome
            }
            Err(mut stop) => {
                if let Stop::Undefined(fault) | Stop::Endless(fault) = &mut stop
                    && fault.place.file == self.input.name
                {
                    fault.place.line = line;
                }
                let outcome = if matches!(stop, Stop::Endless(_)) { "never halts" } else { "undefined" };
                failed(stop.exit_code(), outcome, stop.to_string())
            }
        }
    }
}

fn first_error(errors: &Diagnostics, place: &str) -> String {
    let first = errors.located().swap_remove(0);
    let column = first.column.map(|column| format!(":{column}")).unwrap_or_default();
    format!("error: {} at {place}{column}", first.message)
}
