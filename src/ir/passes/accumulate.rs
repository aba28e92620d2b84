//! `a + f[...]`, as the last thing that `f` does, becomes a loop that keeps a running total.
//!
//! The additions happen in another order, so this is only for a function that always gives a number, and
//! a round joins the loop only if `a` and the new total are small: then none of them can be undefined.

use murec_runtime::operation::{Predicate, Primitive};
use murec_runtime::word::Word;

use super::recursion::{self, Wrapped};
use crate::ir::facts::{Fact, Facts};
use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, FunctionId, Instruction, Lowered, Operand, Operation, Program,
    Register, START,
};

const ADD: Operation = Operation::Apply(Primitive::Add);

pub fn run(program: &mut Program) {
    let facts = Facts::of(program);
    for (id, function) in super::ordinary(program) {
        let has_sum = function.blocks.values().any(|block| under_sum(block, id).is_some());
        if has_sum && facts.result(id).is(Fact::NUMBER) {
            transform(function, id);
        }
    }
}

fn under_sum(block: &Block, id: FunctionId) -> Option<Wrapped> {
    recursion::wrapped(block, id, Primitive::Add, &[0, 1])
}

fn transform(function: &mut Function, id: FunctionId) {
    // A recursion that may be endless must still end at the memory limit, so its rounds are counted.
    let depth = (!surely_ends(function, id)).then(|| function.new_register());
    let total = function.new_register();
    let head = recursion::loop_head(function);
    let site = function.blocks[head].exit.site;
    let zeros =
        depth.into_iter().chain([total]).map(|register| Instruction::copy(register, Word::ZERO, site));
    function.blocks[START].instructions.extend(zeros);

    let blocks: Vec<_> = function.blocks.keys().collect();
    recursion::close_loops(function, id, &blocks, head);
    for block in blocks {
        let Some(Wrapped { call, others }) = under_sum(&function.blocks[block], id) else {
            add_total(function, block, total);
            continue;
        };
        let instructions = function.blocks[block].instructions.split_off(call);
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
        let deepen =
            depth.map(|depth| Instruction::new(depth, Operation::Lowered(Lowered::Deepen), [depth], site));
        function.blocks[round]
            .instructions
            .extend(deepen.into_iter().chain([Instruction::copy(total, sum, site)]));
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

/// Whether one parameter shrinks at every call that the function makes of itself.
fn surely_ends(function: &Function, id: FunctionId) -> bool {
    let only_writer = |register: Register| {
        let mut writers = function.instructions().filter(|each| each.result == register);
        writers.next().filter(|_| writers.next().is_none())
    };
    let is_local = |register: &Register| register.as_u32() as usize >= function.parameters;
    let is_below = |mut argument: Operand, parameter: Register| {
        // A chain of writers cannot be longer than the registers, unless it is a cycle.
        for _ in 0..function.registers {
            let Some(writer) =
                argument.register().filter(is_local).and_then(only_writer).filter(|writer| shrinks(writer))
            else {
                return false;
            };
            argument = writer.operands[0];
            if argument == parameter.into() {
                return true;
            }
        }
        false
    };
    let is_fixed = |parameter| function.instructions().all(|each| each.result != parameter || is_check(each));
    let own_calls = || function.calls().filter(|(callee, _)| *callee == id);
    function.parameters().enumerate().any(|(position, parameter)| {
        is_fixed(parameter) && own_calls().all(|(_, arguments)| is_below(arguments[position], parameter))
    })
}

fn shrinks(instruction: &Instruction) -> bool {
    match (instruction.operation, &instruction.operands[..]) {
        (Operation::Apply(Primitive::Car | Primitive::Cdr), _) => true,
        (Operation::Apply(Primitive::Subtract), &[_, Operand::Immediate(amount)]) => amount != Word::ZERO,
        _ => false,
    }
}

fn is_check(instruction: &Instruction) -> bool {
    instruction.operation == Operation::Apply(Primitive::RequireNumber)
        && instruction.operands[0] == instruction.result.into()
}
