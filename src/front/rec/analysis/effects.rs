//! Whether a term can be undefined or run forever, and whether it can do so before it uses a given variable.

use cranelift_entity::SecondaryMap;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::value::Value;
use rustc_hash::FxHashMap;

use super::coverage::{self, Domain};
use super::{Class, Programs};
use crate::front::rec::term::{Definitions, Kind, Local, Operation, Term};
use crate::front::syntax::definition::Pattern;
use crate::front::syntax::form::{Bounded, Quantifier};
use crate::s::{self, FunctionId, Notation, Statement};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Sort {
    Number,
    Truth,
    #[default]
    Any,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Effects {
    pub may_fault: bool,
    pub may_diverge: bool,
}

/// What is known of evaluating a term.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub sort: Sort,
    pub effects: Effects,
    /// Whether it gives no value without using the watched variable.
    pub always_uses: bool,
    /// What may happen before the first use.
    pub before_use: Effects,
}

/// The facts of each function's calls: with any arguments, and with numbers.
pub type Summaries = SecondaryMap<FunctionId, [Facts; 2]>;

/// Summarises functions that call each other: assumes the best of them, and weakens that until it holds.
pub fn summarise(
    definitions: &Definitions,
    programs: &Programs,
    members: &[FunctionId],
    classes: &SecondaryMap<FunctionId, Class>,
    summaries: &mut Summaries,
) {
    for takes_numbers in [false, true] {
        let slot = usize::from(takes_numbers);
        let assume = |summaries: &mut Summaries, id: FunctionId, sort, may_fault| {
            let sort = if definitions.functions[id].gives_number() { Sort::Number } else { sort };
            let may_diverge = matches!(classes[id], Class::General(..));
            // What holds for any arguments holds for numbers, until more is known.
            summaries[id][slot..].fill(Facts::doing(sort, Effects { may_fault, may_diverge }));
        };
        let mut may_fault = false;
        let mut sorts = [Sort::Number, Sort::Truth, Sort::Any].into_iter().peekable();
        while let Some(&sort) = sorts.peek() {
            members.iter().for_each(|&id| assume(summaries, id, sort, may_fault));
            let found =
                members.iter().map(|&id| (id, facts_of(definitions, programs, summaries, id, takes_numbers)));
            let (mut fits, mut faults) = (true, false);
            for (id, facts) in found {
                fits &= sort == Sort::Any || definitions.functions[id].gives_number() || facts.sort == sort;
                faults |= facts.effects.may_fault;
            }
            match (fits, faults && !may_fault) {
                (false, _) => _ = sorts.next(),
                (true, true) => may_fault = true,
                (true, false) => break,
            }
        }
    }
}

fn facts_of(
    definitions: &Definitions,
    programs: &Programs,
    summaries: &Summaries,
    id: FunctionId,
    takes_numbers: bool,
) -> Facts {
    let definition = &definitions.functions[id];
    let is_pure = |instruction: &s::Instruction| {
        use Statement::*;
        matches!(instruction.statement, Increment(_) | Decrement(_) | Skip(_) | Branch(..) | Goto(_))
    };
    match &programs[id] {
        _ if definition.gives_number() && !takes_numbers => Facts::faulting(Sort::Number, true),
        Some(program) => {
            Facts::faulting(Sort::Any, !takes_numbers || !program.instructions.iter().all(is_pure))
        }
        None => {
            let mut survey = Survey::new(definitions, summaries, definition.notation);
            let mut facts = None;
            for equation in &definition.equations {
                for pattern in equation.patterns.iter().filter(|_| takes_numbers) {
                    if let Pattern::Any(Some(local)) = pattern {
                        survey.sorts.insert(*local, Sort::Number);
                    }
                }
                let body = survey.term(&equation.body);
                facts = Some(facts.map_or(body, |facts: Facts| facts.or(body)));
            }
            let domain = if takes_numbers { Domain::Numbers } else { Domain::Values };
            Facts::faulting(Sort::Any, !coverage::is_complete(definition, domain))
                .then(facts.unwrap_or_default())
        }
    }
}

