//! `murec check`.

use std::path::PathBuf;

use murec_runtime::host::command::{note, print};

use super::options::NotationOption;
use super::terminal::has_colour;
use super::{Failure, example};
use crate::front::load::{self, Checked, Classed};
use crate::tools::text::{Align, table};

/// Report errors and likely mistakes, and class each function
#[derive(clap::Args)]
#[command(after_help = example("murec check examples/factorial.rec"))]
pub struct Arguments {
    /// A source file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    notation: NotationOption,
    /// Print the functions, errors and warnings as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let checked = arguments.notation.read(&arguments.file).and_then(|input| load::check(&input));
    if arguments.json {
        print(format_args!("{:#}\n", Checked::json(checked.as_ref())))?;
        return checked.map(drop).map_err(|errors| Failure::silent(errors.exit_code()));
    }
    let Checked { functions, warnings } = checked?;
    if !warnings.is_empty() {
        note(warnings.render(has_colour()));
    }
    print(table(&[Align::Left; 3], &functions.iter().map(Classed::row).collect::<Vec<_>>()))
}
