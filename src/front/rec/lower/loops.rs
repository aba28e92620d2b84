//! Bounded operators and primitive recursion, as loops that test for their exit at the bottom.

use murec_runtime::machine::operation::{Gap, Predicate, Primitive};
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;

use super::{Goal, Lowering, number};
use crate::front::rec::term::{Counting, Definition, Local, Term};
use crate::front::syntax::definition::Pattern;
use crate::front::syntax::form::{Bound, Bounded, Quantifier};
use crate::s::{Label, Operand, Statement, Variable};

impl Lowering<'_> {
    /// `sum`, `prod`, `min` or `max`.
    pub(super) fn bounded_value(&mut self, bounded: &Bounded<Local, Term>, goal: Goal, span: Span) {
        let (body, done) = (&bounded.body, self.builder.fresh_label());
        let total = self.builder.fresh_variable(None);
        self.set(total, Value::number(bounded.operator == Quantifier::Product), span);
        self.count(bounded, done, span, |this, counter| match bounded.operator {
            Quantifier::Sum | Quantifier::Product => {
                let primitive =
                    if bounded.operator == Quantifier::Sum { Primitive::Add } else { Primitive::Multiply };
                let item = this.operand(body);
                this.apply(total, primitive, [Operand::Variable(total), item], body.span);
            }
            _ => {
                let next = this.builder.fresh_label();
                this.jump_on(body, false, next);
                let is_min = bounded.operator == Quantifier::Min;
                this.builder.emit(
                    Statement::Assign(if is_min { goal.result } else { total }, Operand::Variable(counter)),
                    span,
                );
                if is_min {
                    this.goto(goal.exit, span);
                }
                this.builder.place(next);
            }
        });
        self.builder.place(done);
        self.builder.emit(Statement::Assign(goal.result, Operand::Variable(total)), span);
        self.goto(goal.exit, span);
    }

    /// `forall` or `exists`.
    pub(super) fn quantified(&mut self, bounded: &Bounded<Local, Term>, yes: Label, no: Label, span: Span) {
        let deciding = bounded.operator == Quantifier::Exists;
        let (decided, exhausted) = if deciding { (yes, no) } else { (no, yes) };
        self.count(bounded, exhausted, span, |this, _| this.jump_on(&bounded.body, deciding, decided));
    }

    /// Runs `body` with the counter at each number of the range, then jumps to `done`.
    fn count(
        &mut self,
        bounded: &Bounded<Local, Term>,
        done: Label,
        span: Span,
        body: impl FnOnce(&mut Self, Variable),
    ) {
        let counter = self.named_variable(bounded.counter);
        match &bounded.from {
            Some(from) => {
                let first = self.bound(from);
                self.builder.emit(Statement::Assign(counter, first), span);
                if from.is_left_out {
                    self.builder.emit(Statement::Increment(counter), span);
                }
            }
            None => self.set(counter, Value::number(0u8), span),
        }
        let last = bounded.to.as_ref().map(|to| (self.bound(to), to.is_left_out));
        let against = |last: &Operand| [Operand::Variable(counter), last.clone()];
        match &last {
            Some((last, true)) => self.ask(Predicate::GreaterOrEqual, against(last), true, done, span),
            Some((last, false)) if bounded.from.is_some() => {
                self.ask(Predicate::Greater, against(last), true, done, span)
            }
            _ => {}
        }
        let again = self.builder.fresh_label();
        self.builder.mark(again);
        body(self, counter);
        if let Some((last, false)) = &last {
            self.ask(Predicate::GreaterOrEqual, against(last), true, done, span);
        }
        self.builder.emit(Statement::Increment(counter), span);
        if let Some((last, true)) = &last {
            self.ask(Predicate::Less, against(last), true, again, span);
            self.goto(done, span);
        }
        self.goto(again, span);
    }

    fn bound(&mut self, bound: &Bound<Term>) -> Operand {
        let value = self.operand(&bound.value);
        if self.definitions.is_number(&bound.value, self.notation) {
            return value;
        }
        let checked = self.builder.fresh_variable(None);
        self.apply(checked, Primitive::RequireNumber, [value], bound.value.span);
        Operand::Variable(checked)
    }

    /// The loop of Davis's Theorem 2.2: `Y` takes the function's values at 0, 1, and so on up to the argument.
    pub(super) fn counting_loop(
        &mut self,
        definition: &Definition,
        counting: &Counting,
        inputs: &[Variable],
        goal: Goal,
    ) {
        let (span, last) = (counting.head, Operand::Variable(inputs[counting.position]));
        for (pattern, &input) in
            definition.equations.iter().flat_map(|equation| equation.patterns.iter().zip(inputs))
        {
            if let Pattern::Any(Some(local)) = pattern {
                self.values.insert(*local, Operand::Variable(input));
            }
        }
        if !definition.gives_number() {
            let counts = self.builder.fresh_label();
            self.ask(Predicate::IsNumber, [last.clone()], true, counts, span);
            counting.descent.as_ref().map(|descent| self.operand(descent));
            self.no_equation(definition, inputs);
            self.builder.place(counts);
        }
        self.values.extend(counting.successor.map(|successor| (successor, number(0))));
        self.assign(goal.result, &counting.base);
        self.ask(Predicate::IsNonZero, [last.clone()], false, goal.exit, span);

        let counter = match counting.counter.or(counting.successor) {
            Some(local) => self.named_variable(local),
            None => self.builder.fresh_variable(None),
        };
        let again = self.builder.fresh_label();
        self.values.insert(counting.previous, Operand::Variable(goal.result));
        self.set(counter, Value::number(0u8), span);
        self.builder.mark(again);
        if counting.successor.is_some() {
            self.builder.emit(Statement::Increment(counter), span);
        }
        self.assign(goal.result, &counting.step);
        if counting.successor.is_none() {
            self.builder.emit(Statement::Increment(counter), span);
        }
        self.ask(Predicate::Less, [Operand::Variable(counter), last], true, again, span);
    }

    pub(super) fn no_equation(&mut self, definition: &Definition, inputs: &[Variable]) {
        let arguments = inputs.iter().copied().map(Operand::Variable).collect();
        self.builder.emit(Statement::Undefined(Gap::NoEquation, arguments), definition.span);
    }
}
