//! Which functions call which.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::flow::{self, Order};
use super::{Block, Function, FunctionId, Instruction, IrProgram, START};

pub struct Calls {
    /// Callees before their callers, but for recursion.
    pub bottom_up: Vec<FunctionId>,
    /// One entry for each call.
    pub callers: SecondaryMap<FunctionId, Vec<FunctionId>>,
    group: SecondaryMap<FunctionId, usize>,
    busy: EntitySet<FunctionId>,
}

impl Calls {
    pub fn of(program: &IrProgram) -> Calls {
        let edges = || {
            let functions = program.functions.iter();
            functions.flat_map(|(id, function)| function.calls().map(move |(callee, _)| (id, callee)))
        };
        let groups = flow::groups(program.functions.len(), edges());
        let numbered = groups.iter().enumerate();
        let mut calls = Calls {
            bottom_up: groups.concat(),
            callers: SecondaryMap::new(),
            group: numbered.flat_map(|(number, group)| group.iter().map(move |&id| (id, number))).collect(),
            busy: EntitySet::new(),
        };
        for (caller, callee) in edges() {
            calls.callers[callee].push(caller);
        }
        for &id in calls.bottom_up.iter().rev() {
            let has_busy_caller = calls.callers[id].iter().any(|&caller| calls.is_busy(caller));
            if has_busy_caller || calls.is_recursive(id) || Order::of(&program.functions[id]).has_loop() {
                calls.busy.insert(id);
            }
        }
        calls
    }

    /// Whether the two are one function, or each can lead to the other.
    pub fn are_mutual(&self, one: FunctionId, other: FunctionId) -> bool {
        self.group[one] == self.group[other]
    }

    pub fn is_recursive(&self, id: FunctionId) -> bool {
        self.callers[id].iter().any(|&caller| self.are_mutual(caller, id))
    }

    /// Whether it waits for a recursion once on its usual ways, and no more. Such a one is as deep as its data is long.
    pub fn is_linear(&self, id: FunctionId, function: &Function) -> bool {
        let (order, usual) = (Order::of(function), flow::usual_blocks(function));
        let (cycles, mut most_from) = (flow::cycles(function), SecondaryMap::<_, usize>::new());
        for &block in order.blocks.iter().rev().filter(|&&block| usual.contains(block)) {
            let Block { instructions, exit } = &function.blocks[block];
            let callees = instructions.iter().filter_map(Instruction::callee);
            let own = callees.filter(|&callee| self.are_mutual(id, callee)).count();
            let times = if own > 0 && cycles.iter().any(|cycle| cycle.contains(block)) { 2 } else { 1 };
            most_from[block] = own * times + exit.targets.iter().map(|&to| most_from[to]).max().unwrap_or(0);
        }
        most_from[START] == 1
    }

    /// Whether it repeats, or is called by something that does. Only such code is worth making larger.
    pub fn is_busy(&self, id: FunctionId) -> bool {
        self.busy.contains(id)
    }

    pub fn has_busy(&self) -> bool {
        !self.busy.is_empty()
    }
}
