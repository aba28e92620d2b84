//! Davis's snapshots (i, state), as a table.

use std::collections::BTreeSet;
use std::iter;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::machine::stop::Stop;
use murec_runtime::summaries::Int;

use super::{SHOWN, too_long};
use crate::pure::Variable;
use crate::pure::expand::Binding;
use crate::tools::debugger::view::{next_text, show};
use crate::tools::debugger::{Debugger, Pause, Stride};
use crate::tools::names::sort_for_display;
use crate::tools::text::{Align, table};

/// The table is kept whole, to align it.
const MAX_CELLS: usize = 5_000_000;

/// The table, and why it ends if the program has not halted. A program with macros is shown by its own lines, unless `is_pure`.
pub fn snapshot_table(
    mut debugger: Debugger,
    is_pure: bool,
    from: &UBig,
    limits: &Limits,
    max_lines: usize,
) -> (String, Result<(), Stop>) {
    let is_pure = is_pure || debugger.is_pure();
    let watch = Watch::start(limits);
    let columns = if is_pure { pure_variables(&debugger) } else { debugger.bindings().to_vec() };
    let mut rows = Vec::new();
    let mut pause = debugger.go_to(&from.clone().into(), &watch);
    if !is_pure && matches!(pause, Ok(Pause::Arrived)) {
        pause = debugger.reach_first_line(&watch);
    }
    let end = loop {
        match pause {
            Ok(_) if rows.len() == max_lines => break Err(too_long(max_lines).into()),
            Ok(_) if rows.len() * columns.len() > MAX_CELLS => {
                break Err(Limit::Size(format!(
                    "the trace is cut at {MAX_CELLS} values; --from starts later"
                ))
                .into());
            }
            Ok(Pause::Finished(Err(stop))) => break Err(stop),
            Err(limit) => break Err(limit.into()),
            Ok(_) => rows.push(row(&debugger, &columns, is_pure)),
        }
        let steps = debugger.steps();
        pause = match &limits.max_steps {
            _ if debugger.position().is_none() => break Ok(()),
            Some(limit) if steps >= limit.clone().into() => Err(Limit::Steps(limit.clone())),
            _ if is_pure => debugger.go_to(&(steps + &Int::ONE), &watch),
            _ => debugger.advance(Stride::Over, &watch),
        };
    };

    let names = columns.iter().map(|binding| &*binding.name);
    let head = ["step", if is_pure { "i" } else { "line" }].into_iter().chain(names).chain(["next"]);
    rows.insert(0, head.map(str::to_owned).collect());
    // An expansion has many locals, of which a short trace touches few.
    let is_shown = |column: usize| {
        let is_added = |binding: &Binding| binding.name.starts_with('Z') && is_pure && !debugger.is_pure();
        !column.checked_sub(2).and_then(|index| columns.get(index)).is_some_and(is_added)
            || rows[1..].iter().any(|row| row[column] != "0")
    };
    let shown: Vec<usize> = (0..rows[0].len()).filter(|&column| is_shown(column)).collect();
    let rows: Vec<Vec<String>> =
        rows.iter().map(|row| shown.iter().map(|&column| row[column].clone()).collect()).collect();
    let alignment: Vec<_> = iter::repeat_n(Align::Right, shown.len() - 1).chain([Align::Left]).collect();
    (table(&alignment, &rows), end)
}

fn pure_variables(debugger: &Debugger) -> Vec<Binding> {
    let mentioned = debugger.expansion.program.instructions.iter().map(|instruction| instruction.variable);
    let variables: BTreeSet<Variable> = mentioned.chain([Variable::Y]).collect();
    let mut columns: Vec<_> = variables.into_iter().map(Binding::pure).collect();
    sort_for_display(&mut columns);
    columns
}

fn row(debugger: &Debugger, columns: &[Binding], is_pure: bool) -> Vec<String> {
    let instructions = &debugger.expansion.program.instructions;
    let (place, next) = match debugger.position().zip(debugger.span()) {
        Some((position, _)) if is_pure => ((position + 1).to_string(), instructions[position].to_string()),
        Some((_, span)) => (debugger.unit.sources().line(span).to_string(), next_text(debugger, span)),
        None if is_pure => ((instructions.len() + 1).to_string(), "     halt".to_owned()),
        None => (String::new(), "halt".to_owned()),
    };
    let values = columns.iter().map(|binding| show(debugger, binding, SHOWN));
    [debugger.steps().to_string(), place].into_iter().chain(values).chain([next]).collect()
}
