//! Equality by structure, as one compiled function that every comparison of two pairs shares.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use murec_runtime::machine::operation::Predicate;
use murec_runtime::native::{Header, Service};
use murec_runtime::value::word::{HEAP_MASK, LAST_IMMEDIATE};

use super::Emitter;
use super::runtime::Slow;
use crate::ir::facts::Fact;
use crate::native::glue::Glue;

/// The function loops along cdrs and calls itself for cars. Past this depth the runtime takes over, so the
/// frames fit in the spare part of the stack.
const MAX_DEPTH: u64 = 200;
/// Where it finds the two values and the depth. In registers, they would cost the loop around a rare call moves.
const ARGUMENTS: [usize; 3] =
    [offset_of!(Header, operands), offset_of!(Header, operands) + 8, offset_of!(Header, service)];

impl Emitter<'_, '_> {
    /// Whether two different words may still be equal: it is true of two pairs, and of two slots.
    pub(super) fn may_be_equal(&mut self, x: Value, y: Value) -> Value {
        let common = self.builder.ins().band(x, y);
        let tag = self.builder.ins().band_imm_u(common, HEAP_MASK as i64);
        let tag = self.builder.ins().rotr_imm_u(tag, 1);
        self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, tag, LAST_IMMEDIATE as i64)
    }

    /// Not 0 if the two values are equal.
    pub(super) fn are_equal(&mut self, x: Value, y: Value) -> Value {
        let depth = self.word(MAX_DEPTH);
        self.call_equal(x, y, depth)
    }

    fn call_equal(&mut self, x: Value, y: Value, depth: Value) -> Value {
        let equal = self.glue(Glue::Equal);
        for (value, offset) in [x, y, depth].into_iter().zip(ARGUMENTS) {
            self.store_field(offset, value);
        }
        // It neither allocates nor collects, so it needs no frontier.
        self.builder.ins().call(equal, &[]);
        self.load_field(offset_of!(Header, result))
    }

    /// The body of [`Glue::Equal`].
    pub(super) fn define_equal(&mut self) {
        let [x, y, depth] = ARGUMENTS.map(|offset| self.load_field(offset));
        let [head, cdrs, yes, no, by_runtime] = [(); 5].map(|()| self.builder.create_block());
        self.builder.ins().jump(head, &[x.into(), y.into()]);
        let [x, y] = [(); 2].map(|()| self.builder.append_block_param(head, I64));
        self.builder.switch_to_block(head);
        self.decide_by_words(x, y, [yes, no]);
        let common = self.builder.ins().band(x, y);
        let (is_atom, is_too_deep) =
            (self.is_atom(common), self.builder.ins().icmp_imm_u(IntCC::Equal, depth, 0));
        self.leave_if(is_atom, by_runtime);
        self.leave_if(is_too_deep, by_runtime);
        let [x_car, y_car] = [x, y].map(|pair| self.car(pair, Fact::PAIR));
        self.decide_by_words(x_car, y_car, [cdrs, no]);
        // Shared parts can make this take exponential time.
        self.poll();
        let deeper = self.builder.ins().iadd_imm_s(depth, -1);
        let cars_match = self.call_equal(x_car, y_car, deeper);
        self.builder.ins().brif(cars_match, cdrs, &[], no, &[]);

        self.continue_in(cdrs);
        let rests = [x, y].map(|pair| self.cdr(pair, Fact::PAIR).into());
        self.builder.ins().jump(head, &rests);

        self.continue_in(by_runtime);
        self.builder.set_cold_block(by_runtime);
        self.ask(Service::Test(Predicate::Equal), &[x, y]);
        self.builder.ins().return_(&[]);

        for (block, answer) in [(yes, 1), (no, 0)] {
            self.continue_in(block);
            let answer = self.word(answer);
            self.store_field(offset_of!(Header, result), answer);
            self.builder.ins().return_(&[]);
        }
    }

    /// Stops if the runtime has raised the stack limit above every address. A check of the stack might collect.
    fn poll(&mut self) {
        let limit = self.load_field(offset_of!(Header, stack_limit));
        let must_stop = self.builder.ins().icmp_imm_s(IntCC::Equal, limit, -1);
        let mut slow = Slow::default();
        self.slow_if(must_stop, &mut slow);
        self.fail_if_slow(slow, Service::GrowStack, &[]);
    }

    /// Goes on only if the words alone do not tell.
    fn decide_by_words(&mut self, x: Value, y: Value, [yes, no]: [cranelift_codegen::ir::Block; 2]) {
        let is_same = self.builder.ins().icmp(IntCC::Equal, x, y);
        self.leave_if(is_same, yes);
        let (may_match, next) = (self.may_be_equal(x, y), self.builder.create_block());
        self.builder.ins().brif(may_match, next, &[], no, &[]);
        self.continue_in(next);
    }
}
