//! No wrong answer, crash or lost file, whatever the program or input.
//!
//! Nothing here is timed. A cap on processor time turns a hang into a failure.

mod files;
mod host;
mod limits;
mod stopping;
mod stress;
mod systems;

use std::ffi::OsStr;
use std::process::Command;

use crate::support::{MUREC, Run, Scratch};

const ONE_GIGABYTE: &str = "ulimit -v 1000000";

/// A command line that runs in the scratch folder, after the shell has done `setup`.
fn confined(scratch: &Scratch, setup: &str, words: &[impl AsRef<OsStr>]) -> Command {
    let mut command = Command::new("sh");
    command.current_dir(scratch.path(".")).arg("-ec").arg(format!("ulimit -t 60\n{setup}\nexec \"$@\""));
    command.arg("sh").args(words);
    command
}

/// The start of a command line that runs `file`, for the interpreter, the JIT and an executable.
fn back_ends(scratch: &Scratch, file: &str, options: &[&str]) -> Vec<Vec<String>> {
    scratch.murec(&[&["build", file, "-o", "built"], options].concat()).value();
    let run = |back_end| [&[MUREC, "run", file, "--backend", back_end], options].concat();
    [run("interp"), run("jit"), vec!["./built"]].iter().map(|words| owned(words)).collect()
}

fn owned(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

fn run_on(scratch: &Scratch, setup: &str, back_end: &[String], arguments: &[&str]) -> Run {
    Run::of(confined(scratch, setup, back_end).args(arguments))
}

#[track_caller]
fn assert_refused(run: &Run, code: i32, cause: &str, what: impl std::fmt::Debug) {
    let is_refused = run.code == code && run.out.is_empty() && run.err.contains(cause);
    let opening: String = run.err.chars().take(2000).collect();
    assert!(is_refused, "{what:?} should give {code} and {cause:?}, but gave {}:\n{opening}", run.code);
    assert!(run.err.len() < 20_000, "{what:?} gave {} bytes of messages", run.err.len());
}
