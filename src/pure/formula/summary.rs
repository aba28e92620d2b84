//! Remembers what a loop does from any state, so that the loops around it need not follow it again and again.
//!
//! In a summary, symbol `v` stands for variable `v` at the loop's head. A variable that has been the same number at
//! every arrival keeps that number. A summary knows no facts, so there may be none for a loop that can still be
//! followed from each state; the tries are rationed to cost no more than that does.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::atom::Atom;
use super::cases::Cases;
use super::facts::Facts;
use super::polynomial::{Monomial, Polynomial};
use super::snapshot::{End, Snapshot};

/// The work that any try may take.
const LEAST_TRY: usize = 100_000;
const MAX_CASES: usize = 60;
/// The work of passing on one variable.
const VARIABLE_WORK: usize = 25;

pub struct Summaries {
    /// The values of the variables for the next try: symbols, and the numbers seen so far.
    pattern: RefCell<Vec<Polynomial>>,
    known: RefCell<Vec<Rc<Summary>>>,
    /// The work of following the loop without a summary, and how much of it earns the next try.
    spent: Cell<usize>,
    next_try: Cell<usize>,
}

struct Summary {
    pattern: Vec<Polynomial>,
    ends: Cases<End>,
}

type Finish<'f, 'w> = &'f dyn Fn(&Facts<'w>, &Snapshot) -> Cases<End>;

impl Summaries {
    /// For a loop that is first reached in this state. With no variables to `keep`, it is summarised at once.
    pub fn new(first: &Snapshot, keep: &[usize]) -> Summaries {
        let pattern = first.values.iter().enumerate().map(|(variable, value)| match value.as_constant() {
            Some(_) if keep.contains(&variable) => value.clone(),
            _ => Polynomial::from(&Atom::Symbol(variable)),
        });
        let next_try = Cell::new(usize::from(!keep.is_empty()));
        Summaries {
            pattern: RefCell::new(pattern.collect()),
            known: RefCell::default(),
            spent: Cell::new(0),
            next_try,
        }
    }

    /// The ends of the loop from `start`, by a summary or else by `finish`.
    pub fn pass<'w>(&self, facts: &Facts<'w>, start: &Snapshot, finish: Finish<'_, 'w>) -> Cases<End> {
        let work = facts.work();
        work.spend(VARIABLE_WORK * start.values.len());
        let fits =
            |general: &Polynomial, value: &Polynomial| general == value || general.as_constant().is_none();
        let is_suited =
            |summary: &&Rc<Summary>| summary.pattern.iter().zip(&start.values).all(|(a, b)| fits(a, b));
        let known = self.known.borrow().iter().find(is_suited).cloned();
        let summary = known.or_else(|| {
            let mut pattern = self.pattern.borrow_mut();
            for (variable, value) in start.values.iter().enumerate() {
                if !fits(&pattern[variable], value) {
                    pattern[variable] = Polynomial::from(&Atom::Symbol(variable));
                }
            }
            let general =
                Snapshot { position: start.position, values: pattern.clone(), steps: Polynomial::ZERO };
            drop(pattern);
            self.learn(&Facts::none(work), general, finish)
        });
        if let Some(summary) = summary {
            return summary.apply(facts, start);
        }
        let before = work.left();
        let ends = finish(facts, start);
        self.spent.set(self.spent.get() + before - work.left());
        ends
    }

    fn learn<'w>(&self, facts: &Facts<'w>, general: Snapshot, finish: Finish<'_, 'w>) -> Option<Rc<Summary>> {
        if self.spent.get() < self.next_try.get() {
            return None;
        }
        let allowed = LEAST_TRY + 3 * self.spent.get();
        let ends = facts.work().aside(allowed, || finish(facts, &general));
        if ends.find(&End::unknown).is_some() || ends.leaves().len() > MAX_CASES {
            self.next_try.set(2 * allowed);
            return None;
        }
        let summary = Rc::new(Summary { pattern: general.values, ends });
        self.known.borrow_mut().push(summary.clone());
        Some(summary)
    }
}

impl Summary {
    fn apply(&self, facts: &Facts, start: &Snapshot) -> Cases<End> {
        let substitute =
            |part: &Polynomial| part.substitute(&|atom| start.values.get(atom.symbol()?).cloned());
        let terms =
            |atom: &Atom| atom.symbol().map_or(1, |variable| start.values[variable].terms().len().max(1));
        let term_work = |(monomial, _): &(Monomial, _)| {
            monomial.iter().map(terms).fold(VARIABLE_WORK, usize::saturating_mul)
        };
        let ends = self.ends.instance(facts, &substitute, &|facts, end| {
            let End::At(state) = end else { return Cases::Only(end.clone()) };
            let parts = state.values.iter().chain([&state.steps]).flat_map(Polynomial::terms);
            if !facts.work().spend(parts.map(term_work).fold(0, usize::saturating_add)) {
                return Cases::Only(End::Unknown(start.position));
            }
            let state = state.map(|general| match substitute(general) {
                special if general.factors().all(|atom| atom.symbol().is_some()) => special,
                special => facts.tidy(&special),
            });
            let state = state.after(&start.steps);
            Cases::Only(if state.is_too_large() { End::Unknown(start.position) } else { End::At(state) })
        });
        ends.merged(facts, &End::is_same)
    }
}
