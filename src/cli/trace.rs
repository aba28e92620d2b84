//! `murec trace`.

use murec_runtime::UBig;
use murec_runtime::host::command::{parse_steps, print};
use murec_runtime::machine::limits::Limit;

use super::options::{LimitOptions, MacrosOption, ProgramArguments, ValueArguments, load_unit};
use super::{Failure, example};
use crate::tools::trace::{Request, trace};

/// The longest trace that `--lines` may ask for.
const MAX_LINES: i64 = 1_000_000;

/// Show the snapshots of an S computation, or the calls and results of a .rec one
#[derive(clap::Args)]
#[command(after_help = example("\
murec trace examples/copy.s 2
murec trace examples/ackermann.rec 1 2"))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    values: ValueArguments,
    /// Stop after this many lines
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=MAX_LINES))]
    lines: u32,
    /// Leave out calls that are nested deeper than this
    #[arg(long, value_name = "N", conflicts_with_all = ["pure", "from"])]
    depth: Option<usize>,
    /// Show the snapshots of the program's pure expansion
    #[arg(long)]
    pure: bool,
    /// Show snapshots from this pure step on
    #[arg(long, value_name = "STEP", value_parser = parse_steps)]
    from: Option<UBig>,
    #[command(flatten)]
    macros: MacrosOption,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { program, values, lines, depth, pure, from, macros: MacrosOption { macros }, limits } =
        arguments;
    let (input, entry) = (&program.notation.read(&program.file)?, program.entry.entry.as_deref());
    let unit = load_unit(input, entry)?;
    let values = values.read(unit.arity())?;
    let request = Request { input, entry, max_lines: lines as usize, depth, is_pure: pure, from, macros };
    let mut printed = Ok(());
    let end = trace(unit, &values, request, &limits.enforce(), |text| {
        printed = print(text);
        printed.as_ref().copied().map_err(|_| Limit::Interrupted)
    });
    printed?;
    Ok(end?)
}
