//! What `murec run` and a built executable share: arguments, `--inputs`, output and exit codes.

mod executable;
mod failure;
mod input;
mod quantity;
mod supervise;

use std::path::Path;
use std::sync::Arc;

pub use executable::main;
pub use failure::{Failure, conclude, describe_io_error, note, print};
pub use input::{Line, read_arguments, read_lines};
pub use quantity::{parse_seconds, parse_size, parse_steps};
pub use supervise::{GRACE, supervise};

use crate::limits::Limits;
use crate::stop::{Outcome, Stop};
use crate::value::Value;

/// A program that is ready to run on some back end.
pub type Runner = Arc<dyn Fn(&[Value], &Limits) -> Outcome + Send + Sync>;

/// Runs a program and writes out its value, both within the limits: a huge number takes long to print.
pub fn evaluate(runner: &Runner, arguments: Vec<Value>, limits: &Limits) -> Result<String, Stop> {
    let runner = Arc::clone(runner);
    supervise(limits, move |limits| runner(&arguments, limits).map(|value| value.to_string()))?
}

/// Prints the value of one computation.
pub fn run_once(runner: &Runner, arguments: Vec<Value>, limits: &Limits) -> Result<(), Failure> {
    print(format_args!("{}\n", evaluate(runner, arguments, limits)?))
}

/// Prints one outcome for each line of arguments in a file. The exit code is the highest of the lines'.
pub fn run_lines(runner: &Runner, arity: Option<usize>, path: &Path, limits: &Limits) -> Result<(), Failure> {
    let mut highest = 0;
    for line in read_lines(path, arity)? {
        let (code, outcome) = match line?.arguments.map(|arguments| evaluate(runner, arguments, limits)) {
            Ok(Ok(value)) => (0, value),
            Ok(Err(stop)) => (stop.exit_code(), stop.to_string()),
            Err(cause) => (Failure::USAGE, format!("error: {cause}")),
        };
        highest = highest.max(code);
        print(format_args!("{outcome}\n"))?;
    }
    Failure::unless_zero(highest)
}
