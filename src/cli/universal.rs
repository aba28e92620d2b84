//! `murec universal`.

use std::path::{Path, PathBuf};

use murec_runtime::UBig;
use murec_runtime::host::command::print;
use murec_runtime::machine::limits::{Limits, Watch};
use murec_runtime::value::Value;

use super::cost::{Report, ReportOptions, measure_with_progress};
use super::decode::program_numbered;
use super::files::read_source;
use super::options::{EntryOption, LimitOptions, MacrosOption, ValueArguments};
use super::{Failure, example};
use crate::front::load;
use crate::front::source::{Input, Language};
use crate::pure::cost::{Measurement, Universal};
use crate::pure::expand;
use crate::tools::backend::Unit;
use crate::tools::text::shorten;

/// Run the universal program on a program, and count its exact steps
#[derive(clap::Args)]
#[command(after_help = example("\
murec universal examples/copy.s 3
murec universal 199 --html universal.html
murec universal --emit s --arity 2"))]
pub struct Arguments {
    /// A .rec or .s file, or a program's number in any form that `decode` takes
    #[arg(required_unless_present = "emit")]
    program: Option<PathBuf>,
    #[command(flatten)]
    entry: EntryOption,
    #[command(flatten)]
    values: ValueArguments,
    /// Print the universal program, in macro S or expanded
    #[arg(long, value_enum, value_name = "STAGE", conflicts_with_all = ["program", "json", "html"])]
    emit: Option<Stage>,
    /// The n of U_n [default: the number of ARGs, and at least 1]
    #[arg(long, value_name = "N")]
    arity: Option<usize>,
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
        (Some(program), _) => arguments.simulate(program, arity),
        (None, Some(Stage::Pure)) => print(Universal::new(arity, arguments.macros.macros)?.expansion.program),
        (None, _) => print(expand::universal(arity)?),
    }
}

impl Arguments {
    fn simulate(&self, program: &Path, arity: usize) -> Result<(), Failure> {
        let watch = Watch::start(&self.limits.enforce());
        let unit =
            Unit::new(load::load(&read_program(program, watch.limits())?)?, self.entry.entry.as_deref())?;
        let values = self.values.read(unit.arity())?;
        self.report.protect(unit.sources())?;
        let macros = self.macros.macros;
        let own = unit.expansion(macros)?;
        let number = own.program.number(&watch)?;
        let universal = Universal::new(arity, macros)?;
        let title = format!("The cost of U{arity} running {}", Report::computation(&unit, &values));

        let direct = measure_with_progress(&own, unit.sources(), &values, &watch);
        let (expansion, sources) = (&universal.expansion, &*universal.sources);
        let measurement = if direct.is_undefined() {
            // U_n has no value where the program has none, which only the program's own run can show.
            let executions = vec![UBig::ZERO; expansion.origins.len()];
            Measurement { outcome: direct.outcome.clone(), steps: UBig::ZERO, executions }
        } else {
            let arguments = universal.arguments(own.inputs(unit.sources(), &values)?, number);
            let run = measure_with_progress(expansion, sources, &arguments, &watch);
            let decode = |y: Value| Ok(own.result(y.as_number().expect("U_n gives a number"))?);
            Measurement { outcome: run.outcome.and_then(decode), ..run }
        };
        Report { title, macros, expansion, sources, measurement, direct: Some(direct) }.give(&self.report)
    }
}

/// A file's text, or that of the program with a number. `./7` names a file, and `7` never does.
fn read_program(program: &Path, limits: &Limits) -> Result<Input, Failure> {
    let word = program.to_string_lossy();
    let is_decimal = word.bytes().all(|byte| byte.is_ascii_digit());
    let is_form = word.starts_with(|first: char| first.is_ascii_digit() || "[(<".contains(first))
        && !program.exists()
        && program.extension().is_none_or(|ending| ending != "s" && ending != "rec");
    let number = match word.strip_prefix('@') {
        Some(path) => read_source(Path::new(path))?.text,
        None if is_decimal || is_form => word.into_owned(),
        None => return Ok(read_source(program)?),
    };
    // The step limit is for the run, and not for working out the number.
    let text = program_numbered(&number, &Limits { max_steps: None, ..limits.clone() })?.to_string();
    let input = Input::new(format!("program {}", shorten(number.trim(), 30)), text);
    Ok(Input { language: Some(Language::S), ..input })
}
