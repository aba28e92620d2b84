//! Reads arguments from the command line, from `@path` files and from `--inputs` files.

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::iter;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::failure::{Failure, describe_io_error};
use crate::machine::limits::{Limit, show_bytes};
use crate::machine::place::{Sources, Span};
use crate::machine::signature::check_count;
use crate::machine::stop::excerpt;
use crate::value::text::{self, TextError};
use crate::value::{ReadError, Value};

/// The size of the largest `@path` file or `--inputs` line. It is short of 512M, where a growing buffer would double.
const MAX_DATA_BYTES: usize = 500 << 20;

/// One line of an `--inputs` file.
pub struct Line {
    text: Result<String, TextError>,
    /// The file's name and the line's number.
    place: String,
    arity: Option<usize>,
}

impl Line {
    /// The values, or what is wrong with them and where.
    pub fn arguments(&self) -> Result<Vec<Value>, String> {
        let Line { text, place, arity } = self;
        let text = text.as_ref().map_err(|_| format!("the bytes at {place} are not text"))?;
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
    let mut lines = TextLines {
        path: path.to_owned(),
        reader: BufReader::new(open(path)?),
        ready: VecDeque::new(),
        is_at_start: true,
    };
    Ok(iter::from_fn(move || lines.next().transpose()).zip(1usize..).filter_map(move |(text, number)| {
        match text {
            Ok(Ok(text)) if is_skipped(&text) => None,
            text => Some(text.map(|text| Line { text, place: format!("{name}:{number}"), arity })),
        }
    }))
}

/// The lines of a stream, each given as it arrives: whoever is at the other end of a pipe may wait for its answer.
struct TextLines {
    path: PathBuf,
    reader: BufReader<Box<dyn Read>>,
    ready: VecDeque<Result<String, TextError>>,
    is_at_start: bool,
}

impl TextLines {
    fn next(&mut self) -> Result<Option<Result<String, TextError>>, Failure> {
        if self.ready.is_empty() {
            let mut bytes = Vec::new();
            let mut bounded = self.reader.by_ref().take(MAX_DATA_BYTES as u64 + 1);
            bounded.read_until(b'\n', &mut bytes).map_err(|error| cannot_read(&self.path, &error))?;
            // In UTF-16 that byte need not end a line.
            let is_wide = matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
            if is_wide {
                bounded.read_to_end(&mut bytes).map_err(|error| cannot_read(&self.path, &error))?;
            }
            check_size(&self.path, &bytes)?;
            match text::decode(&bytes) {
                Ok(text) => self.ready.extend(text.lines().map(|line| Ok(line.to_owned()))),
                Err(error) if is_wide || (self.is_at_start && error == TextError::Binary) => {
                    return Err(no_text(&self.path, &error));
                }
                Err(error) => self.ready.push_back(Err(error)),
            }
            self.is_at_start = false;
        }
        Ok(self.ready.pop_front())
    }
}

fn read_text(path: &Path) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    let read = open(path)?.take(MAX_DATA_BYTES as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| cannot_read(path, &error))?;
    check_size(path, &bytes)?;
    text::decode(&bytes).map_err(|error| no_text(path, &error))
}

fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| cannot_read(path, &error))?))
}

fn check_size(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if bytes.len() > MAX_DATA_BYTES {
        let (name, limit) = (name_of(path), show_bytes(MAX_DATA_BYTES));
        return Err(Limit::Size(format!("{name} is larger than {limit}, the limit for a data file")).into());
    }
    Ok(())
}

fn no_text(path: &Path, error: &TextError) -> Failure {
    Failure::usage(format!("cannot read {}: {error}", name_of(path)))
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format!("cannot read {}: {}", name_of(path), describe_io_error(error)))
}
