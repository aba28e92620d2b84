//! The kind, range and shape of every register at every point, across the whole program.
//!
//! Facts start empty and grow until they are consistent, so code that no value can reach has none.

mod fact;
mod rows;
pub mod rules;
mod shapes;
mod state;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, VecDeque};
use std::iter::repeat_n;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use murec_runtime::machine::operation::Primitive;

use super::flow::{self, Order};
use super::{Block, BlockId, ExitKind, Function, FunctionId, IrProgram, Lowered, Operation, Register, START};
pub use fact::Fact;
pub use rows::Rows;
#[cfg(test)]
pub use rows::longest_row;
pub use shapes::SHAPES_FOR_CODE;
use shapes::{Half, Shapes};
use state::Known;
pub use state::State;

/// After this many visits, a function stops waiting for its callees' results and for shapes to settle. This
/// keeps the analysis linear.
const PATIENCE: u32 = 48;

/// Of how many arguments a call that returns may tell something.
const MOST_KEPT: usize = 8;

pub struct Facts {
    functions: SecondaryMap<FunctionId, Summary>,
    shapes: Shapes,
}

/// What is known at the start of each block that can be reached.
type Starts = SecondaryMap<BlockId, Option<Known>>;

#[derive(Clone, Default)]
struct Summary {
    /// `None` until a call is found.
    parameters: Option<Vec<Fact>>,
    result: Option<Fact>,
    starts: Starts,
    /// What each argument was, if the function gives a result.
    accepted: Vec<Fact>,
    visits: u32,
    /// The functions that have used its result.
    callers: Vec<FunctionId>,
    /// The shapes of the pairs that it takes apart.
    opened: u128,
}

/// What every visit of a function needs.
struct Layout {
    order: Order,
    /// The parameters that are never changed count as live everywhere.
    live: SecondaryMap<BlockId, Vec<Register>>,
    kept: EntitySet<Register>,
}

/// What a block hands on.
#[derive(Clone, Default)]
struct Effects {
    result: Option<Fact>,
    /// Empty unless there is a result.
    accepted: Vec<Fact>,
    arguments: Vec<(FunctionId, Vec<Fact>)>,
    /// Pairs, and what is put in one of their halves.
    stores: Vec<(Fact, Half, Fact)>,
    opened: u128,
}

impl Facts {
    pub fn of(program: &IrProgram) -> Facts {
        Facts::starting_with(Shapes::new(program), program)
    }

    /// Those of `program`, which passes have made of the one that these are for. Its pairs are taken to hold all that
    /// they did, so that they need not be learnt again.
    pub fn renewed(&self, program: &IrProgram) -> Facts {
        Facts::starting_with(self.shapes.clone(), program)
    }

