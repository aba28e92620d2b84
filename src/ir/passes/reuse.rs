//! Reads a value from where it already is: through copies, and in place of doing an operation again.

use cranelift_entity::SecondaryMap;
use murec_runtime::machine::operation::Primitive;
use murec_runtime::value::word::Word;

use crate::ir::flow::{self, Order};
use crate::ir::{
    BlockId, ExitKind, Function, Instruction, IrProgram, Operand, Operands, Operation, Register, registers,
};

/// How many recent results are remembered, which keeps the pass linear.
const REMEMBERED: usize = 48;

/// An operation whose operands have not changed since `value` was its result.
#[derive(Clone, PartialEq)]
struct Known {
    operation: Operation,
    operands: Operands,
    value: Operand,
}

#[derive(Clone, Default)]
struct Available(Vec<Known>);

pub fn run(program: &mut IrProgram) {
    super::ordinary(program).for_each(|(_, function)| reuse_in(function));
}

fn reuse_in(function: &mut Function) {
    let order = Order::of(function);
    let predecessors = flow::predecessors(function);
    let mut at_end = SecondaryMap::<BlockId, Available>::new();
    for &id in &order.blocks {
        // The blocks that close a loop have not been seen yet, so nothing is available at its head.
        let mut earlier = predecessors[id].iter().map(|&earlier| &at_end[earlier]);
        let mut available = earlier.next().cloned().unwrap_or_default();
        earlier.for_each(|other| available.0.retain(|known| other.0.contains(known)));
        let block = &mut function.blocks[id];
        block.instructions.retain_mut(|instruction| available.simplify(instruction));
        available.see_through_copies(&mut block.exit.operands);
        if let ExitKind::Branch(_) = block.exit.kind {
            registers(&block.exit.operands).for_each(|tested| available.forget_sums_of(tested));
        }
        at_end[id] = available;
    }
}

impl Available {
    fn find(&self, operation: Operation, operands: &[Operand]) -> Option<Operand> {
        let is_match = |known: &&Known| known.operation == operation && known.operands[..] == *operands;
        self.0.iter().find(is_match).map(|known| known.value)
    }

    fn see_through_copies(&self, operands: &mut Operands) {
        for operand in operands {
            *operand = self.find(Operation::Copy, &[*operand]).unwrap_or(*operand);
        }
    }

    /// Tells whether the instruction still does anything.
    fn simplify(&mut self, instruction: &mut Instruction) -> bool {
        self.see_through_copies(&mut instruction.operands);
        if instruction.operation != Operation::Copy
            && let Some(value) = self.find(instruction.operation, &instruction.operands)
        {
            *instruction = Instruction::copy(instruction.result, value, instruction.site);
        }
        let Instruction { result, operation, ref operands, .. } = *instruction;
        let value = Operand::from(result);
        if operation == Operation::Copy && operands[0] == value {
            return false;
        }
        self.forget(result);
        match operation {
            _ if operands.contains(&value) => {}
            Operation::Copy => self.remember(operation, &[value], operands[0]),
            Operation::Apply(Primitive::Cons) if operands[1] == Word::HOLE.into() => {}
            Operation::Apply(Primitive::Cons) => {
                self.remember(Operation::Apply(Primitive::Car), &[value], operands[0]);
                self.remember(Operation::Apply(Primitive::Cdr), &[value], operands[1]);
            }
            // These run whole programs, and no call is ever remembered.
            Operation::Apply(Primitive::Phi | Primitive::Stp | Primitive::Snap) => {}
            Operation::Apply(_) => self.remember(operation, operands, value),
            Operation::Call(_) | Operation::Lowered(_) => {}
        }
        true
    }

    fn forget(&mut self, written: Register) {
        self.0.retain(|known| known.value != written.into() && !known.operands.contains(&written.into()));
    }

    /// After a test, the facts may show that a sum cannot overflow. One from before it would hide that.
    fn forget_sums_of(&mut self, tested: Register) {
        let is_sum = |known: &Known| known.operation == Operation::Apply(Primitive::Add);
        self.0.retain(|known| !(is_sum(known) && known.operands.contains(&tested.into())));
    }

    fn remember(&mut self, operation: Operation, operands: &[Operand], value: Operand) {
        if self.0.len() == REMEMBERED {
            self.0.remove(0);
        }
        self.0.push(Known { operation, operands: operands.into(), value });
    }
}
