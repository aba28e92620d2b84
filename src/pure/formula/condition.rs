//! Inequalities, in a normal form.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::atom::Atom;
use super::polynomial::Polynomial;

/// Says that a polynomial is at least 0. Its coefficients are whole, and those that vary have no common factor.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Condition(Polynomial);

impl Condition {
    /// `polynomial >= 0`, as a condition on simpler atoms where one says the same.
    pub fn natural(polynomial: &Polynomial) -> Condition {
        let literal = Condition::literal(polynomial);
        match literal.0.terms().last() {
            Some((monomial, _)) if monomial.is_empty() => literal,
            Some((_, leading)) if *leading < RBig::ZERO => literal.not().simpler().not(),
            _ => literal.simpler(),
        }
    }

    /// `polynomial >= 0`, about the very same atoms.
    pub fn literal(polynomial: &Polynomial) -> Condition {
        let whole = polynomial.numerator();
        let common = RBig::from(whole.common_factor(UBig::ZERO));
        if common <= RBig::ONE {
            return Condition(whole);
        }
        let constant = whole.constant_term();
        Condition(whole.plus(-&constant).over(common.clone()).plus((constant / common).floor()))
    }

    pub fn at_least(left: &Polynomial, right: impl Into<RBig>) -> Condition {
        Condition::natural(&left.plus(-right.into()))
    }

    pub fn at_most(left: &Polynomial, right: impl Into<RBig>) -> Condition {
        Condition::natural(&(-left).plus(right))
    }

    pub fn positive(polynomial: &Polynomial) -> Condition {
        Condition::at_least(&polynomial.numerator(), 1)
    }

    pub fn not(&self) -> Condition {
        Condition((-&self.0).plus(-1))
    }

    pub fn polynomial(&self) -> &Polynomial {
        &self.0
    }

    pub fn map(&self, change: impl FnOnce(&Polynomial) -> Polynomial) -> Condition {
        Condition::natural(&change(&self.0))
    }

    /// Whether it holds, if the signs of its coefficients say so.
    pub fn truth(&self) -> Option<bool> {
        let holds = self.0.constant_term() >= RBig::ZERO;
        self.0.varying_terms().iter().all(|term| (term.1 > RBig::ZERO) == holds).then_some(holds)
    }

    /// Whether it holds for these inputs, unless a number is too large to compute.
    pub fn at(&self, input: &[UBig]) -> Option<bool> {
        Some(self.0.value(input)? >= RBig::ZERO)
    }

    /// Whether it differs from `other` only by a constant that makes it as strong or stronger.
    pub fn covers(&self, other: &Condition) -> bool {
        self.0.varying_terms() == other.0.varying_terms() && self.0.constant_term() <= other.0.constant_term()
    }

    /// For `atom * rest >= 1`: that each factor is positive.
    pub fn factored(&self) -> Option<[Condition; 2]> {
        let terms = self.0.varying_terms();
        if self.0.constant_term() != RBig::NEG_ONE || terms.iter().all(|term| term.0.len() == 1) {
            return None;
        }
        let atom = terms[0].0.iter().find(|atom| terms.iter().all(|term| term.0.contains(atom)))?;
        let rest = terms.iter().cloned().map(|(mut monomial, coefficient)| {
            monomial.remove(monomial.partition_point(|other| other < atom));
            (monomial, coefficient)
        });
        Some([&atom.into(), &Polynomial::from_terms(rest)].map(Condition::positive))
    }

    /// For a condition whose last coefficient is positive.
    fn simpler(self) -> Condition {
        if self.truth().is_some() {
            return self;
        }
        self.threshold().or_else(|| self.on_exponent()).or_else(|| self.on_dividend()).unwrap_or(self)
    }

    /// A polynomial in one atom whose signs change once has one positive root, by Descartes's rule.
    fn threshold(&self) -> Option<Condition> {
        let terms = self.0.terms();
        let [atom, _, ..] = &terms.last()?.0[..] else { return None };
        let is_suited = self.0.factors().all(|other| other == atom)
            && self.0.constant_term() < RBig::ZERO
            && terms.is_sorted_by_key(|term| term.1 > RBig::ZERO);
        if !is_suited {
            return None;
        }
        let holds = |at: &UBig| {
            terms.iter().map(|term| term.1.numerator() * at.pow(term.0.len())).sum::<IBig>() >= IBig::ZERO
        };
        Some(Condition::at_least(&atom.into(), least(holds, usize::MAX)?))
    }

    /// `b^e >= c` is about `e`.
    fn on_exponent(&self) -> Option<Condition> {
        let [(monomial, _)] = self.0.varying_terms() else { return None };
        let [atom] = &monomial[..] else { return None };
        let (base, exponent) = atom.as_exponential()?;
        let bound = UBig::try_from(-self.0.constant_term().floor()).ok()?;
        Some(match (base.is_zero(), bound.is_one()) {
            (true, true) => Condition::at_least(exponent, 1).not(),
            (true, false) => Condition(Polynomial::constant(-1)),
            (false, true) => Condition(Polynomial::ZERO),
            (false, false) => Condition::at_least(exponent, (bound - 1u8).ilog(&base) + 1),
        })
    }

    /// `a / d + r >= 0` just when `a + d r >= 0`.
    fn on_dividend(&self) -> Option<Condition> {
        self.0.varying_terms().iter().rev().find_map(|(monomial, coefficient)| {
            let [atom] = &monomial[..] else { return None };
            let (dividend, divisor) = Atom::as_floor(atom)?;
            let is_negated = *coefficient == RBig::NEG_ONE;
            let oriented = if is_negated { self.not() } else { self.clone() };
            let (slope, rest) = oriented.0.linear_in(atom)?;
            slope.as_constant().filter(RBig::is_one)?;
            let simpler = Condition::natural(&(dividend + &rest.scaled(&divisor.into())));
            Some(if is_negated { simpler.not() } else { simpler })
        })
    }
}

/// The least number for which a monotone test holds, if it has at most this many bits.
pub fn least(mut holds: impl FnMut(&UBig) -> bool, most_bits: usize) -> Option<UBig> {
    let (mut low, mut high) = (UBig::ZERO, UBig::ZERO);
    while !holds(&high) {
        if high.bit_len() > most_bits {
            return None;
        }
        low = &high + 1u8;
        high = if high < UBig::from(16u8) { &high * 2u8 + 1u8 } else { high.sqr() };
    }
    while low < high {
        let middle = (&low + &high) / 2u8;
        if holds(&middle) { high = middle } else { low = middle + 1u8 }
    }
    Some(high)
}
