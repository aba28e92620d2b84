//! A program's inputs, where `@name` stands for the value that an open file holds.

use std::path::Path;

use murec_runtime::machine::place::{Sources, Span};
use murec_runtime::machine::stop::excerpt;
use murec_runtime::value::data::{self, DataError, File, Includes};
use murec_runtime::value::{ReadError, Value};

use super::{Failure, Job};
use crate::front::source::Severity;
use crate::tools::editor::{Lines, Problem};

/// Whether the file is in one of the notations for data, and so is no program.
pub fn is_data(name: &str) -> bool {
    let ending = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
    ["p", "tptp", "pl", "hl", "sato"].iter().any(|data| ending == *data)
}

pub fn arguments(job: &Job) -> Result<Vec<Value>, Failure> {
    let text = &job.inputs;
    let written = |start: usize, end: usize| {
        Value::read_all(&text[start..end]).map_err(|ReadError { offset, cause }| {
            let column = text[..start + offset].chars().count() + 1;
            Failure::usage(format!("{cause} at character {column} of the inputs"))
        })
    };
    let (mut values, mut start, mut end) = (Vec::new(), 0, 0);
    for word in text.split_inclusive(char::is_whitespace) {
        if let Some(name) = word.strip_prefix('@') {
            values.extend(written(start, end)?);
            values.push(value(job, name.trim_end())?);
            start = end + word.len();
        }
        end += word.len();
    }
    values.extend(written(start, end)?);
    Ok(values)
}

/// The open files that the inputs name.
pub fn named(job: &Job) -> impl Iterator<Item = &str> {
    job.inputs.split_whitespace().filter_map(|word| word.strip_prefix('@'))
}

pub fn value(job: &Job, name: &str) -> Result<Value, Failure> {
    read(job, name)?.map_err(|DataError { file, error }| {
        let (mut sources, offset) = (Sources::default(), error.offset as u32);
        let file = sources.add(file.path.display().to_string(), file.text);
        let place = sources.place(Span { file, start: offset, end: offset });
        Failure::usage(format!("{}\n{}", error.cause, excerpt(&place)))
    })
}

/// The mistake in the main file, which is data.
pub fn problem(job: &Job) -> Result<Option<Problem>, Failure> {
    Ok(read(job, &job.main)?.err().map(|DataError { file, error }| {
        let (offset, message) = match file.path == Path::new(&job.main) {
            true => (error.offset, error.cause),
            false => (0, format!("{}: {}", file.path.display(), error.cause)),
        };
        let range = Lines::of(&file.text).range(offset..offset);
        Problem { range, severity: Severity::Error, message, help: None, notes: Vec::new(), fix: None }
    }))
}

fn read(job: &Job, name: &str) -> Result<Result<Value, DataError>, Failure> {
    let file = File { path: name.into(), text: job.input(name)?.text };
    let load = &mut |path: &Path| {
        let input = job.input(&path.to_string_lossy());
        input.map(|input| input.text).map_err(|_| format!("no file {} is open", path.display()))
    };
    Ok(data::read(file, &mut Includes { load, library: None }).map(|data| data.value))
}
