//! Calls and results, indented by depth.

use murec_runtime::machine::limits::{Limit, Limits};
use murec_runtime::machine::stop::Outcome;
use murec_runtime::value::Value;
use rustc_hash::FxHashSet;

use super::{SHOWN, too_long};
use crate::ir::interp::{self, Event};
use crate::s::Notation;
use crate::tools::backend::Unit;
use crate::tools::text::show_value;

/// Deeper calls are not indented further, and show their depth as a number.
const DEEPEST_INDENT: usize = 30;

/// Gives `show` each line as it comes. A limit from `show` stops the computation.
pub fn trace_calls(
    unit: &Unit,
    arguments: &[Value],
    limits: &Limits,
    max_lines: usize,
    max_depth: usize,
    mut show: impl FnMut(&str) -> Result<(), Limit>,
) -> Outcome {
    let symbolic =
        unit.program().functions.values().filter(|function| function.notation == Notation::Symbolic);
    let symbolic: FxHashSet<&str> = symbolic.map(|function| function.name.as_str()).collect();
    let (mut under_way, mut lines) = (0usize, 0);
    let mut observe = |event: Event| {
        let depth =
            if matches!(event, Event::Call { is_tail: false, .. }) { under_way } else { under_way - 1 };
        under_way = if matches!(event, Event::Return(_)) { depth } else { depth + 1 };
        if depth > max_depth {
            return Ok(());
        } else if lines == max_lines {
            return Err(too_long(max_lines));
        }
        lines += 1;
        show(&format!("{}{}\n", indent(depth), describe(&event, &symbolic)))
    };
    interp::trace(&unit.ir(), unit.sources(), arguments, limits, &mut observe)
}

fn indent(depth: usize) -> String {
    let bars = "| ".repeat(depth.min(DEEPEST_INDENT));
    if depth > DEEPEST_INDENT { format!("{bars}({depth}) ") } else { bars }
}

/// A tail call has the value of its caller, so it reads as an equation does.
fn describe(event: &Event, symbolic: &FxHashSet<&str>) -> String {
    match event {
        Event::Return(value) => format!("= {}", show_value(value, SHOWN)),
        Event::Call { function, arguments, is_tail } => {
            let arguments =
                arguments.iter().map(|value| show_value(value, SHOWN)).collect::<Vec<_>>().join(", ");
            let (open, close) = if symbolic.contains(function) { ('[', ']') } else { ('(', ')') };
            format!("{}{function}{open}{arguments}{close}", if *is_tail { "= " } else { "" })
        }
    }
}
