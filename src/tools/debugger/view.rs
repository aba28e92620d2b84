//! What the debugger shows of a snapshot.

use std::ops::Range;

use murec_runtime::machine::place::Span;
use murec_runtime::summaries::Int;
use murec_runtime::value::Value;

use crate::front::source::Language;
use crate::pure::cost::{Figure, Rounding};
use crate::pure::expand::{Binding, FrameKind};
use crate::tools::debugger::Debugger;
use crate::tools::text::{counted, shorten, show_value};

/// How many lines are listed on each side of the present one.
const CONTEXT: usize = 5;
/// How many characters of a value, or of a line, are shown beside others.
const BRIEF: usize = 100;
pub const FULL: usize = 100_000;
const HALTED: &str = "the program has halted\n";

/// The step, the next line and the variables.
pub fn status(debugger: &Debugger) -> String {
    let Some((position, span)) = debugger.position().zip(debugger.span()) else {
        return format!("halted after {}\n", counted(show_number(&debugger.steps(), FULL), "step"));
    };
    let place = debugger.unit.sources().place(span);
    let mut status = format!(
        "step {}, {}:{}: {}\n",
        show_number(&debugger.steps(), FULL),
        place.file,
        place.line,
        next_text(debugger, span)
    );
    if !debugger.is_at_line_start() {
        let instruction = debugger.expansion.program.instructions[position];
        let value = show_number(&debugger.number(instruction.variable), BRIEF);
        let text = instruction.to_string();
        status += &format!(
            "  at pure instruction {}: {}, where {} = {value}\n",
            position + 1,
            text.trim(),
            instruction.variable
        );
    }
    let held = debugger.bindings().iter().filter(|binding| debugger.value(binding).is_some());
    let values: String =
        held.map(|binding| format!("  {} = {}", binding.name, show(debugger, binding, BRIEF))).collect();
    if values.is_empty() { status } else { status + &values + "\n" }
}

/// An S program is stepped by whole lines, and a definition by the parts of its forms.
pub fn next_text(debugger: &Debugger, span: Span) -> String {
    let sources = debugger.unit.sources();
    let tidy = |text: &str| shorten(&text.split_whitespace().collect::<Vec<_>>().join(" "), BRIEF);
    if let Some(step) = debugger.legend().and_then(|legend| legend.step_at(span)) {
        return tidy(&step.text);
    }
    let line = tidy(&sources.place(span).text);
    match debugger.unit.loaded.language {
        Language::S => line,
        Language::Rec => format!("`{}` in {line}", tidy(sources.text(span))),
    }
}

pub fn show(debugger: &Debugger, binding: &Binding, length: usize) -> String {
    match debugger.value(binding) {
        Some(Ok(value)) => show_value(&value, length),
        Some(Err(_)) if !binding.is_coded => show_number(&debugger.number(binding.variable), length),
        Some(Err(_)) => "(too large to decode)".to_owned(),
        None => "-".to_owned(),
    }
}

/// One that cannot be written out is shown by its formula, or else by its size.
pub fn show_number(number: &Int, length: usize) -> String {
    match number.is_written().then(|| number.written()) {
        Some(Ok(number)) => show_value(&Value::number(number), length),
        _ => Some(number)
            .filter(|number| number.has_short_formula())
            .map(Int::formula)
            .filter(|formula| formula.len() <= length.min(BRIEF))
            .unwrap_or_else(|| format!("about {}", Figure::of(number, Rounding::Nearest).full())),
    }
}

pub fn variables(debugger: &Debugger) -> String {
    debugger
        .bindings()
        .iter()
        .map(|binding| format!("{} = {}\n", binding.name, show(debugger, binding, FULL)))
        .collect()
}

pub fn source(debugger: &Debugger) -> String {
    let Some(span) = debugger.span() else { return HALTED.to_owned() };
    let sources = debugger.unit.sources();
    let lines: Vec<&str> = sources.file(span.file).text.lines().collect();
    listing(sources.line(span) - 1, lines.len(), |index| shorten(lines[index], BRIEF))
}

pub fn expansion(debugger: &Debugger) -> String {
    let Some(position) = debugger.position() else { return HALTED.to_owned() };
    let expansion = &debugger.expansion;
    listing(position, expansion.origins.len(), |index| {
        let origin = expansion.origins[index];
        let (instruction, line) =
            (expansion.program.instructions[index].to_string(), debugger.unit.sources().line(origin.span));
        format!("{instruction:32}# line {line}, {}", expansion.frames[origin.frame].name)
    })
}

fn listing(present: usize, length: usize, line: impl Fn(usize) -> String) -> String {
    let shown: Range<usize> = present.saturating_sub(CONTEXT)..length.min(present + CONTEXT + 1);
    let width = shown.end.to_string().len();
    let mark = |index| if index == present { '>' } else { ' ' };
    shown.map(|index| format!("{} {:width$}  {}\n", mark(index), index + 1, line(index))).collect()
}

pub fn frames(debugger: &Debugger) -> String {
    let Some(mut span) = debugger.span() else { return HALTED.to_owned() };
    let mut text = String::new();
    for frame in debugger.frames().map(|frame| &debugger.expansion.frames[frame]) {
        let kind = if frame.kind == FrameKind::Macro { "macro " } else { "" };
        text += &format!("in {kind}{} at {}\n", frame.name, debugger.unit.sources().place(span));
        span = frame.span;
    }
    text
}
