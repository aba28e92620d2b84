//! The two source languages, from the bytes of a file to its macro S.

mod check;
mod definitions;
mod emit;
mod encodings;
mod forms;
mod functional;
mod grammar;
mod layout;
mod limits;
mod macro_s;
mod messages;
mod spellings;
mod typed;

use std::path::PathBuf;

use murec::{Backend, Limits, Program, Value};

use crate::support::root;

/// The value of `program` on the interpreter, or `undefined`. Commas part the `arguments`.
#[track_caller]
fn outcome(program: Result<Program, murec::Error>, arguments: &str) -> String {
    let arguments: Vec<Value> = arguments.split_terminator(',').map(|text| text.parse().unwrap()).collect();
    let compiled = program.and_then(|program| program.compile(Backend::Interpreter));
    match compiled
        .unwrap_or_else(|error| panic!("{error}"))
        .run(&arguments, &Limits::new().max_memory(32 << 20))
    {
        Ok(value) => value.to_string(),
        Err(error) if error.kind() == murec::ErrorKind::Undefined => "undefined".to_owned(),
        Err(error) => panic!("{error}"),
    }
}

/// Checks rows of a source text, its arguments and its outcome.
#[track_caller]
fn check_rows(read: fn(&str) -> Result<Program, murec::Error>, rows: &[(&str, &str, &str)]) {
    for (text, arguments, expected) in rows {
        assert_eq!(outcome(read(text), arguments), *expected, "{text}\non {arguments}");
    }
}

/// The `.rec` and `.s` files directly in these folders of the project.
fn sources_in(folders: &[&str]) -> Vec<PathBuf> {
    let entries = folders.iter().flat_map(|folder| std::fs::read_dir(root().join(folder)).unwrap());
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "rec" || ending == "s"));
    assert!(paths.len() >= folders.len());
    paths.sort();
    paths
}
