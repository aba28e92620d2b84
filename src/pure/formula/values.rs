//! The values of a program, found from its macro S. That reaches further than its pure expansion does, because an
//! operation is one step and a recursion needs no coded stack.
//!
//! A function that calls itself once, and gives `a * (the result) + b`, is a loop over its arguments. The loop keeps
//! a scale and an offset, so that the first call's value is `scale * (the current call's value) + offset`.

use std::cell::{OnceCell, RefCell};

use cranelift_entity::EntityRef;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::atom::Atom;
use super::cases::Cases;
use super::facts::Facts;
use super::flow::Flow;
use super::follow::{Body, Calls, Follower, Search};
use super::polynomial::Polynomial;
use super::repeat::Repeat;
use super::snapshot::{End, Snapshot};
use crate::s::{FunctionId, MacroProgram};

/// The head of the loop that stands for a recursion. Its values are the arguments, the scale and the offset.
const CALLING: usize = 0;
/// Where any call ends. Its value is the result.
const RETURNED: usize = 1;

struct Functions<'p> {
    program: &'p MacroProgram,
    search: Search,
    bodies: Vec<OnceCell<Option<Body>>>,
    /// For a recursive function, the group of those that call each other.
    groups: Vec<Option<usize>>,
}

/// The recursive function whose round is being followed, and what stands for its calls of itself.
type Pending<'c, 'w> = Option<(FunctionId, Calls<'c, 'w>)>;

/// The ends of `entry` on `arity` inputs, each with the result as its only value.
pub fn find(facts: &Facts, program: &MacroProgram, entry: FunctionId, arity: usize) -> Cases<End> {
    let bodies = program.functions.keys().map(|_| OnceCell::new()).collect();
    let functions = Functions { program, search: Search::default(), bodies, groups: groups(program) };
    let inputs = program.functions[entry].parameters.iter().map(|parameter| match parameter.position {
        position if position < arity => Polynomial::from(&Atom::Symbol(position)),
        _ => Polynomial::ZERO,
    });
    functions.call(facts, entry, inputs.collect(), None)
}

fn groups(program: &MacroProgram) -> Vec<Option<usize>> {
    let calls = program.functions.iter().flat_map(|(caller, function)| {
        let callees = function.instructions.iter().filter_map(|instruction| instruction.statement.callee());
        callees.map(move |callee| (caller.index() as u32, callee.index() as u32))
    });
    let graph = DiGraph::<(), ()>::from_edges(calls);
    let mut groups = vec![None; program.functions.len()];
    for (group, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        if members.len() > 1 || graph.contains_edge(members[0], members[0]) {
            members.iter().for_each(|member| groups[member.index()] = Some(group));
        }
    }
    groups
}

