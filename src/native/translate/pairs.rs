//! Pairs: taking them apart, and allocating them inline.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_entity::EntitySet;
use murec_runtime::heap::{CELL_BYTES, LARGEST_ALLOCATION};
use murec_runtime::machine::operation::Primitive;
use murec_runtime::native::{Header, Service};
use murec_runtime::value::word::PAIR_TAG;

use super::layout::Layout;
use super::runtime::Slow;
use super::{Emitter, records};
use crate::ir::facts::Fact;
use crate::ir::{Block, Function, Instruction, flow, registers};
use crate::native::glue::TRUSTED;

pub(super) const CAR: i32 = -(PAIR_TAG as i32);
pub(super) const CDR: i32 = CAR + 8;

/// Conses that follow each other, which share one check for room, or any other instruction alone.
pub(super) struct Batch<'b> {
    pub instructions: &'b [Instruction],
    /// The indices of those of several conses whose pairs may be read after the batch.
    pub lasting: Vec<usize>,
}

pub fn batches(block: &Block) -> impl Iterator<Item = &[Instruction]> {
    let runs = block.instructions.chunk_by(|earlier, later| earlier.is_cons() && later.is_cons());
    runs.flat_map(|run| run.chunks(LARGEST_ALLOCATION))
}

impl<'b> Batch<'b> {
    pub fn all(function: &Function, block: &'b Block, layout: &Layout) -> Vec<Batch<'b>> {
        let batch = |instructions| Batch { instructions, lasting: Vec::new() };
        let mut batches: Vec<_> = batches(block).map(batch).collect();
        // A giant function puts each pair in its frame at once.
        if batches.len() < block.instructions.len() && !function.is_giant {
            let mut live = EntitySet::new();
            live.extend(flow::live_at(&block.exit, layout.live_in(function)));
            for Batch { instructions, lasting } in batches.iter_mut().rev() {
                let is_lasting =
                    |&index: &usize| instructions.len() > 1 && live.contains(instructions[index].result);
                lasting.extend((0..instructions.len()).filter(is_lasting));
                for instruction in instructions.iter().rev() {
                    live.remove(instruction.result);
                    live.extend(registers(&instruction.operands));
                }
            }
        }
        batches
    }
}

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

    /// The collector keeps a cell in its place only for a word that points into that very cell. So each `lasting`
    /// pair comes out of a join, and Cranelift cannot keep it as an offset from its neighbour.
    pub(super) fn conses(&mut self, batch: &[Instruction], lasting: &[usize]) {
        // A list is made from its end, and a record is to lie in its own order.
        let has_record = records::lists(batch).any(records::is_record);
        let cell_of = |index: usize| if has_record { batch.len() - 1 - index } else { index };
        let lasting: Vec<_> = lasting.iter().copied().map(cell_of).collect();
        let joined = self.allocate(batch.len(), &lasting);
        for (cell, cons) in (0..batch.len()).map(cell_of).zip(batch) {
            for (&operand, offset) in cons.operands.iter().zip([CAR, CDR]) {
                let half = self.read(operand);
                self.builder.ins().store(TRUSTED, half, joined[0], (cell * CELL_BYTES) as i32 + offset);
            }
            let pair = match lasting.iter().position(|&other| other == cell) {
                Some(index) => joined[1 + index],
                None => self.neighbour(joined[0], cell),
            };
            self.write(cons.result, pair);
        }
    }

    /// Gives the pair of the first cell, and then those of the `wanted` ones.
    fn allocate(&mut self, cells: usize, wanted: &[usize]) -> Vec<Value> {
        let pairs = |this: &mut Self, first| {
            [0].iter().chain(wanted).map(|&cell| this.neighbour(first, cell)).collect()
        };
        let next = self.frontier();
        let after = self.neighbour(next, cells);
        let end = self.load_field(offset_of!(Header, run.end));
        let (is_full, mut slow) =
            (self.builder.ins().icmp(IntCC::UnsignedGreaterThan, after, end), Slow::default());
        self.slow_if(is_full, &mut slow);
        let usual = pairs(self, next);
        self.move_frontier(after);
        self.join(usual, slow, |this| {
            let first = this.ask(Service::Allocate(cells), &[]);
            pairs(this, first)
        })
    }

    pub(super) fn neighbour(&mut self, first: Value, cell: usize) -> Value {
        self.builder.ins().iadd_imm_u(first, (cell * CELL_BYTES) as i64)
    }
}
