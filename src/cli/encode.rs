//! `murec encode`.

use murec_runtime::host::command::{note, print};
use murec_runtime::machine::limits::{Limits, Watch};

use super::options::{MacrosOption, ProgramArguments};
use super::{Failure, example};

/// Print a program's number
#[derive(clap::Args)]
#[command(after_help = example("murec encode examples/copy.s\nmurec encode examples/factorial.rec --factored"))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// Print the numbers of the instructions, as in `[21, 46] - 1`
    #[arg(long)]
    factored: bool,
    #[command(flatten)]
    macros: MacrosOption,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let program = arguments.program.load()?.expansion(arguments.macros.macros)?.program;
    if program.unnumbered_tail() > 0 {
        note("warning: an unlabelled `Y <- Y` at the end has the number 0, so decoding will leave it out\n");
    }
    if arguments.factored {
        return print(format_args!("{}\n", program.factored_number()));
    }
    match program.number(&Watch::start(&Limits::default())) {
        Ok(number) => print(format_args!("{number}\n")),
        Err(limit) => {
            let mut failure = Failure::from(limit);
            failure.report.push_str("  help: --factored prints a number of any size\n");
            Err(failure)
        }
    }
}
