//! The command line. Each command is one file, with its `Arguments` and a `run`.

mod build;
mod check;
mod code;
mod compare;
mod completions;
mod cost;
mod debug;
mod decode;
mod each;
mod emit;
mod encode;
mod eval;
mod fmt;
mod lsp;
mod options;
mod prompt;
mod repl;
mod run;
mod terminal;
mod test;
mod trace;
mod universal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use murec_runtime::host::command::{Failure, conclude};

use crate::api::files::{self, WriteError};
use crate::front::source::Diagnostics;
use crate::native::NativeError;
use crate::tools::backend::Unready;

/// A compiler from recursive definitions, through Davis's language S, to native code
#[derive(Parser)]
#[command(name = "murec", version, after_help = EXIT_CODES, args_override_self = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "\
Exit codes:
  0  a value, or success
  1  undefined, proved never to halt, or a failed `assert`
  2  wrong usage, or an error in a source file or an argument
  3  a limit was reached
  4  `compare` found a difference";

#[derive(Subcommand)]
enum Command {
    Run(run::Arguments),
    Eval(eval::Arguments),
    Build(build::Arguments),
    Check(check::Arguments),
    Test(test::Arguments),
    Emit(emit::Arguments),
    Compare(compare::Arguments),
    Cost(cost::Arguments),
    Universal(universal::Arguments),
    Encode(encode::Arguments),
    Decode(decode::Arguments),
    Code(code::Arguments),
    Trace(trace::Arguments),
    Debug(debug::Arguments),
    Repl(repl::Arguments),
    Fmt(fmt::Arguments),
    Lsp(lsp::Arguments),
    Completions(completions::Arguments),
}

/// The whole of the `murec` binary.
pub fn main() -> ExitCode {
    let result = match CommandLine::parse().command {
        Command::Run(arguments) => run::run(arguments),
        Command::Eval(arguments) => eval::run(arguments),
        Command::Build(arguments) => build::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Test(arguments) => test::run(arguments),
        Command::Emit(arguments) => emit::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
        Command::Cost(arguments) => cost::run(arguments),
        Command::Universal(arguments) => universal::run(arguments),
        Command::Encode(arguments) => encode::run(arguments),
        Command::Decode(arguments) => decode::run(arguments),
        Command::Code(arguments) => code::run(arguments),
        Command::Trace(arguments) => trace::run(arguments),
        Command::Debug(arguments) => debug::run(arguments),
        Command::Repl(arguments) => repl::run(arguments),
        Command::Fmt(arguments) => fmt::run(arguments),
        Command::Lsp(arguments) => lsp::run(arguments),
        Command::Completions(arguments) => completions::run(arguments),
    };
    ExitCode::from(conclude(result))
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Failure {
        Failure { code: diagnostics.exit_code(), report: diagnostics.render(terminal::has_colour()) }
    }
}

impl From<NativeError> for Failure {
    fn from(error: NativeError) -> Failure {
        Failure::usage(error)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Failure {
        Failure::usage(error)
    }
}

impl From<Unready> for Failure {
    fn from(error: Unready) -> Failure {
        match error {
            Unready::Limit(limit) => limit.into(),
            Unready::Native(_) => Failure::usage(error),
        }
    }
}

/// The end of a command's `--help`, from command lines that stand one a line.
fn example(commands: &str) -> String {
    commands.lines().fold("Example:".to_owned(), |text, command| format!("{text}\n  {command}"))
}
