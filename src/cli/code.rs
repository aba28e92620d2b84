//! `murec code`.

use murec_runtime::host::command::print;

use super::options::ValueArguments;
use super::{Failure, example};
use crate::pure::expand::coding;
use crate::tools::text::show_value;

const SHOWN_LENGTH: usize = 60;

/// Print the number that codes a value in pure S, or the value that a number codes
#[derive(clap::Args)]
#[command(after_help = example("murec code '(A B)'\nmurec code --read 12497"))]
pub struct Arguments {
    #[command(flatten)]
    values: ValueArguments,
    /// Take each ARG as a code, and print its value
    #[arg(long)]
    read: bool,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let values = arguments.values.read(None)?;
    if values.is_empty() {
        return Err(Failure::usage("`code` needs a value, as in: murec code '(A B)'"));
    }
    for value in values {
        if !arguments.read {
            print(format_args!("{}\n", coding::encode(&value)?))?;
            continue;
        }
        let decoded = value.as_number().map(coding::decode).transpose()?.flatten();
        let no_code =
            || Failure::usage(format!("{} is not the code of a value", show_value(&value, SHOWN_LENGTH)));
        print(format_args!("{}\n", decoded.ok_or_else(no_code)?))?;
    }
    Ok(())
}
