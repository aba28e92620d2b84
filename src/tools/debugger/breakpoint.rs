//! Breakpoints on lines, labels, functions and conditions.

use std::collections::BTreeMap;
use std::mem;

use murec_runtime::machine::limits::{Limit, Watch};
use murec_runtime::summaries::Until;
use murec_runtime::value::Value;
use rustc_hash::FxHashSet;

use super::{Debugger, Pause, Probe, Stride, frames};
use crate::front::source::{Diagnostic, Diagnostics};
use crate::pure::expand::FrameId;
use crate::pure::{Instruction, Statement};
use crate::s::spelling::{continues_word, label_key};

/// With a place it stops there whenever its condition holds; without one, when its condition comes to hold.
pub struct Breakpoint {
    place: Option<Place>,
    condition: Option<Probe>,
}

/// By the index of the instruction.
type Place = BTreeMap<usize, Spot>;

#[derive(Clone, Copy)]
pub struct Spot {
    /// The function or macro that the place is in.
    pub level: FrameId,
    /// The macro or function that the place uses, if the instruction is also the first of that.
    opened: Option<FrameId>,
}

impl Breakpoint {
    /// `place` is a line number or a label of the program's own file, or a function or macro.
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

    pub(super) fn spot(&self, index: usize) -> Option<Spot> {
        self.place.as_ref()?.get(&index).copied()
    }

    /// A macro that loops back to its own start does not come to the line that uses it again.
    fn is_at(&self, index: usize, under_way: &[FrameId]) -> bool {
        self.spot(index).is_some_and(|spot| spot.opened.is_none_or(|frame| !under_way.contains(&frame)))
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
    let mut held: Vec<bool> =
        breakpoints.iter().map(|one| one.holds(debugger, watch) == Some(true)).collect();
    let spots = breakpoints.iter().flat_map(|one| &one.place).flat_map(Place::values);
    let opened: FxHashSet<FrameId> = spots.filter_map(|spot| spot.opened).collect();
    let (mut under_way, mut stops) = (Vec::new(), find_stops(debugger, breakpoints, &[]));
    let mut must_leave_line = true;
    loop {
        debugger.show_innermost();
        let now_under_way: Vec<FrameId> = debugger.frames().filter(|frame| opened.contains(frame)).collect();
        if now_under_way != under_way {
            under_way = now_under_way;
            stops = find_stops(debugger, breakpoints, &under_way);
        }
        let end = if must_leave_line {
            debugger.run_line(Stride::Into, watch)?
        } else {
            debugger.run(&stops, Until::Halt, watch)?
        };
        let Some(position) = debugger.position().filter(|_| end.is_none()) else { return Ok(end) };
        debugger.show_innermost();
        for (index, one) in breakpoints.iter().enumerate() {
            let is_hit = match one.place {
                Some(_) => one.is_at(position, &under_way) && one.holds(debugger, watch) == Some(true),
                // In the middle of a line, variables hold a macro's working values.
                None if !must_leave_line => false,
                None => one
                    .holds(debugger, watch)
                    .is_some_and(|holds| !mem::replace(&mut held[index], holds) && holds),
            };
            if is_hit {
                return Ok(Some(Pause::Breakpoint(index)));
            }
        }
        must_leave_line = stops.binary_search(&position).is_ok();
    }
}

/// The breakpoints' places, the instructions that change a variable of a condition that has no place, and the
/// lines at which one of the frames `under_way` has ended.
fn find_stops(debugger: &Debugger, breakpoints: &[Breakpoint], under_way: &[FrameId]) -> Vec<usize> {
    let expansion = &debugger.expansion;
    let conditions = breakpoints.iter().filter(|one| one.place.is_none()).flat_map(|one| &one.condition);
    let watched: FxHashSet<_> = conditions.flat_map(|condition| condition.variables(debugger)).collect();
    let is_stop = |&index: &usize| {
        let Instruction { statement, variable, .. } = expansion.program.instructions[index];
        let is_outside =
            |&frame| expansion.origins[index].is_step && !frames::contains(expansion, frame, index);
        (matches!(statement, Statement::Increment | Statement::Decrement) && watched.contains(&variable))
            || breakpoints.iter().any(|one| one.is_at(index, under_way))
            || under_way.iter().any(is_outside)
    };
    (0..expansion.origins.len()).filter(is_stop).collect()
}

fn locate(debugger: &Debugger, place: &str) -> Result<Place, Diagnostic> {
    let lines = places_by_line(debugger);
    if let Ok(line) = place.parse() {
        let missing = || Diagnostic::general(format!("no instruction of the expansion is on line {line}"));
        return lines.get(&line).cloned().ok_or_else(missing);
    }
    let label = label_key(place.trim_matches(['[', ']']));
    let text = &debugger.unit.sources().file(debugger.unit.function().span.file).text;
    // A label belongs to the next instruction, which may be on a later line.
    let labelled = text.lines().zip(1..).filter(|(text, _)| label_of(text).is_some_and(|own| own == label));
    let places = labelled.filter_map(|(_, line)| lines.range(line..).next());
    let found: Place = places.flat_map(|(_, place)| place.clone()).collect();
    let found = if found.is_empty() { first_lines(debugger, place) } else { found };
    if found.is_empty() {
        return Err(Diagnostic::general(format!(
            "no label or function that can be reached is named {place}"
        )));
    }
    Ok(found)
}

/// The key of the label that a line of S starts with. The text is asked, since pasting renames a macro's labels.
fn label_of(line: &str) -> Option<String> {
    let line = line.trim_start();
    let (word, _) = match line.strip_prefix(['[', '(']) {
        Some(rest) => rest.split_once([']', ')'])?,
        None => line.split_once(':').filter(|(_, rest)| !rest.starts_with('='))?,
    };
    Some(word.trim()).filter(|word| word.chars().all(continues_word)).map(label_key)
}

fn line_starts(debugger: &Debugger) -> impl Iterator<Item = usize> {
    (0..debugger.expansion.origins.len()).filter(|&index| debugger.expansion.origins[index].is_step)
}

/// Where each line of the program's own file begins.
fn places_by_line(debugger: &Debugger) -> BTreeMap<usize, Place> {
    let (expansion, sources) = (&debugger.expansion, debugger.unit.sources());
    let mut places: BTreeMap<usize, Place> = BTreeMap::new();
    for index in line_starts(debugger) {
        let (mut span, mut opened) = (expansion.origins[index].span, None);
        for level in frames::chain(expansion, expansion.origins[index].frame) {
            if span.file == debugger.unit.function().span.file {
                places.entry(sources.line(span)).or_default().insert(index, Spot { level, opened });
            }
            if !frames::opens_line(expansion, sources, index, level) {
                break;
            }
            (span, opened) = (expansion.frames[level].span, Some(level));
        }
    }
    places
}

/// The first line of each use of the function or macro `name`.
fn first_lines(debugger: &Debugger, name: &str) -> Place {
    let expansion = &debugger.expansion;
    let mut seen = FxHashSet::default();
    let first_line = |index: usize| {
        let mut around = frames::chain(expansion, expansion.origins[index].frame);
        let level = around.find(|&frame| *expansion.frames[frame].name == *name)?;
        seen.insert(level).then_some((index, Spot { level, opened: None }))
    };
    line_starts(debugger).filter_map(first_line).collect()
}
