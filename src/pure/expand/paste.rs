//! Pastes templates into each other, and gives their variables and labels the names of pure S.

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use murec_runtime::machine::place::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::template::{Item, ItemKind, RESULT, Site, Template, TemplateId, Templates};
use super::{Binding, Failure, Frame, FrameId, FrameKind, MacroSet, Origin};
use crate::pure::{Instruction, Label, Statement, Variable};
use crate::s;

/// The local of every `GOTO`. It only grows, so they can all share it.
const JUMP_LOCAL: usize = 0;

#[derive(Default)]
pub struct Pasted {
    pub instructions: Vec<Instruction>,
    pub origins: Vec<Origin>,
    pub frames: PrimaryMap<FrameId, Frame>,
    /// By the first instruction of the loop.
    pub failures: FxHashMap<usize, Failure>,
}

/// A template that is being pasted.
struct Use<'a> {
    items: std::slice::Iter<'a, Item>,
    variables: Vec<Variable>,
    first_label: usize,
    frames: Vec<FrameId>,
    site: Site,
    /// The locals from this one on are free again when it ends.
    first_local: usize,
}

#[derive(Default)]
struct Paster {
    pasted: Pasted,
    /// The `Z`s that the entry names itself.
    reserved: FxHashSet<Variable>,
    /// The other `Z`s in order, as far as they were needed.
    locals: Vec<Variable>,
    next_local: usize,
    /// Where each label stands.
    positions: Vec<u32>,
    /// Each branch and its label.
    jumps: Vec<(u32, u32)>,
    interned: FxHashMap<(Option<FrameId>, Arc<str>, Span), FrameId>,
    is_step: bool,
}

pub fn paste(templates: &Templates, whole: TemplateId, entry: &s::Function, macros: MacroSet) -> Pasted {
    let mut paster = Paster { next_local: JUMP_LOCAL + 1, ..Paster::default() };
    let variables = paster.outermost_variables(&templates[whole], entry);
    let mut uses = vec![paster.begin(&templates[whole], variables, None, Site { span: entry.span, step: 0 })];
    let (goto, undefined) = (Arc::from("GOTO"), Arc::from("undefined"));
    while let Some(current) = uses.last_mut() {
        let Some(item) = current.items.next() else {
            // A lean macro leaves its locals 0, so the next can have them.
            if macros == MacroSet::Lean {
                paster.next_local = current.first_local;
            }
            uses.pop();
            continue;
        };
        let (site, frame) = (item.site.unwrap_or(current.site), current.frames[item.scope]);
        let variables = &current.variables;
        paster.is_step |= item.is_step;
        match item.kind {
            ItemKind::Label(label) => paster.positions[current.first_label + label] = paster.position(),
            ItemKind::Increment(local) => paster.emit(variables[local], Statement::Increment, site, frame),
            ItemKind::Decrement(local) => paster.emit(variables[local], Statement::Decrement, site, frame),
            ItemKind::Skip(local) => paster.emit(variables[local], Statement::Skip, site, frame),
            ItemKind::Branch(local, label) => {
                paster.branch(variables[local], current.first_label + label, site, frame)
            }
            ItemKind::Goto(label) => paster.goto(&goto, current.first_label + label, site, frame),
            ItemKind::Fail(ref probe, ref locals) => {
                let operands = locals.iter().map(|&local| variables[local]).collect();
                paster
                    .pasted
                    .failures
                    .insert(paster.position() as usize, Failure { probe: probe.clone(), operands });
                paster.positions.push(paster.position());
                paster.goto(&undefined, paster.positions.len() - 1, site, frame);
            }
            ItemKind::Use(template, ref shared) => {
                let shared = shared.iter().map(|&local| Some(variables[local])).collect();
                uses.push(paster.begin(&templates[template], shared, Some(frame), site));
            }
        }
    }
    paster.name_labels()
}

impl Paster {
    /// The entry keeps every name that pure S has.
    fn outermost_variables(&mut self, template: &Template, entry: &s::Function) -> Vec<Option<Variable>> {
        let mut variables = vec![None; template.variables];
        for (name, local, _) in &template.scopes[0].variables {
            variables[*local] = Variable::local_named(name);
        }
        variables[RESULT] = Some(Variable::Y);
        for (variable, parameter) in variables[RESULT + 1..].iter_mut().zip(&entry.parameters) {
            *variable = Some(Variable::input(parameter.position));
        }
        self.reserved = variables.iter().flatten().copied().collect();
        variables
    }

