//! Removes instructions whose results are never read, but for those that might be undefined.

use cranelift_entity::EntitySet;
use murec_runtime::machine::operation::Primitive;

use crate::ir::{Function, IrProgram, Lowered, Operation, flow, registers};

pub fn run(program: &mut IrProgram) {
    super::ordinary(program).for_each(|(_, function)| remove_from(function));
}

fn remove_from(function: &mut Function) {
    let live_in = flow::live_in(function);
    let mut live = EntitySet::new();
    for block in function.blocks.values_mut() {
        live.clear();
        live.extend(flow::live_at(&block.exit, &live_in));
        block.instructions.reverse();
        block.instructions.retain(|instruction| {
            let is_needed = live.remove(instruction.result)
                || !(instruction.is_total || is_harmless(instruction.operation));
            live.extend(registers(&instruction.operands).filter(|_| is_needed));
            is_needed
        });
        block.instructions.reverse();
    }
}

fn is_harmless(operation: Operation) -> bool {
    matches!(
        operation,
        Operation::Copy | Operation::Apply(Primitive::Cons) | Operation::Lowered(Lowered::Counted(_))
    )
}
