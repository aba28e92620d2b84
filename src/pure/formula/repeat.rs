//! Follows a loop to its end, by leaps.

use std::cell::Cell;

use super::atom::Atom;
use super::cases::Cases;
use super::facts::Facts;
use super::leap::{Leap, Round};
use super::snapshot::{End, Snapshot};

/// The longest pattern of leaps that is looked for.
const MAX_PERIOD: usize = 12;

/// One way to go through a loop.
#[derive(Clone, Copy)]
struct Plan {
    /// At level 0 a move is one round. At each higher level it is a leap over moves of the level below.
    level: usize,
    /// How many moves may follow each other, and how many of those may split into cases.
    moves: usize,
    splits: usize,
}

/// A few phases; a pattern of phases, as where two loops share a head; a loop with few rounds, whatever they do.
const PLANS: [Plan; 3] = [
    Plan { level: 1, moves: 20, splits: 6 },
    Plan { level: 2, moves: 10, splits: 6 },
    Plan { level: 0, moves: 1000, splits: 32 },
];

pub struct Repeat<'r, 'w> {
    pub head: usize,
    pub round: Round<'r, 'w>,
    pub fresh: &'r dyn Fn() -> Atom,
}

impl<'w> Repeat<'_, 'w> {
    /// The ends of the loop, none of which is at its head.
    pub fn finish(&self, facts: &Facts<'w>, start: &Snapshot) -> Cases<End> {
        for plan in PLANS {
            match self.attempt(facts, start, plan) {
                Ok(ends) => return ends,
                Err(inner) if inner != self.head => return Cases::Only(End::Unknown(inner)),
                Err(_) => {}
            }
        }
        Cases::Only(End::Unknown(self.head))
    }

    /// Fails with the position of what has no formula.
    fn attempt(&self, facts: &Facts<'w>, start: &Snapshot, plan: Plan) -> Result<Cases<End>, usize> {
        let failure = Cell::new(None);
        let ends = self.go_on(facts, End::At(start.clone()), plan, &failure);
        failure.get().map_or_else(|| Ok(ends.merged(facts, &End::is_same)), Err)
    }

    fn go_on(
        &self,
        facts: &Facts<'w>,
        mut end: End,
        mut plan: Plan,
        failure: &Cell<Option<usize>>,
    ) -> Cases<End> {
        while let Some(state) = end.at(self.head).filter(|_| failure.get().is_none()) {
            if plan.moves == 0 || plan.splits == 0 {
                end = End::Unknown(self.head);
                break;
            }
            plan.moves -= 1;
            match self.advance(facts, state.clone(), plan.level) {
                Cases::Only(next) => end = next,
                ends => {
                    plan.splits -= 1;
                    return ends.then(facts, &|facts, end| self.go_on(facts, end, plan, failure));
                }
            }
        }
        failure.set(failure.get().or(end.unknown()));
        Cases::Only(end)
    }

    /// One move.
    fn advance(&self, facts: &Facts<'w>, start: Snapshot, level: usize) -> Cases<End> {
        if level == 0 {
            return (self.round)(facts, start);
        }
        self.leap(facts, &start, start.clone(), level - 1, 1).merged(facts, &End::is_same)
    }

    /// Makes the move number `period` from `start`, and leaps if those moves repeat.
    fn leap(
        &self,
        facts: &Facts<'w>,
        start: &Snapshot,
        last: Snapshot,
        level: usize,
        period: usize,
    ) -> Cases<End> {
        self.advance(facts, last, level).then(facts, &|facts, end| {
            let Some(next) = end.at(self.head) else { return Cases::Only(end) };
            let round = |facts: &Facts<'w>, state| self.moves(facts, state, level, period);
            let shortest = if level == 0 { 1 } else { 2 };
            match (Leap { round: &round, fresh: self.fresh, start, next, shortest }).take(facts) {
                Some(ends) => ends,
                None if level > 0 && period < MAX_PERIOD => {
                    self.leap(facts, start, next.clone(), level, period + 1)
                }
                None => Cases::Only(end),
            }
        })
    }

    fn moves(&self, facts: &Facts<'w>, start: Snapshot, level: usize, count: usize) -> Cases<End> {
        let ends = self.advance(facts, start, level);
        if count == 1 {
            return ends;
        }
        let rest = |facts: &Facts<'w>, end: End| match end {
            End::At(state) if state.position == self.head => self.moves(facts, state, level, count - 1),
            end => Cases::Only(end),
        };
        ends.then(facts, &rest).merged(facts, &End::is_same)
    }
}
