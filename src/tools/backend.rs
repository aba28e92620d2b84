//! From a loaded program to something that runs: the one way through the later stages.

pub mod asserts;

use std::sync::Arc;

use murec_runtime::machine::limits::{Limit, Limits};
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Runner;

use crate::front::load::Loaded;
use crate::front::source::Diagnostics;
use crate::ir::interp;
#[cfg(feature = "native")]
use crate::native::{self, Cpu, Jit, NativeError};
use crate::pure::expand::{self, Expansion, MacroSet};
use crate::pure::formula::{Formula, NoFormula, Values, arity_of};
use crate::{ir, s};

/// What runs a program. All give the same outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Machine code, compiled into this process.
    #[default]
    Jit,
    /// The reference interpreter.
    Interpreter,
    /// The program's expansion to pure S, with its loops summarised.
    Pure,
}

impl Backend {
    pub(crate) const ALL: [Backend; 3] = [Backend::Jit, Backend::Interpreter, Backend::Pure];

    /// As `--backend` spells it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Backend::Jit => "jit",
            Backend::Interpreter => "interp",
            Backend::Pure => "pure",
        }
    }

    /// The back end that serves for this one under `limits`: machine code counts no steps.
    pub(crate) fn under(self, limits: &Limits) -> Backend {
        if self == Backend::Jit && limits.max_steps.is_some() { Backend::Interpreter } else { self }
    }
}

/// Why a correct program could not be made ready to run.
#[derive(Debug, thiserror::Error)]
pub enum Unready {
    #[cfg(feature = "native")]
    #[error(transparent)]
    Native(#[from] NativeError),
    #[cfg(not(feature = "native"))]
    #[error("machine code needs the feature `native`; choose another back end")]
    NoNative,
    #[error(transparent)]
    Limit(#[from] Limit),
}

#[derive(Clone, Copy, Default)]
pub struct Settings<'a> {
    pub disabled_passes: &'a [String],
    pub macros: MacroSet,
}

/// A program, and the function that it starts from.
#[derive(Clone, Debug)]
pub struct Unit {
    pub loaded: Arc<Loaded>,
    pub entry: s::FunctionId,
}

impl Unit {
    pub fn new(loaded: impl Into<Arc<Loaded>>, entry: Option<&str>) -> Result<Unit, Diagnostics> {
        let loaded = loaded.into();
        Ok(Unit { entry: loaded.entry(entry)?, loaded })
    }

    pub fn program(&self) -> &s::MacroProgram {
        &self.loaded.program
    }

    pub fn function(&self) -> &s::Function {
        &self.program().functions[self.entry]
    }

    pub fn sources(&self) -> &Sources {
        &self.loaded.sources
    }

    /// `None` for a program written in S, which takes any number of arguments.
    pub fn arity(&self) -> Option<usize> {
        self.function().arity
    }

    /// Whether it is another machine's program, in which nothing tells the inputs from the working registers.
    pub fn has_registers(&self) -> bool {
        self.arity().is_none() && self.program().legends[self.entry].is_some()
    }

    /// Which of its arguments the program reads.
    pub fn input_positions(&self) -> impl Iterator<Item = usize> {
        self.function().parameters.iter().map(|parameter| parameter.position)
    }

    pub fn ir(&self) -> ir::IrProgram {
        ir::build(self.program(), self.entry)
    }

    pub fn optimised_ir(&self, disabled_passes: &[String]) -> ir::IrProgram {
        let mut program = self.ir();
        ir::optimise(&mut program, disabled_passes);
        program
    }

    pub fn expansion(&self, macros: MacroSet) -> Result<Expansion, Limit> {
        Ok(super::names::with_own_names(expand::expand(self.program(), self.entry, macros)?, &self.loaded))
    }

    /// The value and the steps of `expansion`, which is this unit's. Inputs after the first `arity` are 0.
    pub fn formula(&self, expansion: &Expansion, arity: Option<usize>) -> Result<Formula, NoFormula> {
        let arity = arity.unwrap_or_else(|| arity_of(self.function()));
        let mut formula = Formula::find(self.function(), expansion, self.sources(), arity)?;
        formula.shorten(|| Values::of(self.program(), self.entry, arity));
        Ok(formula)
    }

    pub fn runner(&self, backend: Backend, settings: Settings) -> Result<Runner, Unready> {
        let sources = Arc::clone(&self.loaded.sources);
        Ok(match backend {
            #[cfg(not(feature = "native"))]
            Backend::Jit => return Err(Unready::NoNative),
            #[cfg(feature = "native")]
            Backend::Jit => {
                let jit = native::prepared(self.ir(), |mut program| {
                    ir::optimise(&mut program, settings.disabled_passes);
                    Jit::compile(&program, &sources)
                })?;
                Arc::new(move |arguments, limits| jit.run(arguments, limits))
            }
            Backend::Interpreter => {
                let program = self.ir();
                Arc::new(move |arguments, limits| interp::run(&program, &sources, arguments, limits))
            }
            Backend::Pure => {
                let expansion = self.expansion(settings.macros)?;
                Arc::new(move |arguments, limits| expansion.run(&sources, arguments, limits))
            }
        })
    }

    /// The contents of a native executable.
    #[cfg(feature = "native")]
    pub fn executable(&self, cpu: Cpu, disabled_passes: &[String]) -> Result<Vec<u8>, Unready> {
        Ok(native::build_executable(&self.optimised_ir(disabled_passes), self.sources(), cpu)?)
    }
}
