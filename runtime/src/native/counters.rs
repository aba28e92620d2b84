//! Runs nests of counting loops by their summaries.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::Nest;
use crate::heap::Roots;
use crate::machine::site::Site;
use crate::machine::{Machine, Trouble};
use crate::summaries::{End, Runner, State, Until};
use crate::value::word::Word;

// Work is counted as the runner counts it, in about the time of a few rounds of compiled code.
/// The work that each long loop may waste from the start, if its numbers are small and if they are not.
const GRACE: [u64; 2] = [1 << 13, 1 << 20];
/// No loop would get far with a number above this by itself.
const LARGE: u64 = 1 << 32;
/// After that, all of them together may waste one unit of work for this much of the computation's time.
const NANOSECONDS_FOR_WORK: u128 = 256;
const SLICE: u64 = 1 << 11;
/// Compiled code does not poll in a short loop that counts its patience down, so this must be soon over.
const MOST_PATIENCE: u64 = 1 << 20;
const LEAST_PATIENCE: u64 = 4;

pub(super) struct Counters<'a> {
    nests: &'a [Nest],
    /// By nest. A runner keeps the rules that it has learnt.
    runners: FxHashMap<usize, Counter>,
    /// For [`super::Header::patience`].
    pub patience: Vec<Word>,
    started: std::time::Instant,
    wasted: u64,
    /// Where the loop is, once one is proved never to halt.
    pub endless_loop: Option<Site>,
}

struct Counter {
    runner: Runner,
    state: State,
    /// The work of attempts that saved nothing.
    wasted: u64,
    /// Twice the work of the last attempt, if that was not enough.
    least_budget: u64,
}

impl<'a> Counters<'a> {
    pub fn new(nests: &'a [Nest]) -> Counters<'a> {
        let patience = nests.iter().map(|nest| Word::small(nest.patience.into())).collect();
        let started = std::time::Instant::now();
        Counters { nests, runners: FxHashMap::default(), patience, started, wasted: 0, endless_loop: None }
    }

    /// Does [`super::Service::Count`]. `variables` holds its operands before, and the variables after.
    pub fn run(
        &mut self,
        index: usize,
        variables: &mut Vec<Word>,
        machine: &mut Machine,
        roots: Roots,
    ) -> Result<Word, Trouble> {
        let nest = &self.nests[index];
        let counter = self.runners.entry(index).or_insert_with(|| Counter::new(nest));
        counter.state.position = variables.remove(0).as_small().expect("the start is an index") as usize;
        counter.set((0..).zip(variables.drain(..)), machine);
        if let End::Endless { first, .. } =
            counter.runner.run(&mut counter.state, Until::Halt, machine.watch())?
        {
            self.endless_loop = Some(nest.sites[first]);
            return Err(Trouble::endless("the loop that begins here is never left".into()));
        }
        counter.get(variables, machine, roots)?;
        Ok(Word::small(counter.exit()))
    }

    /// Does [`super::Service::Summarise`]. `variables` holds its operands before.
    pub fn attempt(
        &mut self,
        index: usize,
        variables: &mut Vec<Word>,
        machine: &mut Machine,
        roots: Roots,
    ) -> Result<Word, Trouble> {
        machine.watch().check()?;
        let nest = &self.nests[index];
        let counter = self.runners.entry(index).or_insert_with(|| Counter::new(nest));
        let patience = self.patience[index].as_small().expect("patience is small");
        self.patience[index] = Word::small(MOST_PATIENCE.min(4 * patience));
        let has_large = variables.iter().any(|word| word.as_small().is_none_or(|small| small >= LARGE));
        let earned = (self.started.elapsed().as_nanos() / NANOSECONDS_FOR_WORK) as u64;
        let grace = GRACE[usize::from(has_large)].saturating_sub(counter.wasted);
        let budget = grace.max(earned.saturating_sub(self.wasted));
        if budget <= counter.least_budget || !variables.iter().all(|word| word.is_number()) {
            return Ok(self.patience[index]);
        }
        counter.state = State::new(&nest.program);
        counter.set(nest.inputs.iter().copied().zip(variables.drain(..)), machine);
        let (end, work) = counter.run_within(budget, machine)?;
        let is_done = end == End::Halted && counter.exit() > 0;
        counter.least_budget = if is_done { 0 } else { 2 * work };
        if is_done && counter.state.get(Nest::ROUNDS) >= UBig::from(4 * work) {
            self.patience[index] = Word::small(LEAST_PATIENCE.max(patience / 4));
            counter.wasted = counter.wasted.saturating_sub(work);
        } else {
            counter.wasted += work;
            self.wasted += work;
        }
        if !is_done {
            return Ok(self.patience[index]);
        }
        counter.get(variables, machine, roots)?;
        variables.push(Word::small(counter.exit() - 1));
        Ok(Word::NIL)
    }
}

impl Counter {
    fn new(nest: &Nest) -> Counter {
        let (runner, state) = (Runner::new(nest.program.clone()), State::new(&nest.program));
        Counter { runner, state, wasted: 0, least_budget: 0 }
    }

    fn set(&mut self, values: impl Iterator<Item = (u32, Word)>, machine: &Machine) {
        for (variable, word) in values {
            match word.as_small() {
                Some(small) => self.state.set_word(variable, small),
                None => self.state.set(variable, machine.number(word).into_owned()),
            }
        }
    }

    /// How the run ended, and the work that it took. A step on long numbers counts for more.
    fn run_within(&mut self, budget: u64, machine: &Machine) -> Result<(End, u64), Trouble> {
        let (mut end, mut work) = (End::Paused, 0);
        while end == End::Paused && work < budget {
            let before = self.runner.work();
            end = self.runner.run(&mut self.state, Until::Work(SLICE), machine.watch())?;
            let bytes_for_a_variable = self.state.bytes() / self.runner.program().variables();
            work += (self.runner.work() - before) * (1 + bytes_for_a_variable as u64 / 64);
        }
        Ok((end, work))
    }

    fn get(&self, variables: &mut Vec<Word>, machine: &mut Machine, roots: Roots) -> Result<(), Trouble> {
        let first = machine.heap.held.len();
        for variable in 0..self.runner.program().variables() as u32 {
            let word = match self.state.get_word(variable).and_then(Word::from_u64) {
                Some(small) => small,
                None => machine.number_word(self.state.get(variable), roots)?,
            };
            machine.heap.held.push(word);
        }
        variables.extend(machine.heap.held.drain(first..));
        Ok(())
    }

    fn exit(&self) -> u64 {
        (self.state.position - self.runner.program().instructions().len()) as u64
    }
}
