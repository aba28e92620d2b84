//! Guesses that the cells of a long list that was made at once still lie in a row.
//!
//! The guess is tested, but the processor goes on before the test is done. So the cells of a node such as
//! `(colour left key right)` are fetched together, where each would wait for the address in the one before.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::runtime::Slow;
use super::{Emitter, pairs};
use crate::ir::facts::Fact;
use crate::ir::{Instruction, IrProgram};

/// On a shorter list the test costs more than it gains.
const SHORTEST_RECORD: usize = 4;

/// The parts of a batch in which each pair is the cdr of the next.
pub fn lists(batch: &[Instruction]) -> impl Iterator<Item = &[Instruction]> {
    batch.chunk_by(|rest, list| list.operands[1] == rest.result.into())
}

pub fn is_record(list: &[Instruction]) -> bool {
    list.len() >= SHORTEST_RECORD
}

/// The pairs that are always made with their cdr in the next cell, as part of a record.
pub fn leading_cells(program: &IrProgram) -> Fact {
    let (mut leading, mut others) = (Fact::NOTHING, Fact::NOTHING);
    let blocks = program.functions.values().flat_map(|function| function.blocks.values());
    for list in blocks.flat_map(pairs::batches).flat_map(lists) {
        for (index, cons) in list.iter().enumerate().filter(|(_, each)| each.is_cons() && each.shape > 0) {
            let kind = if index > 0 && is_record(list) { &mut leading } else { &mut others };
            *kind = kind.or(Fact::of_shape(cons.shape));
        }
    }
    leading.without(others)
}

/// Whether three in four of the shapes of `pair` are `leading`. A wrong guess costs more than a right one gains.
pub fn are_most(leading: Fact, pair: Fact) -> bool {
    pair.may_be(leading) && 4 * pair.and(leading).shape_count() >= 3 * pair.shape_count()
}

impl Emitter<'_, '_> {
    /// Gives `cdr`, which has been loaded from `pair`.
    pub(super) fn guess_cdr(&mut self, pair: Value, cdr: Value) -> Value {
        let next = self.neighbour(pair, 1);
        let (differs, mut slow) = (self.builder.ins().icmp(IntCC::NotEqual, next, cdr), Slow::default());
        self.slow_if(differs, &mut slow);
        self.join(vec![next], slow, |_| vec![cdr])[0]
    }
}
