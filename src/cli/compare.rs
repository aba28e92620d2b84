//! `murec compare`.

mod folder;
mod report;
mod sheet;

use std::convert::Infallible;
use std::path::PathBuf;

use murec_runtime::host::command::{note, print, read_lines};
use murec_runtime::host::jobs::map_in_order;
use murec_runtime::value::Value;

use self::report::Report;
use super::emit::{REGISTERS_HELP, chosen_arity};
use super::files::read_source;
use super::options::{JobsOption, LimitOptions, ProgramArguments, ValueArguments, backend_parser};
use super::{Failure, example};
use crate::front::load;
use crate::tools::backend::{Backend, Unit};
use crate::tools::compare::contest::{Contest, Verdict};
use crate::tools::compare::contestant::PATIENCE;
use crate::tools::compare::domain::Domain;
use crate::tools::compare::marking::DEFAULT_SAMPLES;
use crate::tools::compare::proof::Finding;
use crate::tools::compare::samples;

const MAX_SAMPLES: i64 = 1_000_000;

/// Compare the back ends, two programs, or a folder of answers with a reference
#[derive(clap::Args)]
#[command(after_help = example("\
murec compare examples/factorial.rec 20
murec compare examples/derivative.rec --random 50
murec compare examples/product.rec --against examples/product.s
murec compare examples/product.rec --against examples/answers"))]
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
    /// Compare with this program, or with each file in this folder: by their formulas, and by default on 200
    /// inputs as --random makes them
    #[arg(long, value_name = "FILE2")]
    against: Option<PathBuf>,
    /// The function of FILE2 to start from [default: that of --entry if FILE2 has one, else its own entry]
    #[arg(long, value_name = "NAME", requires = "against")]
    against_entry: Option<String>,
    /// The number of inputs of programs that take any number; later ones are 0 [default: all that they mention]
    #[arg(long, value_name = "N")]
    arity: Option<usize>,
    /// With a folder: also write one row for each file, for a spreadsheet; - is standard output
    #[arg(long, value_name = "OUT", requires = "against")]
    csv: Option<PathBuf>,
    /// The back ends to compare [default: interp, jit, and pure while it is quick]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = backend_parser())]
    #[arg(conflicts_with = "against")]
    backends: Vec<Backend>,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    jobs: JobsOption,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    if let Some(folder) = arguments.against.as_deref().filter(|path| path.is_dir()) {
        return folder::run(&arguments, folder);
    }
    let units = arguments.load()?;
    if arguments.csv.is_some() {
        return Err(Failure::usage("--csv writes the marks of a folder, and --against names a file"));
    }
    let arity = chosen_arity(common_arity(&units)?, arguments.arity)?;
    let given = arguments.given_inputs(&units, arity)?;
    let default = (arguments.against.is_some() && given.is_none()).then_some(DEFAULT_SAMPLES);
    let count = arguments.random.map(|count| count as usize).or(default);
    let domain = count.map(|_| Domain::of(&units, arity)).transpose().map_err(Failure::usage)?;
    let inputs = match (domain.as_ref().zip(count), given) {
        (Some((domain, count)), _) => samples::generate(domain, count, arguments.seed),
        (None, Some(given)) => given,
        (None, None) => vec![arguments.values.read(arity)?],
    };

    let limits = arguments.limits.limits().shared_by(arguments.jobs.jobs);
    let mut contest = match &arguments.against {
        Some(other) => {
            let programs = [&arguments.program.file, other].into_iter().zip(&units);
            Contest::of_programs(programs, Domain::arity(&units, arity), limits)?
        }
        None => Contest::of_backends(&units[0], &arguments.backends, limits)?,
    };
    if domain.is_some() {
        contest.expect_endless_inputs(PATIENCE);
    }
    let mut trials = Vec::new();
    let try_input = |input| contest.try_input(input);
    let Ok(()) = map_in_order(arguments.jobs.jobs, inputs.into_iter(), try_input, |trial| {
        trials.push(trial);
        Ok::<_, Infallible>(())
    });
    let (finding, smallest) = contest.conclude(&mut trials, domain.as_ref());

    let report = Report {
        contest: &contest,
        trials: &trials,
        smallest: smallest.as_ref(),
        finding: arguments.against.is_some().then_some(&finding),
        is_given: domain.is_none(),
    };
    print(if arguments.json { report.json() } else { report.text() })?;
    let is_sampled_difference = domain.is_some() && matches!(finding, Finding::Difference(_));
    if arity.is_none() && is_sampled_difference && units.iter().any(Unit::has_registers) {
        note(REGISTERS_HELP);
    }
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

    fn given_inputs(&self, units: &[Unit], arity: Option<usize>) -> Result<Option<Vec<Vec<Value>>>, Failure> {
        let Some(path) = &self.inputs else {
            return (!self.values.words.is_empty()).then(|| Ok(vec![self.values.read(arity)?])).transpose();
        };
        let lines = read_lines(path, arity)?.read_at(units.iter().flat_map(Unit::input_positions));
        let lines = lines.map(|line| line?.arguments().map_err(Failure::usage));
        let inputs = lines.collect::<Result<Vec<_>, _>>()?;
        if inputs.is_empty() {
            return Err(Failure::usage(format!("{} holds no line of arguments", path.display())));
        }
        Ok(Some(inputs))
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
