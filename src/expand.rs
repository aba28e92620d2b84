//! The expansion of macro S to pure S.

pub mod coding;
mod origin;

use murec_runtime::UBig;
use murec_runtime::limits::{Limit, Limits};
use murec_runtime::place::Sources;
use murec_runtime::stop::{Outcome, Stop};
use murec_runtime::value::Value;

pub use origin::{Binding, Frame, FrameId, FrameKind, Origin};

use crate::{pure, s};

/// The definitions that give each macro its pure instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum MacroSet {
    /// Written to be cheap
    #[default]
    Lean,
    /// The recursion equations and bounded operators of Davis's chapter 3
    Book,
}

/// A pure program, and what each of its parts came from.
#[derive(Clone, Debug)]
pub struct Expansion {
    pub program: pure::Program,
    /// One for each instruction.
    pub origins: Vec<Origin>,
    /// A tree, in which a frame comes after its parent. The first frame is the entry, and the only root.
    pub frames: cranelift_entity::PrimaryMap<FrameId, Frame>,
}

/// Expands `entry` and the functions that it reaches. A pure program passes through unchanged.
pub fn expand(_program: &s::Program, _entry: s::FunctionId, _macros: MacroSet) -> Result<Expansion, Limit> {
    todo!()
}

/// The macro S text of Davis's universal program for programs of `arity` inputs.
pub fn universal(_arity: usize) -> Result<String, Limit> {
    todo!()
}

impl Expansion {
    /// The values of `X1, X2, ...` for these arguments: coded if the entry is symbolic.
    pub fn inputs(&self, _sources: &Sources, _arguments: &[Value]) -> Result<Vec<UBig>, Stop> {
        todo!()
    }

    /// The result that this last value of `Y` stands for.
    pub fn result(&self, _y: &UBig) -> Result<Value, Limit> {
        todo!()
    }

    /// The outcome of a computation that never leaves the loop which holds `instruction`, given the values of
    /// the variables there: undefined, with its cause, if the expansion put that loop there to say so.
    pub fn endless(
        &self,
        _sources: &Sources,
        _instruction: usize,
        _value_of: &dyn Fn(pure::Variable) -> UBig,
    ) -> Stop {
        todo!()
    }

    /// Runs the pure program, with its loops summarised.
    pub fn run(&self, _sources: &Sources, _arguments: &[Value], _limits: &Limits) -> Outcome {
        todo!()
    }
}
