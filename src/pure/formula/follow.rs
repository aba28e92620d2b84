//! Follows the instructions of a function with symbols for its inputs, and splits at each test that they leave open.

use std::cell::{Cell, OnceCell};

use cranelift_entity::EntityRef;

use super::atom::Atom;
use super::cases::{Cases, fork};
use super::condition::Condition;
use super::facts::Facts;
use super::flow::{Flow, Loop};
use super::operation;
use super::polynomial::Polynomial;
use super::repeat::Repeat;
use super::snapshot::{End, Snapshot};
use super::summary::Summaries;
use crate::s::{FunctionId, Operand, Statement, Variable};

/// How many conditions may lead to one case, and how many loops and calls may be inside each other.
const MAX_CONDITIONS: usize = 150;
const MAX_NESTING: usize = 40;
/// A loop that only counts is summarised for all states at once if it has at most so many tests.
const SIMPLE_TESTS: usize = 2;
/// The work of one instruction.
const STEP_WORK: usize = 25;

/// Gives the ends of a call, each with the result as its only value.
pub type Calls<'c, 'w> = &'c dyn Fn(&Facts<'w>, FunctionId, Vec<Polynomial>) -> Cases<End>;

/// What all the functions of one search share.
#[derive(Default)]
pub struct Search {
    unknowns: Cell<usize>,
    nesting: Cell<usize>,
    is_in_loop: Cell<bool>,
}

impl Search {
    /// A symbol after all those in use. The lower half stand for inputs, or for the variables in a summary.
    pub fn fresh(&self) -> Atom {
        Atom::Symbol(usize::MAX / 2 + self.unknowns.replace(self.unknowns.get() + 1))
    }

    /// Goes one call or loop further in, unless that is too deep.
    pub fn nested(&self, position: usize, task: impl FnOnce() -> Cases<End>) -> Cases<End> {
        let depth = self.nesting.replace(self.nesting.get() + 1);
        let ends = if depth < MAX_NESTING { task() } else { Cases::Only(End::Unknown(position)) };
        self.nesting.set(depth);
        ends
    }

    /// An outermost loop leaves half of the work for the rest of the program.
    pub fn finish<'w>(&self, facts: &Facts<'w>, repeat: &Repeat<'_, 'w>, start: &Snapshot) -> Cases<End> {
        let finish = || self.nested(repeat.head, || repeat.finish(facts, start));
        let is_inner = self.is_in_loop.replace(true);
        // If the work runs out, it is this loop that took it, and not the inner one that happens to notice.
        let outermost = || match finish() {
            Cases::Only(End::Unknown(_)) if facts.work().is_spent() => Cases::Only(End::Unknown(repeat.head)),
            ends => ends,
        };
        let ends = if is_inner { finish() } else { facts.work().with_half(outermost) };
        self.is_in_loop.set(is_inner);
        ends
    }
}

/// A function, and what has been learnt of its loops.
pub struct Body {
    pub flow: Flow,
    /// If it is, what a call gives may depend on the calls around it.
    is_recursive: bool,
    summaries: Vec<OnceCell<Summaries>>,
}

impl Body {
    pub fn new(flow: Flow, is_recursive: bool) -> Body {
        Body { summaries: flow.statements.iter().map(|_| OnceCell::new()).collect(), flow, is_recursive }
    }
}

pub struct Follower<'a, 'w> {
    pub search: &'a Search,
    pub body: &'a Body,
    pub counts_steps: bool,
    pub calls: Calls<'a, 'w>,
}

