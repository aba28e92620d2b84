//! What `murec run` and a built executable share: arguments, `--inputs`, output and exit codes.

mod allocator;
mod executable;
mod failure;
mod input;
mod quantity;
mod supervise;

use std::path::Path;
use std::sync::Arc;

pub use allocator::ExitingAllocator;
pub use executable::main;
pub use failure::{Failure, conclude, describe_io_error, note, print};
pub use input::{Line, read_arguments, read_lines};
pub use quantity::{parse_seconds, parse_size, parse_steps};
pub use supervise::{GRACE, supervise};

use crate::machine::limits::Limits;
use crate::machine::stop::{Runner, Stop};
use crate::value::Value;

/// Prints the value that `job` computes. The limits also cover writing it out, which is slow for a huge number.
pub fn run_once(
    limits: &Limits,
    job: impl FnOnce(&Limits) -> Result<Value, Failure> + Send + 'static,
) -> Result<(), Failure> {
    print(supervise(limits, |limits| job(limits).map(|value| format!("{value}\n")))??)
}

/// Prints one outcome for each line of arguments in a file. The exit code is the highest of the lines'.
pub fn run_lines(runner: &Runner, arity: Option<usize>, path: &Path, limits: &Limits) -> Result<(), Failure> {
    let stopped = |stop: Stop| (stop.exit_code(), stop.to_string());
    let mut highest = 0;
    for line in read_lines(path, arity)? {
        let (line, runner) = (line?, Arc::clone(runner));
        let answer = supervise(limits, move |limits| match line.arguments() {
            Ok(arguments) => runner(&arguments, limits).map_or_else(stopped, |value| (0, value.to_string())),
            Err(cause) => (Failure::USAGE, format!("error: {cause}")),
        });
        let (code, outcome) = answer.unwrap_or_else(|limit| stopped(limit.into()));
        highest = highest.max(code);
        print(format_args!("{outcome}\n"))?;
    }
    Failure::unless_zero(highest)
}
