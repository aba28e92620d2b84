//! Proofs that a computation never halts, tried beside the counter while that runs.
//!
//! A proof is a set of snapshots that holds one of the computation's, that no step leaves, and in which none ends.
//!
//! 1. `flow` keeps the instructions and variables that can still steer the computation, from a `start`.
//! 2. `cells` sort the snapshots at the heads of loops by small values and by remainders.
//! 3. In each cell a `region` says more: a `lattice` gives equations and congruences, and a `hull` inequalities.
//! 4. `invariant` grows the regions until no move adds to them.
//! 5. `reason` tells the result as a sentence, with `facts` about the source's variables.

mod cells;
mod facts;
mod flow;
mod hull;
mod invariant;
mod lattice;
mod reason;
mod region;
mod start;
#[cfg(test)]
mod tests;
mod vector;

use murec_runtime::UBig;
use murec_runtime::machine::limits::Watch;
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Fault;
use murec_runtime::summaries::CounterProgram;

use super::expand::Expansion;
use super::{Counters, Variable};
use cells::Grain;
use flow::Flow;
use invariant::{Invariant, Method};
use reason::Subject;
use start::Snapshot;
use vector::{Attempt, Budget, GaveUp};

const fn method(large: i64, modulus: i64, patience: Option<usize>) -> Method {
    Method { grain: Grain { large, modulus }, patience }
}

/// The cheap and the often successful come first.
const METHODS: [Method; 9] = [
    method(2, 1, None),
    method(2, 1, Some(3)),
    method(6, 1, Some(1)),
    method(3, 2, Some(2)),
    method(4, 1, Some(6)),
    method(3, 3, Some(2)),
    method(16, 1, Some(1)),
    method(4, 4, None),
    method(3, 6, None),
];

/// Where an attempt starts. Early snapshots have small values, whose relations show soonest.
#[derive(Clone, Copy)]
enum Start {
    /// So many steps after the computation entered the loop in which it is now.
    Entry(usize),
    Now,
}

const STARTS: [Start; 3] = [Start::Entry(0), Start::Now, Start::Entry(1 << 11)];
const ATTEMPTS: usize = METHODS.len() * STARTS.len();
const WORK_OF_AN_ATTEMPT: usize = 2_000_000;
/// About a quarter of the time between two ticks.
const WORK_OF_A_TICK: usize = 40_000;
/// A count that is over before anyone waits for it is left alone.
const TICKS_BEFORE_THE_FIRST: usize = 24;
/// An attempt reads the whole program, so a long one waits longer.
const INSTRUCTIONS_OF_A_TICK: usize = 256;

/// The counter's value of a variable, by its index. There is none for a number that cannot be written out.
pub type Values<'a> = &'a dyn Fn(u32) -> Option<UBig>;

pub struct Search<'a> {
    subject: Subject<'a>,
    inputs: &'a [UBig],
    ticks: usize,
    next_attempt_at: usize,
    attempts: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        expansion: &'a Expansion,
        sources: &'a Sources,
        counters: &'a Counters,
        inputs: &'a [UBig],
    ) -> Search<'a> {
        let subject = Subject { expansion, sources, counters };
        let next_attempt_at = TICKS_BEFORE_THE_FIRST + expansion.origins.len() / INSTRUCTIONS_OF_A_TICK;
        Search { subject, inputs, ticks: 0, next_attempt_at, attempts: 0 }
    }

    /// To be called each time that the counter has done a fixed amount of work. Now and then it makes an attempt.
    pub fn tick(&mut self, program: &CounterProgram, position: usize, values: Values) -> Option<Box<Fault>> {
        self.ticks += 1;
        if self.ticks < self.next_attempt_at {
            return None;
        }
        let mut budget = Budget(WORK_OF_AN_ATTEMPT);
        let proof = self.attempt(self.attempts % ATTEMPTS, program, position, values, &mut budget);
        self.attempts += 1;
        self.next_attempt_at = match self.attempts % ATTEMPTS {
            // The computation may yet come to another loop.
            0 => self.ticks.saturating_mul(4),
            // Each method that fails makes it likelier that the computation halts.
            made => {
                self.ticks
                    + (WORK_OF_AN_ATTEMPT - budget.0) * made.div_ceil(2 * STARTS.len()) / WORK_OF_A_TICK
            }
        };
        proof.ok()
    }

    /// Makes every attempt at once, for a computation that the counter can take no further.
    pub fn finish(
        &self,
        program: &CounterProgram,
        position: usize,
        values: Values,
        watch: &Watch,
    ) -> Option<Box<Fault>> {
        let attempt =
            |index| self.attempt(index, program, position, values, &mut Budget(WORK_OF_AN_ATTEMPT)).ok();
        (0..ATTEMPTS).take_while(|_| watch.check().is_ok()).find_map(attempt)
    }

    fn attempt(
        &self,
        index: usize,
        program: &CounterProgram,
        position: usize,
        values: Values,
        budget: &mut Budget,
    ) -> Attempt<Box<Fault>> {
        let faults: Vec<usize> = self.subject.expansion.failure_loops().collect();
        let mut flow_from = |position| {
            budget.spend(4 * program.instructions().len())?;
            Flow::new(program, position, &faults).ok_or(GaveUp)
        };
        let ahead = flow_from(position)?;
        let mut snapshot = Snapshot { position, values: vec![UBig::ZERO; program.variables()] };
        match STARTS[index % STARTS.len()] {
            Start::Now => {
                for &variable in &ahead.variables {
                    snapshot.values[variable as usize] = values(variable).ok_or(GaveUp)?;
                }
            }
            Start::Entry(later) => {
                for (place, input) in self.inputs.iter().enumerate() {
                    let variable = self.subject.counters.index(Variable::input(place));
                    variable
                        .into_iter()
                        .for_each(|variable| snapshot.values[variable as usize] = input.clone());
                }
                snapshot.position = 0;
                let whole = flow_from(0)?;
                snapshot.advance(&whole, |_, position| !ahead.ends_at(position));
                snapshot.advance(&whole, |steps, _| steps == later);
            }
        }
        let flow = flow_from(snapshot.position)?;
        budget.spend(flow.variables.len().saturating_pow(2))?;
        let method = METHODS[index / STARTS.len()];
        let set = Invariant::find(&flow, snapshot.position, &snapshot.image(&flow)?, method, budget)?;
        let passages = set.passages(&mut Budget(4 * WORK_OF_AN_ATTEMPT))?;
        Ok(Box::new(self.subject.reason(&flow, &passages, &ahead, position)))
    }
}
