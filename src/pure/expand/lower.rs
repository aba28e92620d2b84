//! From a function of macro S to a routine over numbers.

mod predicate;
mod primitive;

use std::sync::Arc;

use cranelift_entity::EntityRef;
use murec_runtime::UBig;
use murec_runtime::machine::limits::Limit;

use super::fault::Probe;
use super::routine::{Action, Callee, Label, Routine, Slot, Step, Term};
use super::survey::Coded;
use super::{MacroSet, coding};
use crate::s::{self, FunctionId, Notation, Operand, Statement};

/// A program, and how it is to be expanded.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub program: &'a s::MacroProgram,
    pub coded: &'a Coded,
    pub macros: MacroSet,
    /// Whether the program is the macro set itself.
    pub is_library: bool,
}

/// What a code is modulo 3.
#[derive(Clone, Copy)]
enum Tag {
    Number,
    Name,
    Pair,
}

/// A term, and whether it is a value's code or a plain number.
#[derive(Clone)]
struct Held {
    term: Term,
    is_coded: bool,
}

/// `group` holds the functions whose calls are recursive, in rising order.
pub fn lower(source: Source, id: FunctionId, group: &[FunctionId]) -> Result<Arc<Routine>, Limit> {
    let function = &source.program.functions[id];
    let halt = function.instructions.len();
    let is_named = |variable: &s::Variable| !source.is_library && !function.temporaries.contains(variable);
    let mut routine = Routine {
        function: id,
        steps: Vec::new(),
        // The first labels are those of the function's instructions, and of its halt.
        labels: vec![0; halt + 1],
        slots: function.variables.len(),
        parameters: function.parameters.iter().map(|parameter| parameter.variable.index()).collect(),
        result: function.result.index(),
        named: function.variables.keys().filter(is_named).map(EntityRef::index).collect(),
        keeps_named: false,
    };
    let targets = function.targets();
    for (index, instruction) in function.instructions.iter().enumerate() {
        routine.labels[index] = routine.steps.len();
        let next_scratch = function.variables.len();
        let origin = instruction.origin;
        Lowering { source, function, group, instruction, origin, routine: &mut routine, next_scratch }
            .statement(|label| targets[label])?;
    }
    routine.labels[halt] = routine.steps.len();
    // Whoever steps through `Y <- X` in a program of their own expects to find X as it was.
    routine.keeps_named = function.arity.is_none() && !routine.is_recursive();
    Ok(Arc::new(routine))
}

/// The lowering of one instruction.
struct Lowering<'a> {
    source: Source<'a>,
    function: &'a s::Function,
    group: &'a [FunctionId],
    instruction: &'a s::Instruction,
    origin: s::Origin,
    routine: &'a mut Routine,
    next_scratch: Slot,
}

