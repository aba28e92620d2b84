//! What the comparisons on a path tell of the symbols.
//!
//! `x >= y + 1` is kept by writing `y + 1 + x` for `x` from then on, with a new `x` that is any natural
//! number. Most questions are then answered by the signs of coefficients.

use dashu_ratio::RBig;

use super::polynomial::{Polynomial, Symbol};

#[derive(Clone, Default)]
pub struct Known {
    /// To be made in this order.
    changes: Vec<(Symbol, Polynomial)>,
    /// These are at least 0, after the changes.
    others: Vec<Polynomial>,
}

impl Known {
    fn changed(&self, value: &Polynomial) -> Polynomial {
        self.changes.iter().fold(value.clone(), |value, (symbol, new)| value.with(*symbol, new))
    }

    pub fn size(&self) -> usize {
        1 + self.changes.len() + self.others.len()
    }

    pub fn are_equal(&self, one: &Polynomial, other: &Polynomial) -> bool {
        one == other || self.changed(&(one - other)).is_zero()
    }

    /// Whether `test` is at least 0, if that is known.
    pub fn decide(&self, test: &Polynomial) -> Option<bool> {
        let test = self.changed(test);
        let holds = |test: &Polynomial| {
            test.is_plainly_natural() || self.others.iter().any(|other| (test - other).is_plainly_natural())
        };
        if holds(&test) { Some(true) } else { holds(&test.opposite()).then_some(false) }
    }

    /// What is known once `test` is at least 0.
    pub fn and(&self, test: &Polynomial) -> Known {
        let mut known = self.clone();
        known.add(self.changed(test));
        known
    }

    pub fn and_quotient(&self, quotient: Symbol, [x, y]: &[Polynomial; 2]) -> Known {
        let remainder = x - &(&Polynomial::symbol(quotient) * y);
        self.and(&remainder).and(&(&remainder - y).opposite())
    }

    fn add(&mut self, test: Polynomial) {
        if test.is_plainly_natural() {
            return;
        }
        if test.terms().all(|(monomial, factor)| *factor < RBig::ZERO && !monomial.is_empty()) {
            // Every term is 0.
            let powers = test.terms().filter(|(monomial, _)| monomial.first() == monomial.last());
            powers.for_each(|(monomial, _)| self.change(monomial[0], Polynomial::default()));
        } else if let Some((symbol, least)) = lower_bound(&test) {
            return self.change(symbol, &least + &Polynomial::symbol(symbol));
        }
        self.others.push(test);
    }

    fn change(&mut self, symbol: Symbol, new: Polynomial) {
        self.others.iter_mut().for_each(|other| *other = other.with(symbol, &new));
        self.changes.push((symbol, new));
    }
}

/// A symbol, and a natural number that `test >= 0` says it is at least.
fn lower_bound(test: &Polynomial) -> Option<(Symbol, Polynomial)> {
    let mut linear = test.terms().filter(|(monomial, factor)| monomial.len() == 1 && factor.is_one());
    linear.find_map(|(monomial, _)| {
        let least = &Polynomial::symbol(monomial[0]) - test;
        (least.is_plainly_natural() && !least.mentions(monomial[0])).then_some((monomial[0], least))
    })
}
