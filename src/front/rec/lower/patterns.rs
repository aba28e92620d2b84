//! Chooses among a function's equations.
//!
//! Each equation is a row of checks on parts of the arguments. The first check of the first row is made once for
//! all the rows that share it; where these fail, the remaining rows are tried. No row is copied, so the code is
//! never longer than the patterns are.

use std::collections::VecDeque;

use indexmap::IndexSet;
use murec_runtime::UBig;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;
use rustc_hash::FxHashMap;

use super::{Goal, Lowering};
use crate::front::rec::term::{Definition, Equation, Local};
use crate::front::syntax::definition::Pattern;
use crate::s::{Label, Operand, Variable};

/// How many rows that a check rules out may stand between two that share it.
const LOOKAHEAD: usize = 64;

/// An index into the table of [`Path`]s.
type Part = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Path {
    Argument(Variable),
    /// The `Car` or `Cdr` of a part.
    Half(Primitive, Part),
}

#[derive(Clone, Copy, PartialEq)]
enum Demand<'a> {
    IsPair,
    IsNumber,
    Equals(&'a Value),
    /// Of a part that is known to be a number.
    AtLeast(&'a UBig),
    /// Likewise: that it leaves the same remainder by the first number as the second does.
    Congruent(&'a UBig, &'a UBig),
}

struct Row<'a> {
    equation: &'a Equation,
    checks: Vec<(Part, Demand<'a>)>,
    /// Each variable, its part, and the `k` and `a` of `a * t + k`.
    bindings: Vec<(Local, Part, [Option<&'a UBig>; 2])>,
}

struct Matcher<'a, 'b> {
    lowering: &'a mut Lowering<'b>,
    paths: IndexSet<Path>,
    /// The parts that every way to the current instruction has taken out, latest last.
    loaded: indexmap::IndexMap<Part, Variable>,
    goal: Goal,
}

impl Lowering<'_> {
    pub(super) fn equations(&mut self, definition: &Definition, inputs: &[Variable], goal: Goal) {
        let unmatched = self.builder.fresh_label();
        let mut matcher =
            Matcher { lowering: self, paths: IndexSet::new(), loaded: Default::default(), goal };
        let row = |equation| {
            let mut row = Row { equation, checks: Vec::new(), bindings: Vec::new() };
            for (pattern, &input) in equation.patterns.iter().zip(inputs) {
                matcher.flatten(pattern, Path::Argument(input), &mut row);
            }
            row.checks.retain(|(_, demand)| *demand != Demand::IsNumber || !definition.gives_number());
            row
        };
        let rows = definition.equations.iter().map(row).collect();
        matcher.choose(rows, unmatched, definition.span);
        self.builder.place(unmatched);
        self.no_equation(definition, inputs);
    }
}

impl Matcher<'_, '_> {
    fn flatten<'p>(&mut self, pattern: &'p Pattern<Local>, path: Path, row: &mut Row<'p>) {
        let (part, _) = self.paths.insert_full(path);
        match pattern {
            Pattern::Any(local) => row.bindings.extend(local.map(|local| (local, part, [None; 2]))),
            Pattern::Atom(value) => row.checks.push((part, Demand::Equals(value))),
            Pattern::AtLeast(local, least) => {
                row.checks.extend([(part, Demand::IsNumber), (part, Demand::AtLeast(least))]);
                row.bindings.extend(local.map(|local| (local, part, [Some(least), None])));
            }
            Pattern::Multiple { variable, factor, least } => {
                // Below the factor, the remainder shows that the number is large enough.
                let excess = Some(least).filter(|&least| least >= factor);
                row.checks.push((part, Demand::IsNumber));
                row.checks.extend(excess.map(|least| (part, Demand::AtLeast(least))));
                row.checks.push((part, Demand::Congruent(factor, least)));
                row.bindings.extend(variable.map(|local| (local, part, [excess, Some(factor)])));
            }
            Pattern::Pair(halves) => {
                row.checks.push((part, Demand::IsPair));
                self.flatten(&halves[0], Path::Half(Primitive::Car, part), row);
                self.flatten(&halves[1], Path::Half(Primitive::Cdr, part), row);
            }
        }
    }

    /// Runs the first of `rows` that matches, or jumps to `unmatched`.
    fn choose(&mut self, mut rows: VecDeque<Row>, unmatched: Label, span: Span) {
        // For each part, the least number that it can still be.
        let mut least: FxHashMap<Part, UBig> = FxHashMap::default();
        while let Some(first) = rows.front() {
            let Some(&(part, demand)) = first.checks.first() else { return self.run(first) };
            let head = first.equation.head;
            let sharing = take_sharing(&mut rows, (part, demand));
            let [failed, retried] = [(); 2]
                .map(|()| if rows.is_empty() { unmatched } else { self.lowering.builder.fresh_label() });
            let least = least.entry(part).or_default();
            if !matches!(demand, Demand::AtLeast(needed) if needed <= least) {
                self.check(part, demand, failed, head);
            }
            let shared = self.loaded.len();
            self.choose(sharing, retried, span);
            self.loaded.truncate(shared);
            if rows.is_empty() {
                return;
            }
            let is_settled = !self.lowering.builder.is_jumped_to(retried);
            if is_settled && matches!(demand, Demand::Equals(value) if value.as_number() == Some(least)) {
                *least += 1u8;
            }
            self.lowering.builder.place(retried);
            self.lowering.builder.place(failed);
        }
        self.lowering.goto(unmatched, span);
    }

    fn check(&mut self, part: Part, demand: Demand, failed: Label, span: Span) {
        let mut subject = Operand::Variable(self.load(part, None, span));
        let (predicate, other) = match demand {
            Demand::IsPair => return self.lowering.ask(Predicate::IsAtom, [subject], true, failed, span),
            Demand::IsNumber => (Predicate::IsNumber, None),
            Demand::Equals(value) => (Predicate::Equal, Some(value.clone())),
            Demand::AtLeast(least) if least.is_one() => (Predicate::IsNonZero, None),
            Demand::AtLeast(least) => (Predicate::GreaterOrEqual, Some(Value::number(least.clone()))),
            Demand::Congruent(factor, least) => {
                let rest = self.lowering.builder.fresh_variable(None);
                let operands = [subject, Operand::Constant(Value::number(factor.clone()))];
                self.lowering.apply(rest, Primitive::TotalRemainder, operands, span);
                subject = Operand::Variable(rest);
                (Predicate::Equal, Some(Value::number(least % factor)))
            }
        };
        let operands: Vec<Operand> = std::iter::once(subject).chain(other.map(Operand::Constant)).collect();
        self.lowering.ask(predicate, operands, false, failed, span);
    }

    fn load(&mut self, part: Part, name: Option<&str>, span: Span) -> Variable {
        match (self.paths[part], self.loaded.get(&part)) {
            (Path::Argument(variable), _) | (_, Some(&variable)) => variable,
            (Path::Half(half, whole), None) => {
                let whole = Operand::Variable(self.load(whole, None, span));
                let variable = self.lowering.builder.fresh_variable(name);
                self.lowering.apply(variable, half, [whole], span);
                self.loaded.insert(part, variable);
                variable
            }
        }
    }

    fn run(&mut self, row: &Row) {
        let locals = &self.lowering.definitions.locals;
        for &(local, part, amounts) in row.bindings.iter().filter(|(local, ..)| locals[*local].is_used) {
            let (span, is_whole) = (locals[local].span, amounts == [None; 2]);
            let mut value = Operand::Variable(self.load(part, is_whole.then_some(&locals[local].name), span));
            if is_whole {
                self.lowering.values.insert(local, value);
                continue;
            }
            let variable = self.lowering.named_variable(local);
            for (primitive, amount) in [Primitive::Monus, Primitive::TotalQuotient].into_iter().zip(amounts) {
                let Some(amount) = amount else { continue };
                self.lowering.apply(
                    variable,
                    primitive,
                    [value, Operand::Constant(Value::number(amount.clone()))],
                    span,
                );
                value = Operand::Variable(variable);
            }
        }
        self.lowering.value(&row.equation.body, self.goal);
    }
}

/// Takes out the rows that make `check` and can be tried first, and strikes it from them.
fn take_sharing<'a>(rows: &mut VecDeque<Row<'a>>, check: (Part, Demand)) -> VecDeque<Row<'a>> {
    let (mut sharing, mut skipped) = (VecDeque::new(), 0);
    while let Some(row) = rows.get_mut(skipped).filter(|_| skipped <= LOOKAHEAD) {
        if let Some(index) = row.checks.iter().position(|other| *other == check) {
            row.checks.remove(index);
            sharing.extend(rows.remove(skipped));
        } else if row.checks.iter().any(|&(part, demand)| part == check.0 && exclude(demand, check.1)) {
            skipped += 1;
        } else {
            break;
        }
    }
    sharing
}

/// Whether no value meets both demands.
fn exclude(one: Demand, other: Demand) -> bool {
    match (one, other) {
        (Demand::Equals(value), demand) | (demand, Demand::Equals(value)) => match demand {
            Demand::IsPair => true,
            Demand::IsNumber => value.as_number().is_none(),
            Demand::Equals(other) => value != other,
            Demand::AtLeast(least) => value.as_number().is_none_or(|number| number < least),
            Demand::Congruent(factor, least) => {
                value.as_number().is_none_or(|number| number % factor != least % factor)
            }
        },
        _ => (one == Demand::IsPair) != (other == Demand::IsPair),
    }
}
