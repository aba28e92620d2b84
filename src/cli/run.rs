//! `murec run`.

mod lookout;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use murec_runtime::host::command::{read_lines, run_alone, run_lines};
use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::stop::Runner;

use super::options::{
    BackendOption, JobsOption, LimitOptions, MacrosOption, PassOptions, ProgramArguments, ValueArguments,
};
use super::{Failure, example};
use crate::tools::backend::{Backend, Settings, Unit};

/// Run a program and print its value
#[derive(clap::Args)]
#[command(after_help = example("\
murec run examples/factorial.rec 25
murec run examples/derivative.rec '(TIMES X X)' X --backend interp"))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    values: ValueArguments,
    /// Run each line of arguments in a file, and print one outcome a line
    #[arg(long, value_name = "PATH", conflicts_with = "words")]
    inputs: Option<PathBuf>,
    #[command(flatten)]
    jobs: JobsOption,
    #[command(flatten)]
    backend: BackendOption,
    #[command(flatten)]
    macros: MacrosOption,
    #[command(flatten)]
    passes: PassOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let limits = arguments.limits.limits();
    let Some(inputs) = &arguments.inputs else {
        return run_alone(&limits, |limits| {
            let unit = arguments.program.load()?;
            let values = arguments.values.read(unit.arity())?;
            let runner = arguments.runner(&unit, limits)?;
            // The pure back end looks for proofs by itself.
            if io::stderr().is_terminal() && arguments.backend.under(limits) != Backend::Pure {
                return Ok(lookout::beside(&unit, &values, limits, || runner(&values, limits))?);
            }
            Ok(runner(&values, limits)?)
        });
    };
    if inputs == Path::new("-") && arguments.program.file == *inputs {
        return Err(Failure::usage("the program and --inputs cannot both come from standard input"));
    }
    let unit = arguments.program.load()?;
    let runner = arguments.runner(&unit, &limits)?;
    let lines = read_lines(inputs, unit.arity())?.read_at(unit.input_positions());
    run_lines(&runner, lines, &limits, arguments.jobs.jobs)
}

impl Arguments {
    fn runner(&self, unit: &Unit, limits: &Limits) -> Result<Runner, Failure> {
        let settings = Settings { disabled_passes: &self.passes.disabled, macros: self.macros.macros };
        Ok(unit.runner(self.backend.under(limits), settings)?)
    }
}
