//! `murec universal`.

use std::path::{Path, PathBuf};

use murec_runtime::host::command::print;
use murec_runtime::machine::limits::{Limits, Watch};

use super::cost::{ReportOptions, with_progress};
use super::files::read_source;
use super::options::{EntryOption, LimitOptions, MacrosOption, NotationOption, ValueArguments, load_unit};
use super::{Failure, example};
use crate::front::source::{Input, Machine};
use crate::pure::cost::Universal;
use crate::pure::expand;
use crate::tools::decode::source_numbered;
use crate::tools::report::{Report, UniversalSettings};

/// Run the universal program on a program, and count its exact steps
#[derive(clap::Args)]
#[command(after_help = example("\
murec universal examples/factorial.rec 3
murec universal 199 --html universal.html
murec universal --emit s --arity 2"))]
pub struct Arguments {
    /// A source file, or a program's number in any form that `decode` takes
    #[arg(required_unless_present = "emit")]
    program: Option<PathBuf>,
    #[command(flatten)]
    entry: EntryOption,
    #[command(flatten)]
    notation: NotationOption,
    #[command(flatten)]
    values: ValueArguments,
    /// Print the universal program, in macro S or expanded
    #[arg(long, value_enum, value_name = "STAGE", conflicts_with_all = ["program", "json", "html"])]
    emit: Option<Stage>,
    /// The n of U_n [default: the number of ARGs, and at least 1]
    #[arg(long, value_name = "N")]
    arity: Option<usize>,
    /// Go on with the exact count of a long computation, in place of giving bounds
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    macros: MacrosOption,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    S,
    Pure,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let given = arguments.values.words.len();
    let arity = arguments.arity.unwrap_or(given.max(1));
    if arity < given {
        return Err(Failure::usage(format!("--arity {arity} is less than the number of inputs, {given}")));
    }
    match (&arguments.program, arguments.emit) {
        (Some(program), _) => {
            arguments.report.give(&arguments.limits, |watch| arguments.simulate(program, watch))
        }
        (None, Some(Stage::Pure)) => print(Universal::new(arity, arguments.macros.macros)?.expansion.program),
        (None, _) => print(expand::universal(arity)?),
    }
}

impl Arguments {
    fn simulate(&self, program: &Path, watch: &Watch) -> Result<Report, Failure> {
        let unit = load_unit(&self.read(program, watch.limits())?, self.entry.entry.as_deref())?;
        let values = self.values.read(unit.arity())?;
        self.report.protect(unit.sources())?;
        let settings =
            UniversalSettings { arity: self.arity, macros: self.macros.macros, insists: self.exact };
        Ok(with_progress(|progress| Report::of_universal(&unit, &values, settings, watch, progress))?)
    }

    /// A file's text, or that of the program with a number. `./7` names a file, and `7` never does.
    fn read(&self, program: &Path, limits: &Limits) -> Result<Input, Failure> {
        let word = program.to_string_lossy();
        let is_decimal = word.bytes().all(|byte| byte.is_ascii_digit());
        let is_form = word.starts_with(|first: char| first.is_ascii_digit() || "[(<".contains(first))
            && !program.exists()
            && program.extension().is_none_or(|ending| ending != "s" && ending != "rec")
            && Machine::of_file(program).is_none();
        Ok(match word.strip_prefix('@') {
            Some(path) => source_numbered(&read_source(Path::new(path))?.text, limits)?,
            None if is_decimal || is_form => source_numbered(&word, limits)?,
            None => self.notation.read(program)?,
        })
    }
}
