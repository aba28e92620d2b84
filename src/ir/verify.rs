//! Checks the rules that every stage after the builder relies on.

use std::ops::RangeInclusive;

use cranelift_entity::EntityRef;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::value::word::Word;

use super::{
    Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Lowered, Operand, Operation, START, flow,
};

type Arity = RangeInclusive<usize>;

fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

impl IrProgram {
    pub fn verify(&self) -> Result<(), String> {
        let takes_arguments = self.arity_of(self.entry)?.contains(&self.signature.positions.len());
        require(takes_arguments, "the entry does not fit the signature")?;
        self.functions.iter().try_for_each(|(id, function)| {
            self.verify_function(function).map_err(|cause| format!("in {}: {cause}", self.name(id)))
        })
    }

    fn verify_function(&self, function: &Function) -> Result<(), String> {
        require(function.parameters <= function.registers, "a parameter has no register")?;
        require(function.blocks.is_valid(START), "it has no blocks")?;
        for (id, block) in &function.blocks {
            let mut instructions = block.instructions.iter();
            instructions
                .try_for_each(|instruction| self.verify_instruction(instruction, function))
                .and_then(|()| self.verify_exit(&block.exit, function))
                .map_err(|cause| format!("{id}: {cause}"))?;
        }
        if !function.is_giant
            && let Some(unset) = flow::live_in(function)[START].last()
            && unset.index() >= function.parameters
        {
            return Err(format!("{unset} may be read before it is written"));
        }
        Ok(())
    }

    fn verify_instruction(&self, instruction: &Instruction, function: &Function) -> Result<(), String> {
        require(instruction.result.index() < function.registers, "a result is in no register")?;
        let arity = match instruction.operation {
            Operation::Apply(primitive) => primitive_arity(primitive),
            Operation::Call(callee) => self.arity_of(callee)?,
            Operation::Copy | Operation::Lowered(Lowered::Deepen | Lowered::Tire) => 1..=1,
            Operation::Lowered(Lowered::Fill | Lowered::SmallSum | Lowered::SmallProduct) => 2..=2,
            Operation::Lowered(Lowered::Counted(_) | Lowered::Patience(_)) => 0..=0,
            Operation::Lowered(Lowered::Stop) => 3..=3,
            Operation::Lowered(Lowered::Summarise(nest)) => {
                let inputs = self.nests.get(nest).ok_or("there is no such nest")?.inputs.len();
                inputs..=inputs
            }
            Operation::Lowered(Lowered::Count(nest)) => {
                let variables = self.nests.get(nest).ok_or("there is no such nest")?.program.variables();
                variables + 1..=variables + 1
            }
        };
        match (instruction.operation, &instruction.operands[..]) {
            (Operation::Apply(Primitive::Cons), &[car, Operand::Immediate(Word::HOLE)]) => {
                self.verify_operands(&[car], 1..=1, function)
            }
            (_, operands) => self.verify_operands(operands, arity, function),
        }
    }

    fn verify_exit(&self, exit: &Exit, function: &Function) -> Result<(), String> {
        let (arity, targets) = match exit.kind {
            ExitKind::Jump => (0..=0, 1),
            ExitKind::Branch(predicate) => (predicate_arity(predicate), 2),
            ExitKind::BranchSmall | ExitKind::BranchNarrow | ExitKind::BranchSummable => (1..=usize::MAX, 2),
            ExitKind::BranchSmallSum | ExitKind::BranchSmallProduct => (2..=2, 2),
            ExitKind::Return => (1..=1, 0),
            ExitKind::TailCall(callee) => (self.arity_of(callee)?, 0),
            ExitKind::Undefined(_) => (0..=usize::MAX, 0),
        };
        require(exit.targets.len() == targets, "the exit has the wrong number of targets")?;
        require(exit.targets.iter().all(|&target| function.blocks.is_valid(target)), "a target is no block")?;
        require(!exit.targets.contains(&START), "it jumps to the start")?;
        self.verify_operands(&exit.operands, arity, function)
    }

    fn verify_operands(&self, operands: &[Operand], arity: Arity, function: &Function) -> Result<(), String> {
        let exists = |operand: &Operand| match *operand {
            Operand::Register(register) => register.index() < function.registers,
            Operand::Immediate(word) => word.as_small().or(word.as_short_name()).is_some(),
            Operand::Constant(index) => (index as usize) < self.constants.len(),
        };
        require(arity.contains(&operands.len()), "the number of operands is wrong")?;
        require(operands.iter().all(exists), "an operand is no register or value")
    }

    fn arity_of(&self, callee: FunctionId) -> Result<Arity, String> {
        let parameters = self.functions.get(callee).ok_or("there is no such function")?.parameters;
        Ok(parameters..=parameters)
    }
}

fn primitive_arity(primitive: Primitive) -> Arity {
    use Primitive::*;
    match primitive {
        Godel => 0..=usize::MAX,
        Phi => 1..=usize::MAX,
        Stp | Snap => 2..=usize::MAX,
        Factorial | Car | Cdr | Enum | Index | Explode | Prime | NthPrime | Left | Right | Length
        | RequireNumber | TruthToNumber => 1..=1,
        Add | Subtract | Monus | Multiply | Quotient | Remainder | TotalQuotient | TotalRemainder | Power
        | Distance | Cons | Concat | Pair | At => 2..=2,
    }
}

fn predicate_arity(predicate: Predicate) -> Arity {
    use Predicate::*;
    match predicate {
        IsAtom | IsName | IsNumber | IsTrue | IsNonZero => 1..=1,
        Equal | Less | LessOrEqual | Greater | GreaterOrEqual | Divides => 2..=2,
    }
}
