//! What is known on one path, and what follows from it.
//!
//! Each product of atoms counts as an unknown of its own, so that `linear` can decide. It is told what quotients
//! and powers are like, and that the product of two natural numbers is one. An answer of "no" may mean "not shown".

use std::cell::OnceCell;
use std::rc::Rc;

use dashu_int::IBig;

use super::atom::{Atom, Operator};
use super::condition::Condition;
use super::guide::Guide;
use super::linear;
use super::polynomial::{Monomial, Polynomial, times};
use super::work::Work;

/// The work of handling one term of a polynomial.
const TERM_WORK: usize = 12;
/// How many products of inequalities one refutation may use.
const MAX_PRODUCTS: usize = 60;

#[derive(Clone)]
pub struct Facts<'w>(Rc<Known<'w>>);

struct Known<'w> {
    conditions: Vec<Condition>,
    depth: usize,
    work: &'w Work,
    guide: Option<Rc<Guide>>,
    /// The atoms that the conditions fix, for `simplify`.
    solved: OnceCell<Vec<(Atom, Polynomial)>>,
}

impl<'w> Facts<'w> {
    pub fn none(work: &'w Work) -> Facts<'w> {
        Facts(Rc::new(Known { conditions: Vec::new(), depth: 0, work, guide: None, solved: OnceCell::new() }))
    }

    pub fn and(&self, condition: &Condition) -> Facts<'w> {
        if self.plainly_implies(condition) {
            return self.clone();
        }
        let Known { conditions, depth, work, guide, .. } = &*self.0;
        work.spend(conditions.len() * TERM_WORK);
        let kept = conditions.iter().filter(|old| !condition.covers(old));
        let conditions = kept.chain([condition]).cloned().collect();
        Facts(Rc::new(Known {
            conditions,
            depth: depth + 1,
            work,
            guide: guide.clone(),
            solved: OnceCell::new(),
        }))
    }

    /// The same facts, on which only the paths that the guide wants are followed.
    pub fn guided(&self, guide: Guide) -> Facts<'w> {
        let Known { conditions, depth, work, guide: outer, solved } = &*self.0;
        let guide = Some(Rc::new(Guide { outer: outer.clone(), ..guide }));
        Facts(Rc::new(Known {
            conditions: conditions.clone(),
            depth: *depth,
            work,
            guide,
            solved: solved.clone(),
        }))
    }

    /// Whether the latest condition has left the way of a guide.
    pub fn is_off_the_way(&self, latest: &Condition) -> bool {
        self.0.guide.as_ref().is_some_and(|guide| guide.rejects(self, latest))
    }

    pub fn and_all<'c>(&self, conditions: impl IntoIterator<Item = &'c Condition>) -> Facts<'w> {
        conditions.into_iter().fold(self.clone(), |facts, condition| facts.and(condition))
    }

    pub fn conditions(&self) -> &[Condition] {
        &self.0.conditions
    }

    /// How many conditions have been added.
    pub fn depth(&self) -> usize {
        self.0.depth
    }

    pub fn work(&self) -> &'w Work {
        self.0.work
    }

    pub(super) fn solved(&self) -> &OnceCell<Vec<(Atom, Polynomial)>> {
        &self.0.solved
    }

    fn plainly_implies(&self, condition: &Condition) -> bool {
        condition.truth() == Some(true) || self.conditions().iter().any(|known| known.covers(condition))
    }

    pub fn implies(&self, condition: &Condition) -> bool {
        self.plainly_implies(condition) || {
            let opposite = condition.not();
            !self.plainly_implies(&opposite) && self.refutes(Some(&opposite))
        }
    }

    pub fn is_at_least(&self, polynomial: &Polynomial, least: i32) -> bool {
        self.implies(&Condition::at_least(polynomial, least))
    }

    /// Whether the condition holds, if the facts say.
    pub fn decide(&self, condition: &Condition) -> Option<bool> {
        if self.implies(condition) { Some(true) } else { self.implies(&condition.not()).then_some(false) }
    }

    pub fn is_impossible(&self) -> bool {
        self.conditions().iter().any(|known| known.truth() == Some(false)) || self.refutes(None)
    }

    fn refutes(&self, further: Option<&Condition>) -> bool {
        let work = self.work();
        let mut system: Vec<_> =
            self.conditions().iter().chain(further).map(|known| known.polynomial().clone()).collect();
        let mut atoms = Vec::new();
        system.iter().for_each(|row| row.gather_atoms(&mut atoms));
        for atom in &atoms {
            let is_natural = |row: Polynomial| {
                let condition = Condition::literal(&row);
                condition
                    .truth()
                    .unwrap_or_else(|| refute(system.iter().chain([condition.not().polynomial()]), work))
            };
            let laws = laws(atom, &is_natural);
            system.extend(laws.iter().map(|law| Condition::literal(law).polynomial().clone()));
        }
        refute(&system, work) || is_false_above_a_bound(&system, work) || {
            let products = products(&system, &atoms, work);
            !products.is_empty() && refute(system.iter().chain(&products), work)
        }
    }
}

