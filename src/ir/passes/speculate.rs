//! Keeps the numbers of a function small for as long as they are, so that each is tested only once.
//!
//! The function gets a general copy of its blocks. Each calculation in the original is guarded, and a
//! computation that meets a large number or a fault goes on in the copy, from which it never comes back.

mod loops;

use cranelift_entity::{EntityRef, EntitySet};
use murec_runtime::machine::operation::{Predicate, Primitive};

use super::Analysis;
use crate::ir::calls::Calls;
use crate::ir::facts::{Fact, Facts, State, rules};
use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, Instruction, IrProgram, Lowered, Operand, Operands, Operation,
    flow, registers,
};

struct Guard {
    block: BlockId,
    /// Of the instruction or exit that it stands before.
    index: usize,
    kind: ExitKind,
    operands: Operands,
}

pub fn run(program: &mut IrProgram, analysis: &mut Analysis) {
    let (calls, facts) = (Calls::of(program), analysis.facts(program));
    let mut room = super::room_to_grow(program);
    for (id, function) in super::ordinary(program) {
        if !calls.is_busy(id) || function.is_fallback || function.size() > room {
            continue;
        }
        let mut guards = Vec::new();
        for (block_id, block) in &function.blocks {
            let Some(mut state) = facts.at_start(id, block_id) else { continue };
            let guard = |index, operands: &Operands, kind| Guard {
                block: block_id,
                index,
                kind,
                operands: operands.clone(),
            };
            for (index, instruction) in block.instructions.iter().enumerate() {
                guards.extend(
                    before_instruction(instruction, &state)
                        .map(|kind| guard(index, &instruction.operands, kind)),
                );
                state.execute(instruction);
            }
            let last = block.instructions.len();
            guards
                .extend(before_exit(&block.exit, &state).map(|kind| guard(last, &block.exit.operands, kind)));
        }
        guard_terms(function, &mut guards, &facts);
        loops::guard(function, &mut guards, |block| facts.at_start(id, block));
        // One guard alone has no later test to save.
        if guards.len() > 1 {
            room = room.saturating_sub(function.size());
            transform(function, guards);
        }
    }
}

/// Tests the result of a call once, with so much room to spare that the sums it goes into need no test.
fn guard_terms(function: &Function, guards: &mut Vec<Guard>, facts: &Facts) {
    let sums = guards.iter().filter(|guard| guard.kind == ExitKind::BranchSmallSum);
    let mut terms = EntitySet::new();
    terms.extend(sums.flat_map(|guard| registers(&guard.operands)));
    for copy in function.instructions().filter(|each| each.operation == Operation::Copy) {
        if terms.contains(copy.result) {
            terms.extend(registers(&copy.operands));
        }
    }
    let is_term = |call: &Instruction| {
        let result = call.callee().map_or(Fact::NOTHING, |callee| facts.result(callee));
        terms.contains(call.result) && !result.is(Fact::SUMMABLE)
    };
    // A loop's total has no bound, so its sums keep their tests.
    let (cycles, mut added) = (flow::cycles(function), Vec::new());
    let is_straight = |&(block, _): &(BlockId, &Block)| cycles.iter().all(|cycle| !cycle.contains(block));
    for (block, Block { instructions, .. }) in function.blocks.iter().filter(is_straight) {
        for (call, index) in instructions.iter().zip(1..).filter(|(each, _)| is_term(each)) {
            let operands = Operands::from_slice(&[call.result.into()]);
            added.push(Guard { block, index, kind: ExitKind::BranchSummable, operands });
        }
    }
    guards.splice(..0, added);
    guards.sort_by_key(|guard| (guard.block, guard.index));
}

fn before_instruction(instruction: &Instruction, state: &State) -> Option<ExitKind> {
    use Primitive::*;
    let Operation::Apply(primitive) = instruction.operation else { return None };
    let may_overflow = !state.result(instruction).is(Fact::SMALL);
    match primitive {
        Add if may_overflow => Some(ExitKind::BranchSmallSum),
        Multiply if may_overflow => Some(ExitKind::BranchSmallProduct),
        Add | Multiply | Subtract | Monus | Distance | RequireNumber => {
            if_in_doubt(&instruction.operands, state)
        }
        Quotient | Remainder | TotalQuotient | TotalRemainder => if_in_doubt(&instruction.operands, state),
        _ => None,
    }
}

fn before_exit(exit: &Exit, state: &State) -> Option<ExitKind> {
    let ExitKind::Branch(predicate) = exit.kind else { return None };
    let is_on_numbers = rules::test_domain(predicate) == Fact::NUMBER && predicate != Predicate::IsNonZero;
    if_in_doubt(&exit.operands, state).filter(|_| is_on_numbers)
}

fn if_in_doubt(operands: &[Operand], state: &State) -> Option<ExitKind> {
    operands.iter().any(|&operand| !state.get(operand).is(Fact::SMALL)).then_some(ExitKind::BranchSmall)
}

fn transform(function: &mut Function, guards: Vec<Guard>) {
    let mut guarded = Vec::new();
    for Guard { block, index, kind, operands } in guards.into_iter().rev() {
        let instructions = function.blocks[block].instructions.split_off(index);
        let exit = function.blocks[block].exit.clone();
        let site = instructions.first().map_or(exit.site, |first| first.site);
        let rest = function.blocks.push(Block { instructions, exit });
        function.blocks[block].exit = Exit::jump(rest, site);
        guarded.push((rest, Exit::new(kind, operands, site)));
    }
    let count = function.blocks.len();
    let general = |block: BlockId| BlockId::new(block.index() + count);
    for block in function.blocks.keys() {
        let mut copy = function.blocks[block].clone();
        copy.exit.targets.iter_mut().for_each(|target| *target = general(*target));
        function.blocks.push(copy);
        let exit = &mut function.blocks[block].exit;
        if let Some(rare) = exit.rare_target() {
            exit.targets[1] = general(rare);
        }
    }
    for (block, guard) in guarded {
        let mut small = function.blocks[block].clone();
        match guard.kind {
            ExitKind::BranchSmallSum => {
                small.instructions[0].operation = Operation::Lowered(Lowered::SmallSum)
            }
            ExitKind::BranchSmallProduct => {
                small.instructions[0].operation = Operation::Lowered(Lowered::SmallProduct)
            }
            _ => {}
        }
        let small = function.blocks.push(small);
        function.blocks[block] = guard.to([small, general(block)]).into();
    }
}
