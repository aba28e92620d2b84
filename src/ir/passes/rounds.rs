//! Copies of a loop's blocks. A copy does what its original does, so an edge may lead to either.

use rustc_hash::FxHashMap;

use crate::ir::flow::Cycle;
use crate::ir::{BlockId, Function};

pub fn size(function: &Function, blocks: &[BlockId]) -> usize {
    blocks.iter().map(|&id| function.blocks[id].instructions.len() + 1).sum()
}

/// Copies `blocks`, and sends the edges from `sources` to `head` to its copy. The copies lead to each other, but
/// back to the original `head`.
pub fn put_before(function: &mut Function, head: BlockId, blocks: &[BlockId], sources: &[BlockId]) {
    let copies: FxHashMap<_, _> =
        blocks.iter().map(|&id| (id, function.blocks.push(function.blocks[id].clone()))).collect();
    for &copy in copies.values() {
        for target in function.blocks[copy].exit.targets.iter_mut().filter(|target| **target != head) {
            *target = copies.get(target).copied().unwrap_or(*target);
        }
    }
    for &source in sources {
        for target in function.blocks[source].exit.targets.iter_mut().filter(|target| **target == head) {
            *target = copies[&head];
        }
    }
}

/// The blocks that enter the loop at its head.
pub fn entries(function: &Function, cycle: &Cycle) -> Vec<BlockId> {
    let enters =
        |&id: &BlockId| function.blocks[id].exit.targets.contains(&cycle.head) && !cycle.contains(id);
    function.blocks.keys().filter(enters).collect()
}
