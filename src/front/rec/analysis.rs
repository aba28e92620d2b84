//! What can be proved of each function: whether it is primitive recursive, whether it can be undefined, and
//! whether a counting loop computes it.

mod class;
mod counting;
mod coverage;
mod effects;
mod partial;
mod warnings;

use cranelift_entity::{EntityRef, SecondaryMap};
use murec_runtime::machine::place::Span;
use petgraph::graph::{DiGraph, NodeIndex};

use super::term::{Definitions, Kind};
use crate::s::{self, FunctionId};
pub use class::{Breach, Class};
pub use partial::find_partial;
pub use warnings::{missing_case, slips, warnings};

/// The functions written in S, which are lowered before the others.
pub type Programs = SecondaryMap<FunctionId, Option<s::Function>>;

/// Classes every function, and marks those that run as counting loops.
pub fn analyse(definitions: &mut Definitions, programs: &Programs) -> SecondaryMap<FunctionId, Class> {
    let calls: Vec<_> = definitions.functions.keys().map(|id| calls(definitions, programs, id)).collect();
    let mut graph = DiGraph::<(), ()>::new();
    for _ in &calls {
        graph.add_node(());
    }
    for (caller, calls) in calls.iter().enumerate() {
        graph.extend_with_edges(
            calls.iter().map(|(callee, _)| (NodeIndex::new(caller), NodeIndex::new(callee.index()))),
        );
    }
    let (mut classes, mut summaries) = (SecondaryMap::new(), effects::Summaries::new());
    // Callees come first. Unlike Tarjan's in this crate, this algorithm does not recurse.
    for component in petgraph::algo::kosaraju_scc(&graph) {
        let mut members: Vec<FunctionId> =
            component.iter().map(|node| FunctionId::new(node.index())).collect();
        members.sort();
        for &id in &members {
            classes[id] = class::classify(definitions, programs, id, &calls[id.index()], &members, &classes);
        }
        effects::summarise(definitions, programs, &members, &classes, &mut summaries);
        if let [id] = members[..] {
            definitions.functions[id].counting = counting::find(definitions, id, &summaries).map(Box::new);
        }
    }
    classes
}

fn calls(definitions: &Definitions, programs: &Programs, id: FunctionId) -> Vec<(FunctionId, Span)> {
    let instructions = programs[id].iter().flat_map(|program| &program.instructions);
    let mut calls: Vec<_> =
        instructions.filter_map(|at| Some((at.statement.callee()?, at.origin.span))).collect();
    for equation in &definitions.functions[id].equations {
        equation.body.walk(&mut |term| {
            if let Kind::Call(callee, _) = term.kind {
                calls.push((callee, term.span));
            }
        });
    }
    calls
}
