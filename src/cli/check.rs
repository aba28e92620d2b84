//! `murec check`.

use std::path::PathBuf;

use murec_runtime::host::command::{note, print};
use serde_json::json;

use super::options::NotationOption;
use super::terminal::has_colour;
use super::{Failure, example};
use crate::front::load::{self, Checked, Classed};
use crate::front::source::Diagnostics;
use crate::tools::text::{Align, table};

/// Report errors and likely mistakes, and class each function
#[derive(clap::Args)]
#[command(after_help = example("murec check examples/factorial.rec"))]
pub struct Arguments {
    /// A source file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    notation: NotationOption,
    /// Print the functions, errors and warnings as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let checked = arguments.notation.read(&arguments.file).and_then(|input| load::check(&input));
    if arguments.json {
        print(format_args!("{:#}\n", as_json(checked.as_ref())))?;
        return checked.map(drop).map_err(|errors| Failure::silent(errors.exit_code()));
    }
    let Checked { functions, warnings } = checked?;
    if !warnings.is_empty() {
        note(warnings.render(has_colour()));
    }
    let row = |function: &Classed| {
        let place = function.breach.as_ref().map(|place| format!(" (line {})", place.line));
        vec![
            function.name.clone(),
            class(function).to_owned(),
            function.reason.clone() + &place.unwrap_or_default(),
        ]
    };
    print(table(&[Align::Left; 3], &functions.iter().map(row).collect::<Vec<_>>()))
}

fn class(function: &Classed) -> &'static str {
    if function.breach.is_none() { "primitive recursive" } else { "general recursive" }
}

fn as_json(checked: Result<&Checked, &Diagnostics>) -> serde_json::Value {
    let function = |function: &Classed| {
        json!({
            "name": function.name,
            "line": function.line,
            "class": class(function),
            "reason": function.reason,
            "breach": function.breach.as_ref().map(|place| json!({ "line": place.line, "column": place.column })),
        })
    };
    match checked {
        Ok(Checked { functions, warnings }) => {
            json!({ "functions": functions.iter().map(function).collect::<Vec<_>>(), "errors": [], "warnings": warnings.located() })
        }
        Err(errors) => json!({ "functions": [], "errors": errors.located(), "warnings": [] }),
    }
}
