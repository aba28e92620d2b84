//! `a + f[...]`, as the last thing that `f` does, becomes a loop that keeps a running total.
//!
//! The additions happen in another order, so this is only for a function that always gives a number, and
//! a round joins the loop only if `a` and the new total are small: then none of them can be undefined.

use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::value::word::Word;

use super::Analysis;
use super::depth::Depth;
use super::recursion::{self, Wrapped};
use crate::ir::facts::Fact;
use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Lowered, Operand,
    Operation, Register, START,
};

const ADD: Operation = Operation::Apply(Primitive::Add);
const CDR: Operation = Operation::Apply(Primitive::Cdr);

pub fn run(program: &mut IrProgram, analysis: &mut Analysis) {
    let has_sum =
        |id, function: &Function| function.blocks.values().any(|block| under_sum(block, id).is_some());
    let sums: Vec<_> =
        super::ordinary(program).filter_map(|(id, function)| has_sum(id, function).then_some(id)).collect();
    if sums.is_empty() {
        return;
    }
    let facts = analysis.facts(program);
    for id in sums.into_iter().filter(|&id| facts.result(id).is(Fact::NUMBER)) {
        let function = &program.functions[id];
        // In a walk over a tree, calls on cdrs, however rare, would blur the facts of the lists that it starts with.
        let is_walk = function.instructions().any(|each| each.operation == CDR)
            && function.calls().filter(|call| call.0 == id).count() > 1;
        let has_twin = is_walk && program.has_shapes && !function.is_fallback;
        let rare_callee = if has_twin { program.functions.next_key() } else { id };
        transform(&mut program.functions[id], id, rare_callee);
        if has_twin {
            program.functions.push(Function { is_fallback: true, ..program.functions[id].clone() });
        }
    }
}

fn under_sum(block: &Block, id: FunctionId) -> Option<Wrapped> {
    recursion::wrapped(block, id, Primitive::Add, &[0, 1])
}

/// A round that cannot join the loop calls `rare_callee`, which must do what the function does.
fn transform(function: &mut Function, id: FunctionId, rare_callee: FunctionId) {
    let depth = Depth::new(function, id);
    let total = function.new_register();
    let head = recursion::loop_head(function);
    let site = function.blocks[head].exit.site;
    let zeros = depth.start(site).into_iter().chain([Instruction::copy(total, Word::ZERO, site)]);
    function.blocks[START].instructions.extend(zeros);

    let blocks: Vec<_> = function.blocks.keys().collect();
    recursion::close_loops(function, id, &blocks, head);
    for block in blocks {
        let Some(Wrapped { call, others }) = under_sum(&function.blocks[block], id) else {
            add_total(function, block, total);
            continue;
        };
        let mut instructions = function.blocks[block].instructions.split_off(call);
        instructions[0].operation = Operation::Call(rare_callee);
        let Instruction { operands: arguments, site, .. } = instructions[0].clone();
        let as_written =
            function.blocks.push(Block { instructions, exit: function.blocks[block].exit.clone() });
        add_total(function, as_written, total);

        let (mut round, mut sum) = (block, total);
        for other in others {
            let (terms, next_sum) = ([sum.into(), other], function.new_register());
            let addition = Instruction::new(next_sum, Operation::Lowered(Lowered::SmallSum), terms, site);
            let next =
                function.blocks.push(Block { instructions: vec![addition], exit: Exit::jump(head, site) });
            function.blocks[round].exit =
                Exit::new(ExitKind::BranchSmallSum, terms, site).to([next, as_written]);
            (round, sum) = (next, next_sum);
        }
        function.blocks[round]
            .instructions
            .extend(depth.deepen(site).into_iter().chain([Instruction::copy(total, sum, site)]));
        recursion::restart(function, round, &arguments, head, site);
    }
}

/// Where `block` gives a result, adds the total to it.
fn add_total(function: &mut Function, mut block: BlockId, total: Register) {
    let exit = function.blocks[block].exit.clone();
    if exit.callee().is_some() {
        // With nothing to add, a tail call must stay one.
        let ways = [(); 2].map(|()| function.blocks.push(exit.clone().into()));
        let test =
            Exit::new(ExitKind::Branch(Predicate::Equal), [total.into(), Operand::small(0)], exit.site);
        function.blocks[block].exit = test.to(ways);
        block = ways[1];
        recursion::return_to_here(function, block);
    }
    let Block { instructions, exit } = &mut function.blocks[block];
    if exit.kind == ExitKind::Return {
        let result = std::mem::replace(&mut exit.operands[0], total.into());
        instructions.push(Instruction::new(total, ADD, [total.into(), result], exit.site));
    }
}
