//! Lets a loop of arithmetic that has run for long ask the runtime's summaries for its end.
//!
//! When the loop runs out of patience, it offers its values to a nest that does the same work. If that gets
//! nowhere, the loop goes on as it was, with more patience.

mod arithmetic;
mod spell;

use std::ops::Range;

use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::machine::site::Site;

use super::Analysis;
use super::counting;
use crate::ir::facts::Fact;
use crate::ir::flow::{self, Cycle};
use crate::ir::{
    Block, BlockId, Exit, ExitKind, Function, Instruction, IrProgram, Lowered, Operand, Operation, Register,
};
use spell::Spelt;

/// A loop of short rounds, each of which adds 1 to `counter`. It goes on while that is below `bound`.
#[derive(Clone, Copy)]
struct Climb {
    /// The block that tests, and the edge that goes on.
    test: (BlockId, usize),
    counter: Register,
    bound: Operand,
}

struct LongLoop {
    cycle: Cycle,
    spelt: Spelt,
    climb: Option<Climb>,
}

pub fn run(program: &mut IrProgram, analysis: &mut Analysis) {
    let mut room = super::room_to_grow(program);
    let facts = std::cell::LazyCell::new(|| analysis.facts(program));
    let mut found = Vec::new();
    for (id, function) in program.functions.iter().filter(|(_, function)| !function.is_giant) {
        let cycles = flow::cycles(function);
        let live = if cycles.is_empty() { continue } else { flow::live_in(function) };
        let spell = |cycle: Cycle| {
            let spelt = spell::spell(program, function, &cycle, &live)?;
            room = room.checked_sub(spelt.inputs.len() + spelt.outputs.len() + spelt.exits.len())?;
            let has_numbers = |climb: &Climb| {
                let state = facts.at_start(id, cycle.head);
                live[cycle.head].contains(&climb.counter)
                    && state.is_some_and(|state| {
                        [climb.counter.into(), climb.bound]
                            .iter()
                            .all(|&each| state.get(each).is(Fact::NUMBER))
                    })
            };
            let climb = climb(function, &cycle).filter(|_| !spelt.has_long_rounds).filter(has_numbers);
            Some(LongLoop { cycle, spelt, climb })
        };
        found.push((id, cycles.into_iter().filter_map(spell).collect::<Vec<_>>()));
    }
    for (id, loops) in found {
        let function = &mut program.functions[id];
        let (mut added, mut entries) = (Vec::new(), Vec::new());
        for LongLoop { cycle, spelt, climb } in loops {
            let (first, site) = (function.blocks.next_key(), function.blocks[cycle.head].exit.site);
            let patience = function.new_register();
            let mut builder = Builder { function, spelt: &spelt, nest: program.nests.len(), patience, site };
            let start = match climb {
                Some(climb) => builder.stop_short(climb, cycle.head),
                None => builder.count_down(cycle.head),
            };
            added.push((cycle.head, first..function.blocks.next_key()));
            entries.push((cycle, start));
            program.nests.push(spelt.nest);
        }
        for (cycle, start) in entries {
            start_at_entries(function, &cycle, &start, &mut added);
        }
    }
}

/// The two forms in which bounded operators and counting loops end their rounds.
fn climb(function: &Function, cycle: &Cycle) -> Option<Climb> {
    let leading_to = |to| {
        cycle.blocks.iter().copied().filter(move |&from| function.blocks[from].exit.targets.contains(&to))
    };
    let only_one_to = |to| leading_to(to).next().filter(|_| leading_to(to).count() == 1);
    let last = only_one_to(cycle.head)?;
    let (test, stay) = match function.blocks[last].exit.kind {
        ExitKind::Jump => (only_one_to(last)?, last),
        _ => (last, cycle.head),
    };
    let exit = &function.blocks[test].exit;
    let (edge, counter, bound) = match (exit.kind, &exit.operands[..]) {
        (ExitKind::Branch(Predicate::Less), &[Operand::Register(counter), bound]) => (0, counter, bound),
        (ExitKind::Branch(Predicate::GreaterOrEqual), &[Operand::Register(counter), bound]) => {
            (1, counter, bound)
        }
        _ => return None,
    };
    let writers =
        |written: Operand| cycle.instructions(function).filter(move |each| written == each.result.into());
    let is_step = |each: &Instruction| {
        each.operation == Operation::Apply(Primitive::Add)
            && each.operands[..] == [counter.into(), Operand::small(1)]
    };
    let steps_each_round = [cycle.head, test, last]
        .iter()
        .flat_map(|&id| &function.blocks[id].instructions)
        .any(|each| each.result == counter);
    let has_one_way_in = function
        .blocks
        .iter()
        .filter(|&(id, _)| !cycle.contains(id))
        .all(|(_, block)| block.exit.targets.iter().all(|&to| to == cycle.head || !cycle.contains(to)));
    let fits = exit.targets[edge] == stay && !cycle.contains(exit.targets[1 - edge]) && has_one_way_in;
    (fits && steps_each_round && writers(counter.into()).all(is_step) && writers(bound).next().is_none())
        .then_some(Climb { test: (test, edge), counter, bound })
}

