//! Runs a program by its loops' rules where they apply, and by single steps elsewhere.

use dashu_int::UBig;

use super::budget::Budget;
use super::int::Int;
use super::loops::{Loop, Mark};
use super::nest::Nest;
use super::profile::Profile;
use super::program::CounterProgram;
use super::rule::{Allowance, Rule, Use, Workspace};
use super::state::State;
use super::stepper::Stride;
use super::study::Study;
use crate::machine::limits::{Limit, Watch};

// Work is counted in the time of one literal step.
const WORK_BETWEEN_CHECKS: u64 = 1 << 19;
const ARRIVAL_WORK: usize = 6;
const RULE_WORK: usize = 12;
/// Stopping at heads spends credit, and the steps that rules save earn it. When it runs out, the runner takes
/// [`BLIND_STEPS`] without stopping. So a program that gains nothing from rules loses little to them.
const FRESH_CREDIT: usize = 1 << 11;
const MOST_CREDIT: usize = 1 << 17;
const BLIND_STEPS: u64 = 1 << 15;
/// Past this, or a quarter of the memory limit, all rules are forgotten. Those still in use are soon learnt again.
const MOST_RULE_BYTES: usize = 128 << 20;

/// How far a run goes if the program does not halt first.
#[derive(Clone, Copy, Debug)]
pub enum Until<'a> {
    Halt,
    /// Until the state has taken exactly this many steps in all, even inside a loop that never ends.
    Step(&'a UBig),
    /// As `Halt`, but fails with [`Limit::Steps`] at this many steps in all.
    StepLimit(&'a UBig),
    /// As `Halt`, but pauses after about this much more [`Runner::work`].
    Work(u64),
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The state's position is the target that left the program, or its length.
    Halted,
    /// The step of [`Until::Step`] is reached or the work of [`Until::Work`] done, and the program has not halted.
    Paused,
    /// The next instruction is a breakpoint.
    Breakpoint,
    /// The computation stays for ever in the loop that is entered at this instruction, where the state is.
    Endless { first: usize },
}

/// A program, and the rules learnt for its loops. One runner serves any number of states.
pub struct Runner {
    program: CounterProgram,
    nest: Nest,
    marks: Vec<Mark>,
    loops: Vec<Loop>,
    profile: Option<Profile>,
    workspace: Workspace,
    /// The work done in all runs. Studies are left out, or those of inner loops would pay for those of outer ones.
    clock: u64,
    next_check: u64,
    credit: usize,
}

impl Runner {
    pub fn new(program: CounterProgram) -> Runner {
        let nest = Nest::of(&program);
        let mut runner = Runner {
            loops: nest.heads.iter().copied().map(Loop::new).collect(),
            nest,
            program,
            marks: Vec::new(),
            profile: None,
            workspace: Workspace::default(),
            clock: 0,
            next_check: WORK_BETWEEN_CHECKS,
            credit: MOST_CREDIT,
        };
        runner.set_breakpoints(&[]);
        runner
    }

    /// A runner that also keeps [`Runner::executions`].
    pub fn profiling(program: CounterProgram) -> Runner {
        Runner { profile: Some(Profile::new(&program)), ..Runner::new(program) }
    }

    pub fn program(&self) -> &CounterProgram {
        &self.program
    }

    /// The work done in all runs, counted in the time of one literal step.
    pub fn work(&self) -> u64 {
        self.clock
    }

    /// Later runs end on coming to one of these instructions, after at least one step.
    pub fn set_breakpoints(&mut self, breakpoints: &[usize]) {
        self.marks = vec![Mark::Plain; self.program.instructions().len()];
        for index in 0..self.loops.len() {
            let Loop { head, ref rules, .. } = self.loops[index];
            self.marks[head] = Mark::Head(index as u32);
            if !rules.is_empty() && breakpoints.iter().any(|&position| self.nest.holds(head, position)) {
                self.forget(index);
            }
        }
        for &position in breakpoints {
            if let Some(mark) = self.marks.get_mut(position) {
                *mark = Mark::Breakpoint;
            }
        }
    }

    /// Runs on from `state`. At a limit, `state` is a true snapshot, so its steps are a lower bound.
    pub fn run(&mut self, state: &mut State, until: Until, watch: &Watch) -> Result<End, Limit> {
        self.run_with_progress(state, until, watch, &mut |_| ())
    }

    /// As [`Runner::run`], and shows the state to `progress` every few milliseconds.
    pub fn run_with_progress(
        &mut self,
        state: &mut State,
        until: Until,
        watch: &Watch,
        progress: &mut dyn FnMut(&State),
    ) -> Result<End, Limit> {
        let start = state.position;
        let end = self.advance(state, until, watch, progress);
        if let Some(profile) = &mut self.profile {
            profile.note_run(start, state.position);
        }
        match (end?, until) {
            (End::Paused, Until::StepLimit(steps)) => Err(Limit::Steps(steps.clone())),
            (end, _) => Ok(end),
        }
    }

    /// How often each instruction was executed, over all runs of a profiling runner. Empty for any other.
    pub fn executions(&self) -> Vec<UBig> {
        let Some(mut profile) = self.profile.clone() else { return Vec::new() };
        self.loops.iter().flat_map(|found| &found.rules).for_each(|rule| profile.include(rule));
        profile.executions(&self.program)
    }

    fn advance(
        &mut self,
        state: &mut State,
        until: Until,
        watch: &Watch,
        progress: &mut dyn FnMut(&State),
    ) -> Result<End, Limit> {
        let last_step = match until {
            Until::Halt | Until::Work(_) => None,
            Until::Step(steps) | Until::StepLimit(steps) => Some(Int::from(steps.clone())),
        };
        let last_work =
            if let Until::Work(work) = until { self.clock.saturating_add(work) } else { u64::MAX };
        let through_endless = matches!(until, Until::Step(_));
        let allowance = |state: &State| {
            let steps = (last_step.clone()? - &state.steps).max(Int::ZERO);
            Some(Allowance { steps, through_endless })
        };
        let mut stride = Stride { steps: 0, previous: usize::MAX };
        while let Some(&mark) = self.marks.get(state.position) {
            if self.clock >= self.next_check {
                self.check(state, watch)?;
                progress(state);
            }
            match mark {
                Mark::Breakpoint if stride.steps > 0 => return Ok(End::Breakpoint),
                Mark::Head(index) => {
                    let (index, first) = (index as usize, state.position);
                    if self.loops[index].arrive(self.clock, self.nest.holds(first, stride.previous)) {
                        let learnt = self.study(index, state, watch);
                        if !learnt && !through_endless && self.is_trap(first) {
                            return Ok(End::Endless { first });
                        }
                    }
                    if let Use::Endless = self.use_rules(index, state, allowance(state).as_ref(), watch)? {
                        return Ok(End::Endless { first });
                    }
                }
                _ => {}
            }
            let steps = allowance(state).and_then(|allowance| allowance.steps.small());
            match steps.map_or(last_work.saturating_sub(self.clock), |steps| steps as u64) {
                0 => return Ok(End::Paused),
                fuel => stride = self.step(state, fuel),
            }
        }
        Ok(End::Halted)
    }

    fn check(&mut self, state: &State, watch: &Watch) -> Result<(), Limit> {
        self.next_check = self.clock + WORK_BETWEEN_CHECKS.max(16 * self.marks.len() as u64);
        watch.check()?;
        let limit = watch.max_memory();
        let rules = self.loops.iter().flat_map(|found| &found.rules);
        if rules.map(Rule::bytes).sum::<usize>() > MOST_RULE_BYTES.min(limit / 4) {
            (0..self.loops.len()).for_each(|index| self.forget(index));
        }
        let profile = self.profile.as_ref().map_or(0, Profile::bytes);
        if state.bytes() + self.workspace.bytes() + profile > limit {
            Err(Limit::Memory(limit))
        } else {
            Ok(())
        }
    }

    /// Drops a loop's rules, and keeps what they counted.
    fn forget(&mut self, index: usize) {
        let rules = std::mem::take(&mut self.loops[index].rules);
        if !rules.is_empty() {
            self.loops[index] = Loop::new(self.loops[index].head);
        }
        if let Some(profile) = &mut self.profile {
            rules.iter().for_each(|rule| profile.include(rule));
        }
    }

    /// Takes single steps up to the next mark.
    #[inline]
    fn step(&mut self, state: &mut State, fuel: u64) -> Stride {
        let marks = &self.marks[..];
        let blind = self.credit == 0;
        let fuel = fuel.min(BLIND_STEPS);
        let stops = |position: usize| match marks.get(position) {
            Some(Mark::Plain) | None => false,
            Some(Mark::Head(_)) => !blind,
            Some(Mark::Breakpoint) => true,
        };
        let stride = match &mut self.profile {
            Some(profile) => self.program.stride(state, fuel, stops, |position| profile.note_jump(position)),
            None => self.program.stride(state, fuel, stops, |_| ()),
        };
        self.clock += stride.steps;
        if blind {
            self.credit = FRESH_CREDIT;
        }
        stride
    }

    /// Applies the newest rule that fits.
    #[inline]
    fn use_rules(
        &mut self,
        index: usize,
        state: &mut State,
        allowance: Option<&Allowance>,
        watch: &Watch,
    ) -> Result<Use, Limit> {
        let workspace = &mut self.workspace;
        (workspace.work, workspace.saved) = (ARRIVAL_WORK, 0);
        let mut outcome = Use::Unfit;
        for rule in self.loops[index].rules.iter_mut().rev() {
            if rule.ranges_hold(state) {
                workspace.work += RULE_WORK;
                outcome = rule.apply(state, allowance, workspace, watch)?;
                match outcome {
                    Use::Unfit => continue,
                    Use::Applied { .. } => rule.tally(workspace),
                    Use::Endless => {}
                }
                break;
            }
        }
        self.clock += workspace.work as u64;
        self.credit =
            self.credit.saturating_add(workspace.saved).saturating_sub(workspace.work).min(MOST_CREDIT);
        Ok(outcome)
    }

    /// Tries to learn a rule for the loop whose head `state` is at, and says whether it did.
    #[inline(never)]
    fn study(&mut self, index: usize, state: &mut State, watch: &Watch) -> bool {
        let Runner { program, nest, marks, loops, profile, .. } = self;
        let mut budget = Budget::new(loops[index].budget());
        let study = Study { program, nest, marks, loops, watch, counts_jumps: profile.is_some() };
        let rule = study.learn(&loops[index], state, &mut budget);
        let learnt = rule.is_some();
        if let (Some(dropped), Some(profile)) = (loops[index].conclude(rule, budget.spent()), profile) {
            profile.include(&dropped);
        }
        self.next_check = self.next_check.saturating_sub(budget.spent());
        learnt
    }

    /// Whether a run that enters the loop can never end, whatever the variables hold.
    #[inline(never)]
    fn is_trap(&self, head: usize) -> bool {
        !self.nest.has_exit(&self.program, head)
            && self.nest.members(head).all(|member| self.marks[member] != Mark::Breakpoint)
    }
}
