//! What each instruction of an expansion came from.

use std::sync::Arc;

use cranelift_entity::entity_impl;
use murec_runtime::UBig;
use murec_runtime::limits::Limit;
use murec_runtime::place::Span;
use murec_runtime::value::Value;

use super::coding;
use crate::pure;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FrameId(u32);
entity_impl!(FrameId, "frame");

#[derive(Clone, Copy, Debug)]
pub struct Origin {
    /// The innermost source text of the user's program that this came from, never that of a macro set.
    pub span: Span,
    /// The innermost function or macro.
    pub frame: FrameId,
    /// Whether a step of the user's macro S program begins here. Jumps within that step may lead back here.
    pub is_step: bool,
}

/// One use of a function or macro.
#[derive(Clone, Debug)]
pub struct Frame {
    pub name: Arc<str>,
    pub kind: FrameKind,
    /// Where the user's program uses it; for the entry, its head.
    pub span: Span,
    pub parent: Option<FrameId>,
    /// The variables of a [`FrameKind::Function`].
    pub variables: Vec<Binding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FrameKind {
    /// A function of the user's program.
    Function,
    /// A `MACRO` of the user's program.
    Macro,
    /// A part of the macro set, such as `GOTO`, `copy` or `multiply`.
    Library,
}

/// The pure variable that holds a variable of the source. It may be emptied after its last use.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Arc<str>,
    pub variable: pure::Variable,
    /// Whether it holds the code of a value, and not a plain number.
    pub is_coded: bool,
}

impl Binding {
    /// The value for which `number` stands in this variable.
    pub fn value(&self, number: &UBig) -> Result<Value, Limit> {
        coding::read(number, self.is_coded)
    }
}
