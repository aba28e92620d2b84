//! Takes terms apart into instructions of macro S.
//!
//! A term is lowered in one of three ways: to an operand, into a given variable, or as a test that jumps. The
//! last two end in jumps, and the builder drops those that only go to the next instruction.

mod loops;
mod patterns;

use murec_runtime::machine::operation::{Gap, Predicate, Primitive};
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;
use rustc_hash::FxHashMap;

use super::term::{Definitions, Kind, Local, Operation, Role, Term, truth};
use crate::s::{Builder, Function, FunctionId, Label, Notation, Operand, Statement, Variable};

/// How a primitive recursion is run. The outcomes are the same.
#[derive(Clone, Copy, PartialEq)]
pub enum Recursion {
    AsLoop,
    TopDown,
}

/// The instructions of a function defined by equations. It stops once they are more than `room`.
pub fn lower(definitions: &Definitions, id: FunctionId, recursion: Recursion, room: usize) -> Function {
    let definition = &definitions.functions[id];
    let positions = 0..definition.arity.unwrap_or_default();
    let mut lowering = Lowering::new(definitions, definition.notation, room);
    let inputs: Vec<Variable> = positions.clone().map(|position| lowering.builder.input(position)).collect();
    if definition.gives_number() && definition.takes_functions() {
        for position in positions.clone().filter(|position| !definition.functional.contains(position)) {
            let input = inputs[position];
            lowering.apply(input, Primitive::RequireNumber, [Operand::Variable(input)], definition.span);
        }
    }
    let (result, halt) = (lowering.builder.variable("Y"), lowering.builder.fresh_label());
    let goal = Goal { result, exit: halt };
    match definition.counting.as_ref().filter(|_| recursion == Recursion::AsLoop) {
        Some(counting) => lowering.counting_loop(definition, counting, &inputs, goal),
        None => lowering.equations(definition, &inputs, goal),
    }
    lowering.builder.place(halt);
    lowering.builder.finish(definition.signature(), positions)
}

pub struct Lowering<'a> {
    pub builder: Builder,
    definitions: &'a Definitions,
    notation: Notation,
    values: FxHashMap<Local, Operand>,
}

/// Where a value goes, and where the computation goes on. `result` is set last, so the term may read it.
#[derive(Clone, Copy)]
struct Goal {
    result: Variable,
    exit: Label,
}

