//! Takes many rounds of a loop at once.
//!
//! The variables after `j` rounds are guessed. The guess is then proved by induction: one round from the state
//! after `j` must give the state after `j + 1`. The conditions of that round say for how long this goes on. So a
//! bad guess can lose a formula, and cannot give a wrong one.

use std::cell::Cell;

use dashu_ratio::RBig;

use super::atom::{Atom, Operator, floor, power, quotient};
use super::cases::{Cases, fork};
use super::condition::Condition;
use super::facts::Facts;
use super::guide::Guide;
use super::polynomial::Polynomial;
use super::recurrence;
use super::snapshot::{End, Snapshot};

/// How often a guess is tried and improved.
const MAX_GUESSES: usize = 3;

/// One round, or several stretches that may repeat as a whole.
pub type Round<'r, 'w> = &'r dyn Fn(&Facts<'w>, Snapshot) -> Cases<End>;

pub struct Leap<'r, 'w> {
    pub round: Round<'r, 'w>,
    pub fresh: &'r dyn Fn() -> Atom,
    pub start: &'r Snapshot,
    /// Where one round leads from `start`, wherever the facts hold.
    pub next: &'r Snapshot,
    /// Whether the round is made of several moves. Two such rounds are too few to be worth a leap.
    pub is_pattern: bool,
}

/// One path through round `j`.
struct Path {
    conditions: Vec<Condition>,
    end: Snapshot,
}

/// A path that keeps to the guess.
struct Stretch {
    /// `(c, s)` for each condition `c + s j >= 0` that may come to fail.
    bounds: Vec<(Polynomial, Polynomial)>,
    /// The state after `j` rounds, unless its steps have no closed form.
    state: Option<Snapshot>,
}

