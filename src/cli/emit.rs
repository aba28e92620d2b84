//! `murec emit`.

use murec_runtime::host::command::{note, print};

use super::options::{MacrosOption, PassOptions, ProgramArguments};
use super::{Failure, example};
use crate::front::source::limits::SURELY_READABLE_INSTRUCTIONS;
use crate::tools::graph::FlowGraph;
use crate::{native, pure, s};

/// Print a program at one stage of its compilation
#[derive(clap::Args)]
#[command(after_help = example("\
murec emit s examples/factorial.rec
murec emit dot examples/copy.s"))]
pub struct Arguments {
    stage: Stage,
    #[command(flatten)]
    program: ProgramArguments,
    /// With `ir`: print it after the optimisation passes
    #[arg(long, alias = "optimized")]
    optimised: bool,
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
