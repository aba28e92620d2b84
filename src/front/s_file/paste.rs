//! Lowers a program line by line, pasting each `MACRO` where it is used.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::{Body, MacroId, Macros, Statement, numbers};
use crate::front::rec::{Definitions, Local, Lowering, Role, Term};
use crate::front::source::Diagnostic;
use crate::front::source::limits::{MAX_INSTRUCTIONS, MAX_MACRO_DEPTH};
use crate::s::spelling::label_key;
use crate::s::{self, Builder, FunctionId, Label, Notation, Operand, Paste, PasteId, Variable};

#[derive(Clone, Copy, Default)]
enum Measure {
    #[default]
    Unknown,
    Begun,
    /// How many lines and macro uses it has once pasted, and how deeply its uses nest.
    Known {
        size: usize,
        depth: usize,
    },
}

/// Refuses macros that use themselves, and `programs` that would be too long, before anything is pasted.
pub fn check_macros<'a>(
    macros: &Macros,
    programs: impl Iterator<Item = &'a Body>,
) -> Result<(), Box<Diagnostic>> {
    let (mut measures, mut total) = (SecondaryMap::new(), 0usize);
    for id in macros.keys() {
        measures[id] = Measure::Begun;
        measures[id] = measure(&macros[id], macros, &mut measures, 1)?;
    }
    for line in programs.flat_map(|program| &program.lines) {
        if let Some(Statement::Macro(id, _)) = line.statement
            && let Measure::Known { size, .. } = measures[id]
        {
            total = total.saturating_add(size);
            if total > MAX_INSTRUCTIONS {
                let message = format!(
                    "with this macro pasted, the program passes the limit of {MAX_INSTRUCTIONS} instructions"
                );
                return Err(Diagnostic::error(line.span, message)
                    .help("a FUNCTION is called, not pasted")
                    .at_limit()
                    .into());
            }
        }
    }
    Ok(())
}

fn measure(
    body: &Body,
    macros: &Macros,
    measures: &mut SecondaryMap<MacroId, Measure>,
    level: usize,
) -> Result<Measure, Box<Diagnostic>> {
    let (mut total, mut deepest) = (body.lines.len(), 0);
    for line in &body.lines {
        let Some(Statement::Macro(id, ref arguments)) = line.statement else { continue };
        if matches!(measures[id], Measure::Unknown) && level < MAX_MACRO_DEPTH {
            measures[id] = Measure::Begun;
            measures[id] = measure(&macros[id], macros, measures, level + 1)?;
        }
        match measures[id] {
            Measure::Known { size, depth } if level + depth <= MAX_MACRO_DEPTH => {
                (total, deepest) =
                    (total.saturating_add(size).saturating_add(arguments.len() / 16), deepest.max(depth));
            }
            Measure::Begun => {
                let error =
                    Diagnostic::error(line.span, format!("the macro `{}` uses itself", macros[id].name));
                return Err(error
                    .help("a MACRO is pasted, so it cannot be recursive; a FUNCTION can")
                    .into());
            }
            _ => {
                let message =
                    format!("macros use each other more deeply than the limit of {MAX_MACRO_DEPTH} levels");
                return Err(Diagnostic::error(line.span, message).at_limit().into());
            }
        }
    }
    Ok(Measure::Known { size: total, depth: deepest + 1 })
}

/// The function `id`, whose lines are `body`. It stops once its instructions are more than `room`.
pub fn paste(
    definitions: &Definitions,
    (id, body): (FunctionId, &Body),
    macros: &Macros,
    pastes: &mut PrimaryMap<PasteId, Paste>,
    room: usize,
) -> s::Function {
    let definition = &definitions.functions[id];
    let lowering = Lowering::new(definitions, definition.notation, room);
    let frames = Frames { definitions, stack: vec![Frame::new(body, &[], None)] };
    let mut paster = Paster { lowering, frames, macros, pastes };
    paster.lines(body, definition.notation, None);
    let positions = if let Role::Program(positions) = &definition.role { &positions[..] } else { &[] };
    let mut function = paster.lowering.builder.finish(definition.signature(), positions.iter().copied());
    numbers::settle(&mut function, definitions);
    function
}

/// The program, or one use of a macro.
struct Frame<'a> {
    body: &'a Body,
    arguments: &'a [(Local, String)],
    /// Where a macro goes on; the program has none.
    exit: Option<Label>,
    variables: FxHashMap<Local, Variable>,
    labels: FxHashMap<String, Label>,
}

