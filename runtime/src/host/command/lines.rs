//! Reads an `--inputs` file a line at a time, and warns of lines that may not mean what their author thinks.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::failure::{Failure, note};
use super::input::{MAX_DATA_BYTES, cannot_read, check_size, name_of, no_text, open};
use super::row;
use crate::machine::limits::{Limit, Watch};
use crate::machine::signature::check_count;
use crate::value::text::{self, TextError};
use crate::value::{ReadError, Value};

/// How many lines are named for one kind of doubt.
const MOST_WARNINGS: usize = 3;

/// One line of an `--inputs` file.
pub struct Line {
    text: Result<String, TextError>,
    /// The file's name and the line's number.
    place: String,
    arity: Option<usize>,
    /// Whether nothing more had arrived when it was read.
    pub(super) is_latest: bool,
}

impl Line {
    /// The values, or what is wrong with them and where.
    pub fn arguments(&self) -> Result<Vec<Value>, String> {
        self.read(Watch::never())
    }

    pub fn arguments_within(&self, watch: &Watch) -> Result<Result<Vec<Value>, String>, Limit> {
        let arguments = self.read(watch);
        if arguments.is_err() {
            watch.check()?;
        }
        Ok(arguments)
    }

    fn read(&self, watch: &Watch) -> Result<Vec<Value>, String> {
        let Line { text, place, arity, .. } = self;
        let text = text.as_ref().map_err(|_| format!("the bytes at {place} are not text"))?;
        let values = row::read(text, watch).map_err(|ReadError { offset, cause }| {
            format!("{cause} at {place}:{}", text[..offset].chars().count() + 1)
        })?;
        check_count(values.len(), *arity).map_err(|cause| format!("{cause} at {place}"))?;
        Ok(values)
    }
}

/// The lines of a file, or of standard input for `-`.
///
/// A line that starts with `#` is a comment. A blank line is skipped unless the program can take no arguments.
pub fn read_lines(path: &Path, arity: Option<usize>) -> Result<Lines, Failure> {
    let reader = BufReader::new(open(path)?);
    let text = TextLines { path: path.to_owned(), reader, ready: VecDeque::new(), is_at_start: true };
    Ok(Lines {
        text,
        number: 0,
        arity,
        read: None,
        rows: 0,
        heading: None,
        warnings: [0; 5],
        has_failed: false,
    })
}

pub struct Lines {
    text: TextLines,
    number: usize,
    arity: Option<usize>,
    /// The positions of the inputs that the program reads, if they are known.
    read: Option<Vec<usize>>,
    /// How many lines had values.
    rows: usize,
    /// The place of a first row that is labels alone, and whether it has small letters.
    heading: Option<(String, bool)>,
    /// How many there were of each [`Doubt`].
    warnings: [usize; 5],
    has_failed: bool,
}

#[derive(Clone, Copy)]
enum Doubt {
    Header,
    Blank,
    Gap,
    Unread,
    Error,
}

impl Iterator for Lines {
    type Item = Result<Line, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.has_failed {
            let text = self.text.next().transpose()?;
            self.has_failed = text.is_err();
            self.number += 1;
            let place = format!("{}:{}", name_of(&self.text.path), self.number);
            match &text {
                Ok(Ok(text)) if self.skips(text) => {
                    if row::begins_with_error(text) {
                        self.warn(Doubt::Error, &place, "begins with a spreadsheet's error, and is skipped");
                    }
                    continue;
                }
                Ok(Ok(text)) => self.review(text, &place),
                _ => {}
            }
            let is_latest = self.text.ready.is_empty() && self.text.reader.buffer().is_empty();
            return Some(text.map(|text| Line { text, place, arity: self.arity, is_latest }));
        }
        None
    }
}

impl Lines {
    /// Warns also of an input at none of these `positions`, where the program takes any number of them.
    pub fn read_at(self, positions: impl IntoIterator<Item = usize>) -> Lines {
        Lines { read: self.arity.is_none().then(|| positions.into_iter().collect()), ..self }
    }

    fn skips(&self, text: &str) -> bool {
        match text.trim_start() {
            "" => self.arity.is_some_and(|arity| arity > 0),
            text => text.starts_with('#') || text.starts_with("\"#"),
        }
    }

    fn review(&mut self, text: &str, place: &str) {
        let initials: Vec<char> = row::initials(text).collect();
        if initials.is_empty() {
            if self.arity.is_none() {
                self.warn(Doubt::Blank, place, "is blank, and counts as an input of zeros");
            }
            return;
        }
        self.rows += 1;
        let is_words = initials.iter().all(|initial| initial.is_alphabetic());
        // Names are good arguments, so it takes the next row to tell a header.
        if let Some((first, has_small_letters)) = self.heading.take()
            && (initials.iter().any(char::is_ascii_digit) || (has_small_letters && !is_words))
        {
            self.warn(
                Doubt::Header,
                &first,
                "looks like a header, but counts as an input; a # before it skips it",
            );
        }
        let is_constant = |word: &str| ["T", "F", "NIL"].iter().any(|name| word.eq_ignore_ascii_case(name));
        if self.rows == 1 && row::is_labels(text) && !is_constant(text.trim()) {
            self.heading = Some((place.to_owned(), text.contains(char::is_lowercase)));
        }
        if self.arity.is_none() && !text.contains([';', '"']) && row::has_gap(text) {
            self.warn(Doubt::Gap, place, "has an empty cell, and the values after it move forward");
        }
        let is_unread = |position: &usize| self.read.as_ref().is_some_and(|read| !read.contains(position));
        if let Some(position) = (0..initials.len()).find(is_unread) {
            let input = position + 1;
            self.warn(
                Doubt::Unread,
                place,
                &format!("gives input {input}, but the program never reads X{input}"),
            );
        }
    }

    fn warn(&mut self, doubt: Doubt, place: &str, text: &str) {
        let count = &mut self.warnings[doubt as usize];
        *count += 1;
        if *count <= MOST_WARNINGS {
            let last = if *count == MOST_WARNINGS { " (later lines like it are not named)" } else { "" };
            note(format_args!("warning: {place} {text}{last}\n"));
        }
    }
}

/// The lines of a stream, each given as it arrives: whoever is at the other end of a pipe may wait for its answer.
struct TextLines {
    path: PathBuf,
    reader: BufReader<Box<dyn Read + Send>>,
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
