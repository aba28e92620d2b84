//! Reads a value from where it already is: through copies, and in place of doing an operation again.

use cranelift_entity::SecondaryMap;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::site::Site;
use murec_runtime::value::word::Word;

use crate::ir::flow::{self, Order};
use crate::ir::{
    BlockId, Exit, ExitKind, Function, Instruction, IrProgram, Operand, Operands, Operation, Register,
    registers,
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
    super::ordinary(program).for_each(|(_, function)| reuse_in(function, false));
}

/// Also makes each copy again after a call, so that the frame need not keep it. Most of those are dead code.
pub fn run_last(program: &mut IrProgram) {
    super::ordinary(program).for_each(|(_, function)| reuse_in(function, !function.is_fallback));
}

fn reuse_in(function: &mut Function, renews_copies: bool) {
    let order = Order::of(function);
    let predecessors = flow::predecessors(function);
    let mut at_end = SecondaryMap::<BlockId, Available>::new();
    for &id in &order.blocks {
        // The blocks that close a loop have not been seen yet, so nothing is available at its head.
        let mut earlier = predecessors[id].iter().map(|&earlier| &at_end[earlier]);
        let mut available = earlier.next().cloned().unwrap_or_default();
        earlier.for_each(|other| available.0.retain(|known| other.0.contains(known)));
        if let [only] = predecessors[id][..]
            && let Exit { kind: ExitKind::Branch(Predicate::Equal), operands, targets, .. } =
                &function.blocks[only].exit
            && let &[Operand::Register(register), Operand::Immediate(word)] = &operands[..]
            && targets[0] == id
        {
            available.equate(register, word);
        }
        let block = &mut function.blocks[id];
        let mut renewed = Vec::new();
        let mut kept = 0;
        block.instructions.retain_mut(|instruction| {
            let is_kept = available.simplify(instruction);
            kept += usize::from(is_kept);
            if renews_copies && instruction.callee().is_some() {
                renewed.push((kept, available.copies(instruction.site)));
            }
            is_kept
        });
        for (index, copies) in renewed.into_iter().rev() {
            block.instructions.splice(index..index, copies);
        }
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

    /// The pair whose halves `instruction` puts together again.
    fn rebuilt(&self, instruction: &Instruction) -> Option<Operand> {
        let (Operation::Apply(Primitive::Cons), &[car, cdr]) =
            (instruction.operation, &instruction.operands[..])
        else {
            return None;
        };
        let wholes = |half, value| {
            let found = self
                .0
                .iter()
                .filter(move |known| known.operation == Operation::Apply(half) && known.value == value);
            found.map(|known| known.operands[0])
        };
        wholes(Primitive::Car, car).find(|&pair| wholes(Primitive::Cdr, cdr).any(|other| other == pair))
    }

    /// Where `register` has been found to be `word`, so are the halves that it holds.
    fn equate(&mut self, register: Register, word: Word) {
        let is_half = |known: &&Known| {
            known.value == register.into()
                && matches!(known.operation, Operation::Apply(Primitive::Car | Primitive::Cdr))
        };
        for known in self.0.iter().filter(is_half).cloned().collect::<Vec<_>>() {
            self.remember(known.operation, &known.operands, word.into());
        }
    }

    fn copies(&self, site: Site) -> Vec<Instruction> {
        let copies = self.0.iter().filter(|known| known.operation == Operation::Copy);
        copies
            .filter_map(|copy| Some(Instruction::copy(copy.operands[0].register()?, copy.value, site)))
            .collect()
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
            && let Some(value) =
                self.find(instruction.operation, &instruction.operands).or_else(|| self.rebuilt(instruction))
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
