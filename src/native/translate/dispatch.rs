//! Jumps into a long chain of tests for names, at the one test that can succeed.

use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, JumpTableData};
use murec_runtime::machine::operation::Predicate;
use murec_runtime::value::word::Word;

use super::Emitter;
use super::layout::Layout;
use crate::ir::{BlockId, ExitKind, Function, Operand, Register};

/// A shorter chain is quicker to run through.
const SHORTEST_CHAIN: usize = 14;
const LONGEST_CHAIN: usize = 64;
const MULTIPLIERS_TRIED: u64 = 400;

/// A hash that tells the names of a chain apart.
pub(super) struct Table {
    subject: Register,
    multiplier: u64,
    /// The tests, each in the slot of its name.
    slots: Vec<Option<BlockId>>,
    /// Where the chain leads when every test fails.
    otherwise: BlockId,
}

impl Table {
    /// For the chain that begins with the exit of `first`, if that is long.
    pub fn of(function: &Function, first: BlockId, layout: &Layout) -> Option<Table> {
        let test =
            |id: BlockId| match (&function.blocks[id].exit.kind, &function.blocks[id].exit.operands[..]) {
                (
                    ExitKind::Branch(Predicate::Equal),
                    &[Operand::Register(subject), Operand::Immediate(word)],
                ) => Some((subject, word)),
                _ => None,
            };
        let (subject, _) = test(first)?;
        let (mut chain, mut next) = (Vec::new(), first);
        while let Some((_, word)) =
            test(next).filter(|&(other, _)| other == subject && chain.len() < LONGEST_CHAIN)
            && (next == first || function.blocks[next].instructions.is_empty())
            && !layout.goes_back(next, function.blocks[next].exit.targets[1])
        {
            chain.push((word, next));
            next = function.blocks[next].exit.targets[1];
        }
        if chain.len() < SHORTEST_CHAIN {
            return None;
        }
        let sizes = (1..4).map(|extra| chain.len().next_power_of_two() << extra);
        let multipliers =
            || (0..MULTIPLIERS_TRIED).map(|step| (2 * step + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        sizes.flat_map(|size| multipliers().map(move |multiplier| (size, multiplier))).find_map(
            |(size, multiplier)| {
                let mut table = Table { subject, multiplier, slots: vec![None; size], otherwise: next };
                for &(word, test) in &chain {
                    let slot = table.slot(word);
                    table.slots[slot].replace(test).is_none().then_some(())?;
                }
                Some(table)
            },
        )
    }

    fn shift(&self) -> u32 {
        u64::BITS - self.slots.len().ilog2()
    }

    fn slot(&self, word: Word) -> usize {
        (word.0.wrapping_mul(self.multiplier) >> self.shift()) as usize
    }

    pub fn tests(&self) -> impl Iterator<Item = BlockId> {
        self.slots.iter().flatten().copied()
    }
}

impl Emitter<'_, '_> {
    /// Goes on where the exit of `first`, the chain's first test, is to be put.
    pub(super) fn dispatch(&mut self, table: &Table, first: BlockId) {
        let (subject, multiplier) = (self.read(table.subject.into()), self.word(table.multiplier));
        let hash = self.builder.ins().imul(subject, multiplier);
        let slot = self.builder.ins().ushr_imm_u(hash, i64::from(table.shift()));
        let slot = self.builder.ins().ireduce(I32, slot);
        let first_test = self.builder.create_block();
        let mut way_to = |test: Option<BlockId>| {
            let block =
                if test == Some(first) { first_test } else { self.blocks[test.unwrap_or(table.otherwise)] };
            self.builder.func.dfg.block_call(block, &[])
        };
        let ways: Vec<_> = table.slots.iter().map(|&test| way_to(test)).collect();
        let jumps = JumpTableData::new(way_to(None), &ways);
        let jumps = self.builder.create_jump_table(jumps);
        self.builder.ins().br_table(slot, jumps);
        self.continue_in(first_test);
    }
}
