//! Keeps the search for a leap to the paths that can be of use.
//!
//! A round from a guessed state can go many ways, but a leap takes only one that the first round takes and a later
//! one too. To leave the others unexplored can lose a formula, and cannot give a wrong one.

use std::rc::Rc;

use super::atom::Atom;
use super::condition::Condition;
use super::facts::Facts;
use super::polynomial::Polynomial;

#[derive(Clone)]
pub struct Guide {
    /// What the symbols of the guess stand for in the first round.
    pub start: Vec<(Atom, Polynomial)>,
    /// Says that the round is a later one.
    pub later: Condition,
    /// That of the leap whose round holds this loop.
    pub outer: Option<Rc<Guide>>,
}

impl Guide {
    pub fn at_start(&self, condition: &Condition) -> Condition {
        if !self.concerns(condition) {
            return condition.clone();
        }
        let image = |atom: &Atom| Some(self.start.iter().find(|(symbol, _)| symbol == atom)?.1.clone());
        condition.map(|polynomial| polynomial.substitute(&image))
    }

    fn concerns(&self, condition: &Condition) -> bool {
        self.start.iter().any(|(symbol, _)| condition.polynomial().mentions(symbol))
    }

    /// Whether the first round and a later one can both satisfy the facts.
    pub fn allows(&self, facts: &Facts) -> bool {
        let first: Vec<_> = facts.conditions().iter().map(|known| self.at_start(known)).collect();
        first.iter().all(|condition| condition.truth() != Some(false))
            && !facts.and_all(&first).and(&self.later).is_impossible()
    }

    pub fn rejects(&self, facts: &Facts, latest: &Condition) -> bool {
        self.concerns(latest) && !self.allows(facts)
            || self.outer.as_ref().is_some_and(|outer| outer.rejects(facts, latest))
    }
}
