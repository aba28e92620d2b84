//! Remembered stays in loops, from the entry to the exit. They save time, and change no count.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::part::Effect;
use super::shape::Shape;
use super::{Counter, Cut, Run};
use crate::machine::limits::Watch;
use crate::summaries::int::Int;
use crate::summaries::is_forced;
use crate::summaries::profile::Profile;
use crate::summaries::state::State;

/// Past this, or a quarter of the memory limit, all stays are forgotten.
const MOST_BYTES: usize = 512 << 20;
const STAY_BYTES: usize = 300;
/// The work of looking a stay up or of keeping it, and that for each number involved.
const STAY_WORK: usize = 60;
const NUMBER_WORK: usize = 6;
/// A longer count of steps is not added at each use, where nothing needs the total yet.
const LONG_COUNT_WORDS: usize = 150;

#[derive(Default)]
pub struct Stays {
    /// A stay comes after those that it holds.
    all: Vec<Stay>,
    /// By the head of the loop or of its first twin, and the values that it reads.
    known: FxHashMap<(usize, Vec<Int>), usize>,
    /// How often the innermost open part has gone through each stay. The profile does not have these yet.
    pub uses: FxHashMap<Visit, Int>,
    /// How often the steps of each stay are still to be added to the state.
    owed: FxHashMap<usize, u64>,
    bytes: usize,
}

/// A stay, as gone through in one of the twins that it serves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Visit {
    stay: usize,
    head: usize,
}

/// Variables and the exit are indices into the lists of a twin's shape.
struct Stay {
    /// Without its gains. Its jumps and visits are those of the loop at `head`.
    effect: Effect,
    head: usize,
    /// The variables that the loop reads and that came out changed.
    values: Vec<(usize, Int)>,
    gains: Vec<(usize, Int)>,
    exit: usize,
    work: u64,
}

impl Stays {
    pub fn is_full(&self, watch: &Watch) -> bool {
        self.bytes > MOST_BYTES.min(watch.max_memory() / 4)
    }

    pub fn pay(&mut self, state: &mut State) {
        for (stay, times) in self.owed.drain() {
            state.steps.add_product(&times.into(), &self.all[stay].effect.steps);
        }
    }

    /// Hands the uses on to the profile. No part may be open.
    pub fn settle(&mut self, profile: Option<&mut Profile>) {
        let Some(profile) = profile else { return };
        let mut uses = BTreeMap::from_iter(self.uses.drain());
        while let Some((visit, times)) = uses.pop_last() {
            let Stay { effect, head, .. } = &self.all[visit.stay];
            let moved = |position: usize| position + visit.head - head;
            for (jump, taken) in &effect.jumps {
                profile.summarised[moved(*jump)].add_product(&times, taken);
            }
            for (inner, each) in &effect.stays {
                uses.entry(Visit { head: moved(inner.head), ..*inner })
                    .or_default()
                    .add_product(&times, each);
            }
        }
    }
}

impl Stay {
    /// The loop was entered with the values `before`, and `state` has just left it.
    fn new(shape: &Shape, before: &[Int], state: &State, mut effect: Effect, work: u64) -> Stay {
        let now = shape.reads.iter().map(|&variable| state.value(variable)).enumerate();
        let values = now.filter(|(read, value)| *value != before[*read]).collect();
        let mut raised = shape.gains.iter().enumerate();
        let gain =
            |(variable, gain)| (raised.find(|own| *own.1 == variable).expect("gains are in order").0, gain);
        let gains = std::mem::take(&mut effect.gains).into_iter().map(gain).collect();
        let exit =
            shape.exits.iter().position(|&exit| exit == state.position).expect("a stay ends at an exit");
        Stay { effect, head: shape.head, values, gains, exit, work }
    }
}

fn work_of<'a>(numbers: impl IntoIterator<Item = &'a Int>) -> usize {
    STAY_WORK + numbers.into_iter().map(|number| NUMBER_WORK + number.words() / 2).sum::<usize>()
}

impl Run<'_> {
    /// Goes through the loop at whose head the state is, from memory or into it. False if nothing was done.
    #[inline(never)]
    pub fn recall(&mut self, index: usize) -> Result<bool, Cut> {
        let (allowance, may_keep) = (self.allowance(), self.may_open_part());
        let may_owe = self.asides.is_empty() && allowance.is_none();
        let is_owed = |steps: &Int| may_owe && (steps.words() > LONG_COUNT_WORDS || is_forced());
        let Counter { runner, sites, twins, stays, .. } = &mut *self.counter;
        let Some(shape) = sites[index].shape(runner, index) else { return Ok(false) };
        let twin = *sites[index].first_twin.get_or_insert_with(|| twins.first(runner, shape.head));
        // A loop that its twins always served would learn no rule, and the loops around it need that for theirs.
        let owner = if runner.loops[index].is_stubborn() || is_forced() { twin } else { shape.head };
        let key = (owner, Vec::from_iter(shape.reads.iter().map(|&variable| self.state.value(variable))));
        let mut work = work_of(&key.1);
        let found = match stays.known.get(&key) {
            Some(&found)
                if allowance.is_some_and(|allowed| stays.all[found].effect.steps > allowed.steps) =>
            {
                return Ok(false);
            }
            Some(&found) => {
                let Stay { effect, values, gains, exit, work: saved, .. } = &stays.all[found];
                values.iter().for_each(|(read, value)| self.state.put(shape.reads[*read], value.clone()));
                (self.previous, self.state.position) = (shape.head, shape.exits[*exit]);
                let steps = Some(&effect.steps).filter(|steps| !is_owed(steps));
                work += work_of(gains.iter().map(|gain| &gain.1).chain(steps));
                sites[index].account(work, *saved);
                runner.note_shortcut(work, &effect.steps);
                found
            }
            None if stays.is_full(self.watch) || !may_keep => {
                sites[index].account(work, 0);
                return Ok(false);
            }
            None => {
                let began = self.counter.runner.clock;
                let (outcome, effect) = self.part(&shape, |run| run.advance(Some(shape.head)));
                if let Err(cut) = outcome {
                    self.add_effect(&effect, &Int::ONE);
                    return Err(cut);
                }
                let Counter { runner, sites, stays, .. } = &mut *self.counter;
                let stay = Stay::new(&shape, &key.1, self.state, effect, runner.clock - began);
                let own = stay.values.iter().chain(&stay.gains).map(|value| &value.1);
                let numbers = || stay.effect.numbers().chain(&key.1).chain(own.clone());
                stays.bytes +=
                    STAY_BYTES + numbers().count() * size_of::<(Visit, Int)>() + Int::bytes(numbers());
                sites[index].account(4 * work + 2 * NUMBER_WORK * shape.jumps.len(), 0);
                stays.known.insert(key, stays.all.len());
                stays.all.push(stay);
                stays.all.len() - 1
            }
        };
        let Counter { runner, stays, .. } = &mut *self.counter;
        let Stay { effect: Effect { steps, .. }, gains, .. } = &stays.all[found];
        gains.iter().for_each(|(raised, gain)| self.state.add(shape.gains[*raised], gain));
        if is_owed(steps) {
            *stays.owed.entry(found).or_default() += 1;
        } else {
            self.state.steps += steps;
        }
        if runner.profile.is_some() {
            *stays.uses.entry(Visit { stay: found, head: shape.head }).or_default() += &Int::ONE;
        }
        Ok(true)
    }
}
