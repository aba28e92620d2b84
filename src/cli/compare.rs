//! `murec compare`.

mod report;

use std::path::PathBuf;

use murec_runtime::host::command::{print, read_lines};
use murec_runtime::value::Value;

use self::report::Report;
use super::files::read_source;
use super::options::{LimitOptions, ProgramArguments, ValueArguments, backend_parser};
use super::{Failure, example};
use crate::front::load;
use crate::tools::backend::{Backend, Unit};
use crate::tools::compare::contest::{Contest, Trial, Verdict};
use crate::tools::compare::domain::Domain;
use crate::tools::compare::samples;

/// How many inputs `--against` tries when it is given none.
const DEFAULT_SAMPLES: u32 = 200;
const MAX_SAMPLES: i64 = 1_000_000;

/// Compare the back ends, or two programs, on the same inputs
#[derive(clap::Args)]
#[command(after_help = example("\
murec compare examples/factorial.rec 20
murec compare examples/derivative.rec --random 50
murec compare examples/product.rec --against examples/product.s"))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    values: ValueArguments,
    /// Try each line of arguments in a file
    #[arg(long, value_name = "PATH", conflicts_with = "words")]
    inputs: Option<PathBuf>,
    /// Try this many inputs that suit the function: the smallest ones, then random ones
    #[arg(long, value_name = "N", conflicts_with_all = ["words", "inputs"])]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=MAX_SAMPLES))]
    random: Option<u32>,
    /// Chooses the random inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Compare with this program, by default on 200 inputs as --random makes them
    #[arg(long, value_name = "FILE2")]
    against: Option<PathBuf>,
    /// The function of FILE2 to start from [default: that of --entry if FILE2 has one, else its own entry]
    #[arg(long, value_name = "NAME", requires = "against")]
    against_entry: Option<String>,
    /// The back ends to compare [default: interp, jit, and pure while it is quick]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = backend_parser())]
    #[arg(conflicts_with = "against")]
    backends: Vec<Backend>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let units = arguments.load()?;
    let arity = common_arity(&units)?;
    let is_given = !arguments.values.words.is_empty() || arguments.inputs.is_some();
    let count = arguments.random.or((arguments.against.is_some() && !is_given).then_some(DEFAULT_SAMPLES));
    let domain = count.map(|_| Domain::of(&units, arity)).transpose().map_err(Failure::usage)?;
    let inputs = match domain.as_ref().zip(count) {
        Some((domain, count)) => samples::generate(domain, count as usize, arguments.seed),
        None => arguments.given_inputs(arity)?,
    };

    let limits = arguments.limits.limits();
    let mut contest = match &arguments.against {
        Some(other) => {
            Contest::of_programs([&arguments.program.file, other].into_iter().zip(&units), limits)?
        }
        None => Contest::of_backends(&units[0], &arguments.backends, limits)?,
    };
    if domain.is_some() {
        contest.expect_endless_inputs();
    }
    let trials: Vec<Trial> = inputs.into_iter().map(|input| contest.try_input(input)).collect();
    let differing = trials.iter().filter(|trial| trial.verdict == Verdict::Differ);
    let mut smallest = differing.min_by_key(|trial| samples::size(&trial.input)).cloned();
    if let Some(domain) = &domain {
        smallest = smallest.map(|trial| contest.shrink(trial, domain));
    }

    let report = Report { contest: &contest, trials: &trials, smallest: smallest.as_ref() };
    print(if arguments.json { report.json() } else { report.text(domain.is_none()) })?;
    Failure::unless_zero(match report.verdict() {
        Verdict::Agree => 0,
        Verdict::Undecided => Failure::LIMIT,
        Verdict::Differ => Failure::DIFFERENCE,
    })
}

impl Arguments {
    fn load(&self) -> Result<Vec<Unit>, Failure> {
        let mut units = vec![self.program.load()?];
        if let Some(file) = &self.against {
            let loaded = load::load(&read_source(file)?)?;
            let shared = self.program.entry.entry.as_deref().filter(|&name| loaded.entry(Some(name)).is_ok());
            units.push(Unit::new(loaded, self.against_entry.as_deref().or(shared))?);
        }
        Ok(units)
    }

    fn given_inputs(&self, arity: Option<usize>) -> Result<Vec<Vec<Value>>, Failure> {
        let Some(path) = &self.inputs else { return Ok(vec![self.values.read(arity)?]) };
        let lines = read_lines(path, arity)?.map(|line| line?.arguments().map_err(Failure::usage));
        let inputs = lines.collect::<Result<Vec<_>, _>>()?;
        if inputs.is_empty() {
            return Err(Failure::usage(format!("{} holds no line of arguments", path.display())));
        }
        Ok(inputs)
    }
}

fn common_arity(units: &[Unit]) -> Result<Option<usize>, Failure> {
    match units.iter().filter_map(Unit::arity).collect::<Vec<_>>()[..] {
        [one, other] if one != other => {
            let [first, second] = [0, 1].map(|index| &units[index].function().name);
            Err(Failure::usage(format!(
                "the programs take different numbers of arguments: `{first}` takes {one} and `{second}` takes {other}"
            )))
        }
        ref arities => Ok(arities.first().copied()),
    }
}
