//! `murec emit`.

use murec_runtime::host::command::{note, print};

use super::options::{MacrosOption, PassOptions, ProgramArguments};
use super::{Failure, example};
use crate::front::source::limits::SURELY_READABLE_INSTRUCTIONS;
use crate::pure::expand::MacroSet;
use crate::pure::formula::{Values, arity_of};
use crate::tools::backend::Unit;
use crate::tools::graph::FlowGraph;
use crate::tools::text::counted;
use crate::{native, pure, s};

pub const REGISTERS_HELP: &str =
    "help: every register was taken for an input; --arity N starts the later ones at 0\n";

/// Print a program at one stage of its compilation
#[derive(clap::Args)]
#[command(after_help = example("\
murec emit s examples/factorial.rec
murec emit dot examples/copy.s
murec emit formula examples/product.s"))]
pub struct Arguments {
    stage: Stage,
    #[command(flatten)]
    program: ProgramArguments,
    /// With `ir`: print it after the optimisation passes
    #[arg(long, alias = "optimized")]
    optimised: bool,
    /// With `formula`: the number of inputs of a program that takes any number; later ones are 0
    #[arg(long, value_name = "N")]
    arity: Option<usize>,
    #[command(flatten)]
    passes: PassOptions,
    #[command(flatten)]
    macros: MacrosOption,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    /// Macro S, which reads back and runs with the same outcome
    S,
    /// The expansion to the four statements of pure S
    Pure,
    /// The intermediate representation
    Ir,
    /// Cranelift's input
    Clif,
    /// Machine code, as assembly text
    Asm,
    /// Levin's `*` translation, as `apply` takes it
    Sexp,
    /// The flow graph, for Graphviz
    Dot,
    /// The value and the steps for all inputs, as a .rec file
    Formula,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let unit = arguments.program.load()?;
    let optimised = || unit.optimised_ir(&arguments.passes.disabled);
    match arguments.stage {
        Stage::S => print(s::print(unit.program(), unit.entry)),
        Stage::Pure => print_pure(&unit.expansion(arguments.macros.macros)?.program),
        Stage::Ir if arguments.optimised => print(optimised()),
        Stage::Ir => print(unit.ir()),
        Stage::Clif => print(native::clif(&optimised())?),
        Stage::Asm => print(native::assembly(&optimised())?),
        Stage::Sexp => print(unit.loaded.sexp(arguments.program.entry.entry.as_deref())?),
        Stage::Dot => print(FlowGraph(&unit)),
        Stage::Formula => print_formula(&unit, arguments.arity, arguments.macros.macros),
    }
}

fn print_formula(unit: &Unit, arity: Option<usize>, macros: MacroSet) -> Result<(), Failure> {
    let chosen = chosen_arity(unit.arity(), arity)?;
    let arity = chosen.unwrap_or_else(|| arity_of(unit.function()));
    let help = if chosen.is_none() && arity > 2 && unit.has_registers() { REGISTERS_HELP } else { "" };
    match unit.formula(&unit.expansion(macros)?, chosen) {
        Ok(formula) => print(formula).inspect(|()| note(help)),
        Err(none) => {
            let values = || Values::of(unit.program(), unit.entry, arity);
            let value = none.place.as_ref().and_then(|_| values().definition());
            let value = value.map(|value| format!("only the steps lack one:\n{value}")).unwrap_or_default();
            Err(Failure { code: Failure::LIMIT, report: format!("{none}{value}{help}") })
        }
    }
}

/// The number of inputs, if the program or `--arity` says.
pub fn chosen_arity(own: Option<usize>, wanted: Option<usize>) -> Result<Option<usize>, Failure> {
    match (own, wanted) {
        (Some(own), Some(wanted)) if own != wanted => Err(Failure::usage(format!(
            "--arity is {wanted}, but the function takes {}",
            counted(own, "argument")
        ))),
        _ => Ok(own.or(wanted)),
    }
}

pub fn print_pure(program: &pure::PureProgram) -> Result<(), Failure> {
    let length = program.instructions.len();
    if length > SURELY_READABLE_INSTRUCTIONS {
        note(format_args!(
            "warning: at {length} instructions, this text may pass murec's limits on a source file\n"
        ));
    }
    print(program)
}
