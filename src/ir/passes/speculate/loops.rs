//! Guards at a loop's entry and head, which make those within it needless.

use cranelift_entity::{EntitySet, SecondaryMap};
use murec_runtime::machine::operation::{Predicate, Primitive};

use super::Guard;
use crate::ir::facts::{Fact, State};
use crate::ir::flow::{self, Cycle};
use crate::ir::passes::hoist;
use crate::ir::{
    BlockId, ExitKind, Function, Instruction, Lowered, Operand, Operands, Operation, Register, registers,
};

/// Adds to `guards`, which are those that single instructions need.
pub fn guard<'s>(
    function: &mut Function,
    guards: &mut Vec<Guard>,
    at_start: impl Fn(BlockId) -> Option<State<'s>>,
) {
    let cycles = flow::cycles(function);
    if cycles.is_empty() {
        return;
    }
    let (live, others) = (flow::live_in(function), of_other_kinds(function));
    let factors = counters_in_products(function, &cycles);
    let mut added = Vec::new();
    for cycle in &cycles {
        let Some(state) = at_start(cycle.head) else { continue };
        let mut guarded = EntitySet::new();
        guarded.extend(
            guards
                .iter()
                .filter(|guard| cycle.contains(guard.block))
                .flat_map(|guard| registers(&guard.operands)),
        );
        let in_doubt = |register: Register, range| {
            let fact = state.get(register.into());
            fact.may_be(range) && !fact.is(range)
        };
        let live = || live[cycle.head].iter().copied();
        let counters = live().filter(|&each| {
            factors.contains(each) && is_counter(each, cycle, function) && in_doubt(each, Fact::NARROW)
        });
        // A counter that has a stop is narrow for as long as that is.
        let unstopped =
            counters.filter(|&each| !cycle.instructions(function).any(|stop| is_stop_of(each.into(), stop)));
        let operands = unstopped.map(Operand::from).collect();
        added.push(Guard { block: cycle.head, index: 0, kind: ExitKind::BranchNarrow, operands });
        let numbers = live()
            .filter(|&each| guarded.contains(each) && !others.contains(each) && in_doubt(each, Fact::SMALL));
        let operands: Operands = numbers.map(Operand::from).collect();
        if !operands.is_empty() {
            added.push(Guard {
                block: hoist::before_loop(function, cycle),
                index: 0,
                kind: ExitKind::BranchSmall,
                operands,
            });
        }
    }
    for (id, block) in &function.blocks {
        for (index, stop) in block.instructions.iter().enumerate() {
            if let Some(counter) =
                factors.iter().map(Operand::from).find(|&counter| is_stop_of(counter, stop))
            {
                let operands = [counter, stop.result.into()].into();
                added.push(Guard { block: id, index: index + 1, kind: ExitKind::BranchNarrow, operands });
            }
        }
    }
    guards.splice(..0, added.into_iter().filter(|guard| !guard.operands.is_empty()));
    guards.sort_by_key(|guard| (guard.block, guard.index));
}

fn is_stop_of(counter: Operand, instruction: &Instruction) -> bool {
    instruction.operation == Operation::Lowered(Lowered::Stop) && instruction.operands[0] == counter
}

/// The registers that the function expects to hold more than small numbers.
fn of_other_kinds(function: &Function) -> EntitySet<Register> {
    let mut others = EntitySet::new();
    for exit in function.blocks.values().map(|block| &block.exit) {
        let has_name =
            exit.operands.iter().any(|each| matches!(each, Operand::Immediate(word) if word.is_name()));
        if has_name
            || matches!(
                exit.kind,
                ExitKind::Branch(Predicate::IsAtom | Predicate::IsName | Predicate::IsNumber)
            )
        {
            others.extend(registers(&exit.operands));
        }
    }
    others
}

/// The register that `instruction` copies, or adds a constant to.
fn follows(instruction: &Instruction) -> Option<Register> {
    match (instruction.operation, &instruction.operands[..]) {
        (Operation::Copy, &[source])
        | (Operation::Apply(Primitive::Add), &[source, Operand::Immediate(_)]) => source.register(),
        _ => None,
    }
}

/// Whether the loop changes `register`, but only by adding constants.
fn is_counter(register: Register, cycle: &Cycle, function: &Function) -> bool {
    let writers = |written| cycle.instructions(function).filter(move |each| each.result == written);
    let comes_round = |writer: &Instruction| {
        let sources = std::iter::successors(follows(writer), |&source| follows(writers(source).next()?));
        sources.take(4).any(|source| source == register)
    };
    writers(register).next().is_some() && writers(register).all(comes_round)
}

/// The counters that are multiplied by counters. Few of those ever grow past the narrow range.
fn counters_in_products(function: &Function, cycles: &[Cycle]) -> EntitySet<Register> {
    let mut sources = SecondaryMap::<Register, Option<Register>>::new();
    function.instructions().for_each(|each| sources[each.result] = follows(each).or(sources[each.result]));
    let counter_of = |operand: Operand| {
        let mut chain = std::iter::successors(operand.register(), |&register| sources[register]).take(4);
        chain.find(|&register| cycles.iter().any(|cycle| is_counter(register, cycle, function)))
    };
    let mut factors = EntitySet::new();
    for product in
        function.instructions().filter(|each| each.operation == Operation::Apply(Primitive::Multiply))
    {
        if let (Some(x), Some(y)) = (counter_of(product.operands[0]), counter_of(product.operands[1])) {
            factors.extend([x, y]);
        }
    }
    factors
}
