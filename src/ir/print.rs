//! The IR as text.

use std::fmt::{self, Debug, Display, Formatter};

use murec_runtime::value::word::Word;

use super::flow::Order;
use super::{Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Lowered, Operand, Operation};

impl Display for IrProgram {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for (position, (id, function)) in self.functions.iter().enumerate() {
            let gap = if position > 0 { "\n" } else { "" };
            let role = if id == self.entry { "entry" } else { "function" };
            write!(out, "{gap}{role} {}", self.name(id))?;
            self.function(function, out)?;
        }
        for (index, nest) in self.nests.iter().enumerate() {
            writeln!(out, "\nnest {index}")?;
            for (position, instruction) in nest.program.instructions().iter().enumerate() {
                writeln!(out, "  {position}: {instruction:?}")?;
            }
        }
        Ok(())
    }
}

impl IrProgram {
    /// Unique, where two functions may have one name.
    pub fn name(&self, id: FunctionId) -> String {
        format!("{}@{}", self.functions[id].name, id.as_u32())
    }

    fn function(&self, function: &Function, out: &mut Formatter) -> fmt::Result {
        let parameters: Vec<_> = function.parameters().map(Operand::from).collect();
        writeln!(out, "({})", self.operands(&parameters))?;
        for id in Order::of(function).blocks {
            writeln!(out, "{id}:")?;
            for instruction in &function.blocks[id].instructions {
                writeln!(out, "  {} = {}", instruction.result, self.instruction(instruction).trim_end())?;
            }
            writeln!(out, "  {}", self.exit(&function.blocks[id].exit).trim_end())?;
        }
        Ok(())
    }

    fn instruction(&self, instruction: &Instruction) -> String {
        let operands = self.operands(&instruction.operands);
        match instruction.operation {
            Operation::Copy => operands,
            Operation::Apply(primitive) => format!("{} {operands}", snake_case(primitive)),
            Operation::Call(callee) => format!("call {}({operands})", self.name(callee)),
            Operation::Lowered(Lowered::Count(nest)) => format!("count nest {nest}: {operands}"),
            Operation::Lowered(Lowered::Summarise(nest)) => format!("summarise nest {nest}: {operands}"),
            Operation::Lowered(Lowered::Patience(nest)) => format!("patience for nest {nest}"),
            Operation::Lowered(Lowered::Counted(variable)) => format!("counted {variable}"),
            Operation::Lowered(other) => format!("{} {operands}", snake_case(other)),
        }
    }

    fn exit(&self, exit: &Exit) -> String {
        let operands = self.operands(&exit.operands);
        let branch = |test| format!("if {test} {operands} then {} else {}", exit.targets[0], exit.targets[1]);
        match exit.kind {
            ExitKind::Jump => format!("jump {}", exit.targets[0]),
            ExitKind::Branch(predicate) => branch(snake_case(predicate)),
            ExitKind::BranchSmall => branch("small".into()),
            ExitKind::BranchSummable => branch("summable".into()),
            ExitKind::BranchNarrow => branch("narrow".into()),
            ExitKind::BranchSmallSum => branch("small_sum".into()),
            ExitKind::BranchSmallProduct => branch("small_product".into()),
            ExitKind::Return => format!("return {operands}"),
            ExitKind::TailCall(callee) => format!("tail call {}({operands})", self.name(callee)),
            ExitKind::Undefined(gap) => format!("undefined {} {operands}", snake_case(gap)),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        let show = |operand: &Operand| match *operand {
            Operand::Register(register) => register.to_string(),
            Operand::Immediate(Word::HOLE) => "hole".to_owned(),
            Operand::Immediate(word) => {
                word.to_value().map_or(format!("{word:?}"), |value| value.to_string())
            }
            Operand::Constant(index) => self.constants[index as usize].to_string(),
        };
        operands.iter().map(show).collect::<Vec<_>>().join(", ")
    }
}

fn snake_case(variant: impl Debug) -> String {
    let mut text = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_uppercase() && !text.is_empty() {
            text.push('_');
        }
        text.push(letter.to_ascii_lowercase());
    }
    text
}
