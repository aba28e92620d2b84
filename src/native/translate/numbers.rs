//! Arithmetic on tagged small numbers.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Opcode, Value};
use murec_runtime::machine::operation::Primitive;
use murec_runtime::native::Service;
use murec_runtime::value::word::{MAX_SHORT_NAME, NAME_TAG, SMALL_SHIFT, TAG_MASK, TAG_SHIFT, Word};

use super::Emitter;
use super::runtime::Slow;
use crate::ir::facts::{Fact, rules};

impl Emitter<'_, '_> {
    pub(super) fn calculate(&mut self, primitive: Primitive, operands: &[Value], facts: [Fact; 2]) -> Value {
        use Primitive::*;
        let service = Service::Apply { primitive, operands: operands.len() };
        let mut slow = Slow::default();
        let result = match primitive {
            RequireNumber if facts[0].is(Fact::NUMBER) => return operands[0],
            TruthToNumber => return self.truth_to_number(operands[0]),
            Index => self.index(operands[0], &mut slow),
            Car | Cdr | Cons | Concat | Explode | Prime | NthPrime | Godel | At | Length | Phi | Stp
            | Snap => {
                return self.ask(service, operands);
            }
            _ => {
                self.slow_unless_small(operands, facts, &mut slow);
                let small = facts.map(|fact| fact.and(Fact::SMALL));
                self.on_small_numbers(primitive, operands[0], operands[operands.len() - 1], small, &mut slow)
            }
        };
        let has_no_large = |fact: Fact| fact.and(Fact::NUMBER).is(Fact::SMALL);
        let slow_is_fault = matches!(primitive, Add | Subtract | Monus | Multiply | Quotient | Remainder)
            && facts.into_iter().chain([rules::result(primitive, facts[0], facts[1])]).all(has_no_large);
        if slow_is_fault {
            self.fail_if_slow(slow, service, operands);
            return result;
        }
        self.join(vec![result], slow, |this| vec![this.ask(service, operands)])[0]
    }

    fn on_small_numbers(
        &mut self,
        primitive: Primitive,
        x: Value,
        y: Value,
        [x_fact, y_fact]: [Fact; 2],
        slow: &mut Slow,
    ) -> Value {
        let fits = rules::result(primitive, x_fact, y_fact).is(Fact::SMALL);
        let is_ordered = x_fact.low >= y_fact.high;
        match primitive {
            Primitive::Add if fits => self.builder.ins().iadd(x, y),
            Primitive::Add => {
                let (sum, carries) = self.add(x, y, x_fact);
                self.slow_if(carries, slow);
                sum
            }
            Primitive::Subtract | Primitive::Monus if is_ordered => self.builder.ins().isub(x, y),
            Primitive::Subtract => {
                self.slow_if_below(x, y, slow);
                self.builder.ins().isub(x, y)
            }
            Primitive::Monus | Primitive::Distance => {
                let larger = self.builder.ins().umax(x, y);
                let smaller = if primitive == Primitive::Monus { y } else { self.builder.ins().umin(x, y) };
                self.builder.ins().isub(larger, smaller)
            }
            Primitive::Multiply => {
                let [x, factor] = self.factors(x, y, x_fact);
                if fits { self.builder.ins().imul(x, factor) } else { self.multiply(x, factor, slow) }
            }
            Primitive::Quotient | Primitive::TotalQuotient => {
                self.slow_if_zero(y, y_fact, slow);
                let quotient = self.divide(Opcode::Udiv, x, y, y_fact);
                self.tag(quotient)
            }
            Primitive::Remainder | Primitive::TotalRemainder => {
                self.slow_if_zero(y, y_fact, slow);
                self.divide(Opcode::Urem, x, y, y_fact)
            }
            Primitive::Power => self.power(x, y, slow),
            Primitive::Factorial => self.factorial(x, slow),
            Primitive::Pair => self.pair(x, y, slow),
            Primitive::Left | Primitive::Right => self.unpair(primitive, x),
            Primitive::Enum => {
                let limit = self.word(Word::small(MAX_SHORT_NAME).0);
                self.slow_if_below(limit, x, slow);
                let shifted = self.builder.ins().ishl_imm_u(x, (TAG_SHIFT - SMALL_SHIFT) as i64);
                self.builder.ins().iadd_imm_u(shifted, NAME_TAG as i64)
            }
            Primitive::RequireNumber => x,
            _ => unreachable!("{primitive:?} is not done inline on numbers"),
        }
    }

    fn slow_if_below(&mut self, x: Value, y: Value, slow: &mut Slow) {
        let is_below = self.builder.ins().icmp(IntCC::UnsignedLessThan, x, y);
        self.slow_if(is_below, slow);
    }

    pub(super) fn slow_if_zero(&mut self, divisor: Value, fact: Fact, slow: &mut Slow) {
        if fact.low == 0 || !fact.has_numbers() {
            let is_zero = self.builder.ins().icmp_imm_u(IntCC::Equal, divisor, 0);
            self.slow_if(is_zero, slow);
        }
    }

    /// The sum of two small numbers, and whether it carries.
    pub(super) fn add(&mut self, x: Value, y: Value, x_fact: Fact) -> (Value, Value) {
        let sum = self.builder.ins().iadd(x, y);
        // Either operand tells a carry. A constant is the cheaper one to compare with.
        let operand = if x_fact.word().is_some() { x } else { y };
        (sum, self.builder.ins().icmp(IntCC::UnsignedLessThan, sum, operand))
    }

