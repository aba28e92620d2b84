//! Follows a loop to its end, by leaps.

use std::cell::Cell;

use super::atom::Atom;
use super::cases::Cases;
use super::facts::Facts;
use super::leap::{Leap, Round};
use super::snapshot::{End, Snapshot};

#[derive(Clone, Copy)]
enum Move {
    Round,
    /// A round, and all like it that follow.
    Leap,
    /// At most so many smaller moves, until the last few of them repeat, and then a leap over those.
    Pattern(&'static Move, usize),
}

/// One way to go through a loop.
#[derive(Clone, Copy)]
struct Plan {
    step: Move,
    /// How many moves may follow each other, and how many of those may split into cases.
    moves: usize,
    splits: usize,
}

const PLANS: [Plan; 5] = [
    // A few phases.
    Plan { step: Move::Leap, moves: 20, splits: 6 },
    // Rounds that take turns, as with a flag.
    Plan { step: Move::Pattern(&Move::Round, 5), moves: 4, splits: 3 },
    // Phases that take turns, as with a counter that is set back.
    Plan { step: Move::Pattern(&Move::Leap, 14), moves: 5, splits: 4 },
    // Many rounds that take turns, as with a test for a multiple of 7.
    Plan { step: Move::Pattern(&Move::Round, 14), moves: 3, splits: 2 },
    // Few rounds, whatever they do.
    Plan { step: Move::Round, moves: 1000, splits: 32 },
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
            match self.advance(facts, state.clone(), plan.step) {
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

    fn advance(&self, facts: &Facts<'w>, start: Snapshot, step: Move) -> Cases<End> {
        let ends = match step {
            Move::Round => return (self.round)(facts, start),
            Move::Leap => (self.round)(facts, start.clone()).then(facts, &|facts, end| {
                let leap = |next| Leap {
                    round: self.round,
                    fresh: self.fresh,
                    start: &start,
                    next,
                    is_pattern: false,
                };
                end.at(self.head).and_then(|next| leap(next).take(facts)).unwrap_or(Cases::Only(end))
            }),
            Move::Pattern(&part, most) => self.pattern(facts, &[], &start, part, most),
        };
        ends.merged(facts, &End::is_same)
    }

    /// Leaps if the moves to `last` from one of the `earlier` states repeat, and else makes one more.
    fn pattern(
        &self,
        facts: &Facts<'w>,
        earlier: &[&Snapshot],
        last: &Snapshot,
        part: Move,
        most: usize,
    ) -> Cases<End> {
        let ends = self.advance(facts, last.clone(), part);
        if ends.find(&|end| end.at(self.head)).is_none() || ends.find(&End::unknown).is_some() {
            return ends;
        }
        let leap = earlier.iter().rev().zip(1..).find_map(|(start, period)| {
            let round = |facts: &Facts<'w>, state| self.moves(facts, state, part, period);
            Leap { round: &round, fresh: self.fresh, start, next: last, is_pattern: true }.take(facts)
        });
        leap.unwrap_or_else(|| {
            ends.then(facts, &|facts, end| match end.at(self.head) {
                Some(next) if earlier.len() < most => {
                    self.pattern(facts, &[earlier, &[last]].concat(), next, part, most)
                }
                Some(_) => Cases::Only(End::Unknown(self.head)),
                None => Cases::Only(end),
            })
        })
    }

    fn moves(&self, facts: &Facts<'w>, start: Snapshot, step: Move, count: usize) -> Cases<End> {
        let ends = self.advance(facts, start, step);
        if count == 1 {
            return ends;
        }
        let rest = |facts: &Facts<'w>, end: End| match end {
            End::At(state) if state.position == self.head => self.moves(facts, state, step, count - 1),
            end => Cases::Only(end),
        };
        ends.then(facts, &rest).merged(facts, &End::is_same)
    }
}
