//! Runs after every pass: drops what cannot be reached, and joins blocks that follow each other.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use indexmap::IndexSet;

use crate::ir::flow::Order;
use crate::ir::{Block, BlockId, Exit, ExitKind, Function, FunctionId, IrProgram, Operation};

/// A block this short that returns is copied to where it is jumped to, so that passes see a call and what
/// is done with its result side by side.
const SHORT_ENDING: usize = 3;

pub fn run(program: &mut IrProgram) {
    let mut reached = IndexSet::<_, rustc_hash::FxBuildHasher>::from_iter([program.entry]);
    let mut functions = PrimaryMap::<FunctionId, Function>::new();
    while let Some(&old) = reached.get_index(functions.len()) {
        let mut function = std::mem::take(&mut program.functions[old]);
        if function.blocks.values().any(|block| block.exit.kind == ExitKind::Jump) {
            skip_empty_blocks(&mut function);
            join_blocks(&mut function);
        }
        renumber_blocks(&mut function);
        for block in function.blocks.values_mut() {
            for callee in callees(block) {
                *callee = FunctionId::new(reached.insert_full(*callee).0);
            }
        }
        functions.push(function);
    }
    (program.functions, program.entry) = (functions, FunctionId::new(0));
}

pub fn callees(block: &mut Block) -> impl Iterator<Item = &mut FunctionId> {
    let calls = block.instructions.iter_mut().filter_map(|instruction| match &mut instruction.operation {
        Operation::Call(callee) => Some(callee),
        _ => None,
    });
    calls.chain(if let ExitKind::TailCall(callee) = &mut block.exit.kind { Some(callee) } else { None })
}

fn skip_empty_blocks(function: &mut Function) {
    let mut skips = SecondaryMap::<BlockId, Option<BlockId>>::new();
    // Later blocks first, so that a chain of them is followed once.
    for id in Order::of(function).blocks.into_iter().rev() {
        let Block { instructions, exit } = &mut function.blocks[id];
        exit.targets.iter_mut().for_each(|target| *target = skips[*target].unwrap_or(*target));
        if instructions.is_empty() && exit.kind == ExitKind::Jump {
            skips[id] = Some(exit.targets[0]);
        }
    }
}

fn join_blocks(function: &mut Function) {
    let order = Order::of(function).blocks;
    let mut entries = SecondaryMap::<BlockId, usize>::new();
    order.iter().flat_map(|&id| &function.blocks[id].exit.targets).for_each(|&target| entries[target] += 1);
    for id in order {
        while let Exit { kind: ExitKind::Jump, ref targets, site, .. } = function.blocks[id].exit
            && let target = targets[0]
            && target != id
        {
            let next = &mut function.blocks[target];
            let next = match entries[target] {
                1 => std::mem::replace(next, Exit::jump(target, site).into()),
                _ if is_short_ending(next) => next.clone(),
                _ => break,
            };
            function.blocks[id].instructions.extend(next.instructions);
            function.blocks[id].exit = next.exit;
        }
    }
}

fn is_short_ending(block: &Block) -> bool {
    block.exit.kind == ExitKind::Return
        && block.instructions.len() <= SHORT_ENDING
        && block.calls().next().is_none()
}

fn renumber_blocks(function: &mut Function) {
    let order = Order::of(function);
    if order.blocks.iter().copied().eq(function.blocks.keys()) {
        return;
    }
    let mut old: Vec<_> =
        std::mem::take(&mut function.blocks).into_iter().map(|(_, block)| Some(block)).collect();
    function.blocks = order.blocks.iter().filter_map(|id| old[id.index()].take()).collect();
    for target in function.blocks.values_mut().flat_map(|block| &mut block.exit.targets) {
        *target = BlockId::new(order.position(*target));
    }
}