impl<'w> Leap<'_, 'w> {
    /// Where one round or more lead, unless nothing better than `next` was found.
    pub fn take(&self, facts: &Facts<'w>) -> Option<Cases<End>> {
        let j = (self.fresh)();
        let pairs = self.start.values.iter().zip(&self.next.values);
        let mut guess: Vec<_> = pairs.map(|(start, next)| first_guess(facts, &j, start, next)).collect();
        let mut is_open = vec![false; guess.len()];
        for _ in 0..MAX_GUESSES {
            let (inside, paths) = self.paths(facts, &j, &guess, &[]);
            let misses = |path: &Path| -> Vec<usize> {
                let facts = inside.and_all(&path.conditions);
                let is_right = |at: usize| facts.are_equal(&path.end.values[at], &guess[at].next(&j));
                (0..guess.len()).filter(|&at| !is_right(at)).collect()
            };
            let (kept, missed): (Vec<_>, Vec<_>) =
                paths.iter().map(|path| (path, misses(path))).partition(|(_, misses)| misses.is_empty());
            if !kept.is_empty() {
                return self.follow(facts, &inside, &j, &guess, kept.iter().map(|(path, _)| *path).collect());
            }
            missed.first()?.1.iter().for_each(|&at| is_open[at] = true);
            let better = self.improve(facts, &j, &guess, &is_open).filter(|better| *better != guess)?;
            if let Some(condition) = open_base(facts, &j, &better) {
                let once = || Cases::Only(End::At(self.next.clone()));
                return Some(fork(facts, condition, &|facts, _| self.take(facts).unwrap_or_else(once)));
            }
            guess = better;
        }
        None
    }

    /// The facts at the start of round `j`, where no variable is negative, and the paths back to the head that the
    /// first round may take and a later one too. The `open` variables have symbols for their values.
    fn paths(
        &self,
        facts: &Facts<'w>,
        j: &Atom,
        values: &[Polynomial],
        open: &[(usize, Atom)],
    ) -> (Facts<'w>, Vec<Path>) {
        let changed = values.iter().zip(&self.start.values).filter(|(now, before)| now != before);
        let inside = changed.fold(facts.clone(), |facts, (value, _)| facts.and(&Condition::natural(value)));
        let open = open.iter().map(|(at, symbol)| (symbol.clone(), self.start.values[*at].clone()));
        let guide = Guide {
            start: open.chain([(j.clone(), Polynomial::ZERO)]).collect(),
            later: Condition::at_least(&j.into(), 1 + u8::from(self.is_pattern)),
            outer: None,
        };
        if !guide.allows(&inside) {
            return (inside, Vec::new());
        }
        let state =
            Snapshot { position: self.start.position, values: values.to_vec(), steps: Polynomial::ZERO };
        let ends = (self.round)(&inside.guided(guide.clone()), state);
        let paths = ends.leaves().into_iter().filter_map(|(conditions, end)| {
            let end = end.at(self.start.position)?;
            guide.allows(&inside.and_all(&conditions)).then(|| Path { conditions, end: end.clone() })
        });
        let paths = paths.collect();
        (inside, paths)
    }

    /// Follows a round with symbols for the open variables, and solves the recurrences that this gives.
    fn improve(
        &self,
        facts: &Facts<'w>,
        j: &Atom,
        guess: &[Polynomial],
        is_open: &[bool],
    ) -> Option<Vec<Polynomial>> {
        let mut open: Vec<_> =
            (0..guess.len()).filter(|&at| is_open[at]).map(|at| (at, (self.fresh)())).collect();
        let mut guess = guess.to_vec();
        open.iter().for_each(|(at, symbol)| guess[*at] = symbol.into());
        let (inside, paths) = self.paths(facts, j, &guess, &open);
        let path = paths.iter().min_by_key(|path| inside.and_all(&path.conditions).equalities().len())?;
        let mut updates = path.end.values.clone();
        while !open.is_empty() {
            let is_ready = |(at, own): &(usize, Atom)| {
                open.iter().all(|(_, other)| other == own || !updates[*at].mentions(other))
            };
            let (at, symbol) = open.swap_remove(open.iter().position(is_ready)?);
            let (factor, addend) = updates[at].linear_in(&symbol)?;
            let start = &self.start.values[at];
            guess[at] = recurrence::solve(facts, j, start, &facts.simplify(&factor), &addend)?;
            if guess[at].is_too_large() {
                return None;
            }
            open.iter().for_each(|(other, _)| updates[*other] = updates[*other].at(&symbol, &guess[at]));
        }
        Some(guess)
    }

    /// Takes whichever of the paths the first round takes, for as long as its conditions hold.
    fn follow(
        &self,
        facts: &Facts<'w>,
        inside: &Facts<'w>,
        j: &Atom,
        guess: &[Polynomial],
        paths: Vec<&Path>,
    ) -> Option<Cases<End>> {
        let at_start = |part: &Polynomial| part.at(j, &Polynomial::ZERO);
        if !guess
            .iter()
            .zip(&self.start.values)
            .all(|(value, start)| facts.are_equal(&at_start(value), start))
        {
            return None;
        }
        let has_leapt = Cell::new(false);
        let mut cases = Cases::Only(None);
        for path in paths {
            let Some(stretch) = self.stretch(inside, j, guess, path) else { continue };
            let first: Vec<_> = path.conditions.iter().map(|condition| condition.map(at_start)).collect();
            cases = cases.then(facts, &|facts, end| match end {
                Some(end) => Cases::Only(Some(end)),
                None => all(facts, &first).then(facts, &|facts, is_taken| match is_taken {
                    false => Cases::Only(None),
                    true => length(facts, &stretch.bounds, None).then(facts, &|facts, length| {
                        let end = self.arrive(facts, j, &stretch, length);
                        has_leapt.set(has_leapt.get() || end.is_some());
                        Cases::Only(end)
                    }),
                }),
            });
        }
        has_leapt.get().then(|| cases.map(&|end| end.clone().unwrap_or_else(|| End::At(self.next.clone()))))
    }

    fn stretch(&self, inside: &Facts, j: &Atom, guess: &[Polynomial], path: &Path) -> Option<Stretch> {
        let facts = inside.and_all(&path.conditions);
        let (mut bounds, mut others, mut still) = (Vec::new(), Vec::new(), facts.clone());
        for condition in path.conditions.iter().filter(|condition| condition.polynomial().mentions(j)) {
            let next = condition.map(|polynomial| polynomial.next(j));
            match condition.polynomial().linear_in(j) {
                Some((slope, first)) => {
                    bounds.push((first, slope));
                    still = still.and(&next);
                }
                None => others.push((condition, next)),
            }
        }
        // Any other condition must last as long as the linear ones do.
        let lasts = |(condition, next): &(&Condition, Condition)| {
            let polynomial = condition.polynomial();
            let growth = still.aligned(&(&polynomial.next(j) - polynomial));
            still.implies(&next.map(|next| still.tidy(next))) || still.is_at_least(&growth, 0)
        };
        if !others.iter().all(lasts) {
            return None;
        }
        let sum = |steps: &Polynomial| recurrence::sum(&facts, j, steps);
        let steps = sum(&path.end.steps).or_else(|| sum(&facts.simplify(&path.end.steps)));
        let state =
            steps.map(|steps| Snapshot { position: self.start.position, values: guess.to_vec(), steps });
        Some(Stretch { bounds, state })
    }

    fn arrive(&self, facts: &Facts, j: &Atom, stretch: &Stretch, length: Option<Polynomial>) -> Option<End> {
        let Some(length) = length else { return Some(End::NoValue(self.start.position)) };
        let state = stretch.state.as_ref()?;
        let degree = |part: &Polynomial| part.terms().iter().map(|term| term.0.len()).max().unwrap_or(0);
        let degree = state.values.iter().chain([&state.steps]).map(degree).max().unwrap_or(0);
        facts.work().spend(length.terms().len().saturating_pow(degree.min(6) as u32)).then_some(())?;
        let state = state.map(|part| facts.tidy(&part.at(j, &length))).after(&self.start.steps);
        (!state.is_too_large()).then_some(End::At(state))
    }
}