    /// The variables that `given` leaves out are taken from the free locals.
    fn begin<'a>(
        &mut self,
        template: &'a Template,
        given: Vec<Option<Variable>>,
        parent: Option<FrameId>,
        site: Site,
    ) -> Use<'a> {
        let first_local = self.next_local;
        let variable = |local| {
            given.get(local).copied().flatten().unwrap_or_else(|| {
                self.next_local += 1;
                self.local(self.next_local - 1)
            })
        };
        let variables: Vec<_> = (0..template.variables).map(variable).collect();
        let mut frames = Vec::new();
        for scope in &template.scopes {
            let bind = |(index, (name, local, is_coded)): (usize, &(Arc<str>, usize, bool))| Binding {
                name: name.clone(),
                variable: variables[*local],
                is_coded: *is_coded,
                slot: scope.routine.as_ref().and_then(|routine| routine.named.get(index).copied()),
            };
            frames.push(self.intern(Frame {
                name: scope.name.clone(),
                kind: scope.kind,
                span: scope.span.unwrap_or(site.span),
                parent: frames.get(scope.parent).copied().or(parent),
                variables: scope.variables.iter().enumerate().map(bind).collect(),
                routine: scope.routine.clone(),
            }));
        }
        let first_label = self.positions.len();
        self.positions.resize(first_label + template.labels, 0);
        Use { items: template.items.iter(), variables, first_label, frames, site, first_local }
    }

    fn local(&mut self, index: usize) -> Variable {
        while self.locals.len() <= index {
            let mut candidates = std::iter::successors(
                Some(self.locals.last().map_or(Variable::FIRST_LOCAL, |last| last.next_of_its_kind())),
                |local| Some(local.next_of_its_kind()),
            );
            self.locals.extend(candidates.find(|local| !self.reserved.contains(local)));
        }
        self.locals[index]
    }

    fn intern(&mut self, frame: Frame) -> FrameId {
        let key = (frame.parent, frame.name.clone(), frame.span);
        *self.interned.entry(key).or_insert_with(|| self.pasted.frames.push(frame))
    }

    fn position(&self) -> u32 {
        self.pasted.instructions.len() as u32
    }

    fn goto(&mut self, name: &Arc<str>, label: usize, site: Site, parent: FrameId) {
        let (name, kind) = (name.clone(), FrameKind::Library);
        let frame = self.intern(Frame {
            name,
            kind,
            span: site.span,
            parent: Some(parent),
            variables: Vec::new(),
            routine: None,
        });
        let variable = self.local(JUMP_LOCAL);
        self.emit(variable, Statement::Increment, site, frame);
        self.branch(variable, label, site, frame);
    }

    /// The statement is set when the labels are named.
    fn branch(&mut self, variable: Variable, label: usize, site: Site, frame: FrameId) {
        self.jumps.push((self.position(), label as u32));
        self.emit(variable, Statement::Skip, site, frame);
    }

    fn emit(&mut self, variable: Variable, statement: Statement, site: Site, frame: FrameId) {
        self.pasted.instructions.push(Instruction { label: None, variable, statement });
        let is_step = std::mem::take(&mut self.is_step);
        self.pasted.origins.push(Origin { span: site.span, frame, is_step, step: site.step });
    }

    /// Labels the targets of jumps `A1, B1, ...` from the top. The halt has the next label.
    fn name_labels(mut self) -> Pasted {
        let target = |&(_, label): &(u32, u32)| self.positions[label as usize] as usize;
        let mut targets: Vec<_> = self.jumps.iter().map(target).collect();
        targets.sort_unstable();
        targets.dedup();
        for jump in &self.jumps {
            let label = Label::at(targets.partition_point(|&earlier| earlier < target(jump)));
            self.pasted.instructions[jump.0 as usize].statement = Statement::Branch(label);
            if let Some(instruction) = self.pasted.instructions.get_mut(target(jump)) {
                instruction.label = Some(label);
            }
        }
        self.pasted
    }
}
