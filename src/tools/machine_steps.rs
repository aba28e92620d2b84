//! A machine's own count of steps, read off the run of its pure expansion.

#![allow(dead_code)]

use std::iter;

use crate::pure::expand::Expansion;
use crate::s::Legend;
use crate::tools::backend::Unit;

/// The pure instructions whose executions add up to the machine's steps, if its notation counts any.
/// One whose step takes several cycles is listed as often.
pub fn counted(unit: &Unit, expansion: &Expansion) -> Option<Vec<usize>> {
    let program = unit.program();
    program.legends[unit.entry].as_ref().filter(|legend| legend.counts_steps)?;
    let legends: Vec<&Legend> =
        program.reachable(unit.entry).into_iter().filter_map(|id| program.legends[id].as_deref()).collect();
    let cycles: rustc_hash::FxHashMap<_, _> = legends.iter().flat_map(|legend| &legend.steps).collect();
    let starts = expansion.origins.iter().enumerate().filter(|(_, origin)| origin.is_step);
    let repeated = starts
        .filter_map(|(index, origin)| Some(iter::repeat_n(index, cycles.get(&origin.span)?.cycles.into())));
    Some(repeated.flatten().collect())
}
