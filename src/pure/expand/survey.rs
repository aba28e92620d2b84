//! What must be known of the whole program before any function is expanded.

use murec_runtime::machine::operation::Primitive;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::s::{self, FunctionId, Notation, Operand, Statement, Variable};

/// The variables that may hold something other than a number, and so always hold a code.
pub type Coded = FxHashSet<(FunctionId, Variable)>;

/// Functions that all reach each other, or one that does not call itself.
pub struct Group {
    /// In the order of the program.
    pub members: Vec<FunctionId>,
    /// The members that are called from outside.
    pub entries: Vec<FunctionId>,
}

/// The groups that `entry` reaches, each after those that it calls.
pub fn groups(program: &s::MacroProgram, entry: FunctionId) -> Vec<Group> {
    let mut calls = DiGraph::<FunctionId, ()>::new();
    let mut unread = vec![calls.add_node(entry)];
    let mut nodes = FxHashMap::from_iter([(entry, unread[0])]);
    while let Some(caller) = unread.pop() {
        for instruction in &program.functions[calls[caller]].instructions {
            if let Statement::Call(_, callee, _) = instruction.statement {
                let node = *nodes.entry(callee).or_insert_with(|| *unread.push_mut(calls.add_node(callee)));
                calls.add_edge(caller, node, ());
            }
        }
    }
    let group = |component: Vec<NodeIndex>| {
        let mut members: Vec<_> = component.into_iter().map(|node| calls[node]).collect();
        members.sort();
        let is_entry = |member: &FunctionId| {
            let mut callers = calls.neighbors_directed(nodes[member], petgraph::Incoming);
            *member == entry || callers.any(|caller| members.binary_search(&calls[caller]).is_err())
        };
        Group { entries: members.iter().copied().filter(is_entry).collect(), members }
    };
    kosaraju_scc(&calls).into_iter().map(group).collect()
}

pub fn coded_variables(program: &s::MacroProgram, entry: FunctionId, groups: &[Group]) -> Coded {
    let mut flows = Flows::default();
    let head = &program.functions[entry];
    if head.notation == Notation::Symbolic {
        flows.found.extend(head.parameters.iter().map(|parameter| (entry, parameter.variable)));
    }
    for &id in groups.iter().flat_map(|group| &group.members) {
        for instruction in &program.functions[id].instructions {
            flows.note(program, id, &instruction.statement);
        }
    }
    let mut coded = Coded::default();
    while let Some(variable) = flows.found.pop() {
        if coded.insert(variable) {
            flows.found.extend(flows.into.remove(&variable).unwrap_or_default());
        }
    }
    coded
}

#[derive(Default)]
struct Flows {
    /// Variables that are known to be coded.
    found: Vec<(FunctionId, Variable)>,
    /// Where each variable's value is passed on as it is.
    into: FxHashMap<(FunctionId, Variable), Vec<(FunctionId, Variable)>>,
}

impl Flows {
    fn note(&mut self, program: &s::MacroProgram, id: FunctionId, statement: &Statement) {
        match *statement {
            Statement::Assign(target, ref operand) => self.pass(id, operand, (id, target)),
            Statement::Apply(target, Primitive::TruthToNumber, ref operands) => {
                self.pass(id, &operands[0], (id, target))
            }
            Statement::Apply(target, primitive, _) if !s::gives_number(primitive) => {
                self.found.push((id, target))
            }
            Statement::Call(target, callee, ref operands) => {
                let function = &program.functions[callee];
                if function.notation == Notation::Symbolic {
                    self.pass(callee, &Operand::Variable(function.result), (id, target));
                    for (operand, parameter) in operands.iter().zip(&function.parameters) {
                        self.pass(id, operand, (callee, parameter.variable));
                    }
                }
            }
            _ => {}
        }
    }

    fn pass(&mut self, id: FunctionId, operand: &Operand, target: (FunctionId, Variable)) {
        match operand {
            Operand::Variable(variable) => self.into.entry((id, *variable)).or_default().push(target),
            Operand::Constant(value) if value.as_number().is_none() => self.found.push(target),
            Operand::Constant(_) => {}
        }
    }
}
