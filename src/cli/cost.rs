//! `murec cost`.

mod progress;
mod report;

pub use progress::with_progress;
pub use report::ReportOptions;

use super::each::{self, EachOptions};
use super::options::{LimitOptions, MacrosOption, ProgramArguments, ValueArguments};
use super::{Failure, example};
use crate::tools::report::Report;

/// Count the exact steps of a program's pure S expansion
#[derive(clap::Args)]
#[command(after_help = example("\
murec cost examples/factorial.rec 10
murec cost examples/factorial.rec 5 --macros book --html cost.html"))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    values: ValueArguments,
    #[command(flatten)]
    macros: MacrosOption,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    each: EachOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { program, values, macros: MacrosOption { macros }, report, each, limits } = arguments;
    if each.is_wanted() {
        return each::run(&each, &program, &values, macros, report.json, &limits.limits());
    }
    report.give(&limits, |watch| {
        let unit = program.load()?;
        let values = values.read(unit.arity())?;
        report.protect(unit.sources())?;
        Ok(with_progress(|progress| Report::of_cost(&unit, &values, macros, watch, progress))?)
    })
}
