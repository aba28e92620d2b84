//! What the runner remembers of a loop: its rules, and when it should next be studied.

use super::rule::Rule;

/// The work that a loop takes before it is first studied.
const FIRST_WAIT: u64 = 100;
/// The work that any study may take, and that none may pass.
const LEAST_BUDGET: u64 = 200_000;
const MOST_BUDGET: u64 = 1 << 27;
/// How many times a study's work the loop must take before the next.
const WAIT_PER_STUDY: u64 = 4;
const MOST_RULES: usize = 24;
const STUBBORN_FAILURES: usize = 4;

/// Why the stepper stops at an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Plain,
    /// The head of the loop with this index.
    Head(u32),
    Breakpoint,
}

pub struct Loop {
    pub head: usize,
    /// The newest last. A rule that is built on others is newer than they are.
    pub rules: Vec<Rule>,
    /// The runner's clock at the latest arrival.
    arrived: u64,
    /// The work of the rounds taken since a rule was last learnt.
    spent: u64,
    next_study: u64,
    failures: usize,
}

impl Loop {
    pub fn new(head: usize) -> Loop {
        Loop { head, rules: Vec::new(), arrived: 0, spent: 0, next_study: FIRST_WAIT, failures: 0 }
    }

    /// Notes an arrival at the head, and says whether the loop has taken long enough to be studied.
    #[inline]
    pub fn arrive(&mut self, clock: u64, from_inside: bool) -> bool {
        let round = clock - std::mem::replace(&mut self.arrived, clock);
        self.spent += if from_inside { round } else { 0 };
        from_inside && self.spent >= self.next_study
    }

    pub fn budget(&self) -> u64 {
        (LEAST_BUDGET + self.spent / 2).min(MOST_BUDGET)
    }

    /// After how many rounds a study stops waiting for the path to repeat.
    pub fn longest_period(&self) -> usize {
        4 + self.failures * self.failures
    }

    /// Whether the latest study gave a rule for which there was room.
    pub fn was_fruitful(&self) -> bool {
        self.failures == 0
    }

    /// Whether so many studies in a row have failed that a rule is unlikely.
    pub fn is_stubborn(&self) -> bool {
        self.failures >= STUBBORN_FAILURES
    }

    /// Keeps what a study found, and gives back a rule that had to make room. Fruitless studies grow rarer, so
    /// they take a small part of the time.
    pub fn conclude(&mut self, rule: Option<Rule>, work: u64) -> Option<Rule> {
        let mut dropped = None;
        if rule.is_some() && self.rules.len() == MOST_RULES {
            let least_used = (0..MOST_RULES / 2).min_by_key(|&index| self.rules[index].uses);
            dropped = least_used.map(|index| self.rules.remove(index));
        }
        if rule.is_some() && dropped.is_none() {
            (self.spent, self.failures, self.next_study) = (0, 0, FIRST_WAIT.max(work / WAIT_PER_STUDY));
        } else {
            self.failures += 1;
            self.next_study = self.spent + (self.spent / 2).max(WAIT_PER_STUDY * work);
        }
        self.rules.extend(rule);
        dropped
    }
}
