//! What the counter knows of a loop: its shape, and whether it is worth remembering or watching.

use std::sync::Arc;

use super::shape::Shape;
use crate::summaries::int::Int;
use crate::summaries::is_forced;
use crate::summaries::loops::Mark;
use crate::summaries::runner::Runner;

/// Remembering may take this part of a loop's work, and all that it saves.
const WORK_PER_OVERHEAD: i64 = 16;
/// The work that a loop takes before its rounds are watched, and how many times a fruitless watch's work.
const FIRST_WAIT: u64 = 20_000;
const WAIT_PER_WATCH: u64 = 8;
const LEAST_PERIODS: usize = 4;
const MOST_PERIODS: usize = 256;

pub struct Site {
    arrived: u64,
    balance: i64,
    /// The work of the rounds taken since the last leap.
    spent: u64,
    next_watch: u64,
    /// The most arrivals at the head that a round is supposed to have.
    pub longest_period: usize,
    /// Remainders may repeat only after several rounds, so after a failed trial more of them are tried as one.
    pub least_period: usize,
    /// The arrivals that this watch has seen, and its work.
    pub watched: usize,
    pub watch_work: u64,
    /// The clock and the values of [`Shape::reads`] at the latest arrivals of this stay.
    pub samples: Vec<(u64, Vec<Int>)>,
    pub first_twin: Option<usize>,
    shape: Option<Arc<Shape>>,
    has_breakpoint: Option<bool>,
}

impl Site {
    pub fn new() -> Site {
        Site {
            arrived: 0,
            balance: 0,
            spent: 0,
            next_watch: FIRST_WAIT,
            longest_period: LEAST_PERIODS,
            least_period: 1,
            watched: 0,
            watch_work: 0,
            samples: Vec::new(),
            first_twin: None,
            shape: None,
            has_breakpoint: None,
        }
    }

    /// Notes an arrival, and says whether this round should be watched or this stay remembered.
    #[inline]
    pub fn arrive(&mut self, clock: u64, from_inside: bool) -> bool {
        let round = clock - std::mem::replace(&mut self.arrived, clock);
        if !from_inside {
            self.forget_samples();
            return self.balance > 0 || is_forced();
        }
        self.balance = self.balance.saturating_add(round as i64);
        self.spent += round;
        self.spent >= self.next_watch || is_forced()
    }

    /// Accounts for the work that remembering took, and that it saved.
    pub fn account(&mut self, taken: usize, saved: u64) {
        let change = (saved as i64 - taken as i64).saturating_mul(WORK_PER_OVERHEAD);
        self.balance = self.balance.saturating_add(change);
    }

    /// Ends a watch, with the period of the leap if there was one that paid.
    pub fn conclude(&mut self, period: Option<usize>) {
        if let Some(period) = period {
            (self.spent, self.next_watch, self.least_period) = (0, FIRST_WAIT, 1);
            self.longest_period =
                (self.longest_period / 2).max(2 * period).clamp(LEAST_PERIODS, MOST_PERIODS);
        } else {
            self.next_watch = self.spent + (self.spent / 4).max(WAIT_PER_WATCH * self.watch_work);
            self.longest_period = (2 * self.longest_period).min(MOST_PERIODS);
        }
        (self.watched, self.watch_work) = (0, 0);
        self.forget_samples();
    }

    #[inline]
    pub fn forget_samples(&mut self) {
        if !self.samples.is_empty() {
            self.samples = Vec::new();
        }
    }

    pub fn forget_breakpoints(&mut self) {
        self.has_breakpoint = None;
    }

    /// `None` if the loop holds a breakpoint, so that none of it may be passed over.
    pub fn shape(&mut self, runner: &Runner, index: usize) -> Option<Arc<Shape>> {
        let head = runner.loops[index].head;
        let find = || runner.nest.members(head).any(|member| runner.marks[member] == Mark::Breakpoint);
        if *self.has_breakpoint.get_or_insert_with(find) {
            return None;
        }
        Some(Arc::clone(self.shape.get_or_insert_with(|| Arc::new(Shape::of(runner, head)))))
    }
}
