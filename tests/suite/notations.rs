//! The machines of other courses, and the warnings where a file is probably misread.

mod choice;
mod commands;
mod each;
mod misreadings;
mod readers;

use serde_json::Value;

use crate::support::{Run, Scratch};

/// Runs a command on one file. Blanks part the `arguments`.
fn on_file(command: &str, name: &str, text: &str, arguments: &str) -> Run {
    let words = command.split(' ').chain([name]).chain(arguments.split_whitespace());
    Scratch::with(&[(name, text)]).murec(&words.collect::<Vec<_>>())
}

/// The value and the machine's steps, as `cost` gives them.
#[track_caller]
fn value_and_steps(name: &str, text: &str, arguments: &str) -> (String, String) {
    let run = on_file("cost --json", name, text, arguments);
    let report: Value = serde_json::from_str(run.value()).unwrap();
    let field = |name: &str| report[name].as_str().unwrap_or("none").to_owned();
    (field("value"), field("machine_steps"))
}

/// One `S-Instruction`. `arguments` is `name=value`, with blanks between them.
fn xml_instruction(label: &str, name: &str, variable: &str, arguments: &str) -> String {
    let argument = |(name, value)| format!("<S-Instruction-Argument name=\"{name}\" value=\"{value}\"/>");
    let arguments: String =
        arguments.split(' ').filter_map(|pair| pair.split_once('=')).map(argument).collect();
    format!(
        "<S-Instruction name=\"{name}\"><S-Instruction-Arguments>{arguments}</S-Instruction-Arguments>\
         <S-Label> {label} </S-Label><S-Variable> {variable} </S-Variable></S-Instruction>\n"
    )
}

type Row<'a> = (&'a str, &'a str, &'a str, &'a str);

fn xml(main: &[Row], functions: &[(&str, &[Row])]) -> String {
    let list = |rows: &[Row]| {
        let instructions: String =
            rows.iter().map(|row| xml_instruction(row.0, row.1, row.2, row.3)).collect();
        format!("<S-Instructions>\n{instructions}</S-Instructions>")
    };
    let function =
        |(name, rows): &(&str, &[Row])| format!("<S-Function name=\"{name}\">{}</S-Function>", list(rows));
    let functions: String = functions.iter().map(function).collect();
    format!(
        "<?xml version=\"1.0\"?><S-Program name=\"P\">{}<S-Functions>{functions}</S-Functions></S-Program>",
        list(main)
    )
}
