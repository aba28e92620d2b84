//! What `murec run` and a built executable share: arguments, `--inputs`, output and exit codes.

mod allocator;
mod executable;
mod failure;
mod input;
mod lines;
mod quantity;
mod row;
mod spool;

use std::process;
use std::time::{Duration, Instant};

pub use allocator::ExitingAllocator;
pub use executable::main;
pub use failure::{Failure, conclude, describe_io_error, note, print, print_bytes};
pub use input::read_arguments;
pub use lines::{Line, Lines, read_lines};
pub use quantity::{parse_jobs, parse_seconds, parse_size, parse_steps};

use super::alarm::Alarm;
use super::jobs::map_in_order;
use crate::machine::limits::{Limit, Limits, Watch};
use crate::machine::stop::{Runner, Stop};
use crate::value::Value;

/// How long a command has to stop by itself, and so to say how far it got.
const GRACE: Duration = Duration::from_millis(500);

/// For a process that is one computation. If it is still there soon after its limit, because it is compiling or
/// waits for input, the alarm ends it.
pub fn end_process_at(limits: &Limits) -> Result<Alarm, Limit> {
    let mut first_ring = None;
    Alarm::set(&Watch::start(limits), move |limit| {
        if first_ring.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            process::exit(conclude(Err(limit.into())).into());
        }
    })
}

/// Prints the value that `job` computes. The limits also cover writing it out, which is slow for a huge number.
pub fn run_once(limits: &Limits, job: impl FnOnce(&Limits) -> Result<Value, Failure>) -> Result<(), Failure> {
    print(answer(limits, job)?)
}

/// Like [`run_once`], as all that a process does.
pub fn run_alone(
    limits: &Limits,
    job: impl FnOnce(&Limits) -> Result<Value, Failure>,
) -> Result<(), Failure> {
    let alarm = end_process_at(limits)?;
    let answer = answer(limits, job)?;
    // A slow reader of the output does not count.
    drop(alarm);
    print(answer)
}

fn answer(limits: &Limits, job: impl FnOnce(&Limits) -> Result<Value, Failure>) -> Result<String, Failure> {
    let limits = limits.from_now();
    Ok(job(&limits)?.show(&Watch::start(&limits))? + "\n")
}

/// Prints one outcome for each line of arguments. The exit code is the highest of the lines'.
pub fn run_lines(runner: &Runner, lines: Lines, limits: &Limits, jobs: usize) -> Result<(), Failure> {
    let limits = limits.shared_by(jobs);
    let outcome = |line: &Line| {
        let limits = limits.from_now();
        let watch = Watch::start(&limits);
        Ok(match line.arguments_within(&watch)? {
            Ok(arguments) => (0, runner(&arguments, &limits)?.show(&watch)?),
            Err(cause) => (Failure::USAGE, format!("error: {cause}")),
        })
    };
    let work = |line: Result<Line, Failure>| {
        let line = line?;
        let (code, outcome) =
            outcome(&line).unwrap_or_else(|stop: Stop| (stop.exit_code(), stop.to_string()));
        Ok((code, outcome, line.is_latest))
    };
    let mut highest = 0;
    spool::with_spool(|spool| {
        map_in_order(jobs, lines, work, |result: Result<_, Failure>| {
            let (code, outcome, is_awaited) = result?;
            highest = highest.max(code);
            spool.print_line(&outcome, is_awaited)
        })
    })?;
    Failure::unless_zero(highest)
}
