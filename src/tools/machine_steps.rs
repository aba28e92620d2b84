//! A machine's own count of steps, read off the run of its pure expansion.

use std::iter;

use murec_runtime::machine::limits::Watch;
use murec_runtime::machine::stop::Stop;
use murec_runtime::summaries::Int;
use murec_runtime::value::Value;
use rustc_hash::FxHashMap;

use crate::pure::cost::{Answer, measure};
use crate::pure::expand::{Expansion, MacroSet};
use crate::s::Legend;
use crate::tools::backend::Unit;

/// The pure instructions whose executions add up to the machine's steps, if its notation counts any.
/// One whose step takes several cycles is listed as often.
pub fn counted(unit: &Unit, expansion: &Expansion) -> Option<Vec<usize>> {
    let program = unit.program();
    program.legends[unit.entry].as_ref().filter(|legend| legend.counts_steps)?;
    let legends: Vec<&Legend> =
        program.reachable(unit.entry).into_iter().filter_map(|id| program.legends[id].as_deref()).collect();
    let cycles: FxHashMap<_, _> = legends.iter().flat_map(|legend| &legend.steps).collect();
    let starts = expansion.origins.iter().enumerate().filter(|(_, origin)| origin.is_step);
    let repeated = starts
        .filter_map(|(index, origin)| Some(iter::repeat_n(index, cycles.get(&origin.span)?.cycles.into())));
    Some(repeated.flatten().collect())
}

pub struct Count {
    /// There is no value where it would have had to be multiplied out.
    pub outcome: Result<Option<Value>, Stop>,
    /// `machine_steps`, or `steps` for a notation that counts none of its own.
    pub name: &'static str,
    /// Up to the halt or the limit.
    pub steps: String,
}

/// Counts a run without multiplying out FRACTRAN's last state, which may be far too large.
pub fn count(unit: &Unit, macros: MacroSet, arguments: &[Value], watch: &Watch) -> Count {
    let mut expansion = match unit.expansion(macros) {
        Ok(expansion) => expansion,
        Err(limit) => return Count { outcome: Err(limit.into()), name: "steps", steps: "0".to_owned() },
    };
    let product = unit.program().legends[unit.entry].as_ref().and_then(|legend| legend.product);
    let end = product.and_then(|product| expansion.origins.iter().position(|origin| origin.span == product));
    if let Some(end) = end {
        expansion.program.instructions.truncate(end);
        expansion.origins.truncate(end);
    }
    let run = measure(&expansion, unit.sources(), arguments, watch, &mut |_| ()).measurement;
    let (name, steps) = match counted(unit, &expansion) {
        Some(counted) => {
            ("machine_steps", counted.iter().fold(Int::ZERO, |sum, &index| sum + &run.executions[index]))
        }
        None => ("steps", run.steps.least().clone()),
    };
    let outcome = match (run.stop, run.answer) {
        (Some(stop), _) => Err(stop),
        (None, Some(Answer::Value(value))) if end.is_none() => Ok(Some(value)),
        (None, _) => Ok(None),
    };
    Count { outcome, name, steps: steps.to_string() }
}
