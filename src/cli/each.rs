//! `murec cost --each`.

use murec_runtime::host::command::print;
use murec_runtime::host::jobs::map_in_order;
use murec_runtime::machine::limits::Limits;

use super::Failure;
use super::options::{JobsOption, ProgramArguments, ValueArguments};
use crate::pure::expand::MacroSet;
use crate::tools::each::{List, Outcome};

#[derive(clap::Args)]
pub struct EachOptions {
    /// Take FILE as one program a line, and print one outcome a line: the machine's own steps. The limits apply to each
    #[arg(long, conflicts_with = "html")]
    each: bool,
    #[command(flatten)]
    jobs: JobsOption,
}

impl EachOptions {
    pub fn is_wanted(&self) -> bool {
        self.each
    }
}

/// The exit code is the highest of the lines'.
pub fn run(
    options: &EachOptions,
    program: &ProgramArguments,
    values: &ValueArguments,
    macros: MacroSet,
    is_json: bool,
    limits: &Limits,
) -> Result<(), Failure> {
    let (input, arguments) = (&program.notation.read(&program.file)?, &values.read(None)?);
    let list = List { input, entry: program.entry.entry.as_deref(), arguments, macros };
    let (limits, mut highest) = (limits.shared_by(options.jobs.jobs), 0);
    let report = |Outcome { exit_code, text, json }| {
        highest = highest.max(exit_code);
        print(if is_json { format!("{json}\n") } else { text + "\n" })
    };
    map_in_order(options.jobs.jobs, list.programs(), |program| list.cost(program, &limits), report)?;
    Failure::unless_zero(highest)
}
