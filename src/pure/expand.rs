//! The expansion of macro S to pure S.
//!
//! 1. `survey` finds the groups of recursive functions, and the variables that need the `coding` of values.
//! 2. `lower` turns each function into a `routine` over numbers, whose operations are calls of `macros`.
//! 3. `assemble` turns routines into a `template`, moving values where `flow` shows that it need not copy them.
//! 4. `paste` writes the templates out, once their length is known to be within the limit.
//!
//! A program's number is that of its expansion, so the instructions that come out are a stored format.

mod assemble;
pub mod coding;
mod count;
mod fault;
mod flow;
mod lower;
mod macros;
mod origin;
mod paste;
mod routine;
mod run;
mod survey;
mod template;

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use murec_runtime::UBig;
use murec_runtime::machine::limits::Limit;
use rustc_hash::FxHashMap;

pub use count::Count;
pub use macros::{MacroSet, universal};
pub use origin::{Binding, Frame, FrameId, FrameKind, Origin};

use crate::{pure, s};
use fault::Probe;

/// A pure program, and what each of its parts came from.
#[derive(Clone, Debug)]
pub struct Expansion {
    pub program: pure::PureProgram,
    /// One for each instruction.
    pub origins: Vec<Origin>,
    /// A tree, in which a frame comes after its parent. The first frame is the entry, and the only root.
    pub frames: PrimaryMap<FrameId, Frame>,
    /// The loops that stand for an undefined computation, by their first instruction.
    failures: FxHashMap<usize, Failure>,
    /// The entry, without its instructions.
    head: s::Function,
    /// What the first inputs are when they are not given.
    defaults: Vec<UBig>,
}

#[derive(Clone, Debug)]
struct Failure {
    probe: Arc<Probe>,
    operands: Vec<pure::Variable>,
}

/// Expands `entry` and the functions that it reaches. A pure program passes through unchanged.
pub fn expand(program: &s::MacroProgram, entry: s::FunctionId, macros: MacroSet) -> Result<Expansion, Limit> {
    let mut catalogue = assemble::Catalogue::default();
    let whole = catalogue.program(program, entry, macros)?;
    catalogue.templates.check_size(whole)?;
    let function = &program.functions[entry];
    let paste::Pasted { instructions, origins, frames, failures } =
        paste::paste(&catalogue.templates, whole, function, macros);
    let instructions = with_own_labels(function, &instructions).unwrap_or(instructions);
    let head = s::Function { instructions: Vec::new(), ..function.clone() };
    let defaults = program.legends[entry].as_ref().map(|legend| legend.defaults.clone()).unwrap_or_default();
    Ok(Expansion { program: pure::PureProgram { instructions }, origins, frames, failures, head, defaults })
}

/// The expansion with the labels that the function has, needless ones too, if the function is pure already.
fn with_own_labels(
    function: &s::Function,
    expansion: &[pure::Instruction],
) -> Option<Vec<pure::Instruction>> {
    let named = |label: s::Label| pure::Label::named(&function.labels[label]);
    let relabel = |(own, expanded): (&s::Instruction, &pure::Instruction)| {
        let label = match own.labels[..] {
            [] => None,
            [label] => Some(named(label)?),
            _ => return None,
        };
        let statement = match own.statement {
            s::Statement::Increment(_) | s::Statement::Decrement(_) | s::Statement::Skip(_) => {
                expanded.statement
            }
            s::Statement::Branch(_, target) => pure::Statement::Branch(named(target)?),
            _ => return None,
        };
        Some(pure::Instruction { label, statement, ..*expanded })
    };
    let is_one_for_one = function.instructions.len() == expansion.len();
    is_one_for_one.then(|| function.instructions.iter().zip(expansion).map(relabel).collect())?
}
