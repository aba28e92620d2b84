//! What a stretch of a run inside one loop adds to the counts.
//!
//! A count may have thousands of terms, so it is not copied and subtracted. It is put aside, and starts from 0.

use std::mem;

use super::Run;
use super::shape::Shape;
use super::stays::Visit;
use crate::summaries::int::Int;

/// Parts are open on the machine's stack.
const MOST_OPEN_PARTS: usize = 24;

#[derive(Default)]
pub struct Effect {
    pub steps: Int,
    /// What was added to variables that the loop does not read.
    pub gains: Vec<(u32, Int)>,
    /// How often each jump was taken, outside the remembered stays.
    pub jumps: Vec<(usize, Int)>,
    /// How often each remembered stay was gone through.
    pub stays: Vec<(Visit, Int)>,
}

impl Effect {
    pub fn numbers(&self) -> impl Iterator<Item = &Int> {
        let counts = self.jumps.iter().map(|jump| &jump.1).chain(self.stays.iter().map(|stay| &stay.1));
        counts.chain(self.gains.iter().map(|gain| &gain.1)).chain([&self.steps])
    }
}

impl Run<'_> {
    pub fn may_open_part(&self) -> bool {
        self.asides.len() < MOST_OPEN_PARTS
    }

    /// Runs `body`, which stops on leaving the loop, and gives its effect. The caller must add that to the counts.
    pub fn part<T>(&mut self, shape: &Shape, body: impl FnOnce(&mut Self) -> T) -> (T, Effect) {
        let (effect, stays) = (self.take_counts(shape), mem::take(&mut self.counter.stays.uses));
        let last_step = self.last_step.clone();
        self.last_step = last_step.clone().map(|last| last - &effect.steps);
        self.asides.push(effect);
        let was_in_part = mem::replace(&mut self.counter.runner.is_in_part, true);

        let outcome = body(self);

        let mut effect = self.take_counts(shape);
        effect.stays = mem::replace(&mut self.counter.stays.uses, stays).into_iter().collect();
        let Effect { steps, gains, jumps, .. } = self.asides.pop().expect("the part is open");
        (self.state.steps, self.last_step, self.counter.runner.is_in_part) = (steps, last_step, was_in_part);
        gains.into_iter().for_each(|(variable, value)| self.state.put(variable, value));
        if let Some(profile) = &mut self.counter.runner.profile {
            jumps.into_iter().for_each(|(position, taken)| profile.summarised[position] = taken);
        }
        (outcome, effect)
    }

    fn take_counts(&mut self, shape: &Shape) -> Effect {
        let gains = shape.gains.iter().map(|&variable| {
            let value = self.state.take(variable);
            self.state.put(variable, Int::ZERO);
            (variable, value)
        });
        let gains = gains.filter(|gain| !gain.1.is_zero()).collect();
        let mut jumps = Vec::new();
        if let Some(profile) = &mut self.counter.runner.profile {
            let taken = shape.jumps.iter().map(|&position| (position, profile.take(position)));
            jumps.extend(taken.filter(|jump| !jump.1.is_zero()));
        }
        Effect { steps: self.take_steps(), gains, jumps, stays: Vec::new() }
    }

    /// Adds an effect to the counts, `times` over.
    pub fn add_effect(&mut self, effect: &Effect, times: &Int) {
        self.state.steps.add_product(times, &effect.steps);
        effect.gains.iter().for_each(|(variable, gain)| self.state.add(*variable, &(times * gain)));
        if let Some(profile) = &mut self.counter.runner.profile {
            for (position, taken) in &effect.jumps {
                profile.summarised[*position].add_product(times, taken);
            }
            for (stay, uses) in &effect.stays {
                self.counter.stays.uses.entry(*stay).or_default().add_product(times, uses);
            }
        }
    }
}
