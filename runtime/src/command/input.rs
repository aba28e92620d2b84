//! Reads arguments from the command line, from `@path` files and from `--inputs` files.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::iter;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::failure::{Failure, describe_io_error};
use crate::limits::{Limit, show_bytes};
use crate::place::{Sources, Span};
use crate::stop::excerpt;
use crate::text;
use crate::value::{ReadError, Value};

/// The size of the largest `@path` or `--inputs` file.
const MAX_DATA_BYTES: usize = 512 << 20;

/// One line of an `--inputs` file.
pub struct Line {
    text: String,
    /// The file's name and the line's number.
    place: String,
    arity: Option<usize>,
}

impl Line {
    /// The values, or what is wrong with them and where.
    pub fn arguments(&self) -> Result<Vec<Value>, String> {
        let Line { text, place, arity } = self;
        let values = Value::read_all(text).map_err(|ReadError { offset, cause }| {
            format!("{cause} at {place}:{}", text[..offset].chars().count() + 1)
        })?;
        check_count(values.len(), *arity).map_err(|cause| format!("{cause} at {place}"))?;
        Ok(values)
    }
}

/// The values of `words`, which must be `arity` in number if that is given.
pub fn read_arguments(words: &[OsString], arity: Option<usize>) -> Result<Vec<Value>, Failure> {
    check_count(words.len(), arity).map_err(Failure::usage)?;
    words.iter().enumerate().map(|(index, word)| read_argument(index + 1, word)).collect()
}

fn read_argument(position: usize, word: &OsStr) -> Result<Value, Failure> {
    let (name, text) = match word.as_bytes().strip_prefix(b"@") {
        Some(path) => {
            let path = Path::new(OsStr::from_bytes(path));
            (name_of(path), read_text(path)?)
        }
        None => (format!("argument {position}"), word.to_string_lossy().into_owned()),
    };
    text.parse().map_err(|ReadError { offset, cause }| {
        let mut sources = Sources::default();
        let span = Span { file: sources.add(name, text), start: offset as u32, end: offset as u32 };
        Failure::usage(format!("{cause}\n{}", excerpt(&sources.place(span)).trim_end()))
    })
}

/// Refuses a number of arguments other than `arity`, if that is given.
pub fn check_count(given: usize, arity: Option<usize>) -> Result<(), String> {
    let Some(arity) = arity.filter(|&arity| arity != given) else { return Ok(()) };
    let arguments = if arity == 1 { "argument" } else { "arguments" };
    let were = if given == 1 { "was" } else { "were" };
    Err(format!("the program takes {arity} {arguments}, but {given} {were} given"))
}

/// The lines of a file, or of standard input for `-`.
///
/// A line that starts with `#` is a comment. A blank line is skipped unless the program can take no arguments.
pub fn read_lines(
    path: &Path,
    arity: Option<usize>,
) -> Result<impl Iterator<Item = Result<Line, Failure>>, Failure> {
    let name = name_of(path);
    let is_skipped = move |text: &str| match text.trim_start() {
        "" => arity.is_some_and(|arity| arity > 0),
        text => text.starts_with('#'),
    };
    Ok(text_lines(path)?.enumerate().filter_map(move |(index, text)| match text {
        Ok(text) if is_skipped(&text) => None,
        text => Some(text.map(|text| Line { text, place: format!("{name}:{}", index + 1), arity })),
    }))
}

type TextLines = Box<dyn Iterator<Item = Result<String, Failure>>>;

/// Plain ASCII reads alike in every encoding, so such lines are given as they arrive: a person or a program
/// at the other end of a pipe may wait for each answer. From the first other line on, the rest is read whole.
fn text_lines(path: &Path) -> Result<TextLines, Failure> {
    let path = path.to_owned();
    let mut reader = BufReader::new(open(&path)?);
    let is_typed = path == Path::new("-") && io::stdin().is_terminal();
    let mut next_part = move || {
        let mut bytes = Vec::new();
        let mut bounded = reader.by_ref().take(MAX_DATA_BYTES as u64 + 1);
        bounded.read_until(b'\n', &mut bytes).map_err(|error| cannot_read(&path, &error))?;
        if !(bytes.is_ascii() || is_typed) {
            bounded.read_to_end(&mut bytes).map_err(|error| cannot_read(&path, &error))?;
        }
        decode(&path, &bytes)
    };
    let parts =
        iter::from_fn(move || Some(next_part()).filter(|part| !part.as_ref().is_ok_and(String::is_empty)));
    Ok(Box::new(parts.flat_map(|part| match part {
        Ok(text) => text.lines().map(|line| Ok(line.to_owned())).collect(),
        Err(failure) => vec![Err(failure)],
    })))
}

fn read_text(path: &Path) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    let read = open(path)?.take(MAX_DATA_BYTES as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| cannot_read(path, &error))?;
    decode(path, &bytes)
}

fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| cannot_read(path, &error))?))
}

fn decode(path: &Path, bytes: &[u8]) -> Result<String, Failure> {
    if bytes.len() > MAX_DATA_BYTES {
        let (name, limit) = (name_of(path), show_bytes(MAX_DATA_BYTES));
        return Err(Limit::Size(format!("{name} is larger than {limit}, the limit for a data file")).into());
    }
    text::decode(bytes).map_err(|error| Failure::usage(format!("cannot read {}: {error}", name_of(path))))
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format!("cannot read {}: {}", name_of(path), describe_io_error(error)))
}
