//! Tells a proof as a sentence: the tests by which the loop could be left, and what holds at each.

use std::ops::Range;

use indexmap::IndexMap;
use murec_runtime::machine::place::{Sources, Span};
use murec_runtime::machine::stop::Fault;
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Fact, facts};
use super::flow::Flow;
use super::invariant::Passage;
use super::vector::Attempt;
use crate::pure::Counters;
use crate::pure::expand::{Expansion, Frame, FrameKind};

const SHOWN_TESTS: usize = 3;
const SHOWN_FACTS: usize = 3;
const MOST_VARIABLES: usize = 12;
const LONGEST_QUOTATION: usize = 40;

/// The program as its author knows it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub expansion: &'a Expansion,
    pub sources: &'a Sources,
    pub counters: &'a Counters,
}

impl Subject<'_> {
    /// `passages` are all that the computation takes in `flow`. It is now at `position`, with `ahead` before it.
    pub fn reason(self, flow: &Flow, passages: &[Passage], ahead: &Flow, position: usize) -> Fault {
        let mut tests: IndexMap<Span, Vec<usize>> = IndexMap::new();
        for exit in exits(flow, passages).into_iter().filter(|&exit| !ahead.ends_at(exit)) {
            tests.entry(self.expansion.origins[exit].span).or_default().push(exit);
        }
        let told: Vec<(String, Option<String>)> = (tests.iter().take(SHOWN_TESTS))
            .map(|(&span, exits)| (self.name(span), self.truth(flow, passages, exits).ok().flatten()))
            .collect();
        let cause = match &told[..] {
            [] => "nothing that the computation can still reach leads to its end".to_owned(),
            [(test, truth)] => {
                format!(
                    "the only way out of the loop is {test}, but from some round on it {}",
                    verdict(truth)
                )
            }
            _ => {
                let clause = |(test, truth): &(String, Option<String>)| format!("{test} {}", verdict(truth));
                let others = (tests.len() > SHOWN_TESTS).then(|| "the others stay in it too".to_owned());
                let clauses: Vec<String> = told.iter().map(clause).chain(others).collect();
                format!(
                    "the loop has {} ways out, but from some round on {}",
                    tests.len(),
                    clauses.join("; ")
                )
            }
        };
        let shown = tests.first().map_or(position, |(_, exits)| exits[0]);
        let place = self.sources.place(self.expansion.origins[shown].span);
        Fault { cause, place, calls: self.expansion.calls(self.sources, shown) }
    }

    fn name(self, test: Span) -> String {
        let (text, line) = (self.sources.text(test), self.sources.line(test));
        match text.len() <= LONGEST_QUOTATION && !text.contains(char::is_control) {
            true => format!("`{text}` on line {line}"),
            false => format!("the test on line {line}"),
        }
    }

    /// What holds of the source's variables whenever the step that has these `exits` begins.
    fn truth(self, flow: &Flow, passages: &[Passage], exits: &[usize]) -> Attempt<Option<String>> {
        let Some((function, step)) = self.step_around(exits[0]) else { return Ok(None) };
        // A text that was pasted in two places has no one truth.
        if !exits.iter().all(|exit| step.contains(exit)) {
            return Ok(None);
        }
        let tested: FxHashSet<usize> = step.clone().filter_map(|position| flow.tested_at(position)).collect();
        let mut known: Vec<(&str, usize)> = (function.variables.iter())
            .filter(|binding| !binding.is_coded && !self.expansion.is_spent(step.start, binding))
            .filter_map(|binding| {
                let index = flow.variables.get_index_of(&self.counters.index(binding.variable)?)?;
                Some((&*binding.name, index))
            })
            .collect();
        known.sort_by_key(|(_, variable)| !tested.contains(variable));
        let (names, variables): (Vec<&str>, Vec<usize>) = known.into_iter().take(MOST_VARIABLES).unzip();

        let mut images = Vec::new();
        for passage in passages {
            // The step's own loops may come back to its start with its variables half moved.
            passage.walk(|from, to, tracks| {
                if to == step.start && !step.contains(&from) {
                    images.push(passage.values(tracks, &variables));
                }
            });
        }
        let mut facts = facts(&images.into_iter().collect::<Attempt<Vec<_>>>()?, &names)?;
        let is_tested = |fact: &Fact| fact.variables.iter().all(|&index| tested.contains(&variables[index]));
        if facts.iter().any(is_tested) {
            facts.retain(is_tested);
        }
        if variables.iter().filter(|variable| tested.contains(variable)).count() > 1 {
            let best = facts.iter().map(|fact| fact.kind).min();
            facts.retain(|fact| Some(fact.kind) == best);
        }
        let texts: Vec<String> = facts.into_iter().take(SHOWN_FACTS).map(|fact| fact.text).collect();
        Ok((!texts.is_empty()).then(|| texts.join(" and ")))
    }

    /// The innermost function of an instruction, and the instructions of that function's step which holds it.
    fn step_around(&self, instruction: usize) -> Option<(&Frame, Range<usize>)> {
        let Expansion { origins, .. } = self.expansion;
        let function_of = |at| self.expansion.frames_of(at).find(|frame| frame.kind == FrameKind::Function);
        let function = function_of(instruction)?;
        let begins_step = |&at: &usize| {
            origins[at].is_step && function_of(at).is_some_and(|own| std::ptr::eq(own, function))
        };
        let start = (0..=instruction).rev().find(begins_step)?;
        Some((function, start..(instruction + 1..origins.len()).find(begins_step).unwrap_or(origins.len())))
    }
}

fn verdict(truth: &Option<String>) -> String {
    truth.as_ref().map_or("always stays in the loop".into(), |truth| format!("always finds that {truth}"))
}

/// The branches that are reached, with a side that is never taken and leads to the program's end.
fn exits(flow: &Flow, passages: &[Passage]) -> Vec<usize> {
    let mut reached = FxHashSet::default();
    passages.iter().for_each(|passage| passage.walk(|from, _, _| _ = reached.insert(from)));
    let mut before: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for position in (0..).take_while(|&position| !flow.halts_at(position)) {
        flow.successors(position).into_iter().for_each(|next| before.entry(next).or_default().push(position));
    }
    let mut waiting: Vec<usize> =
        before.keys().copied().filter(|&position| flow.halts_at(position)).collect();
    let mut exits = Vec::new();
    while let Some(position) = waiting.pop() {
        for earlier in before.remove(&position).unwrap_or_default() {
            if reached.contains(&earlier) { exits.push(earlier) } else { waiting.push(earlier) }
        }
    }
    exits.sort_unstable();
    exits
}
