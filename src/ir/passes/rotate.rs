//! Makes a loop's first test before the loop, where more is known, and each later one at the end of a round.
//!
//! The way out is copied with it, so a loop that takes no round adds nothing to its total and saves no register.

use super::rounds;
use crate::ir::flow::{self, Cycle};
use crate::ir::{BlockId, ExitKind, Function, IrProgram};

/// In instructions.
const LONGEST_HEAD: usize = 1;
const LONGEST_WAY_OUT: usize = 3;
const BLOCKS_OF_WAY_OUT: usize = 2;

pub fn run(program: &mut IrProgram) {
    let mut room = super::room_to_grow(program);
    for (_, function) in super::ordinary(program).filter(|(_, function)| !function.is_fallback) {
        let (cycles, usual) = (flow::cycles(function), flow::usual_blocks(function));
        for cycle in cycles.iter().filter(|cycle| usual.contains(cycle.head)) {
            if let Some(blocks) = first_test(function, cycle, &cycles)
                && let Some(left) = room.checked_sub(rounds::size(function, &blocks))
            {
                room = left;
                rounds::put_before(function, cycle.head, &blocks, &rounds::entries(function, cycle));
            }
        }
    }
}

/// The head and the way out, if the loop begins by testing whether it is done.
fn first_test(function: &Function, cycle: &Cycle, cycles: &[Cycle]) -> Option<Vec<BlockId>> {
    let head = &function.blocks[cycle.head];
    let is_test = matches!(head.exit.kind, ExitKind::Branch(_)) && head.calls().next().is_none();
    let out = head.exit.targets.iter().copied().find(|&target| !cycle.contains(target));
    let out = out.filter(|_| is_test && head.instructions.len() <= LONGEST_HEAD)?;
    let past_guard = |&id: &BlockId| {
        let exit = &function.blocks[id].exit;
        exit.rare_target().map(|_| exit.targets[0])
    };
    let is_short = |&id: &BlockId| {
        function.blocks[id].instructions.len() <= LONGEST_WAY_OUT && cycles.iter().all(|any| any.head != id)
    };
    let way_out = std::iter::successors(Some(out), past_guard).take(BLOCKS_OF_WAY_OUT).take_while(is_short);
    Some([cycle.head].into_iter().chain(way_out).collect())
}
