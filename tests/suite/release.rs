//! What was released keeps working, and what users stored with it still opens and means the same.
//!
//! `tests/release/transcript.txt` holds commands, each with the exit code and the output of the released binary.
//!
//! | a command that starts with | must still give |
//! |---|---|
//! | `$` | the same output; for `--help` every option, and for `--json` every field with its value |
//! | `?` | the same exit code, since its output is for people |
//! | `> FILE` | the same exit code. The release's output is in `FILE`, for later commands to open |
//!
//! To add a command, write it with `exit 0` below it, and run this test with `MUREC_RELEASED` naming that binary.

mod library;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use pretty_assertions::assert_eq;
use serde_json::Value as Json;

use crate::support::{MUREC, Run, root};

/// Fields that may be there with another value: times, and words for people.
const FREE_FIELDS: [&str; 4] = ["seconds", "message", "reason", "help"];
/// The entries of a list that are recorded.
const FIRST_ENTRIES: usize = 4;

fn folder() -> PathBuf {
    root().join("tests/release")
}

struct Entry<'a> {
    command: &'a str,
    code: i32,
    output: String,
}

impl Entry<'_> {
    fn run(&self, binary: &Path) -> Run {
        let words = shlex::split(self.command).expect("the quotes match");
        let mut parts = words[if self.stored().is_some() { 2 } else { 1 }..].split(|word| word == "<");
        let mut command = Command::new(binary);
        command.current_dir(folder()).args(parts.next().unwrap());
        if let Some([input]) = parts.next() {
            command.stdin(File::open(folder().join(input)).unwrap());
        }
        Run::of(&mut command)
    }

    fn stored(&self) -> Option<&str> {
        self.command.strip_prefix("> ")?.split(' ').next()
    }

    fn record(&mut self, released: &Path) {
        let Run { code, out, .. } = self.run(released);
        if let Some(file) = self.stored() {
            fs::write(folder().join(file), &out).unwrap();
        }
        self.code = code;
        self.output = match self.command {
            command if !command.starts_with('$') => String::new(),
            command if command.ends_with("--help") => Vec::from_iter(options(&out)).join(" ") + "\n",
            command if command.ends_with("--json") => format!("{}\n", abridged(out.parse().unwrap())),
            _ => out,
        };
    }

    fn check(&self) {
        let Run { code, out, err } = self.run(Path::new(MUREC));
        let command = self.command;
        assert_eq!(code, self.code, "{command}\n{err}");
        if command.ends_with("--help") {
            let lost: Vec<_> =
                self.output.split_whitespace().filter(|old| !options(&out).contains(old)).collect();
            assert!(lost.is_empty(), "{command} has lost {lost:?}");
        } else if command.ends_with("--json") {
            assert_keeps(&out.parse().unwrap(), &self.output.parse().unwrap(), command);
        } else if command.starts_with('$') {
            assert_eq!(out, self.output, "{command}");
        }
    }
}

fn entries(transcript: &str) -> Vec<Entry<'_>> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut lines = transcript.lines().peekable();
    while let Some(line) = lines.next() {
        match lines.peek().and_then(|next| next.strip_prefix("exit ")?.parse().ok()) {
            Some(code) => {
                entries.push(Entry { command: line, code, output: String::new() });
                lines.next();
            }
            None => entries.last_mut().unwrap().output.extend([line, "\n"]),
        }
    }
    entries
}

fn options(help: &str) -> BTreeSet<&str> {
    let heads = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
    let flags = heads
        .flat_map(|line| line.split([' ', ',']).take_while(|word| !word.starts_with(char::is_alphabetic)));
    flags.filter(|word| word.len() > 1 && word.starts_with('-')).collect()
}

fn abridged(json: Json) -> Json {
    match json {
        Json::Array(items) => items.into_iter().take(FIRST_ENTRIES).map(abridged).collect(),
        Json::Object(fields) => fields.into_iter().map(|(name, value)| (name, abridged(value))).collect(),
        other => other,
    }
}

#[track_caller]
fn assert_keeps(new: &Json, old: &Json, place: &str) {
    match (new, old) {
        (Json::Object(new), Json::Object(old)) => {
            for (name, old) in old {
                let new = new.get(name).unwrap_or_else(|| panic!("{place} has lost {name}"));
                if !FREE_FIELDS.contains(&name.as_str()) {
                    assert_keeps(new, old, &format!("{place}: {name}"));
                }
            }
        }
        (Json::Array(new), Json::Array(old)) => {
            assert_eq!(new.len().min(FIRST_ENTRIES), old.len(), "{place}");
            new.iter().zip(old).for_each(|(new, old)| assert_keeps(new, old, place));
        }
        // A share is a rounded quotient.
        _ if new.is_f64() && old.is_f64() => {
            assert!((new.as_f64().unwrap() - old.as_f64().unwrap()).abs() < 1e-9, "{place}: {new} was {old}");
        }
        _ => assert_eq!(new, old, "{place}"),
    }
}

#[test]
fn commands_and_stored_files_give_what_they_gave() {
    let path = folder().join("transcript.txt");
    let transcript = fs::read_to_string(&path).unwrap();
    let mut entries = entries(&transcript);
    assert!(entries.len() > 100);
    if let Some(released) = std::env::var_os("MUREC_RELEASED") {
        entries.iter_mut().for_each(|entry| entry.record(Path::new(&released)));
        let write = |Entry { command, code, output }: &Entry| format!("{command}\nexit {code}\n{output}");
        fs::write(&path, entries.iter().map(write).collect::<String>()).unwrap();
    }
    entries.iter().for_each(Entry::check);
}
