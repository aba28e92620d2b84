//! Runs a program by its loops' rules where they apply, and by single steps elsewhere.

use dashu_int::UBig;

use super::budget::Budget;
use super::int::Int;
use super::loops::{self, Loop};
use super::profile::Profile;
use super::program::Program;
use super::rule::{Allowance, Rule, Use, Workspace};
use super::state::State;
use super::stepper::Stride;
use super::study::Study;
use crate::limits::{Limit, Watch};

// Work is counted in the time of one literal step.
const WORK_BETWEEN_CHECKS: u64 = 1 << 19;
const ARRIVAL_WORK: usize = 6;
const RULE_WORK: usize = 12;
/// Stopping at heads spends credit, and the steps that rules save earn it. When it runs out, the runner takes
/// [`BLIND_STEPS`] without stopping. So a program that gains nothing from rules loses little to them.
const FRESH_CREDIT: usize = 1 << 11;
const MOST_CREDIT: usize = 1 << 17;
const BLIND_STEPS: u64 = 1 << 15;

/// How far a run goes if the program does not halt first.
#[derive(Clone, Copy, Debug)]
pub enum Until<'a> {
    Halt,
    /// Until the state has taken exactly this many steps in all, even inside a loop that never ends.
    Step(&'a UBig),
    /// As `Halt`, but fails with [`Limit::Steps`] at this many steps in all.
    StepLimit(&'a UBig),
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The state's position is the target that left the program, or its length.
    Halted,
    /// The step of [`Until::Step`] is reached, and the program has not halted.
    Paused,
    /// The next instruction is a breakpoint.
    Breakpoint,
    /// The computation goes round among the instructions from `first` to `last` for ever.
    Endless { first: usize, last: usize },
}

/// Why the stepper stops at an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Plain,
    /// The head of the loop with this index.
    Head(u32),
    Breakpoint,
}

/// A program, and the rules learnt for its loops. One runner serves any number of states.
pub struct Runner {
    program: Program,
    marks: Vec<Mark>,
    loops: Vec<Loop>,
    profile: Option<Profile>,
    workspace: Workspace,
    /// The work done in all runs.
    clock: u64,
    next_check: u64,
    credit: usize,
}

impl Runner {
    pub fn new(program: Program) -> Runner {
        let mut runner = Runner {
            loops: loops::find(&program),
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
    pub fn profiling(program: Program) -> Runner {
        Runner { profile: Some(Profile::new(&program)), ..Runner::new(program) }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Later runs end on coming to one of these instructions, after at least one step.
    pub fn set_breakpoints(&mut self, breakpoints: &[usize]) {
        self.marks = vec![Mark::Plain; self.program.instructions().len()];
        for (index, found) in (0..).zip(&mut self.loops) {
            self.marks[found.head] = Mark::Head(index);
            let may_pass =
                |rule: &mut Rule| breakpoints.iter().any(|at| (found.head..=rule.summary.last).contains(at));
            for rule in found.rules.extract_if(.., may_pass) {
                self.profile.iter_mut().for_each(|profile| profile.include(&rule));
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
            Until::Halt => None,
            Until::Step(steps) | Until::StepLimit(steps) => Some(Int::from(steps.clone())),
        };
        let through_endless = matches!(until, Until::Step(_));
        let allowance = |state: &State| {
            let steps = (last_step.clone()? - &state.steps).max(Int::ZERO);
            Some(Allowance { steps, through_endless })
        };
        let mut stride = Stride { steps: 0, jumped_back: false };
        while let Some(&mark) = self.marks.get(state.position) {
            if self.clock >= self.next_check {
                self.check(state, watch)?;
                progress(state);
            }
            match mark {
                Mark::Breakpoint if stride.steps > 0 => return Ok(End::Breakpoint),
                Mark::Head(index) => {
                    let (index, first) = (index as usize, state.position);
                    if self.loops[index].arrive(self.clock, stride.jumped_back)
                        && !self.study(index, state, watch)
                        && !through_endless
                        && self.is_trap(index)
                    {
                        return Ok(End::Endless { first, last: self.loops[index].last });
                    }
                    if let Some(last) = self.use_rules(index, state, allowance(state).as_ref(), watch)? {
                        return Ok(End::Endless { first, last });
                    }
                }
                _ => {}
            }
            match allowance(state).and_then(|allowance| allowance.steps.small()) {
                Some(0) => return Ok(End::Paused),
                fuel => stride = self.step(state, fuel.map_or(u64::MAX, |fuel| fuel as u64)),
            }
        }
        Ok(End::Halted)
    }

    fn check(&mut self, state: &State, watch: &Watch) -> Result<(), Limit> {
        self.next_check = self.clock + WORK_BETWEEN_CHECKS.max(16 * state.words.len() as u64);
        watch.check()?;
        let bytes = state.bytes() + self.workspace.bytes();
        // Finding the default limit takes a system call, and it is never this low.
        if (bytes > 1 << 20 || watch.limits().max_memory.is_some()) && bytes > watch.max_memory() {
            return Err(Limit::Memory(watch.max_memory()));
        }
        Ok(())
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

    /// Applies the newest rule that fits. If that proves the loop endless, gives its last instruction.
    #[inline]
    fn use_rules(
        &mut self,
        index: usize,
        state: &mut State,
        allowance: Option<&Allowance>,
        watch: &Watch,
    ) -> Result<Option<usize>, Limit> {
        let workspace = &mut self.workspace;
        (workspace.work, workspace.saved) = (ARRIVAL_WORK, 0);
        for rule in self.loops[index].rules.iter_mut().rev() {
            if !rule.ranges_hold(state) {
                continue;
            }
            workspace.work += RULE_WORK;
            match rule.apply(state, allowance, workspace, watch)? {
                Use::Unfit => {}
                Use::Endless => return Ok(Some(rule.summary.last)),
                Use::Applied { .. } => {
                    rule.tally(workspace);
                    break;
                }
            }
        }
        self.clock += workspace.work as u64;
        self.credit =
            self.credit.saturating_add(workspace.saved).saturating_sub(workspace.work).min(MOST_CREDIT);
        Ok(None)
    }

    /// Tries to learn a rule for the loop whose head `state` is at, and says whether it did.
    #[inline(never)]
    fn study(&mut self, index: usize, state: &mut State, watch: &Watch) -> bool {
        let Runner { program, marks, loops, profile, .. } = self;
        let mut budget = Budget::new(loops[index].budget());
        let study = Study { program, marks, loops, watch, counts_jumps: profile.is_some() };
        let rule = study.learn(&loops[index], state, &mut budget);
        let learnt = rule.is_some();
        if let (Some(dropped), Some(profile)) = (loops[index].conclude(rule, budget.spent()), profile) {
            profile.include(&dropped);
        }
        self.clock += budget.spent();
        learnt
    }

    /// Whether a run that enters the loop can never end, whatever the variables hold.
    #[inline(never)]
    fn is_trap(&self, index: usize) -> bool {
        let found = &self.loops[index];
        found.has_no_exit(&self.program) && !self.marks[found.head..=found.last].contains(&Mark::Breakpoint)
    }
}
