//! `murec build`.

use std::path::{Path, PathBuf};

use super::options::{PassOptions, ProgramArguments};
use super::{Failure, example, files};
use crate::native::Cpu;

/// Build a native executable, which takes arguments as `run` does
#[derive(clap::Args)]
#[command(after_help = example("murec build examples/factorial.rec -o factorial"))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// Where to write it [default: FILE's name without its ending, in the current folder]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The processors that it must run on
    #[arg(long, value_enum, default_value = "any")]
    cpu: Processors,
    #[command(flatten)]
    passes: PassOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Processors {
    /// Every one of this architecture
    Any,
    /// Those with this machine's features
    Host,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let file = &arguments.program.file;
    let default = file.file_stem().filter(|_| file != Path::new("-")).map(Path::new);
    let unit = arguments.program.load()?;
    let Some(output) = arguments.output.as_deref().or(default) else {
        return Err(Failure::usage("name the executable with -o"));
    };
    let output = &files::executable_path(output);
    files::protect_sources(output, unit.sources())?;
    let cpu = match arguments.cpu {
        Processors::Any => Cpu::Any,
        Processors::Host => Cpu::Host,
    };
    Ok(files::write_executable(output, &unit.executable(cpu, &arguments.passes.disabled)?)?)
}
