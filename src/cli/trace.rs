//! `murec trace`.

use murec_runtime::UBig;
use murec_runtime::host::command::{parse_steps, print};
use murec_runtime::machine::limits::Limit;

use super::options::{LimitOptions, MacrosOption, ProgramArguments, ValueArguments, load_unit};
use super::{Failure, example};
use crate::front::load;
use crate::front::source::Language;
use crate::tools::backend::Unit;
use crate::tools::debugger::Debugger;
use crate::tools::trace::{snapshot_table, trace_calls};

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
    let (input, entry) =
        (arguments.program.notation.read(&arguments.program.file)?, arguments.program.entry.entry.as_deref());
    let unit = load_unit(&input, entry)?;
    let values = arguments.values.read(unit.arity())?;
    let (limits, lines) = (arguments.limits.enforce(), arguments.lines as usize);
    let is_rec = unit.loaded.language == Language::Rec;
    if arguments.depth.is_some() || (is_rec && !arguments.pure && arguments.from.is_none()) {
        let unit = Unit::new(load::literal(&input)?, entry)?;
        let mut printed = Ok(());
        let outcome =
            trace_calls(&unit, &values, &limits, lines, arguments.depth.unwrap_or(usize::MAX), |line| {
                printed = print(line);
                printed.as_ref().copied().map_err(|_| Limit::Interrupted)
            });
        printed?;
        return Ok(outcome.map(drop)?);
    }
    let expansion = unit.expansion(arguments.macros.macros)?;
    let debugger = Debugger::start(unit, expansion, &values)?;
    let (is_pure, from) = (arguments.pure || is_rec, arguments.from.unwrap_or_default());
    let (table, end) = snapshot_table(debugger, is_pure, &from, &limits, lines);
    print(table)?;
    Ok(end?)
}