impl Lowering<'_> {
    fn statement(&mut self, target_of: impl Fn(s::Label) -> Label) -> Result<(), Limit> {
        match self.instruction.statement {
            Statement::Increment(variable) => self.step(variable, Action::Increment),
            Statement::Decrement(variable) => self.step(variable, Action::Decrement),
            Statement::Skip(variable) => self.emit(Action::Skip(variable.index())),
            Statement::Branch(variable, label) => {
                // The code of 0 is 0.
                self.require(&self.variable(variable), Tag::Number);
                self.emit(Action::Branch(variable.index(), target_of(label)));
            }
            Statement::Goto(label) => self.emit(Action::Goto(target_of(label))),
            Statement::Assign(target, ref operand) => self.store(target, self.operand(operand)?),
            Statement::Apply(target, primitive, ref operands) => {
                self.apply(target, primitive, &self.operands(operands)?);
            }
            Statement::Call(target, callee, ref operands) => {
                self.call(target, callee, &self.operands(operands)?)
            }
            Statement::If { predicate, ref operands, answer, target } => {
                self.decide(predicate, &self.operands(operands)?, answer, target_of(target));
            }
            Statement::Undefined(..) => self.fail(),
        }
        Ok(())
    }

    fn step(&mut self, variable: s::Variable, action: fn(Slot) -> Action) {
        let held = self.variable(variable);
        self.require(&held, Tag::Number);
        (0..if held.is_coded { 3 } else { 1 }).for_each(|_| self.emit(action(variable.index())));
    }

    fn call(&mut self, target: s::Variable, id: FunctionId, operands: &[Held]) {
        let callee = &self.source.program.functions[id];
        if callee.notation == Notation::Numeric {
            for operand in operands.iter().filter(|operand| operand.is_coded) {
                self.unless_tagged(operand, Tag::Number, |this| {
                    let probe = Probe::of_head(callee, operands.iter().map(|operand| operand.is_coded));
                    let kept = operands.iter().map(|operand| this.slot(operand.term.clone())).collect();
                    this.emit(Action::Fail(Arc::new(probe), kept));
                });
            }
        }
        let coded = self.source.coded;
        let arguments = operands.iter().zip(&callee.parameters);
        let arguments = arguments
            .map(|(operand, parameter)| self.recode(operand, coded.contains(&(id, parameter.variable))));
        let arguments = arguments.collect();
        self.compute(target, coded.contains(&(id, callee.result)), |this, result| {
            this.emit(match this.group.binary_search(&id) {
                Ok(_) => Action::Recur(result, id, arguments),
                Err(_) => Action::Call(result, Callee::Function(id), arguments),
            });
        });
    }

    // ---- Codes and plain numbers ----

    fn variable(&self, variable: s::Variable) -> Held {
        let is_coded = self.source.coded.contains(&(self.routine.function, variable));
        Held { term: Term::Slot(variable.index()), is_coded }
    }

    fn operand(&self, operand: &Operand) -> Result<Held, Limit> {
        Ok(match operand {
            Operand::Variable(variable) => self.variable(*variable),
            Operand::Constant(value) => match value.as_number() {
                Some(number) => Held { term: Term::Number(number.clone()), is_coded: false },
                None => Held { term: Term::Number(coding::encode(value)?), is_coded: true },
            },
        })
    }

    fn operands(&self, operands: &[Operand]) -> Result<Vec<Held>, Limit> {
        operands.iter().map(|operand| self.operand(operand)).collect()
    }

    /// The code of `held`, or else the plain number that it is known to be.
    fn recode(&mut self, held: &Held, is_coded: bool) -> Term {
        match &held.term {
            term if held.is_coded == is_coded => term.clone(),
            Term::Number(number) if is_coded => Term::Number(number * 3u8),
            term => Term::Slot(self.value_of(recoding(is_coded), [term.clone()])),
        }
    }

    /// The plain number, or an undefined computation.
    fn number(&mut self, held: &Held) -> Term {
        self.require(held, Tag::Number);
        self.recode(held, false)
    }

    fn store(&mut self, target: s::Variable, held: Held) {
        let is_coded = self.variable(target).is_coded;
        if held.is_coded != is_coded && held.term.slot().is_some() {
            return self.use_macro(target.index(), recoding(is_coded), [held.term]);
        }
        let term = self.recode(&held, is_coded);
        self.assign(target.index(), term);
    }

    /// Sets `target` to what `write` puts into the slot that it is given.
    fn compute(&mut self, target: s::Variable, is_coded: bool, write: impl FnOnce(&mut Self, Slot)) {
        if self.variable(target).is_coded == is_coded {
            return write(self, target.index());
        }
        let result = self.scratch();
        write(self, result);
        self.store(target, Held { term: Term::Slot(result), is_coded });
    }

    // ---- Checks ----

    fn require(&mut self, held: &Held, tag: Tag) {
        self.unless_tagged(held, tag, Self::fail);
    }

    fn unless_tagged(&mut self, held: &Held, tag: Tag, otherwise: impl FnOnce(&mut Self)) {
        if held.is_coded || !matches!(tag, Tag::Number) {
            let fits = self.label();
            self.jump_on_tag(held, tag, true, fits);
            otherwise(self);
            self.place(fits);
        }
    }

    fn fail(&mut self) {
        let mut variables: Vec<_> = self.instruction.statement.reads().collect();
        variables.sort();
        variables.dedup();
        let operands: Vec<_> =
            variables.iter().map(|&variable| (variable, self.variable(variable).is_coded)).collect();
        let probe = Probe::of_instruction(self.function, self.instruction, &operands);
        self.emit(Action::Fail(Arc::new(probe), variables.iter().map(|variable| variable.index()).collect()));
    }

    // ---- Steps ----

    fn emit(&mut self, action: Action) {
        self.routine.steps.push(Step { action, origin: self.origin });
        self.origin.is_step = false;
    }

    fn assign(&mut self, target: Slot, term: Term) {
        if term != Term::Slot(target) {
            self.emit(Action::Assign(target, term));
        }
    }

    fn use_macro(&mut self, target: Slot, name: &'static str, arguments: impl Into<Vec<Term>>) {
        self.emit(Action::Call(target, Callee::Macro(name), arguments.into()));
    }

    fn value_of(&mut self, name: &'static str, arguments: impl Into<Vec<Term>>) -> Slot {
        let result = self.scratch();
        self.use_macro(result, name, arguments);
        result
    }

    /// A slot that holds `term`.
    fn slot(&mut self, term: Term) -> Slot {
        let slot = term.slot().unwrap_or_else(|| self.scratch());
        self.assign(slot, term);
        slot
    }

    /// A slot of this instruction's own.
    fn scratch(&mut self) -> Slot {
        self.next_scratch += 1;
        self.routine.slots = self.routine.slots.max(self.next_scratch);
        self.next_scratch - 1
    }

    fn label(&mut self) -> Label {
        self.routine.labels.push(0);
        self.routine.labels.len() - 1
    }

    fn place(&mut self, label: Label) {
        self.routine.labels[label] = self.routine.steps.len();
    }
}

/// The macro that takes a number to its code, or the code of a number back.
pub fn recoding(to_code: bool) -> &'static str {
    if to_code { "number_code" } else { "untag" }
}

fn constant(number: usize) -> Term {
    Term::Number(UBig::from(number))
}
