//! Runs a program by its loops' rules where they apply, and by single steps elsewhere.

use dashu_int::UBig;

use super::program::Program;
use super::state::State;
use crate::limits::{Limit, Watch};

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

/// A program, and the rules learnt for its loops. One runner serves any number of states.
pub struct Runner {
    program: Program,
}

impl Runner {
    pub fn new(program: Program) -> Runner {
        Runner { program }
    }

    /// A runner that also keeps [`Runner::executions`].
    pub fn profiling(program: Program) -> Runner {
        Runner { program }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Later runs end on coming to one of these instructions, after at least one step.
    pub fn set_breakpoints(&mut self, _breakpoints: &[usize]) {
        todo!()
    }

    /// Runs on from `state`. At a limit, `state` is a true snapshot, so its steps are a lower bound.
    pub fn run(&mut self, state: &mut State, until: Until, watch: &Watch) -> Result<End, Limit> {
        self.run_with_progress(state, until, watch, &mut |_| ())
    }

    /// As [`Runner::run`], and shows the state to `progress` every few milliseconds.
    pub fn run_with_progress(
        &mut self,
        state: &mut State,
        _until: Until,
        watch: &Watch,
        progress: &mut dyn FnMut(&State),
    ) -> Result<End, Limit> {
        while !self.program.has_halted(state) {
            self.program.step(state, 1 << 20);
            watch.check()?;
            progress(state);
        }
        Ok(End::Halted)
    }

    /// How often each instruction was executed, over all runs of a profiling runner.
    pub fn executions(&self) -> Vec<UBig> {
        todo!()
    }
}
