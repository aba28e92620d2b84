//! `murec eval`.

use std::path::PathBuf;

use murec_runtime::command::run_once;

use super::files::read_source;
use super::options::{BackendOption, LimitOptions};
use super::{Failure, example};
use crate::backend::{Settings, Unit};
use crate::load;
use crate::s::Notation;

/// Evaluate a form
#[derive(clap::Args)]
#[command(after_help = example("\
murec eval 'cons[A, (B C)]'
murec eval --numeric 'sum t <= 5: factorial(t)' examples/factorial.rec"))]
pub struct Arguments {
    /// A symbolic form, such as 'car[(A B)]'
    form: String,
    /// Files whose functions the form may call
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Read the form in Davis's numeric notation
    #[arg(long)]
    numeric: bool,
    #[command(flatten)]
    backend: BackendOption,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    run_once(&arguments.limits.limits(), move |limits| {
        let inputs = arguments.files.iter().map(|file| read_source(file)).collect::<Result<Vec<_>, _>>()?;
        let notation = if arguments.numeric { Notation::Numeric } else { Notation::Symbolic };
        let unit = Unit::new(load::form(&arguments.form, notation, &inputs)?, None)?;
        Ok(unit.runner(arguments.backend.under(limits), Settings::default())?(&[], limits)?)
    })
}