/// A variable changes as it did in the first round: by an amount, or by one step down in an exponent.
fn first_guess(facts: &Facts, j: &Atom, start: &Polynomial, next: &Polynomial) -> Polynomial {
    if start == next {
        return start.clone();
    }
    let lowered = |by: &Polynomial| {
        start.replace_factors(&|atom| {
            let (base, exponent) = atom.as_exponential()?;
            Some(power(&Polynomial::constant(base), &(exponent - by)))
        })
    };
    let change = next - start;
    let is_exponential = change.factors().any(|atom| atom.as_exponential().is_some());
    if is_exponential && facts.are_equal(&lowered(&Polynomial::constant(1)), next) {
        return lowered(&j.into());
    }
    let simple = Some(facts.simplify(&change)).filter(|simple| simple.size() < change.size());
    start + &(&simple.unwrap_or(change) * &j.into())
}

/// A question about the base of a power that must be settled first, since powers of 0 and 1 do not grow.
fn open_base(facts: &Facts, j: &Atom, guess: &[Polynomial]) -> Option<Condition> {
    let powers = guess.iter().flat_map(Polynomial::factors).filter(|atom| atom.encloses(j));
    let bases = powers.filter_map(|atom| Some(&atom.operands_of(Operator::Power)?[0]));
    let mut questions = bases.flat_map(|base| [1, 2].map(|least| Condition::at_least(base, least)));
    questions.find(|question| facts.decide(question).is_none() && !facts.work().is_spent())
}

/// Whether all the conditions hold.
fn all(facts: &Facts, conditions: &[Condition]) -> Cases<bool> {
    let Some((first, rest)) = conditions.split_first() else { return Cases::Only(true) };
    fork(facts, first.map(|first| facts.tidy(first)), &|facts, holds| match holds {
        true => all(facts, rest),
        false => Cases::Only(false),
    })
}

/// The first `j` that fails a bound or reaches `least`, given that 0 fails none. `None` is no end.
fn length(
    facts: &Facts,
    bounds: &[(Polynomial, Polynomial)],
    least: Option<Polynomial>,
) -> Cases<Option<Polynomial>> {
    let Some(((first, slope), rest)) = bounds.split_first() else { return Cases::Only(least) };
    fork(facts, Condition::natural(slope), &|facts, is_rising| {
        if is_rising {
            return length(facts, rest, least.clone());
        }
        let own = |facts: &Facts| {
            let fall = -slope;
            let fall = fall.as_constant().or_else(|| facts.simplify(&fall).as_constant()).ok_or(fall);
            facts.tidy(&match fall {
                Ok(fall) if fall > RBig::ZERO => floor(&first.over(fall)).plus(1),
                _ => quotient(&(first - slope), &-slope),
            })
        };
        let Some(least) = &least else { return length(facts, rest, Some(own(facts))) };
        let lasts = Condition::natural(&(first + &(slope * &least.plus(-1))));
        fork(facts, lasts, &|facts, lasts| {
            length(facts, rest, Some(if lasts { least.clone() } else { own(facts) }))
        })
    })
}
