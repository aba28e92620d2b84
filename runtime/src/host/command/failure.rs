//! How a command speaks, and how it ends.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use crate::machine::limits::Limit;
use crate::machine::stop::Stop;

/// Why a command ends early, or with an exit code other than 0.
#[derive(Clone, Debug)]
pub struct Failure {
    pub code: u8,
    /// For standard error: whole lines, or nothing if all has been said.
    pub report: String,
}

impl Failure {
    /// The exit code of an undefined computation or a failed check.
    pub const UNDEFINED: u8 = 1;
    /// The exit code of wrong usage, or of an error in a source file or an argument.
    pub const USAGE: u8 = 2;
    pub const LIMIT: u8 = 3;
    pub const DIFFERENCE: u8 = 4;

    pub fn usage(cause: impl Display) -> Failure {
        Failure { code: Failure::USAGE, report: format!("error: {cause}\n") }
    }

    /// Ends a command that has already said what went wrong.
    pub fn silent(code: u8) -> Failure {
        Failure { code, report: String::new() }
    }

    pub fn unless_zero(code: u8) -> Result<(), Failure> {
        if code == 0 { Ok(()) } else { Err(Failure::silent(code)) }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure { code: stop.exit_code(), report: stop.report() }
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Failure {
        Stop::from(limit).into()
    }
}

/// Reports a command's failure, if any, and gives its exit code.
pub fn conclude(result: Result<(), Failure>) -> u8 {
    let Err(failure) = result else { return 0 };
    note(failure.report);
    failure.code
}

/// Writes a result to standard output, adding no newline. A closed pipe ends the command quietly.
pub fn print(result: impl Display) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    write!(out, "{result}").and_then(|()| out.flush()).map_err(cannot_write)
}

/// Like [`print`], for text in any encoding.
pub fn print_bytes(result: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    out.write_all(result).and_then(|()| out.flush()).map_err(cannot_write)
}

fn cannot_write(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::silent(0),
        _ => Failure::usage(format!("cannot write the output: {}", describe_io_error(&error))),
    }
}

/// Writes a message to standard error, adding no newline.
pub fn note(message: impl Display) {
    // There is nowhere left to report a failure to report.
    let _ = io::stderr().write_all(message.to_string().as_bytes());
}

/// The system's words for `error`, without its number.
pub fn describe_io_error(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}