impl<'w> Follower<'_, 'w> {
    /// From the first instruction to the halt.
    pub fn run(&self, facts: &Facts<'w>, values: Vec<Polynomial>) -> Cases<End> {
        let start = Snapshot { position: 0, values, steps: Polynomial::ZERO };
        let origins = &self.body.flow.origins;
        self.walk(facts, start, None, false).merged(facts, &End::is_same).map(&|end| match *end {
            End::At(ref state) => End::At(Snapshot { position: origins[state.position], ..state.clone() }),
            End::NoValue(position) => End::NoValue(origins[position]),
            End::Unknown(position) => End::Unknown(origins[position]),
        })
    }

    /// Goes on until the loop with this head, or else the function, is left or comes round.
    fn walk(
        &self,
        facts: &Facts<'w>,
        mut state: Snapshot,
        head: Option<usize>,
        mut is_start: bool,
    ) -> Cases<End> {
        let flow = &self.body.flow;
        loop {
            let position = state.position;
            let is_head = Some(position) == head;
            if is_head && !std::mem::take(&mut is_start) || !flow.holds(head, position) {
                return Cases::Only(End::At(self.without_dead(state)));
            }
            if !facts.work().spend(STEP_WORK) || facts.depth() > MAX_CONDITIONS {
                return Cases::Only(End::Unknown(head.unwrap_or(position)));
            }
            let ends = match &flow.loops[position] {
                Some(inner) if !is_head => self.pass(facts, self.without_dead(state), inner),
                _ => self.step(facts, state),
            };
            state = match ends {
                Cases::Only(End::At(next)) => next,
                ends => {
                    return ends.then(facts, &|facts, end| match end {
                        End::At(state) => self.walk(facts, state, head, false),
                        end => Cases::Only(end),
                    });
                }
            };
        }
    }

    fn without_dead(&self, mut state: Snapshot) -> Snapshot {
        for (variable, value) in state.values.iter_mut().enumerate() {
            if !value.is_zero() && !self.body.flow.is_live(variable, state.position) {
                *value = Polynomial::ZERO;
            }
        }
        state
    }

    /// Goes through a whole loop, from its head.
    fn pass(&self, facts: &Facts<'w>, start: Snapshot, inner: &Loop) -> Cases<End> {
        let head = start.position;
        if !inner.has_exit {
            return Cases::Only(End::NoValue(head));
        }
        let round =
            |facts: &Facts<'w>, state| self.walk(facts, state, Some(head), true).merged(facts, &End::is_same);
        let repeat = Repeat { head, round: &round, fresh: &|| self.search.fresh() };
        let finish = |facts: &Facts<'w>, start: &Snapshot| {
            self.search.finish(facts, &repeat, &self.without_dead(start.clone()))
        };
        let statements = || inner.members.iter().map(|&member| &self.body.flow.statements[member]);
        if self.body.is_recursive && statements().any(|statement| statement.callee().is_some()) {
            return finish(facts, &start);
        }
        let summaries = self.body.summaries[head].get_or_init(|| {
            let only_counts = statements().all(|statement| statement.operands().is_empty());
            let tests = statements().filter(|statement| matches!(statement, Statement::Branch(..)));
            let is_simple = inner.is_innermost && only_counts && tests.count() <= SIMPLE_TESTS;
            let read: Vec<_> = statements().flat_map(Statement::reads).map(Variable::index).collect();
            Summaries::new(&start, if is_simple { &[] } else { &read })
        });
        summaries.pass(facts, &start, &finish)
    }

    fn step(&self, facts: &Facts<'w>, mut state: Snapshot) -> Cases<End> {
        let (flow, position) = (&self.body.flow, state.position);
        let statement = &flow.statements[position];
        let target = flow.targets[position].unwrap_or(position);
        state.position += 1;
        if self.counts_steps && !flow.is_added(position) {
            state.steps = state.steps.plus(1);
        }
        match *statement {
            Statement::Skip(_) => {}
            Statement::Goto(_) => state.position = target,
            Statement::Increment(variable) | Statement::Decrement(variable)
                if !flow.is_live(variable.index(), position) => {}
            Statement::Increment(variable) => {
                state.values[variable.index()] = state.values[variable.index()].plus(1);
            }
            Statement::Decrement(variable) | Statement::Branch(variable, _) => {
                let value = &state.values[variable.index()];
                return fork(facts, Condition::positive(value), &|_, is_positive| {
                    let mut next = state.clone();
                    match statement {
                        _ if !is_positive => next.values[variable.index()] = Polynomial::ZERO,
                        Statement::Branch(..) => next.position = target,
                        _ => next.values[variable.index()] = value.plus(-1),
                    }
                    Cases::Only(End::At(next))
                });
            }
            Statement::Undefined(..) => return Cases::Only(End::NoValue(position)),
            _ => {
                let ends = self.operate(facts, &state, statement, target);
                return ends.unwrap_or(Cases::Only(End::Unknown(position)));
            }
        }
        Cases::Only(End::At(state))
    }

    /// A statement of macro S, of which `state` is already past the position.
    fn operate(
        &self,
        facts: &Facts<'w>,
        state: &Snapshot,
        statement: &Statement,
        target: usize,
    ) -> Option<Cases<End>> {
        let operands = statement.operands().iter().map(|operand| match operand {
            Operand::Variable(variable) => Some(state.values[variable.index()].clone()),
            Operand::Constant(value) => Some(Polynomial::constant(value.as_number()?.clone())),
        });
        let operands: Vec<_> = operands.collect::<Option<_>>()?;
        let size = operands.iter().fold(STEP_WORK, |size, operand| size.saturating_mul(1 + operand.size()));
        facts.work().spend(size.min(STEP_WORK << 12) + 4 * state.values.len());
        let position = state.position - 1;
        let assign = |variable: Variable, value: &Polynomial, steps: &Polynomial| {
            let mut next = state.clone().after(steps);
            next.values[variable.index()] = value.clone();
            if value.is_too_large() { End::Unknown(position) } else { End::At(next) }
        };
        Some(match *statement {
            Statement::Assign(variable, _) => Cases::Only(assign(variable, &operands[0], &Polynomial::ZERO)),
            Statement::Apply(variable, primitive, _) => {
                operation::apply(facts, primitive, &operands)?.map(&|value| {
                    value
                        .as_ref()
                        .map_or(End::NoValue(position), |value| assign(variable, value, &Polynomial::ZERO))
                })
            }
            Statement::Call(variable, callee, _) => {
                (self.calls)(facts, callee, operands).map(&|end| match end {
                    End::At(result) => assign(variable, &result.values[0], &result.steps),
                    End::NoValue(_) => End::NoValue(position),
                    End::Unknown(_) => End::Unknown(position),
                })
            }
            Statement::If { predicate, answer, .. } => {
                operation::test(facts, predicate, &operands)?.map(&|&found| {
                    End::At(Snapshot {
                        position: if found == answer { target } else { state.position },
                        ..state.clone()
                    })
                })
            }
            _ => return None,
        })
    }
}
