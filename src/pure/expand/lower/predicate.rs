//! Questions. Each method jumps to `target` if its question has the given answer, and otherwise goes on.

use murec_runtime::machine::operation::Predicate;
use murec_runtime::value::name::Name;

use super::{Held, Lowering, Tag, constant};
use crate::pure::expand::MacroSet;
use crate::pure::expand::routine::{Action, Label, Slot, Term};

/// The largest number with which a variable is compared in place, by counting down and up again.
const SMALL_BOUND: usize = 4;

impl Lowering<'_> {
    pub(super) fn decide(&mut self, predicate: Predicate, operands: &[Held], answer: bool, target: Label) {
        let first = &operands[0];
        match predicate {
            Predicate::IsAtom => self.jump_on_tag(first, Tag::Pair, !answer, target),
            Predicate::IsName => self.jump_on_tag(first, Tag::Name, answer, target),
            Predicate::IsNumber => self.jump_on_tag(first, Tag::Number, answer, target),
            Predicate::IsTrue => self.jump_on_truth(first, answer, target),
            Predicate::IsNonZero => {
                // The code of 0 is 0.
                self.require(first, Tag::Number);
                let slot = self.slot(first.term.clone());
                self.jump_on_nonzero(slot, answer, target);
            }
            Predicate::Equal => {
                let is_coded = operands.iter().any(|operand| operand.is_coded);
                let (left, right) = (self.recode(first, is_coded), self.recode(&operands[1], is_coded));
                self.jump_on_equality(left, right, answer, target);
            }
            _ => {
                let (left, right) = (self.number(first), self.number(&operands[1]));
                match predicate {
                    Predicate::LessOrEqual => self.jump_on_order(left, right, answer, target),
                    Predicate::Greater => self.jump_on_order(left, right, !answer, target),
                    Predicate::GreaterOrEqual => self.jump_on_order(right, left, answer, target),
                    Predicate::Less => self.jump_on_order(right, left, !answer, target),
                    _ => self.jump_on_macro("divides", [left, right], answer, target),
                }
            }
        }
    }

    pub(super) fn jump_on_tag(&mut self, held: &Held, tag: Tag, answer: bool, target: Label) {
        match &held.term {
            _ if !held.is_coded => self.jump_if(matches!(tag, Tag::Number) == answer, target),
            Term::Number(code) => self.jump_if((code % 3u8 == tag as u8) == answer, target),
            code => {
                let found = self.value_of("tag", [code.clone()]);
                match tag {
                    Tag::Pair => self.jump_on_at_least(found, tag as usize, answer, target),
                    _ => self.jump_on_exactly(found, tag as usize, answer, target),
                }
            }
        }
    }

    /// Is `left <= right`?
    pub(super) fn jump_on_order(&mut self, left: Term, right: Term, answer: bool, target: Label) {
        let is_lean = self.source.macros == MacroSet::Lean;
        match (&left, left.at_most(SMALL_BOUND), &right, right.at_most(SMALL_BOUND)) {
            (Term::Number(left), _, Term::Number(right), _) => {
                self.jump_if((left <= right) == answer, target)
            }
            (_, Some(bound), &Term::Slot(slot), _) if is_lean => {
                self.jump_on_at_least(slot, bound, answer, target)
            }
            (&Term::Slot(slot), _, _, Some(bound)) if is_lean => {
                self.jump_on_at_least(slot, bound + 1, !answer, target);
            }
            _ => self.jump_on_macro("at_most", [left, right], answer, target),
        }
    }

    fn jump_on_equality(&mut self, left: Term, right: Term, answer: bool, target: Label) {
        let small =
            left.slot().zip(right.at_most(SMALL_BOUND)).or(right.slot().zip(left.at_most(SMALL_BOUND)));
        match (small, self.source.macros) {
            (Some((slot, number)), MacroSet::Lean) => self.jump_on_exactly(slot, number, answer, target),
            (Some((slot, 0)), MacroSet::Book) if answer => {
                self.jump_on_macro("alpha", [Term::Slot(slot)], answer, target);
            }
            (Some((slot, 0)), MacroSet::Book) => self.emit(Action::Branch(slot, target)),
            _ => self.jump_on_macro("equal", [left, right], answer, target),
        }
    }

    fn jump_on_truth(&mut self, held: &Held, answer: bool, target: Label) {
        let code = self.recode(held, true);
        let next = self.label();
        for (index, truth) in [(Name::T_INDEX, true), (Name::F_INDEX, false)] {
            let label = if truth == answer { target } else { next };
            self.jump_on_equality(code.clone(), constant(3 * index as usize + 1), true, label);
        }
        self.fail();
        self.place(next);
    }

    fn jump_on_macro(
        &mut self,
        name: &'static str,
        terms: impl Into<Vec<Term>>,
        answer: bool,
        target: Label,
    ) {
        let holds = self.value_of(name, terms);
        self.jump_on_nonzero(holds, answer, target);
    }

    fn jump_on_exactly(&mut self, slot: Slot, number: usize, answer: bool, target: Label) {
        let next = self.label();
        self.jump_on_at_least(slot, number, false, if answer { next } else { target });
        self.jump_on_at_least(slot, number + 1, !answer, target);
        self.place(next);
    }

    fn jump_on_at_least(&mut self, slot: Slot, bound: usize, answer: bool, target: Label) {
        match bound {
            0 => return self.jump_if(answer, target),
            1 => return self.jump_on_nonzero(slot, answer, target),
            _ => {}
        }
        let next = self.label();
        // The nth of these is reached when n decrements have emptied the slot.
        let emptied: Vec<_> = (0..bound).map(|_| self.label()).collect();
        for (taken, &label) in emptied.iter().enumerate() {
            if taken > 0 {
                self.emit(Action::Decrement(slot));
            }
            self.jump_on_nonzero(slot, false, label);
        }
        self.emit(Action::Add(slot, constant(bound - 1)));
        self.emit(Action::Goto(if answer { target } else { next }));
        for (taken, &label) in emptied.iter().enumerate().rev() {
            self.place(label);
            if taken > 0 {
                self.emit(Action::Increment(slot));
            }
        }
        self.jump_if(!answer, target);
        self.place(next);
    }

    fn jump_on_nonzero(&mut self, slot: Slot, answer: bool, target: Label) {
        let next = self.label();
        self.emit(Action::Branch(slot, if answer { target } else { next }));
        self.jump_if(!answer, target);
        self.place(next);
    }

    /// For a question whose answer is known already.
    fn jump_if(&mut self, jumps: bool, target: Label) {
        if jumps {
            self.emit(Action::Goto(target));
        }
    }
}
