//! Breakpoints on lines, labels, functions and conditions.

use std::collections::BTreeMap;
use std::iter;

use murec_runtime::counting::Until;
use murec_runtime::limits::{Limit, Watch};
use murec_runtime::place::{FileId, Span};
use murec_runtime::value::Value;
use rustc_hash::FxHashSet;

use super::{Debugger, Pause, Probe, Stride, frames};
use crate::expand::{FrameId, FrameKind};
use crate::pure::Statement;
use crate::s::{self, spelling::label_key};
use crate::source::{Diagnostic, Diagnostics};

/// With a place it stops there whenever its condition holds; without one, when its condition comes to hold.
pub struct Breakpoint {
    /// The instructions, each with the level at which the place is seen.
    place: Option<BTreeMap<usize, FrameId>>,
    condition: Option<Probe>,
}

impl Breakpoint {
    /// `place` is a line number of the program's own file, a label or a function.
    pub fn new(
        debugger: &Debugger,
        place: Option<&str>,
        condition: Option<&str>,
    ) -> Result<Breakpoint, Diagnostics> {
        Ok(Breakpoint {
            place: place.map(|place| locate(debugger, place)).transpose()?,
            condition: condition.map(|form| Probe::new(debugger, form)).transpose()?,
        })
    }

    pub(super) fn level_at(&self, position: usize) -> Option<FrameId> {
        self.place.as_ref()?.get(&position).copied()
    }

    /// A condition that is undefined does not hold. `None` if its variables are not the present function's.
    fn holds(&self, debugger: &Debugger, watch: &Watch) -> Option<bool> {
        let Some(condition) = &self.condition else { return Some(true) };
        let value = condition.evaluate(&condition.arguments(debugger)?, watch.limits());
        Some(value.is_ok_and(|value| value != Value::number(0u8) && value != Value::truth(false)))
    }
}

/// Only loops that reach a breakpoint, or that change a variable of a condition, are run round by round.
pub fn run_to(
    debugger: &mut Debugger,
    breakpoints: &[Breakpoint],
    watch: &Watch,
) -> Result<Option<Pause>, Limit> {
    let conditions = breakpoints.iter().filter(|one| one.place.is_none()).flat_map(|one| &one.condition);
    let watched: FxHashSet<_> = conditions.flat_map(|condition| condition.variables(debugger)).collect();
    let changes: Vec<bool> = (debugger.expansion.program.instructions.iter())
        .map(|one| {
            matches!(one.statement, Statement::Increment | Statement::Decrement)
                && watched.contains(&one.variable)
        })
        .collect();
    let is_stop =
        |index: usize| changes[index] || breakpoints.iter().any(|one| one.level_at(index).is_some());
    let stops: Vec<usize> = (0..changes.len()).filter(|&index| is_stop(index)).collect();
    let mut held: Vec<bool> =
        breakpoints.iter().map(|one| one.holds(debugger, watch) == Some(true)).collect();

    let mut must_leave_line = true;
    loop {
        let end = if must_leave_line {
            debugger.run_line(Stride::Into, watch)?
        } else {
            debugger.run(&stops, Until::Halt, watch)?
        };
        let Some(position) = debugger.position().filter(|_| end.is_none()) else { return Ok(end) };
        debugger.show_innermost();
        for (index, breakpoint) in breakpoints.iter().enumerate() {
            let is_hit = match breakpoint.place {
                Some(_) => {
                    breakpoint.level_at(position).is_some() && breakpoint.holds(debugger, watch) == Some(true)
                }
                // In the middle of a line, variables hold a macro's working values.
                None if !must_leave_line => false,
                None => breakpoint
                    .holds(debugger, watch)
                    .is_some_and(|holds| !std::mem::replace(&mut held[index], holds) && holds),
            };
            if is_hit {
                return Ok(Some(Pause::Breakpoint(index)));
            }
        }
        must_leave_line = is_stop(position);
    }
}

fn locate(debugger: &Debugger, place: &str) -> Result<BTreeMap<usize, FrameId>, Diagnostic> {
    let (found, missing) = match place.parse() {
        Ok(line) => (
            on_line(debugger, debugger.unit.function().span.file, line),
            "no instruction that can run is on line",
        ),
        Err(_) => {
            let name = place.trim_matches(['[', ']']);
            let labelled = at_label(debugger, name);
            let found = if labelled.is_empty() { in_function(debugger, name) } else { labelled };
            (found, "no label or function that can be reached is named")
        }
    };
    if found.is_empty() { Err(Diagnostic::general(format!("{missing} {place}"))) } else { Ok(found) }
}

fn line_starts(debugger: &Debugger) -> impl Iterator<Item = usize> {
    (0..debugger.expansion.origins.len()).filter(|&index| debugger.expansion.origins[index].is_step)
}

/// The text of an instruction and then that of each macro use around it, with the frame that each stands in.
fn spans(debugger: &Debugger, index: usize) -> impl Iterator<Item = (Span, FrameId)> {
    let expansion = &debugger.expansion;
    let chain = move || frames::chain(expansion, expansion.origins[index].frame);
    let uses =
        chain().map(|frame| &expansion.frames[frame]).take_while(|frame| frame.kind == FrameKind::Macro);
    iter::once(expansion.origins[index].span).chain(uses.map(|frame| frame.span)).zip(chain())
}

fn on_line(debugger: &Debugger, file: FileId, line: usize) -> BTreeMap<usize, FrameId> {
    let sources = debugger.unit.sources();
    // Of a macro that is used on the line, only the first instruction.
    let mut seen = FxHashSet::default();
    let place = |index| {
        let (depth, (span, level)) = spans(debugger, index)
            .enumerate()
            .find(|(_, (span, _))| span.file == file && sources.line(*span) == line)?;
        (depth == 0 || seen.insert((span, level))).then_some((index, level))
    };
    line_starts(debugger).filter_map(place).collect()
}

fn at_label(debugger: &Debugger, name: &str) -> BTreeMap<usize, FrameId> {
    let (program, sources) = (debugger.unit.program(), debugger.unit.sources());
    let line = |span: Span| (span.file, sources.line(span));
    let lines_of = |origin: s::Origin| {
        let pastes = iter::successors(origin.paste, |&paste| program.pastes[paste].within);
        iter::once(origin.span)
            .chain(pastes.map(|paste| program.pastes[paste].span))
            .map(line)
            .collect::<Vec<_>>()
    };
    let labelled = program.functions.values().filter_map(|function| {
        let is_named = |&label: &s::Label| label_key(name) == label_key(&function.labels[label]);
        function.instructions.iter().find(|instruction| instruction.labels.iter().any(is_named))
    });
    let wanted: FxHashSet<_> = labelled.map(|instruction| lines_of(instruction.origin)).collect();
    line_starts(debugger)
        .filter(|&index| {
            wanted.contains(&spans(debugger, index).map(|(span, _)| line(span)).collect::<Vec<_>>())
        })
        .filter_map(|index| Some((index, spans(debugger, index).last()?.1)))
        .collect()
}

fn in_function(debugger: &Debugger, name: &str) -> BTreeMap<usize, FrameId> {
    let mut seen = FxHashSet::default();
    let first_line = |index| {
        let (_, function) = spans(debugger, index).last()?;
        (*debugger.expansion.frames[function].name == *name && seen.insert(function))
            .then_some((index, function))
    };
    line_starts(debugger).filter_map(first_line).collect()
}
