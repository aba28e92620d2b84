//! Makes pairs inline. Conses that follow each other share one check for room, and those of one row share its cells.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{BlockArg, InstBuilder, Value};
use cranelift_entity::EntitySet;
use murec_runtime::heap::{CELL_BYTES, LARGEST_ALLOCATION};
use murec_runtime::native::{Header, Service};
use murec_runtime::value::word::Word;

use super::Emitter;
use super::layout::Layout;
use super::pairs::car_offset;
use super::runtime::Slow;
use crate::ir::facts::Rows;
use crate::ir::{Block, Function, Instruction, flow, registers};
use crate::native::glue::TRUSTED;

/// Conses that are made at once, or any other instruction alone.
pub(super) struct Batch<'b> {
    pub instructions: &'b [Instruction],
    cells: usize,
    /// For each cons, how far its pair is from the plain pair of the first cell.
    offsets: Vec<i32>,
    /// The offsets of the pairs that may be read after the batch.
    lasting: Vec<i32>,
}

/// The parts of `instructions` that each make one row or one plain pair, or are no cons.
fn objects<'i>(instructions: &'i [Instruction], rows: &Rows) -> impl Iterator<Item = &'i [Instruction]> {
    instructions.chunk_by(|rest, list| {
        let is_longer = rest.is_cons() && list.is_cons() && rows.length(list) == rows.length(rest) + 1;
        is_longer && rows.length(rest) > 0 && list.operands[1] == rest.result.into()
    })
}

impl<'b> Batch<'b> {
    pub fn all(function: &Function, block: &'b Block, layout: &Layout, rows: &Rows) -> Vec<Batch<'b>> {
        let (mut batches, mut start, mut end) = (Vec::<Batch>::new(), 0, 0);
        for object in objects(&block.instructions, rows) {
            let whole = &object[object.len() - 1];
            let cells = if whole.is_cons() { rows.length(whole).div_ceil(2).max(1) } else { 0 };
            let has_room =
                |batch: &mut Batch| cells > 0 && (1..=LARGEST_ALLOCATION - cells).contains(&batch.cells);
            let mut batch = batches.pop_if(has_room).unwrap_or_else(|| {
                start = end;
                Batch { instructions: &[], cells: 0, offsets: Vec::new(), lasting: Vec::new() }
            });
            end += object.len();
            (batch.instructions, batch.cells) = (&block.instructions[start..end], batch.cells + cells);
            for items in object.iter().filter(|each| each.is_cons()).map(|cons| rows.length(cons)) {
                let car = batch.cells * CELL_BYTES - 8 * if items == 0 { 2 } else { items };
                batch.offsets.push(car as i32 + car_offset(0) - car_offset(items));
            }
            batches.push(batch);
        }
        // A giant function puts each pair in its frame at once.
        if batches.iter().any(|batch| batch.offsets.iter().any(|&offset| offset != 0)) && !function.is_giant {
            let mut live = EntitySet::new();
            live.extend(flow::live_at(&block.exit, layout.live_in(function)));
            for Batch { instructions, offsets, lasting, .. } in batches.iter_mut().rev() {
                let pairs = instructions.iter().zip(offsets);
                lasting
                    .extend(pairs.filter(|(cons, _)| live.contains(cons.result)).map(|(_, offset)| *offset));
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
    /// The collector keeps a cell in its place only for a word that covers that very cell. So each lasting pair comes
    /// out of a join, and Cranelift cannot keep it as an offset from its neighbour.
    pub(super) fn conses(&mut self, batch: &Batch) {
        let lasting = if batch.lasting.is_empty() { &[0] } else { &batch.lasting[..] };
        let joined = self.allocate(batch.cells, lasting);
        let (base, rows, mut offsets) = (joined[0], self.rows, batch.offsets.iter());
        for object in objects(batch.instructions, &rows) {
            for ((index, cons), offset) in object.iter().enumerate().zip(&mut offsets) {
                let (items, [car, cdr]) = (rows.length(cons), [0, 1].map(|half| cons.operands[half]));
                let place = offset - lasting[0] + car_offset(items);
                let mut words = vec![(0, self.read(car))];
                if items == 0 {
                    words.push((1, self.read(cdr)));
                } else if index == 0 && items > 1 {
                    let rest = self.read(cdr);
                    for item in 1..items as i32 {
                        let from = car_offset(items - 1) + 8 * (item - 1);
                        words.push((item, self.builder.ins().load(I64, TRUSTED, rest, from)));
                    }
                }
                if index == object.len() - 1 && items % 2 == 1 {
                    words.push((-1, self.word(Word::ZERO.0)));
                }
                for (item, word) in words {
                    self.builder.ins().store(TRUSTED, word, base, place + 8 * item);
                }
                let pair = match lasting.iter().position(|other| other == offset) {
                    Some(index) => joined[index],
                    None => self.builder.ins().iadd_imm_s(base, i64::from(offset - lasting[0])),
                };
                self.write(cons.result, pair);
            }
        }
    }

    /// Gives the pairs at the `wanted` offsets. If the frontier has passed the end, the runtime makes the same move in
    /// a new run of cells.
    fn allocate(&mut self, cells: usize, wanted: &[i32]) -> Vec<Value> {
        let bytes = (cells * CELL_BYTES) as i64;
        let pairs = |this: &mut Self, after| -> Vec<BlockArg> {
            wanted
                .iter()
                .map(|&offset| this.builder.ins().iadd_imm_s(after, i64::from(offset) - bytes).into())
                .collect()
        };
        let next = self.frontier();
        let after = self.builder.ins().iadd_imm_s(next, bytes);
        let (usual, end) = (pairs(self, after), self.load_field(offset_of!(Header, run.end)));
        let is_full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, after, end);
        let (slow, join) = (self.slow_block(&mut Slow::default()), self.builder.create_block());
        self.move_frontier(after);
        // With a block between, Cranelift would work `after` out again there.
        self.builder.ins().brif(is_full, slow, &[], join, &usual);
        self.continue_in(slow);
        self.request(Service::Allocate(cells), &[]);
        let after = self.frontier();
        let asked = pairs(self, after);
        self.builder.ins().jump(join, &asked);
        let joined = wanted.iter().map(|_| self.builder.append_block_param(join, I64)).collect();
        self.continue_in(join);
        joined
    }
}
