//! Lays out several rounds of a loop in a row.

use cranelift_entity::EntitySet;
use murec_runtime::machine::operation::Primitive;

use super::Analysis;
use super::rounds;
use crate::ir::facts::{Fact, State};
use crate::ir::flow::{self, Cycle};
use crate::ir::{BlockId, Function, Instruction, IrProgram, Operation};

const MOST_CELLS: usize = 4;
/// In instructions and exits.
const LONGEST_ROUND_FOR_A_CELL: usize = 20;
const LONGEST_DOUBLED_ROUND: usize = 16;

/// A loop down a list that the shapes show to be short, such as `(PLUS a b)`, gets a round for each cell. Each then
/// has the facts of its own cell.
pub fn short_lists(program: &mut IrProgram, analysis: &mut Analysis) {
    let has_steps = |function: &Function| {
        innermost(function, LONGEST_ROUND_FOR_A_CELL)
            .iter()
            .any(|each| steps(function, &each.0).next().is_some())
    };
    if !(program.has_shapes && program.functions.values().any(has_steps)) {
        return;
    }
    let (facts, mut room) = (analysis.facts(program), super::room_to_grow(program));
    for (id, function) in super::ordinary(program) {
        for (cycle, round) in innermost(function, LONGEST_ROUND_FOR_A_CELL) {
            let &[entry] = &rounds::entries(function, &cycle)[..] else { continue };
            let Some(mut state) = facts.at_start(id, entry) else { continue };
            function.blocks[entry].instructions.iter().for_each(|instruction| state.execute(instruction));
            let cells = steps(function, &cycle).filter_map(|step| cells(&step, state.clone())).min();
            for _ in 0..cells.unwrap_or(0) {
                let Some(left) = room.checked_sub(rounds::size(function, &round)) else { return };
                room = left;
                rounds::put_before(function, cycle.head, &round, &rounds::entries(function, &cycle));
            }
        }
    }
}

/// Two rounds of a short loop share one jump back, and the moves before it.
pub fn short_rounds(program: &mut IrProgram) {
    let mut room = super::room_to_grow(program);
    for (_, function) in super::ordinary(program) {
        for (cycle, round) in innermost(function, LONGEST_DOUBLED_ROUND) {
            if cycle.instructions(function).all(|each| each.callee().is_none())
                && let Some(left) = room.checked_sub(rounds::size(function, &round))
            {
                room = left;
                rounds::put_before(function, cycle.head, &round, &round);
            }
        }
    }
}

/// The usual loops with none inside, each with the usual blocks of its round.
fn innermost(function: &Function, longest: usize) -> Vec<(Cycle, Vec<BlockId>)> {
    let cycles = if function.is_fallback { Vec::new() } else { flow::cycles(function) };
    let (usual, mut heads) = (flow::usual_blocks(function), EntitySet::new());
    heads.extend(cycles.iter().map(|cycle| cycle.head));
    let with_round = |cycle: Cycle| {
        let round: Vec<_> = cycle.blocks.iter().copied().filter(|&id| usual.contains(id)).collect();
        let is_innermost = round.iter().filter(|&&id| heads.contains(id)).eq([&cycle.head]);
        (is_innermost && rounds::size(function, &round) <= longest).then_some((cycle, round))
    };
    cycles.into_iter().filter_map(with_round).collect()
}

/// `r = cdr r`, for each register that the loop moves down a list.
fn steps(function: &Function, cycle: &Cycle) -> impl Iterator<Item = Instruction> {
    let cdrs = cycle.instructions(function).filter(|each| each.operation == Operation::Apply(Primitive::Cdr));
    cdrs.filter_map(|cdr| {
        let list = cdr.operands[0].register()?;
        let moves_on = |each: &Instruction| {
            each.result == list && each.operation == Operation::Copy && each.operands[0] == cdr.result.into()
        };
        (cdr.result == list || cycle.instructions(function).any(moves_on))
            .then(|| Instruction { result: list, ..cdr.clone() })
    })
}

/// How often the step can be taken, if that is known and not often.
fn cells(step: &Instruction, mut state: State) -> Option<usize> {
    (0..=MOST_CELLS).find(|_| {
        let has_ended = !state.get(step.operands[0]).may_be(Fact::PAIR);
        state.execute(step);
        has_ended
    })
}