impl Effects {
    fn and(self, other: Effects) -> Effects {
        Effects {
            may_fault: self.may_fault || other.may_fault,
            may_diverge: self.may_diverge || other.may_diverge,
        }
    }
}

impl Facts {
    fn doing(sort: Sort, effects: Effects) -> Facts {
        Facts { sort, effects, always_uses: false, before_use: effects }
    }

    fn faulting(sort: Sort, may_fault: bool) -> Facts {
        Facts::doing(sort, Effects { may_fault, may_diverge: false })
    }

    fn then(self, next: Facts) -> Facts {
        Facts {
            sort: next.sort,
            effects: self.effects.and(next.effects),
            always_uses: self.always_uses || next.always_uses,
            before_use: if self.always_uses { self.before_use } else { self.before_use.and(next.before_use) },
        }
    }

    fn or(self, other: Facts) -> Facts {
        Facts {
            sort: if self.sort == other.sort { self.sort } else { Sort::Any },
            effects: self.effects.and(other.effects),
            always_uses: self.always_uses && other.always_uses,
            before_use: self.before_use.and(other.before_use),
        }
    }

    /// Followed by a check that the value is of this sort.
    fn requiring(self, sort: Sort) -> Facts {
        self.then(Facts::faulting(sort, self.sort != sort))
    }
}

pub struct Survey<'a> {
    definitions: &'a Definitions,
    summaries: &'a Summaries,
    notation: Notation,
    pub sorts: FxHashMap<Local, Sort>,
    pub watched: Option<Local>,
}

