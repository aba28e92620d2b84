//! The kind, range and shape of every register at every point, across the whole program.
//!
//! Facts start empty and grow until they are consistent, so code that no value can reach has none.

mod fact;
pub mod rules;
mod shapes;
mod state;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::{EntitySet, SecondaryMap};
use murec_runtime::machine::operation::Primitive;

use super::flow::{self, Order};
use super::{BlockId, ExitKind, Function, FunctionId, IrProgram, Lowered, Operation, Register, START};
pub use fact::Fact;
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

#[derive(Clone, Default)]
struct Summary {
    /// `None` until a call is found.
    parameters: Option<Vec<Fact>>,
    result: Option<Fact>,
    /// What is known at the start of each block that can be reached.
    starts: SecondaryMap<BlockId, Option<Known>>,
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

/// What a function hands on.
#[derive(Default)]
struct Effects {
    result: Option<Fact>,
    accepted: Vec<Fact>,
    arguments: Vec<(FunctionId, Vec<Fact>)>,
    /// Pairs, and what is put in one of their halves.
    stores: Vec<(Fact, Half, Fact)>,
    opened: u128,
}

impl Facts {
    pub fn of(program: &IrProgram) -> Facts {
        let mut facts = Facts { functions: SecondaryMap::new(), shapes: Shapes::new(program) };
        facts.functions[program.entry].parameters = Some(vec![Fact::ANY; program.signature.positions.len()]);
        let layouts: Vec<_> = program.functions.values().map(Layout::of).collect();
        let mut queue = VecDeque::from([program.entry]);
        let mut queued = EntitySet::new();
        while let Some(id) = queue.pop_front() {
            queued.remove(id);
            let (function, layout) = (&program.functions[id], &layouts[id.as_u32() as usize]);
            facts.functions[id].visits += 1;
            facts.functions[id].starts = facts.starts(id, function, layout);
            let changed = facts.hand_on(id, facts.effects(id, function, layout));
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

    fn starts(
        &self,
        id: FunctionId,
        function: &Function,
        layout: &Layout,
    ) -> SecondaryMap<BlockId, Option<Known>> {
        let Layout { order, live, .. } = layout;
        if function.is_giant {
            return order.blocks.iter().map(|&block| (block, Some(Known::default()))).collect();
        }
        let parameters = self.functions[id].parameters.iter().flatten().copied();
        let mut starts = SecondaryMap::<BlockId, Option<Known>>::with_capacity(function.blocks.len());
        starts[START] = Some(Known::new(function.parameters().zip(parameters).collect()));
        let has_narrow = function.blocks.values().any(|block| block.exit.kind == ExitKind::BranchNarrow);
        let ceilings = if has_narrow { Some(&[Fact::NARROW, Fact::SMALL][..]) } else { Fact::CEILING };
        let mut pending = BTreeSet::from([0]);
        while let Some(position) = pending.pop_first() {
            let block = &function.blocks[order.blocks[position]];
            let mut state = self.state(id, starts[order.blocks[position]].clone().unwrap_or_default());
            block.instructions.iter().for_each(|instruction| state.execute(instruction));
            for (edge, &target) in block.exit.targets.iter().enumerate() {
                let Some(after) = state.along(&block.exit, edge) else { continue };
                let grew = after.join_into(
                    &mut starts[target],
                    &live[target],
                    ceilings.filter(|_| order.position(target) <= position),
                );
                pending.extend(grew.then(|| order.position(target)));
            }
        }
        starts
    }

    fn effects(&self, id: FunctionId, function: &Function, layout: &Layout) -> Effects {
        let mut effects =
            Effects { accepted: vec![Fact::NOTHING; function.parameters], ..Effects::default() };
        for (block_id, block) in &function.blocks {
            let Some(mut state) = self.at_start(id, block_id) else { continue };
            for instruction in &block.instructions {
                let [x, y] = state.first_two(&instruction.operands);
                match instruction.operation {
                    Operation::Call(callee) => {
                        effects.arguments.push((callee, state.all(&instruction.operands)))
                    }
                    Operation::Apply(Primitive::Car | Primitive::Cdr) => effects.opened |= x.shapes,
                    Operation::Apply(Primitive::Cons) if instruction.shape > 0 => {
                        let pair = state.result(instruction);
                        effects.stores.extend([(pair, Half::Car, x), (pair, Half::Cdr, y)]);
                    }
                    Operation::Lowered(Lowered::Fill) if self.shapes.are_told_apart() => {
                        effects.stores.push((x, Half::Cdr, y))
                    }
                    _ => {}
                }
                state.execute(instruction);
            }
            let result = match block.exit.kind {
                ExitKind::Return => state.get(block.exit.operands[0]),
                ExitKind::TailCall(callee) => {
                    effects.arguments.push((callee, state.all(&block.exit.operands)));
                    state.return_from(callee, &block.exit.operands);
                    state.result_of(callee)
                }
                _ => continue,
            };
            for (parameter, accepted) in function.parameters().zip(&mut effects.accepted) {
                *accepted = accepted.or(if layout.kept.contains(parameter) {
                    state.get(parameter.into()).kinds()
                } else {
                    Fact::ANY
                });
            }
            effects.result = Some(effects.result.map_or(result, |others| others.or(result)));
        }
        effects
    }

    /// Gives the functions that must be analysed again.
    fn hand_on(&mut self, id: FunctionId, effects: Effects) -> Vec<FunctionId> {
        let mut changed = Vec::new();
        for (callee, arguments) in effects.arguments {
            let Summary { parameters, visits, callers, .. } = &mut self.functions[callee];
            if callers.last() != Some(&id) {
                callers.push(id);
            }
            let is_new = parameters.is_none();
            let parameters = parameters.get_or_insert_with(|| arguments.clone());
            let grown = parameters
                .iter_mut()
                .zip(arguments)
                .map(|(old, new)| old.grow(new, Fact::CEILING.filter(|_| *visits > 0)));
            if grown.fold(is_new, |any, grew| any | grew) {
                changed.push(callee);
            }
        }
        let summary = &mut self.functions[id];
        summary.opened |= effects.opened;
        let result_grew = summary
            .result
            .get_or_insert(Fact::NOTHING)
            .grow(effects.result.unwrap_or(Fact::NOTHING), Fact::CEILING);
        summary.accepted.resize(effects.accepted.len(), Fact::NOTHING);
        let grown = summary.accepted.iter_mut().zip(effects.accepted).map(|(old, new)| old.grow(new, None));
        let result_grew = grown.fold(result_grew, |any, grew| any | grew);
        let waits = |function: &FunctionId| self.functions[*function].visits < PATIENCE;
        if result_grew {
            changed.extend(self.functions[id].callers.iter().copied().filter(waits));
        }
        let stores = effects.stores.into_iter();
        let grown = stores.fold(0, |grown, (pair, half, value)| grown | self.shapes.store(pair, half, value));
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
