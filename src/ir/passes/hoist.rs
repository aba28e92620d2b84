//! Moves work that is the same in every round of a loop to just before it.
//!
//! It takes only what cannot be undefined, and only from the loop's first block, which is sure to run.

use cranelift_entity::SecondaryMap;
use murec_runtime::machine::operation::Primitive;

use super::Analysis;
use crate::ir::facts::{Fact, State, rules};
use crate::ir::flow::{self, Cycle};
use crate::ir::{Block, BlockId, Exit, Function, Instruction, IrProgram, Operation, Register, registers};

pub fn run(program: &mut IrProgram, analysis: &mut Analysis) {
    let loops: Vec<_> = super::ordinary(program).map(|(id, function)| (id, flow::cycles(function))).collect();
    if loops.iter().all(|(_, cycles)| cycles.is_empty()) {
        return;
    }
    let facts = analysis.facts(program);
    for (id, cycles) in loops.into_iter().filter(|(_, cycles)| !cycles.is_empty()) {
        let function = &mut program.functions[id];
        let (live, predecessors) = (flow::live_in(function), flow::predecessors(function));
        let has_one_way_in = |cycle: &&Cycle| {
            cycle.blocks.iter().all(|&block| {
                block == cycle.head || predecessors[block].iter().all(|&from| cycle.contains(from))
            })
        };
        // Outer loops come first, so that the block before an inner loop is not taken for a way into them.
        for cycle in cycles.iter().filter(has_one_way_in) {
            let Some(state) = facts.at_start(id, cycle.head) else { continue };
            let instructions = take_invariants(function, cycle, state, &live[cycle.head]);
            if !instructions.is_empty() {
                let before = before_loop(function, cycle);
                function.blocks[before].instructions = instructions;
            }
        }
    }
}

fn take_invariants(
    function: &mut Function,
    cycle: &Cycle,
    mut state: State,
    live: &[Register],
) -> Vec<Instruction> {
    let mut writers = SecondaryMap::<Register, usize>::new();
    cycle.instructions(function).for_each(|each| writers[each.result] += 1);
    // What the loop learns of a value before it uses it is not yet known in front of the loop.
    let is_invariant = |instruction: &mut Instruction| {
        let moves = writers[instruction.result] == 1
            && !live.contains(&instruction.result)
            && registers(&instruction.operands).all(|operand| writers[operand] == 0)
            && is_defined(instruction, &state);
        if moves {
            writers[instruction.result] = 0;
            state.execute(instruction);
        }
        moves
    };
    function.blocks[cycle.head].instructions.extract_if(.., is_invariant).collect()
}

fn is_defined(instruction: &Instruction, state: &State) -> bool {
    use Primitive::*;
    let [x, y] = state.first_two(&instruction.operands);
    match instruction.operation {
        Operation::Apply(Add | Monus | Distance | Multiply) => x.is(Fact::NUMBER) && y.is(Fact::NUMBER),
        Operation::Apply(Cons) => false,
        Operation::Apply(primitive) => rules::is_total(primitive, x, y),
        _ => false,
    }
}

/// A new block, through which the loop's head is entered from outside.
pub fn before_loop(function: &mut Function, cycle: &Cycle) -> BlockId {
    let before = function.blocks.next_key();
    for (_, block) in function.blocks.iter_mut().filter(|(id, _)| !cycle.contains(*id)) {
        block
            .exit
            .targets
            .iter_mut()
            .filter(|target| **target == cycle.head)
            .for_each(|target| *target = before);
    }
    function.blocks.push(Block::from(Exit::jump(cycle.head, function.blocks[cycle.head].exit.site)))
}
