//! Where compiled code must look whether it is to stop.
//!
//! The runtime sees to that when it allocates, and when a function checks the stack. A loop that does
//! neither in every round must poll, unless it is sure to end soon.

use cranelift_entity::EntitySet;
use murec_runtime::machine::operation::Primitive;

use crate::ir::flow::{self, Cycle, Order};
use crate::ir::{BlockId, Function, Instruction, IrProgram, Operation, Register};

/// How many instructions may lie between a value and the part of it that replaces it.
const LONGEST_DESCENT: usize = 6;

/// Whether the function begins by checking the stack. Tail calls alone could go on for ever too.
pub fn checks_stack(function: &Function) -> bool {
    function.calls().next().is_some()
}

pub fn polling_blocks(program: &IrProgram, function: &Function) -> EntitySet<BlockId> {
    let mut polling = EntitySet::new();
    if function.is_giant {
        let order = Order::of(function);
        polling.extend(order.blocks.iter().copied().filter(|&block| order.is_loop_head(block)));
        return polling;
    }
    let cycles = flow::cycles(function);
    for cycle in &cycles {
        let has_inner = cycles.iter().any(|other| other.head != cycle.head && cycle.contains(other.head));
        let is_plain = !has_inner && cycle.instructions(function).all(|each| each.callee().is_none());
        let is_progress = |instruction: &Instruction| match instruction.operation {
            Operation::Apply(Primitive::Cons) => true,
            Operation::Call(callee) => checks_stack(&program.functions[callee]),
            _ => is_plain && only_descends(instruction.result, cycle, function),
        };
        if can_go_round(cycle, function, |id| !function.blocks[id].instructions.iter().any(is_progress)) {
            polling.insert(cycle.head);
        }
    }
    polling
}

fn can_go_round(cycle: &Cycle, function: &Function, is_open: impl Fn(BlockId) -> bool) -> bool {
    let (mut seen, mut pending) = (EntitySet::new(), vec![cycle.head]);
    while let Some(id) = pending.pop() {
        if cycle.contains(id) && seen.insert(id) && is_open(id) {
            let targets = &function.blocks[id].exit.targets;
            if targets.contains(&cycle.head) {
                return true;
            }
            pending.extend(targets);
        }
    }
    false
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
