//! The runner with two more ways to save time, and with numbers that need not be written out.
//!
//! - A loop that is entered with the same values ends in the same way at the same cost, so `stays` are remembered.
//!   They serve every loop of the same `shape` too.
//! - A loop whose variables double or halve is taken in one `leap`. Its `course` is guessed from the rounds so far,
//!   and is proved by a `trial` of one round, in which each value is a `sequence` over all rounds.
//!
//! Both need to know what a `part` of a run did. What the counter knows of each loop is in its `site`.

#![allow(clippy::mutable_key_type, reason = "a monomial's caches are no part of its identity")]

mod course;
mod gotos;
mod leap;
mod part;
mod sequence;
mod shape;
mod site;
mod stays;
mod trial;

use std::mem;

use super::int::Int;
use super::loops::Mark;
use super::program::CounterProgram;
use super::rule::Allowance;
use super::runner::{End, Runner, Until};
use super::state::State;
use crate::machine::limits::{Limit, Watch};
pub use gotos::with_plain_gotos;
use part::Effect;
use shape::Twins;
use site::Site;
use stays::Stays;

/// The length up to which a leap writes its results out, unless [`Counter::writing`] says otherwise.
const WRITTEN_BITS: usize = 1 << 22;

/// One counter serves any number of states.
pub struct Counter {
    runner: Runner,
    /// One for each of the runner's loops.
    sites: Vec<Site>,
    twins: Twins,
    stays: Stays,
    written_bits: usize,
    has_leapt_for_ever: bool,
}

/// How often each instruction was executed, and how often it jumped.
pub struct Tally {
    pub executions: Vec<Int>,
    pub jumps: Vec<Int>,
}

/// A true snapshot of a run that is under way.
pub struct Glimpse<'a> {
    runner: &'a Runner,
    state: &'a State,
    banked: &'a Int,
    asides: &'a [Effect],
}

/// Sees a run about once a millisecond, and says whether it should go on.
pub type Observer<'a> = &'a mut dyn FnMut(&Glimpse) -> bool;

/// Why a run, with all its open parts, ends.
enum Cut {
    End(End),
    Limit(Limit),
    /// By the observer.
    Stopped,
}

struct Run<'a> {
    counter: &'a mut Counter,
    state: &'a mut State,
    /// The instruction of the last step, or past the program before the first.
    previous: usize,
    /// Counted from the start of the innermost part, as the state's steps are.
    last_step: Option<Int>,
    last_work: u64,
    through_endless: bool,
    /// Steps of the innermost part that the state does not have. Adding a few to a vast count is slow, so that
    /// is kept here, unless a limit needs the total.
    banked: Int,
    /// What each open part has put aside, the outermost first.
    asides: Vec<Effect>,
    watch: &'a Watch,
    observer: Observer<'a>,
}

impl Counter {
    pub fn new(program: CounterProgram) -> Counter {
        Counter::around(Runner::new(program))
    }

    /// A counter that also keeps a [`Counter::tally`].
    pub fn profiling(program: CounterProgram) -> Counter {
        Counter::around(Runner::profiling(program))
    }

    fn around(runner: Runner) -> Counter {
        let sites = runner.loops.iter().map(|_| Site::new()).collect();
        Counter {
            runner,
            sites,
            twins: Twins::default(),
            stays: Stays::default(),
            written_bits: WRITTEN_BITS,
            has_leapt_for_ever: false,
        }
    }

    /// Leaves powers of more than `bits` unwritten. With 0, even the smallest are.
    pub fn writing(self, bits: usize) -> Counter {
        Counter { written_bits: bits, ..self }
    }

    pub fn program(&self) -> &CounterProgram {
        self.runner.program()
    }

    /// Whether a leap, and not a rule, has shown a loop to be endless.
    pub fn has_leapt_for_ever(&self) -> bool {
        self.has_leapt_for_ever
    }

    /// Later runs end on coming to one of these instructions, after at least one step.
    pub fn set_breakpoints(&mut self, breakpoints: &[usize]) {
        self.runner.set_breakpoints(breakpoints);
        self.sites.iter_mut().for_each(Site::forget_breakpoints);
    }

    /// As [`Runner::run`]. If the observer stops the run, it ends as [`End::Paused`], and can be resumed.
    pub fn run(
        &mut self,
        state: &mut State,
        until: Until<&Int>,
        watch: &Watch,
        observer: Observer,
    ) -> Result<End, Limit> {
        let (start, clock) = (state.position, self.runner.clock);
        let mut run = Run {
            counter: self,
            state,
            previous: usize::MAX,
            last_step: match until {
                Until::Halt | Until::Work(_) => None,
                Until::Step(steps) => Some(steps.clone()),
                Until::StepLimit(steps) => Some(steps.clone().into()),
            },
            last_work: if let Until::Work(work) = until { clock.saturating_add(work) } else { u64::MAX },
            through_endless: matches!(until, Until::Step(_)),
            banked: Int::ZERO,
            asides: Vec::new(),
            watch,
            observer,
        };
        let cut = run.advance(None).err();
        run.state.steps = run.take_steps();
        self.stays.pay(state);
        if let Some(profile) = &mut self.runner.profile {
            profile.note_run(start, state.position);
        }
        match (cut, until) {
            (None, _) => Ok(End::Halted),
            (Some(Cut::End(End::Paused)), Until::StepLimit(steps)) => Err(Limit::Steps(steps.clone())),
            (Some(Cut::End(end)), _) => Ok(end),
            (Some(Cut::Stopped), _) => Ok(End::Paused),
            (Some(Cut::Limit(limit)), _) => Err(limit),
        }
    }

