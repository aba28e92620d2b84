//! Pairs: taking them apart, and allocating them inline.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use murec_runtime::heap::{CELL_BYTES, LARGEST_ALLOCATION};
use murec_runtime::machine::operation::Primitive;
use murec_runtime::native::{Header, Service};
use murec_runtime::value::word::PAIR_TAG;

use super::Emitter;
use super::runtime::Slow;
use crate::ir::Instruction;
use crate::ir::facts::Fact;
use crate::native::glue::TRUSTED;

pub(super) const CAR: i32 = -(PAIR_TAG as i32);
pub(super) const CDR: i32 = CAR + 8;

impl Emitter<'_, '_> {
    pub(super) fn is_atom(&mut self, value: Value) -> Value {
        let pair_bit = self.builder.ins().band_imm_u(value, 1);
        self.builder.ins().icmp_imm_u(IntCC::Equal, pair_bit, 0)
    }

    /// `primitive` is car or cdr.
    pub(super) fn half(&mut self, primitive: Primitive, pair: Value, fact: Fact) -> Value {
        if !fact.is(Fact::PAIR) {
            let (is_atom, mut slow) = (self.is_atom(pair), Slow::default());
            self.slow_if(is_atom, &mut slow);
            self.fail_if_slow(slow, Service::Apply { primitive, operands: 1 }, &[pair]);
        }
        self.builder.ins().load(I64, TRUSTED, pair, if primitive == Primitive::Car { CAR } else { CDR })
    }

    pub(super) fn fill(&mut self, pair: Value, cdr: Value) -> Value {
        self.builder.ins().store(TRUSTED, cdr, pair, CDR);
        cdr
    }

    /// Conses that follow each other share one check for room.
    pub(super) fn conses(&mut self, conses: &[Instruction]) {
        for batch in conses.chunks(LARGEST_ALLOCATION) {
            for (cons, pair) in batch.iter().zip(self.allocate(batch.len())) {
                for (&operand, offset) in cons.operands.iter().zip([CAR, CDR]) {
                    let half = self.read(operand);
                    self.builder.ins().store(TRUSTED, half, pair, offset);
                }
                self.write(cons.result, pair);
            }
        }
    }

    /// The collector keeps a cell alive only for a word that points into that very cell. Each new pair
    /// comes out of a join, so Cranelift cannot keep it as an offset from its neighbour.
    fn allocate(&mut self, cells: usize) -> Vec<Value> {
        let next = self.frontier();
        let after = self.builder.ins().iadd_imm_u(next, (cells * CELL_BYTES) as i64);
        let end = self.load_field(offset_of!(Header, run.end));
        let (is_full, mut slow) =
            (self.builder.ins().icmp(IntCC::UnsignedGreaterThan, after, end), Slow::default());
        self.slow_if(is_full, &mut slow);
        self.move_frontier(after);
        let pairs = self.neighbours(next, cells);
        self.join(pairs, slow, |this| {
            let first = this.ask(Service::Allocate(cells), &[]);
            this.neighbours(first, cells)
        })
    }

    fn neighbours(&mut self, first: Value, cells: usize) -> Vec<Value> {
        (0..cells).map(|cell| self.builder.ins().iadd_imm_u(first, (cell * CELL_BYTES) as i64)).collect()
    }
}
