//! Looks ahead from a loop's head for a path that repeats, and makes a rule of it.

use std::collections::BTreeMap;

use super::budget::Budget;
use super::loops::{Loop, Mark};
use super::nest::Nest;
use super::polynomial::Symbol;
use super::program::CounterProgram;
use super::round::Round;
use super::rule::{Rule, Summary, Use, Workspace};
use super::solve::{Values, solve};
use super::state::State;
use crate::machine::limits::Watch;

/// An inner loop that takes this many times the longest period in rounds is not worth following one by one.
const INNER_ROUNDS_PER_PERIOD: usize = 8;

/// What a study reads.
pub struct Study<'a> {
    pub program: &'a CounterProgram,
    pub nest: &'a Nest,
    pub marks: &'a [Mark],
    pub loops: &'a [Loop],
    pub watch: &'a Watch,
    pub counts_jumps: bool,
}

impl Study<'_> {
    /// The look-ahead runs on `state` itself, which is then put back as it was.
    pub fn learn(&self, subject: &Loop, state: &mut State, budget: &mut Budget) -> Option<Rule> {
        let steps = std::mem::take(&mut state.steps);
        let mut start = BTreeMap::new();
        let summary = self.look_ahead(subject, state, &mut start, budget);
        for (symbol, value) in start {
            if let Symbol::Variable(variable) = symbol {
                state.put(variable, value);
            }
        }
        (state.position, state.steps) = (subject.head, steps);
        summary.map(Rule::new)
    }

    /// Moves as the runner would. `start` receives each variable's value before it is first touched.
    fn look_ahead(
        &self,
        subject: &Loop,
        state: &mut State,
        start: &mut Values,
        budget: &mut Budget,
    ) -> Option<Summary> {
        let mut round = Round::default();
        let mut period = 0;
        let mut inner_rounds = BTreeMap::new();
        let mut previous = subject.head;
        loop {
            match self.marks[state.position] {
                Mark::Plain => {}
                Mark::Breakpoint => return None,
                Mark::Head(index) => {
                    let rounds = inner_rounds.entry(index).or_insert(0);
                    *rounds = if self.nest.holds(state.position, previous) { *rounds + 1 } else { 0 };
                    if *rounds > INNER_ROUNDS_PER_PERIOD * subject.longest_period() {
                        return None;
                    }
                    self.use_rule(&self.loops[index as usize], &mut round, state, start, budget)?;
                }
            }
            previous = state.position;
            let instruction = self.program.instructions()[state.position];
            let touched = round.values.len();
            round.follow(state.position, instruction, &state.words, budget)?;
            if round.values.len() > touched {
                save(instruction.variables(), state, start);
            }
            self.program.step(state, 1);
            if !self.nest.holds(subject.head, state.position) {
                return None;
            }
            if state.position == subject.head {
                let now =
                    round.values.keys().map(|&variable| (Symbol::Variable(variable), state.value(variable)));
                if let Some(summary) =
                    solve(&round, start.clone(), now.collect(), self.counts_jumps, self.watch, budget)
                {
                    return Some(summary);
                }
                period += 1;
                if period == subject.longest_period() {
                    return None;
                }
            }
        }
    }

    fn use_rule<'a>(
        &self,
        inner: &'a Loop,
        round: &mut Round<'a>,
        state: &mut State,
        start: &mut Values,
        budget: &mut Budget,
    ) -> Option<()> {
        let mut workspace = Workspace::default();
        for rule in inner.rules.iter().rev() {
            if !rule.ranges_hold(state) {
                continue;
            }
            save(rule.summary.variables.iter().copied(), state, start);
            let outcome = rule.apply(state, None, &mut workspace, self.watch).ok()?;
            budget.spend(std::mem::take(&mut workspace.work))?;
            match outcome {
                Use::Unfit => {}
                Use::Applied { tightest } => return round.include(&rule.summary, tightest, budget),
                Use::Endless => return None,
            }
        }
        Some(())
    }
}

fn save(variables: impl Iterator<Item = u32>, state: &State, start: &mut Values) {
    for variable in variables {
        start.entry(Symbol::Variable(variable)).or_insert_with(|| state.value(variable));
    }
}
