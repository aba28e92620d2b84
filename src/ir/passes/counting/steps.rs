//! Spells blocks that only count as a counter program.

use indexmap::IndexSet;
use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::native::Nest;
use murec_runtime::summaries::{self, Instruction as Step};
use murec_runtime::value::word::Word;
use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Exit, ExitKind, Function, Instruction, Operand, Operation, Register};

pub struct Spelt {
    pub nest: Nest,
    pub variables: IndexSet<Register>,
    /// The instruction at which each block starts.
    pub starts: FxHashMap<BlockId, u32>,
    /// The blocks outside that the nest may leave for, by the number of the exit.
    pub exits: IndexSet<BlockId>,
}

pub fn spell(function: &Function, blocks: &[BlockId]) -> Spelt {
    let mut variables = IndexSet::new();
    let mut variable = |register| variables.insert_full(register).0 as u32;
    let mut starts = FxHashMap::default();
    // Until every block has its start, a jump's target is the number of a block.
    let mut steps = Vec::new();
    for (position, &id) in blocks.iter().enumerate() {
        let block = &function.blocks[id];
        starts.insert(id, steps.len() as u32);
        steps.extend(
            block.instructions.iter().filter_map(|each| Some((step(each, &mut variable)?, each.site))),
        );
        let (register, [yes, no]) = tested(&block.exit).expect("the block only counts");
        let test = register
            .map(|register| Step::JumpIfNonZero { variable: variable(register), target: yes.as_u32() });
        let jump = (blocks.get(position + 1) != Some(&no)).then_some(Step::Goto(no.as_u32()));
        steps.extend(test.into_iter().chain(jump).map(|step| (step, block.exit.site)));
    }
    let (mut steps, sites): (Vec<_>, Vec<_>) = steps.into_iter().unzip();
    let mut exits = IndexSet::new();
    for step in &mut steps {
        if let Step::JumpIfNonZero { target, .. } | Step::Goto(target) = step {
            let block = BlockId::from_u32(*target);
            *target = starts
                .get(&block)
                .copied()
                .unwrap_or_else(|| (sites.len() + exits.insert_full(block).0) as u32);
        }
    }
    Spelt {
        nest: Nest::new(summaries::CounterProgram::new(steps, variables.len()), sites),
        variables,
        starts,
        exits,
    }
}

pub fn counts(instruction: &Instruction) -> bool {
    step(instruction, &mut |register| register.as_u32()).is_some()
}

fn step(instruction: &Instruction, variable: &mut impl FnMut(Register) -> u32) -> Option<Step> {
    let is_own = |operand| operand == Operand::from(instruction.result);
    let terms = match (instruction.operation, &instruction.operands[..]) {
        (Operation::Apply(Primitive::Add), &[x, Operand::Immediate(Word::ONE)]) if is_own(x) => {
            return Some(Step::Increment(variable(instruction.result)));
        }
        (Operation::Apply(Primitive::Monus), &[x, Operand::Immediate(Word::ONE)]) if is_own(x) => {
            return Some(Step::Decrement(variable(instruction.result)));
        }
        (Operation::Copy | Operation::Apply(Primitive::Add), terms) => terms,
        _ => return None,
    };
    let (mut operands, mut constant) = ([None; 2], 0u32);
    for (operand, &term) in operands.iter_mut().zip(terms) {
        match term {
            Operand::Register(register) => *operand = Some(variable(register)),
            Operand::Immediate(word) => constant = constant.checked_add(word.as_small()?.try_into().ok()?)?,
            Operand::Constant(_) => return None,
        }
    }
    Some(Step::Assign { variable: variable(instruction.result), operands, constant })
}

/// For an exit that a nest can take: the register that it tests, if any, and where it goes when that is
/// not 0 and when it is.
pub fn tested(exit: &Exit) -> Option<(Option<Register>, [BlockId; 2])> {
    match (exit.kind, &exit.operands[..], &exit.targets[..]) {
        (ExitKind::Jump, _, &[target]) => Some((None, [target; 2])),
        (ExitKind::Branch(Predicate::IsNonZero), &[Operand::Register(register)], &[yes, no])
        | (
            ExitKind::Branch(Predicate::Greater),
            &[Operand::Register(register), Operand::Immediate(Word::ZERO)],
            &[yes, no],
        )
        | (
            ExitKind::Branch(Predicate::Equal),
            &[Operand::Register(register), Operand::Immediate(Word::ZERO)],
            &[no, yes],
        ) => Some((Some(register), [yes, no])),
        _ => None,
    }
}
