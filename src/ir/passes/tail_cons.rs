//! `cons[a, f[...]]`, as the last thing that `f` does, becomes a loop that builds the list front to back.
//!
//! The pair is made first, with a hole for its cdr. The rest of the call runs in a copy of the function
//! whose every way out fills that hole.

use cranelift_entity::EntityRef;
use murec_runtime::machine::operation::Primitive;
use murec_runtime::value::word::Word;

use super::depth::Depth;
use super::recursion::{self, Wrapped};
use crate::ir::{
    Block, BlockId, ExitKind, Function, FunctionId, Instruction, IrProgram, Lowered, Operand, Operation,
    Register,
};

const FILL: Operation = Operation::Lowered(Lowered::Fill);

pub fn run(program: &mut IrProgram) {
    for (id, function) in super::ordinary(program) {
        if function.blocks.values().any(|block| under_cons(block, id).is_some()) {
            transform(function, id);
        }
    }
}

fn under_cons(block: &Block, id: FunctionId) -> Option<Wrapped> {
    recursion::wrapped(block, id, Primitive::Cons, &[1])
}

fn transform(function: &mut Function, id: FunctionId) {
    // Where nothing reads the list, it is collected as it grows and would never fill the memory.
    let depth = Depth::new(function, id);
    let originals: Vec<_> = function.blocks.keys().collect();
    let copy_of = |block: BlockId| BlockId::new(block.index() + originals.len());
    let copies: Vec<_> = originals.iter().map(|&block| copy_of(block)).collect();
    for &block in &originals {
        let mut copy = function.blocks[block].clone();
        copy.exit.targets.iter_mut().for_each(|target| *target = copy_of(*target));
        function.blocks.push(copy);
    }
    let (first, last) = (function.new_register(), function.new_register());
    recursion::close_loops(function, id, &copies, copies[0]);
    for &block in &originals {
        let Some(wrapped) = under_cons(&function.blocks[block], id) else {
            finish_list(function, copy_of(block), first, last);
            continue;
        };
        for (block, is_first) in [(block, true), (copy_of(block), false)] {
            let mut conses = function.blocks[block].instructions.split_off(wrapped.call);
            let call = conses.remove(0);
            let (inner, outer) = (function.new_register(), function.new_register());
            let instructions = &mut function.blocks[block].instructions;
            let mut front = None;
            for cons in conses {
                let result = if front.is_none() { inner } else { outer };
                let cdr = front.replace(result).map_or(Word::HOLE.into(), Operand::from);
                instructions.push(Instruction { result, operands: [cons.operands[0], cdr].into(), ..cons });
            }
            let front = front.expect("the call is under a cons");
            instructions.push(match is_first {
                true => Instruction::copy(first, front, call.site),
                false => Instruction::new(outer, FILL, [last, front], call.site),
            });
            instructions.push(Instruction::copy(last, inner, call.site));
            instructions.extend(if is_first { depth.start(call.site) } else { depth.deepen(call.site) });
            recursion::restart(function, block, &call.operands, copies[0], call.site);
        }
    }
}

/// Where `block` gives a result, makes that the end of the list, and gives the list.
fn finish_list(function: &mut Function, block: BlockId, first: Register, last: Register) {
    recursion::return_to_here(function, block);
    let Block { instructions, exit } = &mut function.blocks[block];
    if exit.kind == ExitKind::Return {
        let end = std::mem::replace(&mut exit.operands[0], first.into());
        instructions.push(Instruction::new(last, FILL, [last.into(), end], exit.site));
    }
}
