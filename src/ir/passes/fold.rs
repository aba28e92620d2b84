//! Puts constants for registers, copies for operations, and jumps for branches, where the facts decide them.

use murec_runtime::machine::operation::Primitive;
use murec_runtime::value::word::Word;

use super::Analysis;
use crate::ir::facts::{Fact, State, rules};
use crate::ir::{Exit, Instruction, IrProgram, Lowered, Operand, Operands, Operation};

pub fn run(program: &mut IrProgram, analysis: &mut Analysis) {
    let facts = analysis.facts(program);
    for (id, function) in super::ordinary(program) {
        for (block_id, block) in &mut function.blocks {
            let Some(mut state) = facts.at_start(id, block_id) else { continue };
            for instruction in &mut block.instructions {
                let known = known_result(instruction, &state);
                let original = instruction.clone();
                if let Some(value) = known {
                    *instruction = Instruction::copy(instruction.result, value, instruction.site);
                } else if let Operation::Apply(primitive) = instruction.operation {
                    let [x, y] = state.first_two(&instruction.operands);
                    instruction.is_total |= rules::is_total(primitive, x, y);
                }
                put_constants(&mut instruction.operands, &state);
                state.execute(&original);
            }
            match state.decide(&block.exit) {
                Some(target) => block.exit = Exit::jump(target, block.exit.site),
                None => put_constants(&mut block.exit.operands, &state),
            }
        }
    }
}

fn put_constants(operands: &mut Operands, state: &State) {
    for operand in operands {
        *operand = state.get(*operand).word().map_or(*operand, Operand::from);
    }
}

fn known_result(instruction: &Instruction, state: &State) -> Option<Operand> {
    let primitive = match instruction.operation {
        Operation::Apply(primitive) => primitive,
        Operation::Lowered(Lowered::SmallSum) => Primitive::Add,
        _ => return None,
    };
    let [x, y] = state.first_two(&instruction.operands);
    let is_identity = |fact: Fact| match primitive {
        Primitive::Add | Primitive::Subtract | Primitive::Monus => fact.word() == Some(Word::ZERO),
        Primitive::Multiply => fact.word() == Some(Word::ONE),
        _ => false,
    };
    let operand = |index| Some(instruction.operands[index]);
    match primitive {
        Primitive::RequireNumber if x.is(Fact::NUMBER) => operand(0),
        Primitive::TruthToNumber if !x.may_be(Fact::TRUTH) => operand(0),
        Primitive::Add | Primitive::Multiply if is_identity(x) && y.is(Fact::NUMBER) => operand(1),
        _ if is_identity(y) && x.is(Fact::NUMBER) => operand(0),
        _ => match (x.word(), y.word()) {
            (Some(x), Some(y)) if instruction.operands.len() == 2 => {
                murec_runtime::machine::in_a_word(primitive, &[x, y]).map(Operand::from)
            }
            _ => state
                .result(instruction)
                .word()
                .filter(|_| rules::is_total(primitive, x, y))
                .map(Operand::from),
        },
    }
}
