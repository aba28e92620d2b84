//! Options that several commands share.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use murec_runtime::UBig;
use murec_runtime::host::command::{self, Failure};
use murec_runtime::host::interrupts;
use murec_runtime::machine::limits::Limits;
use murec_runtime::value::Value;

use super::files::read_source;
use super::terminal::has_colour;
use crate::front::load;
use crate::front::source::{Diagnostics, Input};
use crate::ir;
use crate::pure::expand::MacroSet;
use crate::tools::backend::{Backend, Unit};

#[derive(clap::Args)]
pub struct ProgramArguments {
    /// A source file, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub entry: EntryOption,
    #[command(flatten)]
    pub notation: NotationOption,
}

impl ProgramArguments {
    pub fn load(&self) -> Result<Unit, Diagnostics> {
        load_unit(&self.notation.read(&self.file)?, self.entry.entry.as_deref())
    }
}

/// Loads a program, and warns where it is probably not read as it was meant.
pub fn load_unit(input: &Input, entry: Option<&str>) -> Result<Unit, Diagnostics> {
    let (loaded, warnings) = load::load_to_run(input, entry)?;
    if !warnings.is_empty() {
        command::note(warnings.render(has_colour()));
    }
    Unit::new(loaded, entry)
}

#[derive(clap::Args)]
pub struct NotationOption {
    /// How the file is written [default: as its ending tells, else its content]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Input::notations()))]
    notation: Option<String>,
}

impl NotationOption {
    pub fn read(&self, path: &Path) -> Result<Input, Diagnostics> {
        Ok(read_source(path)?.in_notation(self.notation.as_deref()))
    }
}

#[derive(clap::Args)]
pub struct BackendOption {
    /// What runs the program. Only `interp` and `pure` count steps, so --max-steps rules out `jit`
    #[arg(long, default_value = "jit", value_parser = backend_parser())]
    backend: Backend,
}

impl BackendOption {
    pub fn under(&self, limits: &Limits) -> Backend {
        self.backend.under(limits)
    }
}

pub fn backend_parser() -> impl TypedValueParser<Value = Backend> {
    PossibleValuesParser::new(Backend::ALL.map(Backend::name)).try_map(|name| {
        Backend::ALL.into_iter().find(|backend| backend.name() == name).ok_or("no such back end")
    })
}

#[derive(clap::Args)]
pub struct PassOptions {
    /// Leave out an optimisation pass; may be repeated
    #[arg(long = "disable-pass", value_name = "NAME", value_parser = parse_pass)]
    pub disabled: Vec<String>,
}

fn parse_pass(name: &str) -> Result<String, String> {
    let names = ir::pass_names();
    if names.contains(&name) {
        Ok(name.to_owned())
    } else {
        Err(format!("the passes are {}", names.join(", ")))
    }
}

#[derive(clap::Args)]
pub struct EntryOption {
    /// The function to start from [default: `main`, else the first]
    #[arg(long, value_name = "NAME")]
    pub entry: Option<String>,
}

#[derive(clap::Args)]
pub struct MacrosOption {
    /// The macros that expand a program to pure S
    #[arg(long, value_enum, default_value = "lean")]
    pub macros: MacroSet,
}

#[derive(clap::Args)]
pub struct ValueArguments {
    /// A value such as 7 or '(A B)', or @path for a file that holds one
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    pub words: Vec<OsString>,
}

impl ValueArguments {
    /// The values, which must be `arity` in number if that is given.
    pub fn read(&self, arity: Option<usize>) -> Result<Vec<Value>, Failure> {
        command::read_arguments(&self.words, arity)
    }
}

#[derive(clap::Args)]
pub struct JobsOption {
    /// Work on this many inputs at once, or on one for each core for 0. They share the memory limit
    #[arg(short, long, value_name = "N", default_value = "1", value_parser = command::parse_jobs)]
    pub jobs: usize,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Stop after this many steps
    #[arg(long, value_name = "N", value_parser = command::parse_steps)]
    max_steps: Option<UBig>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = command::parse_seconds)]
    timeout: Option<Duration>,
    /// Stop at this much memory, stack included, such as 512M [default: a third of the machine's, up to 8G]
    #[arg(long, value_name = "SIZE", value_parser = command::parse_size)]
    max_memory: Option<usize>,
}

impl LimitOptions {
    pub fn limits(&self) -> Limits {
        let max_steps = self.max_steps.clone();
        Limits { timeout: self.timeout, max_memory: self.max_memory, max_steps, ..Limits::default() }
    }

    /// The limits of a command that is one computation, and that has something to say when it is stopped.
    ///
    /// From now on Ctrl-C sets their interrupt flag, and the process ends soon after that or the timeout.
    pub fn enforce(&self) -> Limits {
        let limits = Limits { interrupt: Some(interrupts::catch()), ..self.limits() }.from_now();
        // The alarm stays set until the process ends. If there can be none, the computation still stops itself.
        std::mem::forget(command::end_process_at(&limits));
        limits
    }
}
