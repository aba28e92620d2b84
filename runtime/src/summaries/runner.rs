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
/// Loops on vast numbers seldom have a rule, so a failed study of one delays the next so many times as long.
const VAST_STUDY_WEIGHT: u64 = 16;
/// Stopping at heads spends credit, and the steps that rules save earn it. When it runs out, the runner takes
/// [`BLIND_STEPS`] without stopping. So a program that gains nothing from rules loses little to them.
const FRESH_CREDIT: usize = 1 << 11;
const MOST_CREDIT: usize = 1 << 17;
const BLIND_STEPS: u64 = 1 << 15;
/// Past this, or a quarter of the memory limit, all rules are forgotten. Those still in use are soon learnt again.
const MOST_RULE_BYTES: usize = 128 << 20;

/// How far a run goes if the program does not halt first.
#[derive(Clone, Copy, Debug)]
pub enum Until<'a, Steps = &'a UBig> {
    Halt,
    /// Until the state has taken exactly this many steps in all, even inside a loop that never ends.
    Step(Steps),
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
    pub(super) nest: Nest,
    pub(super) marks: Vec<Mark>,
    has_breakpoints: bool,
    pub(super) loops: Vec<Loop>,
    pub(super) profile: Option<Profile>,
    /// Whether a counter will take out the jumps from now on, so that rules must not keep them.
    pub(super) is_in_part: bool,
    pub(super) workspace: Workspace,
    /// The work done in all runs. Studies are left out, or those of inner loops would pay for those of outer ones.
    pub(super) clock: u64,
    pub(super) studied: u64,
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
            has_breakpoints: false,
            profile: None,
            is_in_part: false,
            workspace: Workspace::default(),
            clock: 0,
            studied: 0,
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
        self.has_breakpoints = !breakpoints.is_empty();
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
        self.tally().0.into_iter().map(Int::magnitude).collect()
    }

    pub(super) fn tally(&self) -> (Vec<Int>, Vec<Int>) {
        let rules = self.loops.iter().flat_map(|found| &found.rules);
        self.profile.as_ref().map(|profile| profile.tally(&self.program, rules)).unwrap_or_default()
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
            if self.is_check_due() {
                self.check(state, watch)?;
                progress(state);
            }
            match mark {
                Mark::Breakpoint if stride.steps > 0 => return Ok(End::Breakpoint),
                Mark::Head(index) => {
                    let from_inside = self.nest.holds(state.position, stride.previous);
                    if let Some(end) =
                        self.visit(index as usize, state, from_inside, allowance(state).as_ref(), watch)?
                    {
                        return Ok(end);
                    }
                }
                _ => {}
            }
            let steps = allowance(state).and_then(|allowance| allowance.steps.small());
            match steps.map_or(last_work.saturating_sub(self.clock), |steps| steps as u64) {
                0 => return Ok(End::Paused),
                fuel => stride = self.step(state, fuel, None),
            }
        }
        Ok(End::Halted)
    }

    /// Studies the loop at whose head the state is, if it is time to, and uses its rules. Ends only an endless run.
    #[inline]
    pub(super) fn visit(
        &mut self,
        index: usize,
        state: &mut State,
        from_inside: bool,
        allowance: Option<&Allowance>,
        watch: &Watch,
    ) -> Result<Option<End>, Limit> {
        let first = state.position;
        let is_trapped = self.loops[index].arrive(self.clock, from_inside)
            && !self.study(index, state, watch)
            && allowance.is_none_or(|allowance| !allowance.through_endless)
            && self.is_trap(first);
        let is_endless =
            is_trapped || matches!(self.use_rules(index, state, allowance, watch)?.0, Use::Endless);
        Ok(is_endless.then_some(End::Endless { first }))
    }

    /// Accounts for some work that stood for many steps.
    pub(super) fn note_shortcut(&mut self, work: usize, steps: &Int) {
        let saved = steps.small().and_then(|steps| usize::try_from(steps).ok()).unwrap_or(usize::MAX);
        self.account(work, saved);
    }

    #[inline]
    fn account(&mut self, work: usize, saved: usize) {
        self.clock += work as u64;
        self.credit = self.credit.saturating_add(saved).saturating_sub(work).min(MOST_CREDIT);
    }

    #[inline]
    pub(super) fn is_check_due(&self) -> bool {
        self.clock >= self.next_check
    }

    pub(super) fn check(&mut self, state: &State, watch: &Watch) -> Result<(), Limit> {
        self.next_check = self.clock + WORK_BETWEEN_CHECKS.max(16 * self.marks.len() as u64);
        watch.check()?;
        let limit = watch.max_memory();
        let rules = self.loops.iter().flat_map(|found| &found.rules);
        if rules.map(Rule::bytes).sum::<usize>() > MOST_RULE_BYTES.min(limit / 4) {
            (0..self.loops.len()).for_each(|index| self.forget(index));
        }
        // No jump is taken more often than there are steps.
        let profile = self.profile.as_ref().filter(|_| state.steps.words() > 0).map_or(0, Profile::bytes);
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

    /// Takes single steps up to the next mark, or out of the loop with the head `within`.
    #[inline]
    pub(super) fn step(&mut self, state: &mut State, fuel: u64, within: Option<usize>) -> Stride {
        let (marks, nest) = (&self.marks[..], &self.nest);
        let blind = self.credit == 0;
        let (fuel, is_free) = (fuel.min(BLIND_STEPS), blind && !self.has_breakpoints);
        let stops = |position: usize| match marks.get(position) {
            Some(Mark::Plain) | None => false,
            Some(Mark::Head(_)) => !blind,
            Some(Mark::Breakpoint) => true,
        };
        let stride = match (&mut self.profile, within) {
            (Some(profile), None) if is_free => {
                self.program.stride(state, fuel, |_| false, profile.jump_counter())
            }
            (None, None) if is_free => self.program.stride(state, fuel, |_| false, |_| ()),
            (Some(profile), None) => self.program.stride(state, fuel, stops, profile.jump_counter()),
            (None, None) => self.program.stride(state, fuel, stops, |_| ()),
            (profile, Some(head)) => self.program.stride(
                state,
                fuel,
                |position| stops(position) || !nest.holds(head, position),
                |position| profile.iter_mut().for_each(|profile| profile.jump_counter()(position)),
            ),
        };
        self.clock += stride.steps;
        if blind {
            self.credit = FRESH_CREDIT;
        }
        stride
    }

    /// Applies the newest rule that fits, and says which that was.
    #[inline]
    pub(super) fn use_rules(
        &mut self,
        index: usize,
        state: &mut State,
        allowance: Option<&Allowance>,
        watch: &Watch,
    ) -> Result<(Use, usize), Limit> {
        let workspace = &mut self.workspace;
        (workspace.work, workspace.saved) = (ARRIVAL_WORK, 0);
        let (mut outcome, mut used) = (Use::Unfit, 0);
        for (number, rule) in self.loops[index].rules.iter_mut().enumerate().rev() {
            if rule.ranges_hold(state) {
                workspace.work += RULE_WORK;
                (outcome, used) = (rule.apply(state, allowance, workspace, watch)?, number);
                match (&outcome, &mut self.profile) {
                    (Use::Unfit, _) => continue,
                    (Use::Applied { .. }, Some(profile)) if self.is_in_part => {
                        rule.add_use(workspace, &mut profile.summarised)
                    }
                    (Use::Applied { .. }, _) => rule.tally(workspace),
                    (Use::Endless, _) => {}
                }
                break;
            }
        }
        self.account(self.workspace.work, self.workspace.saved);
        Ok((outcome, used))
    }

    /// Tries to learn a rule for the loop whose head `state` is at, and says whether it did.
    #[inline(never)]
    pub(super) fn study(&mut self, index: usize, state: &mut State, watch: &Watch) -> bool {
        let Runner { program, nest, marks, loops, profile, .. } = self;
        let mut budget = Budget::new(loops[index].budget());
        let study = Study { program, nest, marks, loops, watch, counts_jumps: profile.is_some() };
        let rule = study.learn(&loops[index], state, &mut budget);
        let learnt = rule.is_some();
        let weight = if learnt || state.is_written() { 1 } else { VAST_STUDY_WEIGHT };
        if let (Some(dropped), Some(profile)) =
            (loops[index].conclude(rule, weight * budget.spent()), profile)
        {
            profile.include(&dropped);
        }
        self.studied += budget.spent();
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
