//! The public interface. Its types are opaque, so that the stages behind them are free to change.

mod error;
#[cfg(feature = "native")]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub(crate) mod files;
mod limits;
mod value;

use std::fmt;
#[cfg(feature = "native")]
use std::path::Path;
use std::sync::Arc;

use murec_runtime::machine::signature::check_count;
use murec_runtime::machine::stop::Runner;

pub use self::error::{Error, ErrorKind};
pub use self::limits::Limits;
pub use self::value::Value;
use crate::front::load;
use crate::front::source::Input;
use crate::pure::expand::MacroSet;
use crate::tools::backend::{Backend, Settings, Unit};

/// A source text without errors, and the function that it starts from: `main`, else its first.
#[derive(Clone)]
pub struct Program(Unit);

impl Program {
    /// Reads recursive definitions. A `use "path"` in them reads that file, from the current folder.
    ///
    /// ```
    /// let error = murec::Program::from_rec("f[x] <- g[x]").unwrap_err();
    /// assert_eq!(error.kind(), murec::ErrorKind::Source);
    /// ```
    pub fn from_rec(text: &str) -> Result<Program, Error> {
        Program::from_text("program.rec", text)
    }

    /// Reads a program in S, pure or with macros. A `use "path"` in it reads that file, from the current folder.
    pub fn from_s(text: &str) -> Result<Program, Error> {
        Program::from_text("program.s", text)
    }

    /// Reads a file in either language.
    #[cfg(feature = "native")]
    pub fn from_file(path: impl AsRef<Path>) -> Result<Program, Error> {
        Program::load(&files::read(path.as_ref()).map_err(Error::in_source)?)
    }

    fn from_text(name: &str, text: &str) -> Result<Program, Error> {
        let input = Input::new(name, text);
        #[cfg(feature = "native")]
        let input = input.using(files::disk());
        Program::load(&input)
    }

    fn load(input: &Input) -> Result<Program, Error> {
        load::load(input).and_then(|loaded| Unit::new(loaded, None)).map(Program).map_err(Error::in_source)
    }

    /// The same program, starting from the function `name`.
    ///
    /// ```
    /// use murec::{Backend, Limits, Program};
    ///
    /// let program = Program::from_rec("first[x] <- car[x]   rest[x] <- cdr[x]")?.with_entry("rest")?;
    /// let rest = program.compile(Backend::Jit)?.run(&["(A B C)".parse()?], &Limits::new())?;
    /// assert_eq!(rest.to_string(), "(B C)");
    /// # Ok::<(), murec::Error>(())
    /// ```
    pub fn with_entry(&self, name: &str) -> Result<Program, Error> {
        Unit::new(Arc::clone(&self.0.loaded), Some(name)).map(Program).map_err(Error::in_source)
    }

    /// Makes the program ready to run any number of times.
    pub fn compile(&self, backend: Backend) -> Result<Compiled, Error> {
        let runner = self.0.runner(backend, Settings::default()).map_err(Error::unready)?;
        Ok(Compiled { runner, backend, arity: self.0.arity() })
    }

    /// Runs the program's expansion to pure S, and counts its steps exactly.
    ///
    /// ```
    /// use murec::{Limits, Program};
    ///
    /// let copy = Program::from_s("[A] X <- X - 1 \n Y <- Y + 1 \n IF X != 0 GOTO A")?;
    /// let cost = copy.cost(&["1000000000000000000000".parse()?], &Limits::new())?;
    /// assert_eq!(cost.steps().to_string(), "3000000000000000000000");
    /// assert_eq!(cost.instructions(), 3);
    /// # Ok::<(), murec::Error>(())
    /// ```
    pub fn cost(&self, arguments: &[Value], limits: &Limits) -> Result<Cost, Error> {
        let arguments = unwrap_arguments(arguments, self.0.arity())?;
        let expansion =
            self.0.expansion(MacroSet::default()).map_err(|limit| Error::stopped(limit.into()))?;
        let (value, steps) =
            expansion.run_counted(self.0.sources(), &arguments, &limits.0).map_err(Error::stopped)?;
        Ok(Cost {
            value: Value::from_flat(value),
            steps: Value::number(steps),
            instructions: expansion.program.instructions.len(),
        })
    }

    /// Writes a native executable, as `murec build` does. It needs the system's `cc`, to link.
    #[cfg(feature = "native")]
    pub fn build(&self, output: impl AsRef<Path>) -> Result<(), Error> {
        files::protect_sources(output.as_ref(), self.0.sources()).map_err(Error::unwritten)?;
        let executable = self.0.executable(crate::native::Cpu::Any, &[]).map_err(Error::unready)?;
        files::write_executable(output.as_ref(), &executable).map_err(Error::unwritten)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Program").field("entry", &self.0.function().name).finish_non_exhaustive()
    }
}

/// A program that is ready to run, on any number of threads at once. Dropping its last clone frees its code.
#[derive(Clone)]
pub struct Compiled {
    runner: Runner,
    backend: Backend,
    arity: Option<usize>,
}

impl Compiled {
    /// Computes the program's value.
    ///
    /// ```
    /// use murec::{Backend, ErrorKind, Limits, Program, Value};
    ///
    /// let search = Program::from_rec("root(x) = min t: t * t = x")?.compile(Backend::Interpreter)?;
    /// let limits = Limits::new().max_steps(10_000);
    /// assert_eq!(search.run(&[Value::from(49)], &limits)?.to_u64(), Some(7));
    /// assert_eq!(search.run(&[Value::from(50)], &limits).unwrap_err().kind(), ErrorKind::Limit);
    /// assert_eq!(search.run(&["A".parse()?], &limits).unwrap_err().kind(), ErrorKind::Undefined);
    /// # Ok::<(), murec::Error>(())
    /// ```
    pub fn run(&self, arguments: &[Value], limits: &Limits) -> Result<Value, Error> {
        if self.backend.under(&limits.0) != self.backend {
            return Err(Error::usage("machine code counts no steps, so `max_steps` needs another back end"));
        }
        (self.runner)(&unwrap_arguments(arguments, self.arity)?, &limits.0)
            .map(Value::from_flat)
            .map_err(Error::stopped)
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Compiled").field("backend", &self.backend).finish_non_exhaustive()
    }
}

/// What one computation of a program's pure expansion took.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cost {
    value: Value,
    steps: Value,
    instructions: usize,
}

impl Cost {
    /// The value that was computed.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The exact number of steps, which is often far beyond a machine word.
    pub fn steps(&self) -> &Value {
        &self.steps
    }

    /// The length of the expansion.
    pub fn instructions(&self) -> usize {
        self.instructions
    }
}

fn unwrap_arguments(arguments: &[Value], arity: Option<usize>) -> Result<Vec<value::Flat>, Error> {
    check_count(arguments.len(), arity).map_err(Error::usage)?;
    Ok(arguments.iter().map(Value::to_flat).collect())
}
