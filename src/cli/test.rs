//! `murec test`.

use std::path::PathBuf;

use murec_runtime::host::command::{conclude, print};

use super::files::read_source;
use super::options::{BackendOption, LimitOptions};
use super::{Failure, example};
use crate::front::load;
use crate::tools::backend::asserts::Tester;
use crate::tools::text::counted;

/// Evaluate the `assert`s of files
#[derive(clap::Args)]
#[command(after_help = example("murec test examples/derivative.rec examples/factorial.rec"))]
pub struct Arguments {
    /// The .rec files. The limits apply to each `assert`
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    backend: BackendOption,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let limits = arguments.limits.limits();
    let backend = arguments.backend.under(&limits);
    let mut codes = Vec::new();
    for file in &arguments.files {
        match read_source(file).and_then(|input| Ok((load::load(&input)?, input.name))) {
            Ok((loaded, name)) => {
                codes.extend(report(&Tester::new(loaded, backend, limits.clone())?, &name)?)
            }
            Err(errors) => codes.push(conclude(Err(errors.into()))),
        }
    }
    // A definite failure says more than a limit does.
    let by_weight = [Failure::USAGE, Failure::UNDEFINED, Failure::LIMIT];
    Failure::unless_zero(by_weight.into_iter().find(|code| codes.contains(code)).unwrap_or(0))
}

/// Gives the exit codes of the `assert`s that do not hold.
fn report(tester: &Tester, name: &str) -> Result<Vec<u8>, Failure> {
    let (mut total, mut codes) = (0, Vec::new());
    for verdict in tester.test_each() {
        total += 1;
        if let Some(failed) = verdict? {
            print(format_args!("{}\n", failed.report))?;
            codes.push(if failed.is_stopped { Failure::LIMIT } else { Failure::UNDEFINED });
        }
    }
    let stopped = codes.iter().filter(|&&code| code == Failure::LIMIT).count();
    let (passed, failed) = (total - codes.len(), codes.len() - stopped);
    let at_limit = if stopped > 0 { format!(", {stopped} stopped at a limit") } else { String::new() };
    print(format_args!(
        "{name}: {}, {passed} passed, {failed} failed{at_limit}\n",
        counted(total, "assert")
    ))?;
    Ok(codes)
}
