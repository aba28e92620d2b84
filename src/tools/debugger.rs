//! Moves forward and back through a computation of a pure expansion, by the lines of the user's program.
//!
//! A *line* here is one step of macro S. Going back replays from a saved state, which summarised loops make
//! quick however many steps that is.

mod breakpoint;
mod console;
mod frames;
mod probe;
pub mod view;

use std::collections::BTreeMap;
use std::ops::Bound;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Watch};
use murec_runtime::machine::place::Span;
use murec_runtime::machine::stop::{Outcome, Stop};
use murec_runtime::summaries::{Counter, End, Int, State, Until};
use murec_runtime::value::Value;

pub use self::breakpoint::Breakpoint;
pub use self::console::{Console, HELP};
pub use self::probe::Probe;
use crate::pure;
use crate::pure::expand::{Binding, Expansion, FrameId, FrameKind};
use crate::s::Legend;
use crate::tools::backend::Unit;

/// How many single steps are tried before the counter is set up to look for the next line.
const NEARBY: usize = 2_000;
const MAX_SAVED_STATES: usize = 256;
/// By how much each try widens the search for the previous line.
const WIDENING: Int = Int::Small(8);
/// From this reach on, the search takes this part of all the steps, since widening would never get there.
const FAR: Int = Int::Small(1 << 30);
/// A longer value is not written out to be shown or tested.
const WRITTEN_BITS: usize = 1 << 22;

pub struct Debugger {
    pub unit: Unit,
    pub expansion: Expansion,
    counter: Counter,
    counters: pure::Counters,
    state: State,
    /// States that were stopped at, by their step. The first is always kept.
    saved: BTreeMap<Int, State>,
    /// The function or `MACRO` whose lines are shown. The next instruction may lie in a macro that it uses.
    level: FrameId,
}

/// Why a move ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Pause {
    Arrived,
    /// There is nothing to go back to.
    AtStart,
    /// The index of the breakpoint.
    Breakpoint(usize),
    Finished(Outcome),
}

/// Which lines a move stops at.
#[derive(Clone, Copy, PartialEq)]
pub enum Stride {
    /// Every one.
    Into,
    /// Those that are not inside a call or a macro.
    Over,
    /// Those after the present function or macro.
    Out,
}

impl Debugger {
    pub fn start(unit: Unit, expansion: Expansion, arguments: &[Value]) -> Result<Debugger, Stop> {
        let (program, counters) = expansion.resolve();
        let state = counters.start(&program, &expansion.inputs(unit.sources(), arguments)?);
        let saved = BTreeMap::from([(Int::ZERO, state.clone())]);
        Ok(Debugger {
            unit,
            expansion,
            counter: Counter::new(program),
            counters,
            state,
            saved,
            level: frames::root(),
        })
    }

    /// The pure steps taken so far.
    pub fn steps(&self) -> Int {
        self.state.count().clone()
    }

    /// The index of the next pure instruction, unless the program has halted.
    pub fn position(&self) -> Option<usize> {
        Some(self.state.position).filter(|&position| position < self.expansion.origins.len())
    }

    /// Whether each line of the program is one pure instruction, so that it is its own expansion.
    pub fn is_pure(&self) -> bool {
        let Expansion { frames, origins, .. } = &self.expansion;
        frames.len() == 1 && origins.iter().all(|origin| origin.is_step) && self.legend().is_none()
    }

    /// If the present function was written for another machine.
    pub fn legend(&self) -> Option<&Legend> {
        let function = self.frames().find_map(|frame| self.expansion.frames[frame].function())?;
        self.unit.program().legends[function].as_deref()
    }

    /// Moves past what a machine does before its first step, as FRACTRAN factors its input.
    pub fn reach_first_line(&mut self, watch: &Watch) -> Result<Pause, Limit> {
        let is_before = self.steps().is_zero() && self.legend().is_some() && !self.is_at_line_start();
        if is_before { self.advance(Stride::Over, watch) } else { Ok(Pause::Arrived) }
    }

    pub fn is_at_line_start(&self) -> bool {
        self.position().is_none_or(|position| self.expansion.origins[position].is_step)
    }

    /// The source text that comes next, as seen from the present level.
    pub fn span(&self) -> Option<Span> {
        frames::seen_from(&self.expansion, self.position()?, self.level)
    }