/// Polynomials that are at least 0 by the meaning of the atom.
fn laws(atom: &Atom, is_natural: &dyn Fn(Polynomial) -> bool) -> Vec<Polynomial> {
    let Atom::Operation(operator, operands) = atom else { return Vec::new() };
    let ([left, right], own) = (&**operands, Polynomial::from(atom));
    match operator {
        Operator::Quotient if is_natural(left.clone()) && is_natural(right.plus(-1)) => {
            let remainder = left - &(right * &own);
            vec![(right - &remainder).plus(-1), remainder]
        }
        Operator::Power if right.is_whole() && is_natural(left.plus(-2)) => {
            let least = (left.is_whole() && is_natural(right.plus(-1))).then(|| &own - left);
            [own.plus(-1), (&own - right).plus(-1)].into_iter().chain(least).collect()
        }
        Operator::Power | Operator::Rising if is_natural(left.plus(-1)) => vec![own.plus(-1)],
        _ => Vec::new(),
    }
}

/// Where `x >= b`, `x` is `b` plus a natural number. That may leave a row with products plainly false.
fn is_false_above_a_bound(system: &[Polynomial], work: &Work) -> bool {
    let (curved, straight): (Vec<_>, Vec<_>) =
        system.iter().partition(|row| row.terms().iter().any(|term| term.0.len() > 1));
    let mut bounds = straight.iter().filter(|_| !curved.is_empty()).filter_map(|row| {
        let atom = row.terms().iter().find(|term| term.1.is_one())?.0.first()?;
        let bound = &Polynomial::from(atom) - row;
        (bound.is_plain() && bound.size() > 0).then_some((atom, bound))
    });
    bounds.any(|(atom, bound)| {
        let shifted = &bound + &Polynomial::from(atom);
        curved.iter().filter(|row| row.size() <= MAX_PRODUCTS && work.spend(4 * TERM_WORK * row.size())).any(
            |row| {
                let row = row.replace_factors(&|other| (other == atom).then(|| shifted.clone()));
                Condition::literal(&row).truth() == Some(false)
            },
        )
    })
}

/// Products of rows and atoms, as far as they hold no new product of atoms.
fn products(system: &[Polynomial], atoms: &[Atom], work: &Work) -> Vec<Polynomial> {
    let mut known: Vec<Monomial> = Vec::new();
    let mut waiting: Vec<_> = system.iter().flat_map(Polynomial::terms).map(|term| term.0.clone()).collect();
    while let Some(monomial) = waiting.pop() {
        if monomial.len() > 1 && !known.contains(&monomial) && work.spend(known.len()) {
            let without = |at| times(&monomial[..at], &monomial[at + 1..]);
            waiting.extend((0..monomial.len()).map(without));
            known.push(monomial);
        }
    }
    let degree = known.iter().map(|monomial| monomial.len()).max().unwrap_or(0);
    let is_factor = |row: &Polynomial| {
        row.terms().iter().all(|term| term.0.len() < degree)
            && row.factors().all(|atom| known.iter().any(|monomial| monomial.contains(atom)))
    };
    let factors: Vec<_> =
        system.iter().cloned().chain(atoms.iter().map(Polynomial::from)).filter(is_factor).collect();
    let fits = |left: &Polynomial, right: &Polynomial| {
        let fit =
            |own: &Monomial| right.varying_terms().iter().all(|term| known.contains(&times(own, &term.0)));
        work.spend(TERM_WORK) && left.varying_terms().iter().all(|term| fit(&term.0))
    };
    let mut products: Vec<Polynomial> = Vec::new();
    let mut latest = factors.clone();
    for _ in 1..degree {
        let start = products.len();
        for (left, right) in latest.iter().flat_map(|left| factors.iter().map(move |right| (left, right))) {
            if products.len() < MAX_PRODUCTS && fits(left, right) {
                let product = left * right;
                work.spend(product.terms().len() * TERM_WORK);
                if !product.is_plain() && !products.contains(&product) {
                    products.push(product);
                }
            }
        }
        latest = products[start..].to_vec();
    }
    products
}

fn refute<'p>(system: impl IntoIterator<Item = &'p Polynomial>, work: &Work) -> bool {
    let system: Vec<_> = system.into_iter().collect();
    let mut unknowns: Vec<_> =
        system.iter().flat_map(|row| row.varying_terms()).map(|term| &term.0).collect();
    if !work.spend((1 + unknowns.len()) * TERM_WORK) {
        return false;
    }
    unknowns.sort_unstable();
    unknowns.dedup();
    let rows = system.iter().map(|polynomial| {
        let mut row = vec![IBig::ZERO; unknowns.len() + 1];
        for (monomial, coefficient) in polynomial.terms() {
            row[unknowns.binary_search(&monomial).unwrap_or(unknowns.len())] =
                coefficient.numerator().clone();
        }
        row
    });
    linear::refute(rows.collect(), unknowns.len(), work)
}
