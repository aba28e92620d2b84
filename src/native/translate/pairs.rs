//! Takes pairs apart. The facts usually tell whether one is plain or in a row, and how long that is.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use murec_runtime::machine::operation::Primitive;
use murec_runtime::native::Service;
use murec_runtime::value::word::{HEAP_MASK, ROW_MASK, TAG_MASK, Word, pair_tag};

use super::Emitter;
use super::runtime::Slow;
use crate::ir::facts::Fact;
use crate::native::glue::TRUSTED;

const PLAIN_CDR: i32 = car_offset(0) + 8;

/// Where the car lies from a pair whose row has `items`.
pub(super) const fn car_offset(items: usize) -> i32 {
    -((pair_tag(items) & HEAP_MASK) as i32)
}

/// How far the cdr of a row of more than one item is from it.
const fn step(items: usize) -> i32 {
    8 + car_offset(items) - car_offset(items - 1)
}

impl Emitter<'_, '_> {
    pub(super) fn is_atom(&mut self, value: Value) -> Value {
        let pair_bit = self.builder.ins().band_imm_u(value, 1);
        self.builder.ins().icmp_imm_u(IntCC::Equal, pair_bit, 0)
    }

    /// `primitive` is car or cdr.
    pub(super) fn require_pair(&mut self, primitive: Primitive, pair: Value, fact: Fact) {
        if !fact.is(Fact::PAIR) {
            let (is_atom, mut slow) = (self.is_atom(pair), Slow::default());
            self.slow_if(is_atom, &mut slow);
            self.fail_if_slow(slow, Service::Apply { primitive, operands: 1 }, &[pair]);
        }
    }

    pub(super) fn car(&mut self, pair: Value, fact: Fact) -> Value {
        match self.alike(fact, car_offset) {
            Some(offset) => self.builder.ins().load(I64, TRUSTED, pair, offset),
            None => {
                let address = self.builder.ins().band_imm_s(pair, !HEAP_MASK as i64);
                self.load(address, 0)
            }
        }
    }

    pub(super) fn cdr(&mut self, pair: Value, fact: Fact) -> Value {
        if self.alike(fact, |items| items == 0) == Some(true) {
            return self.builder.ins().load(I64, TRUSTED, pair, PLAIN_CDR);
        }
        let rest = match self.alike(fact, |items| (items > 1).then(|| step(items))) {
            Some(Some(step)) => self.builder.ins().iadd_imm_s(pair, i64::from(step)),
            Some(None) => self.word(Word::NIL.0),
            None => self.rest_of_any_row(pair),
        };
        if self.alike(fact, |items| items == 0) == Some(false) {
            return rest;
        }
        let last_byte = self.builder.ins().bor_imm_u(pair, TAG_MASK as i64);
        let second_half = self.builder.ins().load(I64, TRUSTED, last_byte, -7);
        let is_row = self.builder.ins().band_imm_u(pair, ROW_MASK as i64);
        self.builder.ins().select(is_row, rest, second_half)
    }

    fn rest_of_any_row(&mut self, row: Value) -> Value {
        let [after_even, after_odd] =
            [2, 3].map(|items| self.builder.ins().iadd_imm_s(row, i64::from(step(items))));
        let is_odd = self.builder.ins().band_imm_u(row, 8);
        let rest = self.builder.ins().select(is_odd, after_odd, after_even);
        let (is_last, nil) = (self.has_tag(row, TAG_MASK, pair_tag(1)), self.word(Word::NIL.0));
        self.builder.ins().select(is_last, nil, rest)
    }

    /// What `of` gives for every length that the row of `pair` may have, if that is one thing.
    fn alike<T: PartialEq>(&self, pair: Fact, of: impl Fn(usize) -> T) -> Option<T> {
        let mut all = self.rows.lengths(pair).map(&of);
        let first = all.next().unwrap_or_else(|| of(0));
        all.all(|other| other == first).then_some(first)
    }

    pub(super) fn fill(&mut self, pair: Value, cdr: Value) -> Value {
        self.builder.ins().store(TRUSTED, cdr, pair, PLAIN_CDR);
        cdr
    }
}