    /// The functions and macros under way, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = FrameId> {
        frames::chain(&self.expansion, self.level)
    }

    /// The variables of the present function.
    pub fn bindings(&self) -> &[Binding] {
        let mut frames = self.frames().map(|frame| &self.expansion.frames[frame]);
        frames.find(|frame| frame.kind == FrameKind::Function).map_or(&[], |frame| &frame.variables)
    }

    pub fn number(&self, variable: pure::Variable) -> Int {
        self.counters.number(&self.state, variable)
    }

    /// `None` where the expansion has let the value go, since nothing will read it.
    pub fn value(&self, binding: &Binding) -> Option<Result<Value, Limit>> {
        let number = self.number(binding.variable);
        let is_in_callee = |index: usize| {
            let mut entered = frames::chain(&self.expansion, self.expansion.origins[index].frame);
            let function = entered.find(|&frame| self.expansion.frames[frame].kind == FrameKind::Function);
            self.frames().all(|frame| Some(frame) != function)
        };
        let is_spent = |index| !is_in_callee(index) && self.expansion.is_spent(index, binding);
        (!(number.is_zero() && self.position().is_some_and(is_spent)))
            .then(|| binding.value(&written(&number)?))
    }

    /// Runs one line.
    pub fn advance(&mut self, stride: Stride, watch: &Watch) -> Result<Pause, Limit> {
        match (stride, self.entered_frame()) {
            (Stride::Into, Some(frame)) => {
                self.level = frame;
                Ok(Pause::Arrived)
            }
            _ => self.moving(|debugger| debugger.run_line(stride, watch)),
        }
    }

    /// Goes back to the start of the line before, or of this one if it is under way.
    pub fn retreat(&mut self, watch: &Watch) -> Result<Pause, Limit> {
        let (now, mut reach) = (self.steps(), Int::ONE);
        if now.is_zero() && self.level == frames::root() {
            return Ok(Pause::AtStart);
        }
        let present = self.state.clone();
        let mut search = || loop {
            let from = (now.clone() - &reach).max(Int::ZERO);
            self.replay(&from, watch)?;
            let mut found = from.is_zero().then(|| self.state.clone());
            // A replay may end where a macro's own loop passes its line's start, so only later starts count.
            while self.run_line(Stride::Into, watch)?.is_none() && self.steps() < now {
                found = Some(self.state.clone());
            }
            match found {
                Some(state) => return Ok(state),
                None if reach > FAR && !now.is_written() => {
                    reach = (&reach * &WIDENING).max(now.divide(&FAR))
                }
                None => reach = &reach * &WIDENING,
            }
        };
        let found: Result<State, Limit> = search();
        let is_entry =
            |found: &State| now.is_zero() || !frames::contains(&self.expansion, self.level, found.position);
        let was_just_entered = found.as_ref().is_ok_and(is_entry);
        self.state = present;
        if was_just_entered && self.opens_line(self.level) {
            // Going into a macro took no step, so coming back out of it takes none.
            let outer = self.frames().nth(1);
            self.level = outer.unwrap_or(self.level);
        } else if let Ok(state) = &found {
            self.state = state.clone();
            self.show_innermost();
        }
        found.map(|_| Pause::Arrived)
    }

    /// Goes to the snapshot after exactly `step` pure steps, or to the halt if that comes first.
    pub fn go_to(&mut self, step: &Int, watch: &Watch) -> Result<Pause, Limit> {
        let pause = self.moving(|debugger| debugger.replay(step, watch));
        if !self.is_at_line_start() {
            self.show_innermost();
        }
        pause
    }

    /// Runs until one of `breakpoints` holds.
    pub fn resume(&mut self, breakpoints: &[Breakpoint], watch: &Watch) -> Result<Pause, Limit> {
        let pause = self.moving(|debugger| breakpoint::run_to(debugger, breakpoints, watch));
        self.show_innermost();
        if let Ok(Pause::Breakpoint(index)) = pause {
            self.level = breakpoints[index].spot(self.state.position).map_or(self.level, |spot| spot.level);
        }
        pause
    }

    /// Makes a move, which gives `None` if it arrived, and then shows the outermost line that has just begun.
    fn moving(
        &mut self,
        motion: impl FnOnce(&mut Debugger) -> Result<Option<Pause>, Limit>,
    ) -> Result<Pause, Limit> {
        let before: Vec<FrameId> = self.frames().collect();
        let pause = motion(self);
        self.show_innermost();
        let level = self.frames().find(|&frame| before.contains(&frame) || !self.opens_line(frame));
        self.level = level.unwrap_or(frames::root());
        if self.saved.len() == MAX_SAVED_STATES {
            let second = self.saved.keys().nth(1).cloned();
            self.saved.retain(|step, _| Some(step) != second.as_ref());
        }
        self.saved.insert(self.steps(), self.state.clone());
        Ok(pause?.unwrap_or(Pause::Arrived))
    }

    fn opens_line(&self, frame: FrameId) -> bool {
        self.position()
            .is_some_and(|index| frames::opens_line(&self.expansion, self.unit.sources(), index, frame))
    }

    fn show_innermost(&mut self) {
        self.level =
            self.position().map_or(frames::root(), |position| frames::of_user(&self.expansion, position));
    }

    /// The macro, used at the present level, that holds the next instruction.
    fn entered_frame(&self) -> Option<FrameId> {
        let innermost = frames::of_user(&self.expansion, self.position()?);
        frames::chain(&self.expansion, innermost).take_while(|&frame| frame != self.level).last()
    }

    fn replay(&mut self, step: &Int, watch: &Watch) -> Result<Option<Pause>, Limit> {
        let mut earlier = self.saved.range((Bound::Unbounded, Bound::Included(step)));
        self.state = earlier.next_back().expect("the first state is kept").1.clone();
        self.run(&[], Until::Step(step), watch)
    }

    fn run_line(&mut self, stride: Stride, watch: &Watch) -> Result<Option<Pause>, Limit> {
        watch.check()?;
        let Some(position) = self.position() else { return Ok(Some(self.halt())) };
        let skipped = match stride {
            Stride::Into => None,
            Stride::Over => Some((self.level, self.entered_frame())),
            Stride::Out => match self.expansion.frames[self.level].parent {
                Some(parent) => Some((parent, Some(self.level))),
                None => return self.run(&[], Until::Halt, watch),
            },
        };
        // A line may loop through its own start, but a machine's step comes there only to be taken again.
        let may_loop = !self.legend().is_some_and(|legend| legend.counts_steps);
        let (expansion, sources, state) = (&self.expansion, self.unit.sources(), &mut self.state);
        let own_start = frames::line_start(expansion, position).filter(|_| may_loop);
        let is_stop = |index: usize| {
            expansion.origins[index].is_step
                && Some(index) != own_start
                && skipped.is_none_or(|view| !frames::is_hidden(expansion, sources, index, view))
        };
        let start = state.clone();
        for _ in 0..NEARBY {
            self.counter.program().step(state, 1);
            if state.position >= expansion.origins.len() {
                return Ok(Some(self.halt()));
            } else if is_stop(state.position) {
                return Ok(None);
            }
        }
        *state = start;
        let stops: Vec<usize> = (0..expansion.origins.len()).filter(|&index| is_stop(index)).collect();
        self.run(&stops, Until::Halt, watch)
    }

    fn run(&mut self, stops: &[usize], until: Until<&Int>, watch: &Watch) -> Result<Option<Pause>, Limit> {
        let until = match (until, &watch.limits().max_steps) {
            (Until::Halt, Some(limit)) => Until::StepLimit(limit),
            (until, _) => until,
        };
        self.counter.set_breakpoints(stops);
        Ok(match self.counter.run(&mut self.state, until, watch, &mut |_| true)? {
            End::Paused | End::Breakpoint => None,
            End::Halted => Some(self.halt()),
            End::Endless { first, .. } => {
                let stop =
                    self.expansion.endless(self.unit.sources(), first, &|variable| self.number(variable));
                Some(Pause::Finished(Err(stop)))
            }
        })
    }

    fn halt(&self) -> Pause {
        let y = written(&self.number(pure::Variable::Y));
        Pause::Finished(y.and_then(|y| self.expansion.result(&y)).map_err(Stop::from))
    }
}

fn written(number: &Int) -> Result<UBig, Limit> {
    number.written_within(WRITTEN_BITS).and_then(|number| number.try_into().ok()).ok_or(Limit::NumberSize)
}
