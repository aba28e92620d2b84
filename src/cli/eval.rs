//! `murec eval`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use murec_runtime::host::command::run_alone;

use super::files::read_source;
use super::options::{BackendOption, LimitOptions};
use super::{Failure, example};
use crate::front::load;
use crate::front::source::Input;
use crate::library;
use crate::s::Notation;
use crate::tools::backend::{Settings, Unit};

/// Evaluate a form
#[derive(clap::Args)]
#[command(after_help = example("\
murec eval 'cons[A, (B C)]'
murec eval --use lists 'reverse[(A B C)]'
murec eval --numeric 'sum t <= 5: factorial(t)' examples/factorial.rec"))]
pub struct Arguments {
    /// A symbolic form, such as 'car[(A B)]'
    form: String,
    /// Files whose functions the form may call
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A bundled library whose functions the form may call
    #[arg(long = "use", value_name = "LIBRARY", value_parser = PossibleValuesParser::new(library::names()))]
    libraries: Vec<String>,
    /// Read the form in Davis's numeric notation
    #[arg(long)]
    numeric: bool,
    #[command(flatten)]
    backend: BackendOption,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    run_alone(&arguments.limits.limits(), |limits| {
        let libraries =
            arguments.libraries.iter().map(|name| Ok(Input::new("--use.rec", format!("use {name}"))));
        let files = arguments.files.iter().map(|file| read_source(file));
        let inputs = libraries.chain(files).collect::<Result<Vec<_>, _>>()?;
        let notation = if arguments.numeric { Notation::Numeric } else { Notation::Symbolic };
        let unit = Unit::new(load::form(&arguments.form, notation, &inputs)?, None)?;
        Ok(unit.runner(arguments.backend.under(limits), Settings::default())?(&[], limits)?)
    })
}
