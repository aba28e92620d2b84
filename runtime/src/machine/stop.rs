//! How a computation ends when it gives no value.

use std::fmt::{self, Write};
use std::sync::Arc;

use crate::machine::limits::{Limit, Limits};
use crate::machine::place::Place;
use crate::value::Value;

/// How many characters of a source line are shown on each side of the start of a mark.
const EXCERPT_REACH: usize = 100;

pub type Outcome = Result<Value, Stop>;

/// A program that is ready to run on some back end.
pub type Runner = Arc<dyn Fn(&[Value], &Limits) -> Outcome + Send + Sync>;

/// `Display` gives one line; [`Stop::report`] gives the whole message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Undefined(Box<Fault>),
    /// The computation is proved never to halt.
    Endless(Box<Fault>),
    Limit(Limit),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Such as "car of the atom B".
    pub cause: String,
    pub place: Place,
    /// The calls that were still under way, innermost first. Tail calls leave none.
    pub calls: Vec<Call>,
}

/// A function, and how far it had got.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub function: String,
    pub place: Place,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

impl Stop {
    pub fn exit_code(&self) -> u8 {
        match self {
            Stop::Undefined(_) | Stop::Endless(_) => 1,
            Stop::Limit(_) => 3,
        }
    }

    /// The cause, the marked source line and the innermost calls, ending in a newline.
    pub fn report(&self) -> String {
        let (title, fault) = match self {
            Stop::Undefined(fault) => ("undefined", fault),
            Stop::Endless(fault) => ("never halts", fault),
            Stop::Limit(limit) => return format!("{self}\n{}", hint(limit)),
        };
        let mut report = format!("{title}: {}\n{}", fault.cause, excerpt(&fault.place));
        for run in fault.calls.chunk_by(|inner, outer| inner == outer) {
            let times = if run.len() > 1 { format!(" ({} calls)", run.len()) } else { String::new() };
            let _ = writeln!(report, "  in {} at {}{times}", run[0].function, run[0].place);
        }
        if fault.cause.ends_with(" is below 0") {
            report += "  help: `-.` is the subtraction that stops at 0\n";
        }
        report
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stop::Undefined(fault) => write!(out, "undefined: {} at {}", fault.cause, fault.place),
            Stop::Endless(fault) => write!(out, "never halts: {} at {}", fault.cause, fault.place),
            Stop::Limit(limit) => write!(out, "stopped: {limit}"),
        }
    }
}

impl std::error::Error for Stop {}

fn hint(limit: &Limit) -> &'static str {
    match limit {
        Limit::Memory(_) => "  help: --max-memory raises the limit\n",
        Limit::Depth(_) => "  help: look for a missing base case, or raise the limit with --max-memory\n",
        _ => "",
    }
}

/// The line of `place` with its part marked, cut to a readable length.
pub fn excerpt(place: &Place) -> String {
    let skipped = (place.column - 1).saturating_sub(EXCERPT_REACH);
    let indent = place.column - 1 - skipped;
    let shown = place.text.chars().skip(skipped).take(indent + EXCERPT_REACH);
    let line: String = shown.map(|character| if character.is_control() { ' ' } else { character }).collect();
    let margin = " ".repeat(place.line.to_string().len());
    let mark = "^".repeat(place.width.clamp(1, EXCERPT_REACH));
    format!("{margin}--> {place}\n{margin} |\n{} | {line}\n{margin} | {:indent$}{mark}\n", place.line, "")
}
