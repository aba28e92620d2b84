//! `murec fmt`.

use std::path::{Path, PathBuf};

use murec_runtime::host::command::{note, print, print_bytes};

use super::options::NotationOption;
use super::{Failure, example, files};
use crate::front::notations::layout;

/// Lay out source files, in place
#[derive(clap::Args)]
#[command(after_help = example("murec fmt --check examples/factorial.rec"))]
pub struct Arguments {
    /// Source files; with -, standard input is laid out to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing; name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    notation: NotationOption,
}

/// One wrong file does not keep the others from being laid out.
pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let failures = arguments.files.iter().filter_map(|path| format(path, &arguments).err());
    let worst = failures.inspect(|failure| note(&failure.report)).map(|failure| failure.code).max();
    worst.map_or(Ok(()), |code| Err(Failure::silent(code)))
}

fn format(path: &Path, arguments: &Arguments) -> Result<(), Failure> {
    let input = arguments.notation.read(path)?;
    let text = layout(&input)?;
    match (arguments.check, text == input.text) {
        (false, _) if !input.path.is_some_and(|path| path.is_file()) => {
            print_bytes(&input.format.encode(&text))
        }
        (_, true) => Ok(()),
        (false, false) => Ok(files::write(path, &input.format.encode(&text))?),
        (true, false) => {
            let same = text.lines().zip(input.text.lines()).take_while(|(new, old)| new == old).count();
            print(format_args!("{}:{}: not laid out\n", input.name, same + 1))?;
            Err(Failure::silent(1))
        }
    }
}
