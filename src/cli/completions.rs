//! `murec completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use murec_runtime::host::command::print;

use super::{CommandLine, Failure, example};

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = example("murec completions bash"))]
pub struct Arguments {
    /// The shell that will load the script
    shell: Shell,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    // Not straight to standard output, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "murec", &mut script);
    print(String::from_utf8_lossy(&script))
}