struct Builder<'b> {
    function: &'b mut Function,
    spelt: &'b Spelt,
    nest: usize,
    patience: Register,
    site: Site,
}

impl Builder<'_> {
    fn lowered(&self, result: Register, operation: Lowered, operands: &[Operand]) -> Instruction {
        Instruction::new(result, Operation::Lowered(operation), operands.iter().copied(), self.site)
    }

    fn push(&mut self, instructions: Vec<Instruction>, exit: Exit) -> BlockId {
        self.function.blocks.push(Block { instructions, exit })
    }

    /// A block that tries the nest on the values at the loop's head, and otherwise goes on in `go_on`.
    fn ask(&mut self, go_on: BlockId) -> BlockId {
        let (Spelt { nest, inputs, outputs, exits, .. }, site) = (self.spelt, self.site);
        let taken = self.function.new_register();
        let results = || outputs.iter().copied().chain([(taken, nest.program.variables())]);
        let leave = counting::by_exit(self.function, taken, exits.iter().copied(), site);
        // With small results, the caller's code for small numbers goes on.
        let guard =
            Exit::new(ExitKind::BranchSmall, results().map(|(register, _)| register), site).to([leave; 2]);
        let reads =
            results().map(|(register, variable)| self.lowered(register, Lowered::Counted(variable), &[]));
        let done = self.push(reads.collect(), guard);
        let test = Exit::new(ExitKind::Branch(Predicate::IsNumber), [self.patience], site).to([go_on, done]);
        self.push(vec![self.lowered(self.patience, Lowered::Summarise(self.nest), inputs)], test)
    }

    /// Counts the rounds at the loop's head. Gives what must be done on the way in.
    fn count_down(&mut self, head: BlockId) -> Vec<Instruction> {
        let Block { mut instructions, exit } = self.function.blocks[head].clone();
        instructions.insert(0, self.lowered(self.patience, Lowered::Tire, &[self.patience.into()]));
        let round = self.push(instructions, exit);
        let test = Exit::new(ExitKind::Branch(Predicate::IsNonZero), [self.patience], self.site);
        self.function.blocks[head] = test.to([round, self.ask(round)]).into();
        self.function.countdowns.push(self.patience);
        vec![self.lowered(self.patience, Lowered::Patience(self.nest), &[])]
    }

    /// Lowers the bound instead, which costs a round nothing. Gives what must be done on the way in.
    fn stop_short(
        &mut self,
        Climb { test: (test, edge), counter, bound }: Climb,
        head: BlockId,
    ) -> Vec<Instruction> {
        let stop = self.function.new_register();
        let lower = self.lowered(stop, Lowered::Stop, &[counter.into(), bound, self.patience.into()]);
        let again = self.push(vec![lower.clone()], Exit::jump(head, self.site));
        let mut true_test = self.function.blocks[test].exit.clone();
        let (stay, ask) = (true_test.targets[edge], self.ask(again));
        let rest = if stay == head { Vec::new() } else { self.function.blocks[stay].instructions.clone() };
        true_test.targets[edge] = self.push(rest, Exit::jump(ask, self.site));
        let true_test = self.push(Vec::new(), true_test);
        let early_test = &mut self.function.blocks[test].exit;
        (early_test.operands[1], early_test.targets[1 - edge]) = (stop.into(), true_test);
        self.function.countdowns.push(stop);
        vec![self.lowered(self.patience, Lowered::Patience(self.nest), &[]), lower]
    }
}

/// `added` tells which new blocks belong with which old one.
fn start_at_entries(
    function: &mut Function,
    cycle: &Cycle,
    start: &[Instruction],
    added: &mut Vec<(BlockId, Range<BlockId>)>,
) {
    for id in function.blocks.keys() {
        let from = added.iter().find(|(_, blocks)| blocks.contains(&id)).map_or(id, |(owner, _)| *owner);
        for edge in 0..function.blocks[id].exit.targets.len() {
            let target = function.blocks[id].exit.targets[edge];
            if cycle.contains(target) && !cycle.contains(from) {
                let way_in = Block { instructions: start.to_vec(), exit: Exit::jump(target, start[0].site) };
                function.blocks[id].exit.targets[edge] = function.blocks.push(way_in);
                added.push((from, function.blocks[id].exit.targets[edge]..function.blocks.next_key()));
            }
        }
    }
}