impl<'a> Lowering<'a> {
    pub fn new(definitions: &'a Definitions, notation: Notation, room: usize) -> Lowering<'a> {
        Lowering { builder: Builder::new(room), definitions, notation, values: FxHashMap::default() }
    }

    /// Says where the variables of an S form are kept, and in which notation the form is.
    pub fn enter(
        &mut self,
        term: &Term,
        notation: Notation,
        mut variable: impl FnMut(&mut Builder, Local) -> Option<Variable>,
    ) {
        self.notation = notation;
        term.walk(&mut |part| {
            let kept = part
                .as_local()
                .and_then(|local| Some((local, Operand::Variable(variable(&mut self.builder, local)?))));
            self.values.extend(kept);
        });
    }

    /// `result <- term`
    pub fn assign(&mut self, result: Variable, term: &Term) {
        let exit = self.builder.fresh_label();
        self.value(term, Goal { result, exit });
        self.builder.place(exit);
    }

    /// `IF term GOTO target`
    pub fn jump_if(&mut self, term: &Term, target: Label) {
        self.jump_on(term, true, target);
    }

    fn jump_on(&mut self, term: &Term, answer: bool, target: Label) {
        let next = self.builder.fresh_label();
        if answer {
            self.test(term, target, next)
        } else {
            self.test(term, next, target)
        }
        self.builder.place(next);
    }

    fn goto(&mut self, target: Label, span: Span) {
        self.builder.emit(Statement::Goto(target), span);
    }

    fn apply(
        &mut self,
        result: Variable,
        primitive: Primitive,
        operands: impl Into<Vec<Operand>>,
        span: Span,
    ) {
        self.builder.emit(Statement::Apply(result, primitive, operands.into()), span);
    }

    fn ask(
        &mut self,
        predicate: Predicate,
        operands: impl Into<Vec<Operand>>,
        answer: bool,
        target: Label,
        span: Span,
    ) {
        self.builder.emit(Statement::If { predicate, operands: operands.into(), answer, target }, span);
    }

    fn set(&mut self, result: Variable, value: Value, span: Span) {
        self.builder.emit(Statement::Assign(result, Operand::Constant(value)), span);
    }

    fn named_variable(&mut self, local: Local) -> Variable {
        let variable = self.builder.fresh_variable(Some(&self.definitions.locals[local].name));
        self.values.insert(local, Operand::Variable(variable));
        variable
    }

    fn operand(&mut self, term: &Term) -> Operand {
        match &term.kind {
            Kind::Constant(value) => Operand::Constant(value.clone()),
            Kind::Variable { local, .. } => self.values[local].clone(),
            _ => {
                let temporary = self.builder.fresh_variable(None);
                self.assign(temporary, term);
                Operand::Variable(temporary)
            }
        }
    }

    fn operands(&mut self, terms: &[Term]) -> Vec<Operand> {
        terms.iter().map(|term| self.operand(term)).collect()
    }

    fn bind(&mut self, bindings: &[(Local, Term)]) {
        for (local, value) in bindings {
            if value.as_local().is_some() {
                let operand = self.operand(value);
                self.values.insert(*local, operand);
            } else {
                let variable = self.named_variable(*local);
                self.assign(variable, value);
            }
        }
    }

    fn value(&mut self, term: &Term, goal: Goal) {
        let span = term.span;
        match &term.kind {
            _ if self.builder.is_full() => {}
            Kind::Conditional(clauses) => {
                return self.conditional(clauses, span, |this, result| this.value(result, goal));
            }
            Kind::Let(bindings, body) => {
                self.bind(bindings);
                return self.value(body, goal);
            }
            Kind::And(parts) | Kind::Or(parts) if self.notation == Notation::Symbolic && !is_answer(term) => {
                let (last, first) = parts.split_last().expect("a chain has operands");
                let (answer, decided) = (matches!(term.kind, Kind::Or(_)), self.builder.fresh_label());
                first.iter().for_each(|part| self.jump_on(part, answer, decided));
                self.value(last, goal);
                return self.answer(decided, answer, goal, span);
            }
            _ if term.is_test() => {
                let (yes, no) = (self.builder.fresh_label(), self.builder.fresh_label());
                self.test(term, yes, no);
                self.answer(yes, true, goal, span);
                return self.answer(no, false, goal, span);
            }
            Kind::Bounded(bounded) => return self.bounded_value(bounded, goal, span),
            Kind::Apply(operation, terms) => {
                let operands = self.operands(terms);
                self.operation(goal.result, operation, operands, span);
            }
            Kind::Call(callee, terms) => {
                let mut operands = self.operands(terms);
                if let Role::Program(positions) = &self.definitions.functions[*callee].role {
                    operands = positions
                        .iter()
                        .map(|&position| operands.get(position).cloned().unwrap_or(number(0)))
                        .collect();
                }
                self.builder.emit(Statement::Call(goal.result, *callee, operands), span);
            }
            Kind::Constant(_) | Kind::Variable { .. } => {
                let operand = self.operand(term);
                self.builder.emit(Statement::Assign(goal.result, operand), span);
            }
            _ => unreachable!("closure conversion leaves no functional arguments"),
        }
        self.goto(goal.exit, span);
    }

    /// At `label`, gives a truth value.
    fn answer(&mut self, label: Label, holds: bool, goal: Goal, span: Span) {
        self.builder.place(label);
        self.set(goal.result, truth(holds, self.notation), span);
        self.goto(goal.exit, span);
    }

    /// Lowers each clause's result with `conclude`, which must end in a jump.
    fn conditional(&mut self, clauses: &[[Term; 2]], span: Span, mut conclude: impl FnMut(&mut Self, &Term)) {
        for [test, result] in clauses {
            let next = self.builder.fresh_label();
            self.jump_on(test, false, next);
            conclude(self, result);
            self.builder.place(next);
        }
        self.builder.emit(Statement::Undefined(Gap::NoClause, Vec::new()), span);
    }

    fn operation(&mut self, result: Variable, operation: &Operation, mut operands: Vec<Operand>, span: Span) {
        match operation {
            Operation::Primitive(Primitive::Godel) | Operation::Fold(Primitive::Multiply)
                if operands.is_empty() =>
            {
                self.set(result, Value::number(1u8), span);
            }
            Operation::Fold(_) if operands.is_empty() => self.set(result, Value::number(0u8), span),
            Operation::List if operands.is_empty() => self.set(result, Value::nil(), span),
            Operation::Fold(_) if operands.len() == 1 => {
                self.apply(result, Primitive::RequireNumber, operands, span)
            }
            Operation::Primitive(primitive) => self.apply(result, *primitive, operands, span),
            Operation::Successor => self.apply(result, Primitive::Add, [operands.remove(0), number(1)], span),
            Operation::Predecessor => {
                self.apply(result, Primitive::Subtract, [operands.remove(0), number(1)], span)
            }
            Operation::Fold(primitive) => {
                let first = operands.remove(0);
                self.chain(result, first, operands.into_iter(), span, |so_far, next| {
                    (*primitive, vec![so_far, next])
                });
            }
            Operation::List => {
                let (end, items) = (Operand::Constant(Value::nil()), operands.into_iter().rev());
                self.chain(result, end, items, span, |rest, item| (Primitive::Cons, vec![item, rest]));
            }
            Operation::Path(letters) => {
                let half = |whole, letter| {
                    (if letter == b'a' { Primitive::Car } else { Primitive::Cdr }, vec![whole])
                };
                self.chain(result, operands.remove(0), letters.bytes().rev(), span, half);
            }
            Operation::Predicate(_) | Operation::Null => unreachable!("tests are lowered to jumps"),
        }
    }

    /// One operation for each of `items`, each on the result of the one before.
    fn chain<T>(
        &mut self,
        result: Variable,
        mut so_far: Operand,
        items: impl Iterator<Item = T>,
        span: Span,
        link: impl Fn(Operand, T) -> (Primitive, Vec<Operand>),
    ) {
        let mut items = items.peekable();
        while let Some(item) = items.next().filter(|_| !self.builder.is_full()) {
            let into = if items.peek().is_some() { self.builder.fresh_variable(None) } else { result };
            let (primitive, operands) = link(so_far, item);
            self.apply(into, primitive, operands, span);
            so_far = Operand::Variable(into);
        }
    }

    fn test(&mut self, term: &Term, yes: Label, no: Label) {
        let span = term.span;
        if let Some(holds) = term.as_truth(self.notation) {
            return self.goto(if holds { yes } else { no }, span);
        }
        let (predicate, operands) = match &term.kind {
            Kind::Not(inner) => return self.test(inner, no, yes),
            Kind::And(parts) | Kind::Or(parts) => {
                let (last, first) = parts.split_last().expect("a chain has operands");
                let is_or = matches!(term.kind, Kind::Or(_));
                first.iter().for_each(|part| self.jump_on(part, is_or, if is_or { yes } else { no }));
                return self.test(last, yes, no);
            }
            Kind::Conditional(clauses) => {
                return self.conditional(clauses, span, |this, result| this.test(result, yes, no));
            }
            Kind::Let(bindings, body) => {
                self.bind(bindings);
                return self.test(body, yes, no);
            }
            Kind::Bounded(bounded) if term.is_test() => return self.quantified(bounded, yes, no, span),
            Kind::Apply(Operation::Predicate(predicate), terms) => (*predicate, self.operands(terms)),
            Kind::Apply(Operation::Null, terms) => {
                (Predicate::Equal, vec![self.operand(&terms[0]), Operand::Constant(Value::nil())])
            }
            _ if self.notation == Notation::Numeric => (Predicate::IsNonZero, vec![self.operand(term)]),
            _ => (Predicate::IsTrue, vec![self.operand(term)]),
        };
        self.ask(predicate, operands, true, yes, span);
        self.goto(no, span);
    }
}

/// Whether a symbolic term can give nothing but `T` or `F`, without a call.
fn is_answer(term: &Term) -> bool {
    match &term.kind {
        Kind::And(parts) | Kind::Or(parts) => parts.last().is_some_and(is_answer),
        _ => term.is_test(),
    }
}

fn number(number: u8) -> Operand {
    Operand::Constant(Value::number(number))
}
