//! The reference interpreter.

use murec_runtime::limits::{Limit, Limits};
use murec_runtime::place::Sources;
use murec_runtime::stop::Outcome;
use murec_runtime::value::Value;

use crate::ir;

/// What a traced computation has just done.
pub enum Event<'a> {
    /// A tail call takes the place of its caller, which then has no `Return` of its own.
    Call { function: &'a str, arguments: Vec<Value>, is_tail: bool },
    Return(Value),
}

pub fn run(_program: &ir::Program, _sources: &Sources, _arguments: &[Value], _limits: &Limits) -> Outcome {
    todo!()
}

/// Like [`run`], and tells `observer` of each call and result. The observer may stop the computation.
pub fn trace(
    _program: &ir::Program,
    _sources: &Sources,
    _arguments: &[Value],
    _limits: &Limits,
    _observer: &mut dyn FnMut(Event) -> Result<(), Limit>,
) -> Outcome {
    todo!()
}
