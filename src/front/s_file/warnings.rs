//! What is legal in S, but probably a slip.

use cranelift_entity::PrimaryMap;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::{for_each_variable, implicit_parameters};
use crate::front::source::Diagnostic;
use crate::front::source::limits::MAX_SHOWN;
use crate::front::syntax::form::Word;
use crate::front::syntax::line::{Block, Statement};
use crate::s::spelling::{is_pure_label, is_pure_variable, label_key, own_key, subscript, variable_key};
use crate::s::{self, Function, Paste, PasteId};

/// Labels that are left off on purpose, besides Davis's `E`.
const EXITS: [&str; 5] = ["END", "EXIT", "DONE", "HALT", "STOP"];

/// The warnings that the text of a program or macro shows.
pub fn block_warnings(block: &Block, is_macro: bool, warnings: &mut Vec<Diagnostic>) {
    let mut labels: IndexMap<String, &Word> = IndexMap::new();
    for label in block.lines.iter().flat_map(|line| &line.labels) {
        let first = *labels.entry(label_key(&label.text)).or_insert(label);
        if first.span != label.span {
            let mut warning =
                Diagnostic::warning(label.span, format!("the label `{}` is used twice", label.text));
            warning.is_misreading = own_key(&first.text) != own_key(&label.text);
            warnings.push(warning.note(first.span, "every jump goes here, to its first use"));
        }
    }
    let parameters = block.head.iter().filter(|_| is_macro).flat_map(|head| head.parameters.iter().flatten());
    let mut given: FxHashSet<String> = parameters.clone().map(|word| label_key(&word.text)).collect();
    if is_macro {
        given.extend(implicit_parameters(block).iter().map(|(_, word)| label_key(&word.text)));
    }
    let jumps = block.statements().filter_map(jump).map(|word| (label_key(&word.text), word));
    let missing = jumps.clone().filter(|(key, _)| !labels.contains_key(key) && !given.contains(key));
    let effect = if is_macro { "leaves the macro" } else { "halts the program" };
    let slip = |(key, word): (String, &Word)| {
        // Davis halts by a jump to any of his labels that is missing.
        Some(Diagnostic {
            is_misreading: !is_pure_label(&key),
            ..misspelt_label(word, labels.values().copied(), effect)?
        })
    };
    warnings.extend(missing.filter(|(_, word)| !is_exit(word)).take(MAX_SHOWN).filter_map(slip));

    if !is_macro {
        return;
    }
    let mut mentioned = FxHashSet::default();
    for_each_variable(block, &mut |word| mentioned.extend([variable_key(&word.text)]));
    let as_labels: FxHashSet<String> = jumps.map(|(key, _)| key).chain(labels.keys().cloned()).collect();
    for word in parameters.filter(|word| {
        !mentioned.contains(&variable_key(&word.text)) && !as_labels.contains(&label_key(&word.text))
    }) {
        warnings.push(Diagnostic::warning(word.span, format!("the parameter `{}` is never used", word.text)));
    }
}

/// Whether a label is one that is left off on purpose.
pub fn is_exit(label: &Word) -> bool {
    let key = label_key(&label.text);
    subscript(&key, "E").is_some() || EXITS.contains(&&*key)
}

/// The warning for a jump to a label that is none of `labels`, if it is much like one.
pub fn misspelt_label<'a>(
    word: &Word,
    labels: impl Iterator<Item = &'a Word>,
    effect: &str,
) -> Option<Diagnostic> {
    let key = label_key(&word.text);
    let slips = labels.filter_map(|label| Some((slip(&key, &label_key(&label.text))?, label)));
    let (_, near) = slips.min_by_key(|(slip, label)| (*slip, label.span)).filter(|_| !is_exit(word))?;
    let message = format!("no instruction has the label `{}`, so this jump {effect}", word.text);
    let help = format!("did you mean `{}`? If not, `E` is the usual label for an exit", near.text);
    Some(Diagnostic::warning(word.span, message).help(help).fix(word.span, &near.text))
}

pub(super) fn jump(statement: &Statement) -> Option<&Word> {
    match statement {
        Statement::Branch(_, label) | Statement::If(_, label) => Some(label),
        Statement::Macro { name, arguments } if name.text.eq_ignore_ascii_case("goto") => {
            arguments.as_ref()?.first()
        }
        _ => None,
    }
}

/// How many letters part two labels, if few enough for a slip.
fn slip(typed: &str, real: &str) -> Option<usize> {
    let distance = (typed.len().max(real.len()) <= 100).then(|| strsim::osa_distance(typed, real));
    distance.filter(|&distance| distance <= (typed.len() / 3).max(1))
}

/// The warnings that a program shows once its macros are pasted.
pub fn function_warnings(
    function: &Function,
    pastes: &PrimaryMap<PasteId, Paste>,
    warnings: &mut Vec<Diagnostic>,
) {
    let (instructions, targets) = (&function.instructions, function.targets());
    let mut is_reached = vec![false; instructions.len()];
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        if index < instructions.len() && !std::mem::replace(&mut is_reached[index], true) {
            let statement = &instructions[index].statement;
            // `V <- V + 1` then `IF V != 0` is how pure S spells GOTO.
            let is_sure = matches!(statement, s::Statement::Branch(tested, _) if index > 0
                && instructions[index].labels.is_empty()
                && instructions[index - 1].statement == s::Statement::Increment(*tested));
            pending.extend((statement.falls_through() && !is_sure).then_some(index + 1));
            pending.extend(statement.target().map(|label| targets[label]));
        }
    }
    let outermost = |origin: s::Origin| {
        let around = std::iter::successors(origin.paste, |&paste| pastes[paste].within);
        around.last().map_or(origin.span, |paste| pastes[paste].span)
    };
    let lines: Vec<_> =
        instructions.iter().zip(is_reached).map(|(at, is_reached)| (at.origin, is_reached)).collect();
    let mut was_reached = true;
    for line in lines.chunk_by(|one, next| {
        !next.0.is_step || next.0.paste.is_some() && outermost(one.0) == outermost(next.0)
    }) {
        let is_reached = line.iter().any(|(_, is_reached)| *is_reached);
        if was_reached && !is_reached {
            let warning = Diagnostic::warning(outermost(line[0].0), "this instruction is never reached");
            warnings.push(warning.help("the one before it always jumps, and no jump leads here"));
        }
        was_reached = is_reached;
    }

    let mut settled: FxHashSet<_> =
        function.parameters.iter().map(|input| input.variable).chain([function.result]).collect();
    settled.extend(instructions.iter().filter_map(|instruction| match instruction.statement {
        s::Statement::Increment(variable) => Some(variable),
        ref statement => statement.destination(),
    }));
    for instruction in instructions {
        for variable in instruction.statement.reads().filter(|&variable| settled.insert(variable)) {
            let (name, is_pasted) = (&function.variables[variable], instruction.origin.paste.is_some());
            let subject = if is_pasted { "a local here".to_owned() } else { format!("the local `{name}`") };
            let warning = Diagnostic::warning(
                instruction.origin.span,
                format!("{subject} is read but never set, so it is always 0"),
            );
            let others = function.variables.values().take(1000).map(String::as_str);
            let mut warning = warning
                .help("the inputs are X1, X2 and so on; within a MACRO, all but the parameters are its own");
            // Pure S has no other way to write 0.
            warning.is_misreading = is_pasted || !is_pure_variable(name);
            warnings.push(if warnings.len() < MAX_SHOWN && !is_pasted {
                warning.suggest(name, others)
            } else {
                warning
            });
        }
    }
}
