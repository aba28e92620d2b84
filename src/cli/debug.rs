//! `murec debug`.

use std::path::Path;

use murec_runtime::host::command::{note, parse_steps, print};
use murec_runtime::machine::limits::Watch;

use super::options::{LimitOptions, MacrosOption, ProgramArguments, ValueArguments};
use super::prompt::{Answer, Prompt, is_interactive};
use super::{Failure, example};
use crate::tools::debugger::{Console, Debugger, HELP, view};
use crate::tools::text::first_word;

/// Step forward and back through a computation
#[derive(clap::Args)]
#[command(after_help = format!("Commands:\n{HELP}\n{}", example("murec debug examples/product.s 2 3")))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    values: ValueArguments,
    #[command(flatten)]
    macros: MacrosOption,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    if arguments.program.file == Path::new("-") {
        return Err(Failure::usage(
            "`debug` reads its commands from standard input, so the program must be a file",
        ));
    }
    let unit = arguments.program.load()?;
    let values = arguments.values.read(unit.arity())?;
    let expansion = unit.expansion(arguments.macros.macros)?;
    let mut debugger = Debugger::start(unit, expansion, &values)?;
    debugger.reach_first_line(&Watch::start(&arguments.limits.limits()))?;
    if is_interactive() {
        note("`help` lists the commands.\n");
    }
    print(view::status(&debugger))?;

    let mut console = Console::new(debugger, parse_steps);
    let mut prompt = Prompt::new("debug")?;
    prompt.offer(HELP.lines().map(|line| first_word(line).0.to_owned()).collect());
    loop {
        let line = match prompt.read("(debug) ")? {
            Answer::Line(line) if line.trim().is_empty() => console.last_move().to_owned(),
            Answer::Line(line) => line,
            Answer::Cancelled => continue,
            Answer::Ended => return Ok(()),
        };
        prompt.remember(&line);
        if matches!(line.trim(), "quit" | "q" | "exit") {
            return Ok(());
        }
        match console.obey(&line, &prompt.limits(&arguments.limits)) {
            Ok(answer) => print(answer)?,
            Err(refusal) => note(Failure::from(refusal).report),
        }
    }
}