impl Functions<'_> {
    fn call<'w>(
        &self,
        facts: &Facts<'w>,
        function: FunctionId,
        arguments: Vec<Polynomial>,
        pending: Pending<'_, 'w>,
    ) -> Cases<End> {
        let group = self.groups[function.index()];
        match pending {
            Some((own, recur)) if own == function => return recur(facts, function, arguments),
            _ if group.is_none() || pending.is_some_and(|(outer, _)| self.groups[outer.index()] == group) => {
                return self.enter(facts, function, arguments, pending);
            }
            _ => {}
        }
        let values = arguments.into_iter().chain([Polynomial::constant(1), Polynomial::ZERO]).collect();
        let start = Snapshot { position: CALLING, values, steps: Polynomial::ZERO };
        let round = |facts: &Facts<'w>, state| self.round(facts, function, &state);
        self.search.finish(
            facts,
            &Repeat { head: CALLING, round: &round, fresh: &|| self.search.fresh() },
            &start,
        )
    }

    /// Follows the function's instructions once.
    fn enter<'w>(
        &self,
        facts: &Facts<'w>,
        id: FunctionId,
        arguments: Vec<Polynomial>,
        pending: Pending<'_, 'w>,
    ) -> Cases<End> {
        let function = &self.program.functions[id];
        let body = self.bodies[id.index()].get_or_init(|| {
            Flow::of_function(function, facts.work())
                .map(|flow| Body::new(flow, self.groups[id.index()].is_some()))
        });
        let Some(body) = body else { return Cases::Only(End::Unknown(CALLING)) };
        let mut values = vec![Polynomial::ZERO; body.flow.variables];
        for (parameter, argument) in function.parameters.iter().zip(arguments) {
            values[parameter.variable.index()] = argument;
        }
        let calls = |facts: &Facts<'w>, callee, arguments| {
            self.search.nested(CALLING, || self.call(facts, callee, arguments, pending))
        };
        let ends =
            Follower { search: &self.search, body, counts_steps: false, calls: &calls }.run(facts, values);
        ends.map(&|end| match end {
            End::At(state) => returned(state.values[function.result.index()].clone(), state.steps.clone()),
            End::NoValue(_) => End::NoValue(CALLING),
            End::Unknown(_) => End::Unknown(CALLING),
        })
    }

    /// From one call of a recursive function to the next, or to the value of the first.
    fn round<'w>(&self, facts: &Facts<'w>, function: FunctionId, state: &Snapshot) -> Cases<End> {
        let [arguments @ .., scale, offset] = &state.values[..] else { unreachable!("the loop has both") };
        let oldest = self.search.fresh();
        let is_new = |part: &Polynomial| part.atoms().iter().any(|atom| atom.symbol() > oldest.symbol());
        // An inner call gives a symbol, and adds it to the tally, so that a result that is dropped still counts.
        let inner_calls: RefCell<Vec<(Vec<Polynomial>, Atom)>> = RefCell::default();
        let recur = |_: &Facts<'w>, _, arguments: Vec<Polynomial>| {
            if arguments.iter().any(is_new) {
                return Cases::Only(End::Unknown(CALLING));
            }
            let mut calls = inner_calls.borrow_mut();
            let index = calls.iter().position(|(earlier, _)| *earlier == arguments).unwrap_or_else(|| {
                calls.push((arguments, self.search.fresh()));
                calls.len() - 1
            });
            Cases::Only(returned((&calls[index].1).into(), (&calls[index].1).into()))
        };
        let ends = self.enter(facts, function, arguments.to_vec(), Some((function, &recur)));
        let go_on = |Snapshot { values, steps: tally, .. }: &Snapshot| {
            let calls = inner_calls.borrow();
            let (inner, result) = calls.iter().find(|(_, result)| tally.mentions(result))?;
            (tally.size() == 1 && tally.terms().len() == 1 && tally.is_plain()).then_some(())?;
            let (factor, addend) = values[0].linear_in(result).filter(|(a, b)| !is_new(a) && !is_new(b))?;
            let values = [&inner[..], &[scale * &factor, &(scale * &addend) + offset]].concat();
            Some(Snapshot { position: CALLING, values, steps: state.steps.clone() })
        };
        let ends = without(ends, &is_new).map(&|end| match end {
            End::At(result) if result.steps.is_zero() && !is_new(&result.values[0]) => {
                returned(&(scale * &result.values[0]) + offset, state.steps.clone())
            }
            End::At(result) => go_on(result).map_or(End::Unknown(CALLING), End::At),
            end => end.clone(),
        });
        ends.map(&|end| match end {
            End::At(state) if state.is_too_large() => End::Unknown(CALLING),
            end => end.clone(),
        })
    }
}

fn returned(result: Polynomial, tally: Polynomial) -> End {
    End::At(Snapshot { position: RETURNED, values: vec![result], steps: tally })
}

/// Gives up the cases that turn on what an inner call gives.
fn without(ends: Cases<End>, is_new: &dyn Fn(&Polynomial) -> bool) -> Cases<End> {
    match ends {
        Cases::Split(condition, _) if is_new(condition.polynomial()) => Cases::Only(End::Unknown(CALLING)),
        Cases::Split(condition, sides) => {
            Cases::Split(condition, Box::new(sides.map(|side| without(side, is_new))))
        }
        only => only,
    }
}
