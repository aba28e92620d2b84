//! The kind and range of every register at every point, across the whole program.
//!
//! Facts start empty and grow until they are consistent, so code that no value can reach has none.

mod fact;
pub mod rules;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::{EntitySet, SecondaryMap};
use murec_runtime::machine::operation::Primitive;
use rustc_hash::FxHashMap;

use super::calls::Calls;
use super::flow::{self, Order};
use super::{
    BlockId, Exit, ExitKind, Function, FunctionId, Instruction, IrProgram, Lowered, Operand, Operation,
    Register, START,
};
pub use fact::Fact;

/// After this many visits, a function stops waiting for its callees' results to settle. This keeps the
/// analysis linear.
const PATIENCE: u32 = 24;

pub struct Facts {
    functions: SecondaryMap<FunctionId, Summary>,
    constants: Vec<Fact>,
}

#[derive(Clone, Default)]
struct Summary {
    /// `None` until a call is found.
    parameters: Option<Vec<Fact>>,
    result: Option<Fact>,
    /// What is known at the start of each block that can be reached.
    starts: SecondaryMap<BlockId, Option<Known>>,
    visits: u32,
}

type Known = FxHashMap<Register, Fact>;

/// What is known at one point of a function.
#[derive(Clone)]
pub struct State<'f> {
    facts: &'f Facts,
    /// A register that is absent may hold anything.
    known: Known,
    trusts_results: bool,
}

impl Facts {
    pub fn of(program: &IrProgram) -> Facts {
        let constants = program.constants.iter().map(Fact::of_constant).collect();
        let mut facts = Facts { functions: SecondaryMap::new(), constants };
        let calls = Calls::of(program);
        facts.functions[program.entry].parameters = Some(vec![Fact::ANY; program.signature.positions.len()]);
        let mut queue = VecDeque::from([program.entry]);
        let mut queued = EntitySet::new();
        while let Some(id) = queue.pop_front() {
            queued.remove(id);
            let changed = facts.visit(id, &program.functions[id], &calls);
            queue.extend(changed.into_iter().filter(|&changed| queued.insert(changed)));
        }
        facts
    }

    /// `None` if the block cannot be reached.
    pub fn at_start(&self, function: FunctionId, block: BlockId) -> Option<State<'_>> {
        Some(self.state(function, self.functions[function].starts[block].clone()?))
    }

    pub fn result(&self, function: FunctionId) -> Fact {
        self.functions[function].result.unwrap_or(Fact::NOTHING)
    }

    fn state(&self, function: FunctionId, known: Known) -> State<'_> {
        State { facts: self, known, trusts_results: self.functions[function].visits < PATIENCE }
    }

    /// Analyses one function again, and gives the functions that must follow.
    fn visit(&mut self, id: FunctionId, function: &Function, calls: &Calls) -> Vec<FunctionId> {
        self.functions[id].visits += 1;
        self.functions[id].starts = self.starts(id, function);
        let mut result = Fact::NOTHING;
        let mut arguments = Vec::new();
        for (block_id, block) in &function.blocks {
            let Some(mut state) = self.at_start(id, block_id) else { continue };
            for instruction in &block.instructions {
                arguments
                    .extend(instruction.callee().map(|callee| (callee, state.all(&instruction.operands))));
                state.execute(instruction);
            }
            if let Some(callee) = block.exit.callee() {
                arguments.push((callee, state.all(&block.exit.operands)));
                result = result.or(state.result_of(callee));
            } else if block.exit.kind == ExitKind::Return {
                result = result.or(state.get(block.exit.operands[0]));
            }
        }

        let mut changed = Vec::new();
        for (callee, arguments) in arguments {
            let Summary { parameters, visits, .. } = &mut self.functions[callee];
            let is_new = parameters.is_none();
            let parameters = parameters.get_or_insert_with(|| arguments.clone());
            let grown = parameters.iter_mut().zip(arguments).map(|(old, new)| grow(old, new, *visits > 0));
            if grown.fold(is_new, |any, grew| any | grew) {
                changed.push(callee);
            }
        }
        if grow(self.functions[id].result.get_or_insert(Fact::NOTHING), result, true) {
            let waits = |caller: &&FunctionId| (1..PATIENCE).contains(&self.functions[**caller].visits);
            changed.extend(calls.callers[id].iter().filter(waits));
        }
        changed
    }

    fn starts(&self, id: FunctionId, function: &Function) -> SecondaryMap<BlockId, Option<Known>> {
        let order = Order::of(function);
        if function.is_giant {
            return order.blocks.iter().map(|&block| (block, Some(Known::default()))).collect();
        }
        let live = flow::live_in(function);
        let parameters = self.functions[id].parameters.iter().flatten().copied();
        let mut starts = SecondaryMap::<BlockId, Option<Known>>::new();
        starts[START] = Some(function.parameters().zip(parameters).collect());
        let mut pending = BTreeSet::from([0]);
        while let Some(position) = pending.pop_first() {
            let block = &function.blocks[order.blocks[position]];
            let mut state = self.state(id, starts[order.blocks[position]].clone().unwrap_or_default());
            block.instructions.iter().for_each(|instruction| state.execute(instruction));
            for (edge, &target) in block.exit.targets.iter().enumerate() {
                let Some(after) = state.along(&block.exit, edge) else { continue };
                let mut grew = starts[target].is_none();
                let start = starts[target].get_or_insert_default();
                for &register in &live[target] {
                    let old = start.entry(register).or_insert(Fact::NOTHING);
                    grew |= grow(old, after.get(register.into()), order.position(target) <= position);
                }
                pending.extend(grew.then(|| order.position(target)));
            }
        }
        starts
    }
}