    /// `opcode` gives the quotient or the remainder, and `y` is not 0.
    pub(super) fn divide(&mut self, opcode: Opcode, x: Value, y: Value, y_fact: Fact) -> Value {
        let apply = |this: &mut Self, x, y| match opcode {
            Opcode::Udiv => this.builder.ins().udiv(x, y),
            _ => this.builder.ins().urem(x, y),
        };
        // Cranelift divides by a constant without dividing.
        if y_fact.word().is_some() {
            return apply(self, x, y);
        }
        // Many processors divide half words much faster.
        let both = self.builder.ins().bor(x, y);
        let (is_wide, mut wide) = (self.builder.ins().band_imm_s(both, i64::from(i32::MIN)), Slow::default());
        self.slow_if(is_wide, &mut wide);
        let [narrow_x, narrow_y] = [x, y].map(|word| self.builder.ins().ireduce(I32, word));
        let narrow = apply(self, narrow_x, narrow_y);
        let narrow = self.builder.ins().uextend(I64, narrow);
        self.join(vec![narrow], wide, |this| vec![apply(this, x, y)])[0]
    }

    /// Two small numbers, of which the second has lost its tag. That is the constant, if there is one.
    pub(super) fn factors(&mut self, x: Value, y: Value, x_fact: Fact) -> [Value; 2] {
        let (x, y) = if x_fact.word().is_some() { (y, x) } else { (x, y) };
        [x, self.untag(y)]
    }

    /// At most one factor is tagged.
    fn multiply(&mut self, x: Value, y: Value, slow: &mut Slow) -> Value {
        let (product, overflows) = self.builder.ins().umul_overflow(x, y);
        self.slow_if(overflows, slow);
        product
    }

    /// Repeats `round` on three words while the first is not 0, and gives the last.
    fn repeat(
        &mut self,
        start: [Value; 3],
        round: impl FnOnce(&mut Self, [Value; 3]) -> [Value; 3],
    ) -> Value {
        let [head, body, done] = [(); 3].map(|()| self.builder.create_block());
        let words = [(); 3].map(|()| self.builder.append_block_param(head, I64));
        self.builder.ins().jump(head, &start.map(Into::into));
        self.builder.switch_to_block(head);
        self.builder.ins().brif(words[0], body, &[], done, &[]);
        self.continue_in(body);
        let next = round(self, words);
        self.builder.ins().jump(head, &next.map(Into::into));
        self.builder.seal_block(head);
        self.continue_in(done);
        words[2]
    }

    /// By repeated squaring.
    fn power(&mut self, base: Value, exponent: Value, slow: &mut Slow) -> Value {
        let start = [self.untag(exponent), self.untag(base), self.word(Word::ONE.0)];
        self.repeat(start, |this, [exponent, base, result]| {
            let one = this.word(1);
            let is_odd = this.builder.ins().band_imm_u(exponent, 1);
            let factor = this.builder.ins().select(is_odd, base, one);
            let result = this.multiply(result, factor, slow);
            let rest = this.builder.ins().ushr_imm_u(exponent, 1);
            // A square that will not be used must not count as an overflow.
            let factor = this.builder.ins().select(rest, base, one);
            [rest, this.multiply(base, factor, slow), result]
        })
    }

    fn factorial(&mut self, n: Value, slow: &mut Slow) -> Value {
        let start = [self.untag(n), self.word(1), self.word(Word::ONE.0)];
        self.repeat(start, |this, [left, factor, result]| {
            let result = this.multiply(result, factor, slow);
            [this.builder.ins().iadd_imm_s(left, -1), this.builder.ins().iadd_imm_u(factor, 1), result]
        })
    }

    /// `2^x (2y + 1) - 1`.
    fn pair(&mut self, x: Value, y: Value, slow: &mut Slow) -> Value {
        let doubled = self.builder.ins().ushr_imm_u(y, SMALL_SHIFT as i64 - 1);
        let odd = self.builder.ins().iadd_imm_u(doubled, 1);
        let room = self.builder.ins().clz(odd);
        let untagged = self.untag(x);
        let shift = self.builder.ins().iadd_imm_u(untagged, SMALL_SHIFT as i64);
        self.slow_if_below(room, shift, slow);
        let successor = self.builder.ins().ishl(odd, shift);
        self.builder.ins().iadd_imm_s(successor, -(Word::ONE.0 as i64))
    }

    fn unpair(&mut self, side: Primitive, z: Value) -> Value {
        let untagged = self.untag(z);
        let successor = self.builder.ins().iadd_imm_u(untagged, 1);
        let left = self.builder.ins().ctz(successor);
        let odd = self.builder.ins().ushr(successor, left);
        let right = self.builder.ins().ushr_imm_u(odd, 1);
        self.tag(if side == Primitive::Left { left } else { right })
    }

    fn index(&mut self, name: Value, slow: &mut Slow) -> Value {
        let untagged = self.builder.ins().iadd_imm_s(name, -(NAME_TAG as i64));
        let is_other = self.builder.ins().band_imm_u(untagged, TAG_MASK as i64);
        self.slow_if(is_other, slow);
        self.builder.ins().ushr_imm_u(untagged, (TAG_SHIFT - SMALL_SHIFT) as i64)
    }

    fn truth_to_number(&mut self, value: Value) -> Value {
        [(Word::T, Word::ONE), (Word::F, Word::ZERO)].into_iter().fold(value, |otherwise, (truth, number)| {
            let matches = self.builder.ins().icmp_imm_u(IntCC::Equal, value, truth.0 as i64);
            let number = self.word(number.0);
            self.builder.ins().select(matches, number, otherwise)
        })
    }
}
