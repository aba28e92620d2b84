//! Operations that give a value.

use cranelift_entity::EntityRef;
use murec_runtime::machine::operation::Primitive;

use super::{Held, Lowering, Tag, constant};
use crate::pure::expand::MacroSet;
use crate::pure::expand::routine::{Action, Slot, Term};
use crate::s;

/// The largest number that is subtracted by as many decrements.
const SMALL_SUBTRAHEND: usize = 16;

impl Lowering<'_> {
    pub(super) fn apply(&mut self, target: s::Variable, primitive: Primitive, operands: &[Held]) {
        match primitive {
            Primitive::Car => self.on_codes(target, "car", operands, Some(Tag::Pair)),
            Primitive::Cdr => self.on_codes(target, "cdr", operands, Some(Tag::Pair)),
            Primitive::Cons => self.on_codes(target, "cons", operands, None),
            Primitive::Concat => {
                self.require(&operands[0], Tag::Name);
                let is_atom = self.label();
                self.jump_on_tag(&operands[1], Tag::Pair, false, is_atom);
                self.fail();
                self.place(is_atom);
                self.on_codes(target, "concat", operands, None);
            }
            Primitive::Explode => self.on_codes(target, "explode", operands, Some(Tag::Name)),
            Primitive::TruthToNumber if operands[0].is_coded => {
                self.on_codes(target, "truth_to_number", operands, None);
            }
            Primitive::TruthToNumber => self.store(target, operands[0].clone()),
            Primitive::RequireNumber => {
                self.require(&operands[0], Tag::Number);
                self.store(target, operands[0].clone());
            }
            Primitive::Enum => {
                let index = self.number(&operands[0]);
                self.use_macro(target.index(), "name_code", [index]);
            }
            Primitive::Index => {
                self.require(&operands[0], Tag::Name);
                let code = operands[0].term.clone();
                self.compute(target, false, |this, result| this.use_macro(result, "untag", [code]));
            }
            _ => {
                let numbers = operands.iter().map(|operand| self.number(operand)).collect();
                self.compute(target, false, |this, result| this.on_numbers(result, primitive, numbers));
            }
        }
    }

    /// The target of such an operation is always coded.
    fn on_codes(&mut self, target: s::Variable, name: &'static str, operands: &[Held], tag: Option<Tag>) {
        if let Some(tag) = tag {
            operands.iter().for_each(|operand| self.require(operand, tag));
        }
        let codes: Vec<_> = operands.iter().map(|operand| self.recode(operand, true)).collect();
        self.use_macro(target.index(), name, codes);
    }

    fn on_numbers(&mut self, result: Slot, primitive: Primitive, mut numbers: Vec<Term>) {
        self.check_domain(primitive, &numbers);
        let name = match primitive {
            Primitive::Add => return self.add(result, numbers[0].clone(), numbers[1].clone()),
            Primitive::Subtract | Primitive::Monus => return self.monus(result, numbers),
            Primitive::Multiply => "multiply",
            Primitive::Quotient | Primitive::TotalQuotient => "quotient",
            Primitive::Remainder | Primitive::TotalRemainder => "remainder",
            Primitive::Power => "power",
            Primitive::Factorial => "factorial",
            Primitive::Distance => "distance",
            Primitive::Prime => "Prime",
            Primitive::NthPrime => "nthprime",
            Primitive::Pair => "pair",
            Primitive::Left => "l",
            Primitive::Right => "r",
            Primitive::At => "at",
            Primitive::Length => "Lt",
            Primitive::Godel => {
                let sequence = self.sequence(numbers, 1);
                return self.assign(result, sequence);
            }
            Primitive::Phi | Primitive::Stp | Primitive::Snap => {
                let (name, later_operands) = match primitive {
                    Primitive::Phi => ("Phi", 1),
                    Primitive::Stp => ("STP", 2),
                    _ => ("SNAP", 2),
                };
                // The inputs stand at the even places of a state.
                let inputs = numbers.drain(..numbers.len() - later_operands).collect();
                numbers.insert(0, self.sequence(inputs, 2));
                name
            }
            _ => unreachable!("{primitive:?} works on codes"),
        };
        self.use_macro(result, name, numbers);
    }

    fn check_domain(&mut self, primitive: Primitive, numbers: &[Term]) {
        let (least, number) = match primitive {
            Primitive::Subtract => (numbers[1].clone(), numbers[0].clone()),
            Primitive::Quotient | Primitive::Remainder => (constant(1), numbers[1].clone()),
            _ => return,
        };
        let defined = self.label();
        self.jump_on_order(least, number, true, defined);
        self.fail();
        self.place(defined);
    }

    fn add(&mut self, result: Slot, left: Term, right: Term) {
        if self.source.macros == MacroSet::Book {
            if right != constant(1) {
                return self.use_macro(result, "add", [left, right]);
            }
            self.assign(result, left);
            return self.emit(Action::Increment(result));
        }
        let (first, mut second) = if right == Term::Slot(result) { (right, left) } else { (left, right) };
        if second == Term::Slot(result) {
            let copy = self.scratch();
            self.assign(copy, second);
            second = Term::Slot(copy);
        }
        self.assign(result, first);
        self.emit(Action::Add(result, second));
    }

    fn monus(&mut self, result: Slot, numbers: Vec<Term>) {
        match numbers[1].at_most(SMALL_SUBTRAHEND) {
            Some(subtrahend) if self.source.macros == MacroSet::Lean => {
                self.assign(result, numbers[0].clone());
                (0..subtrahend).for_each(|_| self.emit(Action::Decrement(result)));
            }
            _ => self.use_macro(result, "monus", numbers),
        }
    }

    /// The Godel number that has the elements at every `stride`th place.
    fn sequence(&mut self, elements: Vec<Term>, stride: usize) -> Term {
        (1..).zip(elements).fold(constant(1), |sequence, (place, element)| {
            Term::Slot(self.value_of("with_element", [sequence, constant(place * stride), element]))
        })
    }
}