impl<'a> Frame<'a> {
    fn new(body: &'a Body, arguments: &'a [(Local, String)], exit: Option<Label>) -> Frame<'a> {
        Frame { body, arguments, exit, variables: FxHashMap::default(), labels: FxHashMap::default() }
    }
}

struct Frames<'a> {
    definitions: &'a Definitions,
    stack: Vec<Frame<'a>>,
}

impl Frames<'_> {
    fn variable(&mut self, builder: &mut Builder, mut local: Local) -> Variable {
        for frame in self.stack.iter_mut().rev() {
            let position = frame.body.variable_parameters.get(&local);
            if let Some((argument, _)) = position.and_then(|&position| frame.arguments.get(position)) {
                local = *argument;
                continue;
            }
            let name = &self.definitions.locals[local].name;
            let make = || {
                if frame.exit.is_some() { builder.fresh_variable(Some(name)) } else { builder.variable(name) }
            };
            return *frame.variables.entry(local).or_insert_with(make);
        }
        unreachable!("the outermost frame has no parameters")
    }

    fn label(&mut self, builder: &mut Builder, word: &str) -> Label {
        let mut word = word;
        for frame in self.stack.iter_mut().rev() {
            let Some(exit) = frame.exit else { break };
            let key = label_key(word);
            match frame.body.label_parameters.get(&key).and_then(|&position| frame.arguments.get(position)) {
                Some((_, argument)) => word = argument,
                None if frame.body.own_labels.contains(&key) || frame.labels.contains_key(&key) => {
                    return *frame.labels.entry(key).or_insert_with(|| builder.fresh_label());
                }
                None => return exit,
            }
        }
        builder.label(word)
    }
}

struct Paster<'a> {
    lowering: Lowering<'a>,
    frames: Frames<'a>,
    macros: &'a Macros,
    pastes: &'a mut PrimaryMap<PasteId, Paste>,
}

impl<'a> Paster<'a> {
    fn variable(&mut self, local: Local) -> Variable {
        self.frames.variable(&mut self.lowering.builder, local)
    }

    fn label(&mut self, word: &str) -> Label {
        self.frames.label(&mut self.lowering.builder, word)
    }

    fn enter(&mut self, body: &Body, term: &Term, notation: Notation) {
        self.lowering.enter(term, notation, |builder, local| {
            body.variables.contains(&local).then(|| self.frames.variable(builder, local))
        });
    }

    fn lines(&mut self, body: &'a Body, notation: Notation, within: Option<PasteId>) {
        for line in &body.lines {
            for word in &line.labels {
                let label = self.label(word);
                self.lowering.builder.mark(label);
            }
            let Some(statement) = line.statement.as_ref().filter(|_| !self.lowering.builder.is_full()) else {
                continue;
            };
            self.lowering.builder.begin_line(within, line.is_step);
            let statement = match statement {
                Statement::Increment(local) => s::Statement::Increment(self.variable(*local)),
                Statement::Decrement(local) => s::Statement::Decrement(self.variable(*local)),
                Statement::Skip(local) => s::Statement::Skip(self.variable(*local)),
                Statement::Branch(local, word) => {
                    s::Statement::Branch(self.variable(*local), self.label(word))
                }
                Statement::Goto(word) => s::Statement::Goto(self.label(word)),
                Statement::Halt => s::Statement::Goto(self.lowering.builder.fresh_label()),
                Statement::Undefined(gap, locals) => s::Statement::Undefined(
                    *gap,
                    locals.iter().map(|&local| Operand::Variable(self.variable(local))).collect(),
                ),
                Statement::Assign(local, term) => {
                    let result = self.variable(*local);
                    self.enter(body, term, notation);
                    self.lowering.assign(result, term);
                    continue;
                }
                Statement::If(term, word) => {
                    let target = self.label(word);
                    self.enter(body, term, notation);
                    self.lowering.jump_if(term, target);
                    continue;
                }
                Statement::Macro(id, arguments) => {
                    let (used, exit) = (&self.macros[*id], self.lowering.builder.fresh_label());
                    let paste = self.pastes.push(Paste { name: used.name.clone(), span: line.span, within });
                    self.frames.stack.push(Frame::new(used, arguments, Some(exit)));
                    self.lines(used, Notation::Numeric, Some(paste));
                    self.frames.stack.pop();
                    self.lowering.builder.mark(exit);
                    continue;
                }
            };
            self.lowering.builder.emit(statement, line.span);
        }
    }
}
