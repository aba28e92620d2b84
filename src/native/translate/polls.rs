//! Where compiled code must look whether it is to stop.
//!
//! The runtime sees to that when it allocates, and when a function checks the stack. A loop that can go round
//! with neither must poll, unless it is sure to end soon.

use cranelift_entity::EntitySet;
use murec_runtime::machine::operation::Primitive;

use super::layout::Layout;
use crate::ir::flow::Cycle;
use crate::ir::{Block, BlockId, Function, Instruction, IrProgram, Lowered, Operation, Register, registers};

/// How many instructions may lie between a value and the part of it that replaces it.
const LONGEST_DESCENT: usize = 6;

/// Whether the function begins by checking the stack. Tail calls alone could go on for ever too.
pub fn checks_stack(function: &Function) -> bool {
    function.calls().next().is_some()
}

pub fn polling_blocks(program: &IrProgram, function: &Function, layout: &Layout) -> EntitySet<BlockId> {
    let mut polling = EntitySet::new();
    if function.is_giant {
        polling.extend(layout.order.blocks.iter().copied().filter(|&block| layout.order.is_loop_head(block)));
    }
    let looks = |instruction: &Instruction| match instruction.operation {
        Operation::Apply(Primitive::Cons) | Operation::Lowered(Lowered::Summarise(_)) => true,
        Operation::Call(callee) => checks_stack(&program.functions[callee]),
        _ => false,
    };
    for cycle in layout.cycles.iter().rev() {
        let blind = rounds(cycle, function, |id| {
            !polling.contains(id) && !function.blocks[id].instructions.iter().any(looks)
        });
        let is_short = |&id: &BlockId| {
            let Block { instructions, exit } = &function.blocks[id];
            let repeats = |&to: &BlockId| to != cycle.head && layout.goes_back(id, to) && blind.contains(&to);
            instructions.iter().all(|each| each.callee().is_none()) && !exit.targets.iter().any(repeats)
        };
        let nears_end = |block: &Block| {
            registers(&block.exit.operands).any(|tested| function.countdowns.contains(&tested))
                || block.instructions.iter().any(|each| only_descends(each.result, cycle, function))
        };
        let endless = match blind.iter().all(is_short) {
            true => rounds(cycle, function, |id| blind.contains(&id) && !nears_end(&function.blocks[id])),
            false => blind,
        };
        polling
            .extend(endless.into_iter().filter(|&id| function.blocks[id].exit.targets.contains(&cycle.head)));
    }
    polling
}

/// The blocks that lie on a way round the loop through open blocks alone.
fn rounds(cycle: &Cycle, function: &Function, is_open: impl Fn(BlockId) -> bool) -> Vec<BlockId> {
    let (mut seen, mut reached, mut pending) = (EntitySet::new(), Vec::new(), vec![cycle.head]);
    while let Some(id) = pending.pop() {
        if cycle.contains(id) && seen.insert(id) && is_open(id) {
            reached.push(id);
            pending.extend(&function.blocks[id].exit.targets);
        }
    }
    let (mut returning, mut found) = (EntitySet::new(), Vec::new());
    loop {
        let before = found.len();
        for &id in reached.iter().rev() {
            let returns =
                function.blocks[id].exit.targets.iter().any(|&to| to == cycle.head || returning.contains(to));
            found.extend((returns && returning.insert(id)).then_some(id));
        }
        if found.len() == before {
            return found;
        }
    }
}

/// Whether the loop sets `register` only to parts of itself.
fn only_descends(register: Register, cycle: &Cycle, function: &Function) -> bool {
    fn leads_back(from: Register, to: Register, is_part: bool, steps: usize, all: &[&Instruction]) -> bool {
        let mut writers = all.iter().filter(|each| each.result == from).peekable();
        writers.peek().is_some()
            && writers.all(|writer| {
                let is_half = matches!(writer.operation, Operation::Apply(Primitive::Car | Primitive::Cdr));
                let source = writer.operands.first().and_then(|operand| operand.register());
                source.filter(|_| is_half || writer.operation == Operation::Copy).is_some_and(|source| {
                    let is_part = is_part || is_half;
                    if source == to {
                        is_part
                    } else {
                        steps > 0 && leads_back(source, to, is_part, steps - 1, all)
                    }
                })
            })
    }
    leads_back(register, register, false, LONGEST_DESCENT, &cycle.instructions(function).collect::<Vec<_>>())
}