impl<'a> Survey<'a> {
    pub fn new(definitions: &'a Definitions, summaries: &'a Summaries, notation: Notation) -> Survey<'a> {
        Survey { definitions, summaries, notation, sorts: FxHashMap::default(), watched: None }
    }

    fn answer(&self) -> Sort {
        if self.notation == Notation::Numeric { Sort::Number } else { Sort::Truth }
    }

    fn test(&mut self, term: &Term) -> Facts {
        self.term(term).requiring(self.answer())
    }

    pub fn term(&mut self, term: &Term) -> Facts {
        let plain = |sort| Facts::faulting(sort, false);
        match &term.kind {
            Kind::Constant(value) if value.as_number().is_some() => plain(Sort::Number),
            Kind::Constant(value) if [true, false].map(Value::truth).contains(value) => plain(Sort::Truth),
            Kind::Constant(_) | Kind::Function(_) | Kind::Invoke { .. } => plain(Sort::Any),
            Kind::Variable { local, .. } => {
                let is_number = self.definitions.locals[*local].is_number;
                let sort =
                    if is_number { Sort::Number } else { self.sorts.get(local).copied().unwrap_or_default() };
                Facts { always_uses: self.watched == Some(*local), ..plain(sort) }
            }
            Kind::Apply(operation, operands) => {
                let (facts, sort) = self.sequence(operands);
                facts.then(self.operation(operation, operands, sort))
            }
            Kind::Call(callee, arguments) => {
                let (facts, sort) = self.sequence(arguments);
                facts.then(self.summaries[*callee][usize::from(sort == Sort::Number)])
            }
            Kind::Not(inner) => self.test(inner),
            Kind::And(parts) | Kind::Or(parts) => {
                let decided = plain(self.answer());
                let tests: Vec<Facts> = parts.iter().map(|part| self.test(part)).collect();
                tests.into_iter().rev().reduce(|rest, first| first.then(decided.or(rest))).unwrap_or_default()
            }
            Kind::Conditional(clauses) => {
                let notation = self.notation;
                let facts = |[test, result]: &[Term; 2]| {
                    (test.as_truth(notation), self.test(test), self.term(result))
                };
                let clauses: Vec<_> = clauses.iter().map(facts).collect();
                let choose =
                    |rest: Option<Facts>, (truth, test, result): (Option<bool>, Facts, Facts)| match truth {
                        Some(true) => Some(result),
                        _ => Some(test.then(result.or(rest.unwrap_or(Facts::faulting(result.sort, true))))),
                    };
                clauses.into_iter().rev().fold(None, choose).unwrap_or_default()
            }
            Kind::Let(bindings, body) => {
                let mut facts = Facts::default();
                for (local, value) in bindings {
                    facts = facts.then(self.term(value));
                    self.sorts.insert(*local, facts.sort);
                }
                facts.then(self.term(body))
            }
            Kind::Bounded(bounded) => {
                self.bounded(bounded, if term.is_test() { self.answer() } else { Sort::Number })
            }
        }
    }

    /// The facts of evaluating `terms` in order, and the sort that they all have.
    fn sequence(&mut self, terms: &[Term]) -> (Facts, Sort) {
        let (mut facts, mut common) = (Facts::default(), None);
        for term in terms {
            facts = facts.then(self.term(term));
            common = Some(if common.is_none_or(|sort| sort == facts.sort) { facts.sort } else { Sort::Any });
        }
        (facts, common.unwrap_or(Sort::Number))
    }

    fn bounded(&mut self, bounded: &Bounded<Local, Term>, sort: Sort) -> Facts {
        let bounds = bounded
            .bounds()
            .fold(Facts::default(), |facts, bound| facts.then(self.term(bound).requiring(Sort::Number)));
        let body = match bounded.operator {
            Quantifier::Sum | Quantifier::Product => self.term(&bounded.body).requiring(Sort::Number),
            _ => self.test(&bounded.body),
        };
        let may_be_empty = bounded.from.is_some() || bounded.to.as_ref().is_some_and(|to| to.is_left_out);
        let search = Facts::doing(sort, Effects { may_fault: false, may_diverge: bounded.to.is_none() });
        bounds.then(if may_be_empty { body.or(Facts::default()) } else { body }).then(search)
    }

    /// The operation itself, on operands that are all of the sort `given`.
    fn operation(&self, operation: &Operation, operands: &[Term], given: Sort) -> Facts {
        use Primitive::*;
        let needs_numbers = |sort| Facts::faulting(sort, given != Sort::Number);
        let constant = operands.get(1).and_then(Term::as_number);
        let is_nonzero =
            matches!(operands.first(), Some(Term { kind: Kind::Variable { is_nonzero: true, .. }, .. }));
        match operation {
            Operation::List | Operation::Primitive(Cons) => Facts::faulting(Sort::Any, false),
            Operation::Path(_) | Operation::Primitive(Car | Cdr | Concat | Explode) => {
                Facts::faulting(Sort::Any, true)
            }
            Operation::Primitive(Enum) => needs_numbers(Sort::Any),
            Operation::Primitive(TruthToNumber) => {
                Facts::faulting(if given == Sort::Any { given } else { Sort::Number }, false)
            }
            Operation::Predecessor if is_nonzero => needs_numbers(Sort::Number),
            Operation::Primitive(Subtract) if is_nonzero && constant.is_some_and(|one| one.is_one()) => {
                needs_numbers(Sort::Number)
            }
            Operation::Primitive(Quotient | Remainder)
                if constant.is_some_and(|divisor| !divisor.is_zero()) =>
            {
                needs_numbers(Sort::Number)
            }
            Operation::Predecessor | Operation::Primitive(Subtract | Quotient | Remainder | Index) => {
                Facts::faulting(Sort::Number, true)
            }
            Operation::Primitive(Phi) => {
                Facts::doing(Sort::Number, Effects { may_fault: true, may_diverge: true })
            }
            Operation::Primitive(_) | Operation::Fold(_) | Operation::Successor => {
                needs_numbers(Sort::Number)
            }
            Operation::Null
            | Operation::Predicate(
                Predicate::Equal | Predicate::IsAtom | Predicate::IsName | Predicate::IsNumber,
            ) => Facts::faulting(self.answer(), false),
            Operation::Predicate(_) => needs_numbers(self.answer()),
        }
    }
}
