//! Guesses which way each branch goes, so that the usual path is a straight line.

use std::cell::OnceCell;

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::flow::{self, Cycle, Order};
use crate::ir::{BlockId, ExitKind, Function, Operand, Register};

/// In blocks.
const SHORT_LOOP: usize = 6;

pub struct Layout {
    pub order: Order,
    /// None for a giant function.
    pub cycles: Vec<Cycle>,
    live_in: OnceCell<SecondaryMap<BlockId, Vec<Register>>>,
    usual: EntitySet<BlockId>,
    entries: SecondaryMap<BlockId, usize>,
    /// How many loops each block is in.
    depths: SecondaryMap<BlockId, usize>,
    /// For an exit in a short loop, the index of an operand that the loop never changes.
    pub steady_operands: SecondaryMap<BlockId, Option<usize>>,
}

impl Layout {
    pub fn of(function: &Function) -> Layout {
        let cycles = if function.is_giant { Vec::new() } else { flow::cycles(function) };
        let (mut entries, mut depths) = (SecondaryMap::new(), SecondaryMap::new());
        cycles.iter().flat_map(|cycle| &cycle.blocks).for_each(|&block| depths[block] += 1);
        let mut usual = flow::usual_blocks(function);
        for (id, block) in &function.blocks {
            block.exit.targets.iter().for_each(|&target| entries[target] += 1);
            if matches!(block.exit.kind, ExitKind::Undefined(_)) {
                usual.remove(id);
            }
        }
        let mut steady_operands = SecondaryMap::new();
        for cycle in cycles.iter().filter(|cycle| cycle.blocks.len() <= SHORT_LOOP) {
            let is_steady =
                |&operand: &Operand| cycle.instructions(function).all(|each| operand != each.result.into());
            for &id in &cycle.blocks {
                steady_operands[id] = function.blocks[id].exit.operands.iter().position(is_steady);
            }
        }
        Layout {
            order: Order::of(function),
            cycles,
            live_in: OnceCell::new(),
            usual,
            entries,
            depths,
            steady_operands,
        }
    }

    pub fn live_in(&self, function: &Function) -> &SecondaryMap<BlockId, Vec<Register>> {
        self.live_in.get_or_init(|| flow::live_in(function))
    }

    pub fn is_cold(&self, block: BlockId) -> bool {
        !self.usual.contains(block)
    }

    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.order.position(to) <= self.order.position(from)
    }

    pub fn is_join(&self, block: BlockId) -> bool {
        self.entries[block] > 1
    }

    /// The index of the target that should come straight after a branch. It is the second if nothing speaks for
    /// the first, so that a chain of tests lies in one line. A block that many lead to is where patterns fail.
    pub fn next(&self, from: BlockId, targets: &[BlockId]) -> usize {
        let merit = |to| {
            (
                !self.is_cold(to),
                !self.goes_back(from, to),
                self.depths[to].min(self.depths[from]),
                !self.is_join(to),
            )
        };
        usize::from(merit(targets[1]) >= merit(targets[0]))
    }
}
