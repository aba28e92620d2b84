//! Calls and results, indented by depth.

use murec_runtime::command::{Failure, print};
use murec_runtime::limits::{Limit, Limits};
use murec_runtime::value::Value;
use rustc_hash::FxHashSet;

use super::{SHOWN, too_long};
use crate::backend::Unit;
use crate::cli::terminal::show_value;
use crate::interp::{self, Event};
use crate::s::Notation;

/// Deeper calls are not indented further, and show their depth as a number.
const DEEPEST_INDENT: usize = 30;

pub fn print_calls(
    unit: &Unit,
    arguments: &[Value],
    limits: &Limits,
    max_lines: usize,
    max_depth: usize,
) -> Result<(), Failure> {
    let symbolic =
        unit.program().functions.values().filter(|function| function.notation == Notation::Symbolic);
    let symbolic: FxHashSet<&str> = symbolic.map(|function| function.name.as_str()).collect();
    let (mut under_way, mut lines, mut printed) = (0usize, 0, Ok(()));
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
        printed = print(format_args!("{}{}\n", indent(depth), describe(&event, &symbolic)));
        printed.as_ref().copied().map_err(|_| Limit::Interrupted)
    };
    let outcome = interp::trace(&unit.ir(), unit.sources(), arguments, limits, &mut observe);
    printed?;
    outcome?;
    Ok(())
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