    fn starting_with(shapes: Shapes, program: &IrProgram) -> Facts {
        let mut facts = Facts { functions: SecondaryMap::new(), shapes };
        let arguments = vec![facts.shapes.foreign(); program.signature.positions.len()];
        facts.functions[program.entry].parameters = Some(arguments);
        let layouts: Vec<_> = program.functions.values().map(Layout::of).collect();
        let mut queue = VecDeque::from([program.entry]);
        let mut queued = EntitySet::new();
        while let Some(id) = queue.pop_front() {
            queued.remove(id);
            let (function, layout) = (&program.functions[id], &layouts[id.as_u32() as usize]);
            facts.functions[id].visits += 1;
            let (starts, effects) = facts.visit(id, function, layout);
            facts.functions[id].starts = starts;
            let changed = facts.hand_on(id, function, &effects);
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
        State::new(self, known, self.functions[function].visits < PATIENCE)
    }

    fn visit(&self, id: FunctionId, function: &Function, layout: &Layout) -> (Starts, Vec<Effects>) {
        let Layout { order, live, .. } = layout;
        let mut effects = vec![Effects::default(); function.blocks.len()];
        if function.is_giant {
            for &block in &order.blocks {
                let mut state = self.state(id, Known::default());
                effects[block.index()] = self.run(&function.blocks[block], &mut state, function, layout);
            }
            return (order.blocks.iter().map(|&block| (block, Some(Known::default()))).collect(), effects);
        }
        let parameters = self.functions[id].parameters.iter().flatten().copied();
        let mut starts = Starts::with_capacity(function.blocks.len());
        starts[START] = Some(Known::new(function.parameters().zip(parameters).collect()));
        let has_narrow = function.blocks.values().any(|block| block.exit.kind == ExitKind::BranchNarrow);
        let ceilings = if has_narrow { Some(&[Fact::NARROW, Fact::SMALL][..]) } else { Fact::CEILING };
        let mut pending = BTreeSet::from([0]);
        while let Some(position) = pending.pop_first() {
            let block = &function.blocks[order.blocks[position]];
            let mut state = self.state(id, starts[order.blocks[position]].clone().unwrap_or_default());
            effects[order.blocks[position].index()] = self.run(block, &mut state, function, layout);
            let targets = &block.exit.targets;
            for ((edge, &target), state) in targets.iter().enumerate().zip(repeat_n(state, targets.len())) {
                let Some(after) = state.along(&block.exit, edge) else { continue };
                let grew = after.join_into(
                    &mut starts[target],
                    &live[target],
                    ceilings.filter(|_| order.position(target) <= position),
                );
                pending.extend(grew.then(|| order.position(target)));
            }
        }
        (starts, effects)
    }

    /// Takes `state` through the instructions of a block, and through its exit if that leaves the function.
    fn run(&self, block: &Block, state: &mut State, function: &Function, layout: &Layout) -> Effects {
        let mut effects = Effects::default();
        for instruction in &block.instructions {
            let operand = |index: usize| state.get(instruction.operands[index]);
            match instruction.operation {
                Operation::Call(callee) => effects.arguments.push((callee, state.all(&instruction.operands))),
                Operation::Apply(Primitive::Car | Primitive::Cdr) => effects.opened |= operand(0).shapes,
                Operation::Apply(Primitive::Cons) if instruction.shape > 0 => {
                    let pair = Fact::of_shape(instruction.shape);
                    effects.stores.extend([(pair, Half::Car, operand(0)), (pair, Half::Cdr, operand(1))]);
                }
                Operation::Lowered(Lowered::Fill) if self.shapes.are_told_apart() => {
                    effects.stores.push((operand(0), Half::Cdr, operand(1)))
                }
                _ => {}
            }
            state.execute(instruction);
        }
        effects.result = Some(match block.exit.kind {
            ExitKind::Return => state.get(block.exit.operands[0]),
            ExitKind::TailCall(callee) => {
                effects.arguments.push((callee, state.all(&block.exit.operands)));
                state.return_from(callee, &block.exit.operands);
                state.result_of(callee)
            }
            _ => return effects,
        });
        let accepted = |parameter: Register| {
            if layout.kept.contains(parameter) { state.get(parameter.into()).kinds() } else { Fact::ANY }
        };
        effects.accepted.extend(function.parameters().map(accepted));
        effects
    }

    /// Gives the functions that must be analysed again.
    fn hand_on(&mut self, id: FunctionId, function: &Function, effects: &[Effects]) -> Vec<FunctionId> {
        let mut changed = Vec::new();
        for &(callee, ref arguments) in effects.iter().flat_map(|block| &block.arguments) {
            let Summary { parameters, visits, callers, .. } = &mut self.functions[callee];
            if callers.last() != Some(&id) {
                callers.push(id);
            }
            let is_new = parameters.is_none();
            let parameters = parameters.get_or_insert_with(|| arguments.clone());
            let grown = parameters
                .iter_mut()
                .zip(arguments)
                .map(|(old, &new)| old.grow(new, Fact::CEILING.filter(|_| *visits > 0)));
            if grown.fold(is_new, |any, grew| any | grew) {
                changed.push(callee);
            }
        }
        let summary = &mut self.functions[id];
        summary.opened = effects.iter().fold(summary.opened, |opened, block| opened | block.opened);
        let result = effects.iter().filter_map(|block| block.result).fold(Fact::NOTHING, Fact::or);
        let result_grew = summary.result.get_or_insert(Fact::NOTHING).grow(result, Fact::CEILING);
        summary.accepted.resize(function.parameters, Fact::NOTHING);
        let accepted = effects.iter().flat_map(|block| block.accepted.iter().enumerate());
        let grown = accepted.map(|(index, &new)| summary.accepted[index].grow(new, None));
        let result_grew = grown.fold(result_grew, |any, grew| any | grew);
        let waits = |function: &FunctionId| self.functions[*function].visits < PATIENCE;
        if result_grew {
            changed.extend(self.functions[id].callers.iter().copied().filter(waits));
        }
        let stores = effects.iter().flat_map(|block| &block.stores);
        let grown =
            stores.fold(0, |grown, &(pair, half, value)| grown | self.shapes.store(pair, half, value));
        if grown != 0 {
            changed.extend(
                self.functions
                    .keys()
                    .filter(|&other| self.functions[other].opened & grown != 0)
                    .filter(waits),
            );
        }
        changed
    }
}

impl Layout {
    fn of(function: &Function) -> Layout {
        let (order, mut live, mut kept) = (Order::of(function), SecondaryMap::new(), EntitySet::new());
        if !function.is_giant {
            live = flow::live_in(function);
            kept.extend(function.parameters().take(MOST_KEPT));
            let changes = function.instructions().filter(|each| {
                each.operands[..] != [each.result.into()]
                    || each.operation != Operation::Apply(Primitive::RequireNumber)
            });
            changes.for_each(|each| _ = kept.remove(each.result));
            for &block in &order.blocks {
                let live: &mut Vec<Register> = &mut live[block];
                for parameter in kept.iter() {
                    if let Err(index) = live.binary_search(&parameter) {
                        live.insert(index, parameter);
                    }
                }
            }
        }
        Layout { order, live, kept }
    }
}
