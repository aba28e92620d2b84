//! `murec cost`.

mod progress;
mod report;

use murec_runtime::machine::limits::Watch;

pub use progress::measure_with_progress;
pub use report::{Report, ReportOptions};

use super::options::{LimitOptions, MacrosOption, ProgramArguments, ValueArguments};
use super::{Failure, example};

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
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let watch = Watch::start(&arguments.limits.enforce());
    let unit = arguments.program.load()?;
    let values = arguments.values.read(unit.arity())?;
    arguments.report.protect(unit.sources())?;
    let (sources, macros) = (unit.sources(), arguments.macros.macros);
    let expansion = &unit.expansion(macros)?;
    let measurement = measure_with_progress(expansion, sources, &values, &watch);
    let title = format!("The cost of {}", Report::computation(&unit, &values));
    Report { title, macros, expansion, sources, measurement, direct: None }.give(&arguments.report)
}
