//! Sends an edge past a short block whose branch is decided on that edge, as when an inlined predicate's
//! `T` or `F` is tested at once.

use super::Analysis;
use crate::ir::facts::State;
use crate::ir::flow::Order;
use crate::ir::{Block, BlockId, Exit, ExitKind, Function, IrProgram, Operation};

/// How many instructions may be copied onto an edge.
const REACH: usize = 4;
/// How many blocks it may pass. An equation whose name has matched goes past all those for other names.
const MOST_BLOCKS: usize = 40;

pub fn run(program: &mut IrProgram, analysis: &mut Analysis) {
    let facts = analysis.facts(program);
    for (id, function) in super::ordinary(program) {
        let order = Order::of(function);
        let mut bypasses = Vec::new();
        for (block_id, block) in &function.blocks {
            let Some(mut state) = facts.at_start(id, block_id) else { continue };
            block.instructions.iter().for_each(|instruction| state.execute(instruction));
            for (edge, &target) in block.exit.targets.iter().enumerate() {
                let bypass = state
                    .clone()
                    .along(&block.exit, edge)
                    .and_then(|state| bypass(function, &order, target, state));
                bypasses.extend(bypass.map(|bypass| (block_id, edge, bypass)));
            }
        }
        for (block, edge, bypass) in bypasses {
            function.blocks[block].exit.targets[edge] = function.blocks.push(bypass);
        }
    }
}

/// A block that does the work of those from `next` on, up to the last branch that `state` decides.
fn bypass(function: &Function, order: &Order, mut next: BlockId, mut state: State) -> Option<Block> {
    let mut instructions = Vec::new();
    let mut best = None;
    for _ in 0..MOST_BLOCKS {
        let block = &function.blocks[next];
        let is_cheap = block
            .instructions
            .iter()
            .all(|each| matches!(each.operation, Operation::Copy | Operation::Apply(_)));
        // Passing a loop's head would give the loop a second way in.
        if order.is_loop_head(next) || !is_cheap || instructions.len() + block.instructions.len() > REACH {
            break;
        }
        block.instructions.iter().for_each(|instruction| state.execute(instruction));
        instructions.extend_from_slice(&block.instructions);
        if block.exit.kind == ExitKind::Jump {
            next = block.exit.targets[0];
            continue;
        }
        let Some(target) = state.decide(&block.exit) else { break };
        best = Some(Block { instructions: instructions.clone(), exit: Exit::jump(target, block.exit.site) });
        next = target;
    }
    best
}