    /// Over all runs of a profiling counter. Empty for any other.
    pub fn tally(&mut self) -> Tally {
        self.stays.settle(self.runner.profile.as_mut());
        let (executions, jumps) = self.runner.tally();
        Tally { executions, jumps }
    }
}

impl Glimpse<'_> {
    pub fn program(&self) -> &CounterProgram {
        self.runner.program()
    }

    pub fn position(&self) -> usize {
        self.state.position
    }

    /// The work of all runs so far, with that of learning, counted in the time of one literal step.
    pub fn work(&self) -> u64 {
        self.runner.clock + self.runner.studied
    }

    /// A lower bound, since the longest counts are added only at the end.
    pub fn steps(&self) -> Int {
        self.asides.iter().fold(self.banked.clone() + &self.state.steps, |steps, aside| steps + &aside.steps)
    }

    pub fn value(&self, variable: u32) -> Int {
        let gains = self.asides.iter().flat_map(|aside| &aside.gains).filter(|gain| gain.0 == variable);
        gains.fold(self.state.value(variable), |value, gain| value + &gain.1)
    }
}

impl From<Limit> for Cut {
    fn from(limit: Limit) -> Cut {
        Cut::Limit(limit)
    }
}

impl Run<'_> {
    /// Runs until the program halts, or leaves the loop at whose head, `within`, it now is.
    fn advance(&mut self, within: Option<usize>) -> Result<(), Cut> {
        let mut may_recall = within.is_none();
        while let Some(&mark) = self.counter.runner.marks.get(self.state.position) {
            if within.is_some_and(|head| !self.counter.runner.nest.holds(head, self.state.position)) {
                break;
            }
            self.check_if_due()?;
            if !self.state.steps.is_written() && self.last_step.is_none() {
                self.banked = self.take_steps();
            }
            match mark {
                Mark::Breakpoint if self.previous != usize::MAX => return Err(Cut::End(End::Breakpoint)),
                Mark::Head(index) if self.arrive(index as usize, mem::replace(&mut may_recall, true))? => {}
                _ => self.step(u64::MAX, within)?,
            }
        }
        Ok(())
    }

    /// Does all that can be done at a loop's head, and says whether that led on to another arrival.
    #[inline]
    fn arrive(&mut self, index: usize, may_recall: bool) -> Result<bool, Cut> {
        let Counter { runner, sites, .. } = &mut *self.counter;
        let from_inside = runner.nest.holds(self.state.position, self.previous);
        let is_due = sites[index].arrive(runner.clock, from_inside);
        if is_due
            && if from_inside { self.look_for_leap(index)? } else { may_recall && self.recall(index)? }
        {
            return Ok(true);
        }
        let allowance = self.allowance();
        match self.counter.runner.visit(index, self.state, from_inside, allowance.as_ref(), self.watch)? {
            Some(end) => Err(Cut::End(end)),
            None => Ok(false),
        }
    }

    /// All those of the innermost part.
    fn take_steps(&mut self) -> Int {
        let (banked, latest) = (mem::take(&mut self.banked), mem::take(&mut self.state.steps));
        if banked.is_zero() { latest } else { banked + &latest }
    }

    #[inline]
    fn allowance(&self) -> Option<Allowance> {
        let steps = (self.last_step.clone()? - &self.state.steps).max(Int::ZERO);
        Some(Allowance { steps, through_endless: self.through_endless })
    }

    /// Takes at least one single step and at most `most`, up to the next mark or the end of the loop `within`.
    #[inline]
    fn step(&mut self, most: u64, within: Option<usize>) -> Result<(), Cut> {
        let allowed = self.allowance().and_then(|allowance| allowance.steps.small());
        match allowed.map_or(most, |allowed| most.min(allowed as u64)) {
            0 => return Err(Cut::End(End::Paused)),
            fuel => self.previous = self.counter.runner.step(self.state, fuel, within).previous,
        }
        Ok(())
    }

    #[inline]
    fn check_if_due(&mut self) -> Result<(), Cut> {
        if self.counter.runner.is_check_due() { self.check() } else { Ok(()) }
    }

    #[inline(never)]
    fn check(&mut self) -> Result<(), Cut> {
        let Counter { runner, stays, sites, .. } = &mut *self.counter;
        runner.check(self.state, self.watch)?;
        if self.asides.is_empty() && stays.is_full(self.watch) {
            stays.pay(self.state);
            stays.settle(runner.profile.as_mut());
            *stays = Stays::default();
            sites.iter_mut().for_each(Site::forget_samples);
        }
        let glimpse = Glimpse { runner, state: self.state, banked: &self.banked, asides: &self.asides };
        if runner.clock < self.last_work && (self.observer)(&glimpse) { Ok(()) } else { Err(Cut::Stopped) }
    }
}
