//! A computation written out: the snapshots of an S program, or the calls of a `.rec` one.

mod calls;
mod snapshots;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Limits};
use murec_runtime::value::Value;

use super::backend::Unit;
use super::debugger::Debugger;
use super::refusal::Refusal;
use crate::front::load;
use crate::front::source::{Input, Language};
use crate::pure::expand::MacroSet;

/// How many characters of each value are shown.
const SHOWN: usize = 200;

pub struct Request<'a> {
    /// The text that the unit was loaded from, and the entry that was named.
    pub input: &'a Input,
    pub entry: Option<&'a str>,
    pub max_lines: usize,
    /// Asks for calls, down to this depth.
    pub depth: Option<usize>,
    /// Asks for the snapshots of the pure expansion.
    pub is_pure: bool,
    /// Asks for snapshots, from this pure step on.
    pub from: Option<UBig>,
    pub macros: MacroSet,
}

/// Gives `show` the text as it comes. A limit from `show` stops the computation.
pub fn trace(
    unit: Unit,
    arguments: &[Value],
    request: Request,
    limits: &Limits,
    mut show: impl FnMut(&str) -> Result<(), Limit>,
) -> Result<(), Refusal> {
    let Request { input, entry, max_lines, depth, is_pure, from, macros } = request;
    let is_rec = unit.loaded.language == Language::Rec;
    if depth.is_some() || (is_rec && !is_pure && from.is_none()) {
        let unit = Unit::new(load::literal(input)?, entry)?;
        calls::trace_calls(&unit, arguments, limits, max_lines, depth.unwrap_or(usize::MAX), show)?;
        return Ok(());
    }
    let expansion = unit.expansion(macros)?;
    let debugger = Debugger::start(unit, expansion, arguments)?;
    let (table, end) =
        snapshots::snapshot_table(debugger, is_pure || is_rec, &from.unwrap_or_default(), limits, max_lines);
    show(&table)?;
    Ok(end?)
}

fn too_long(lines: usize) -> Limit {
    Limit::Size(format!("the trace is cut at {lines} lines; --lines allows more"))
}