/// Makes `old` include `new`, and tells whether that changed it.
fn grow(old: &mut Fact, new: Fact, may_repeat: bool) -> bool {
    let grown = if may_repeat { old.widened(new) } else { old.or(new) };
    std::mem::replace(old, grown) != grown
}

impl<'f> State<'f> {
    pub fn get(&self, operand: Operand) -> Fact {
        match operand {
            Operand::Register(register) => self.known.get(&register).copied().unwrap_or(Fact::ANY),
            Operand::Immediate(word) => Fact::of_word(word),
            Operand::Constant(index) => self.facts.constants[index as usize],
        }
    }

    fn all(&self, operands: &[Operand]) -> Vec<Fact> {
        operands.iter().map(|&operand| self.get(operand)).collect()
    }

    /// The facts of the first two operands. One that is missing may be anything.
    pub fn first_two(&self, operands: &[Operand]) -> [Fact; 2] {
        [0, 1].map(|index| operands.get(index).map_or(Fact::ANY, |&operand| self.get(operand)))
    }

    fn narrow(&mut self, operand: Operand, fact: Fact) {
        if let Operand::Register(register) = operand {
            self.known.insert(register, self.get(operand).and(fact));
        }
    }

    fn result_of(&self, callee: FunctionId) -> Fact {
        if self.trusts_results { self.facts.result(callee) } else { Fact::ANY }
    }

    /// What `instruction` gives, if it gives anything.
    pub fn result(&self, instruction: &Instruction) -> Fact {
        let [x, y] = self.first_two(&instruction.operands);
        match instruction.operation {
            Operation::Copy => x,
            Operation::Apply(primitive) => rules::result(primitive, x, y),
            Operation::Call(callee) => self.result_of(callee),
            Operation::Lowered(Lowered::Fill) => y,
            Operation::Lowered(Lowered::SmallSum) => rules::result(Primitive::Add, x, y).and(Fact::SMALL),
            Operation::Lowered(Lowered::SmallProduct) => {
                rules::result(Primitive::Multiply, x, y).and(Fact::SMALL)
            }
            Operation::Lowered(Lowered::Deepen | Lowered::Count(_)) => Fact::SMALL,
            Operation::Lowered(Lowered::Counted(_)) => Fact::NUMBER,
        }
    }

    pub fn execute(&mut self, instruction: &Instruction) {
        let result = self.result(instruction);
        if let Operation::Apply(primitive) = instruction.operation {
            instruction.operands.iter().for_each(|&operand| self.narrow(operand, rules::domain(primitive)));
        }
        self.known.insert(instruction.result, result);
    }

    /// What is known on the way to the target at index `edge`, or `None` if `exit` never goes that way.
    pub fn along(&self, exit: &Exit, edge: usize) -> Option<State<'f>> {
        let operands = &exit.operands;
        let narrowed = match exit.kind {
            ExitKind::Branch(predicate) => {
                let [x, y] = self.first_two(operands);
                rules::operands_if(predicate, edge == 0, x, y).to_vec()
            }
            _ if exit.rare_target().is_some() && edge == 0 => vec![Fact::SMALL; operands.len()],
            _ if exit.rare_target().is_some() && self.is_surely_small(exit) => return None,
            _ => Vec::new(),
        };
        let mut after = self.clone();
        for (&operand, fact) in operands.iter().zip(narrowed) {
            if !after.get(operand).may_be(fact) {
                return None;
            }
            after.narrow(operand, fact);
        }
        Some(after)
    }

    /// Whether a test for small numbers is sure to succeed.
    fn is_surely_small(&self, exit: &Exit) -> bool {
        let [x, y] = self.first_two(&exit.operands);
        let result = match exit.kind {
            ExitKind::BranchSmallSum => rules::result(Primitive::Add, x, y),
            ExitKind::BranchSmallProduct => rules::result(Primitive::Multiply, x, y),
            _ => Fact::SMALL,
        };
        result.is(Fact::SMALL) && exit.operands.iter().all(|&operand| self.get(operand).is(Fact::SMALL))
    }

    /// The one way that `exit` goes, if it is a branch that is surely defined and has no choice.
    pub fn decide(&self, exit: &Exit) -> Option<BlockId> {
        let domain = match exit.kind {
            ExitKind::Branch(predicate) => rules::test_domain(predicate),
            _ if exit.rare_target().is_some() => Fact::ANY,
            _ => return None,
        };
        let is_defined = exit.operands.iter().all(|&operand| self.get(operand).is(domain));
        match [0, 1].map(|edge| self.along(exit, edge).is_some()) {
            [yes, no] if is_defined && yes != no => Some(exit.targets[usize::from(no)]),
            _ => None,
        }
    }
}
