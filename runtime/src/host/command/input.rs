//! Reads arguments from the command line and from `@path` files.

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::failure::{Failure, describe_io_error, note};
use crate::machine::limits::{Limit, show_bytes};
use crate::machine::place::{Sources, Span};
use crate::machine::signature::check_count;
use crate::machine::stop::excerpt;
use crate::value::data::{self, DataError, Includes};
use crate::value::text::{self, TextError};
use crate::value::{ReadError, Value};

/// The size of the largest `@path` file or `--inputs` line. It is short of 512M, where a growing buffer would double.
pub(super) const MAX_DATA_BYTES: usize = 500 << 20;

/// The values of `words`, which must be `arity` in number if that is given.
pub fn read_arguments(words: &[OsString], arity: Option<usize>) -> Result<Vec<Value>, Failure> {
    check_count(words.len(), arity).map_err(Failure::usage)?;
    words.iter().enumerate().map(|(index, word)| read_argument(index + 1, word)).collect()
}

fn read_argument(position: usize, word: &OsStr) -> Result<Value, Failure> {
    if let Some((_, path)) = split_once(word, b'@').filter(|(before, _)| before.is_empty()) {
        return read_data(Path::new(path));
    }
    let text = word.to_string_lossy();
    text.parse().map_err(|error| misread(format!("argument {position}"), text.into_owned(), error))
}

/// What stands before and after the first `sign`, which is ASCII.
pub(super) fn split_once(word: &OsStr, sign: u8) -> Option<(&OsStr, &OsStr)> {
    let bytes = word.as_encoded_bytes();
    let at = bytes.iter().position(|&byte| byte == sign && byte.is_ascii())?;
    // SAFETY: the encoding may be split on either side of an ASCII character.
    let part = |bytes| unsafe { OsStr::from_encoded_bytes_unchecked(bytes) };
    Some((part(&bytes[..at]), part(&bytes[at + 1..])))
}

/// A file that holds a value, or is in a notation that its ending names.
fn read_data(path: &Path) -> Result<Value, Failure> {
    let file = data::File { path: path.to_owned(), text: read_text(path)? };
    let cause = |failure: Failure| failure.report.trim_start_matches("error: ").trim_end().to_owned();
    let load = &mut |path: &Path| read_text(path).map_err(cause);
    let data = data::read(file, &mut Includes { load, library: env::var_os("TPTP").map(PathBuf::from) })
        .map_err(|DataError { file, error }| misread(name_of(&file.path), file.text, error))?;
    data.notes.iter().for_each(|text| note(format_args!("note: {}: {text}\n", name_of(path))));
    Ok(data.value)
}

fn misread(name: String, text: String, ReadError { offset, cause }: ReadError) -> Failure {
    let mut sources = Sources::default();
    let span = Span { file: sources.add(name, text), start: offset as u32, end: offset as u32 };
    Failure::usage(format!("{cause}\n{}", excerpt(&sources.place(span)).trim_end()))
}

fn read_text(path: &Path) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    let read = open(path)?.take(MAX_DATA_BYTES as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| cannot_read(path, &error))?;
    check_size(path, &bytes)?;
    text::decode(&bytes).map_err(|error| no_text(path, &error))
}

pub(super) fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| cannot_read(path, &error))?))
}

pub(super) fn check_size(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if bytes.len() > MAX_DATA_BYTES {
        let (name, limit) = (name_of(path), show_bytes(MAX_DATA_BYTES));
        return Err(Limit::Size(format!("{name} is larger than {limit}, the limit for a data file")).into());
    }
    Ok(())
}

pub(super) fn no_text(path: &Path, error: &TextError) -> Failure {
    Failure::usage(format!("cannot read {}: {error}", name_of(path)))
}

pub(super) fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub(super) fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format!("cannot read {}: {}", name_of(path), describe_io_error(error)))
}
