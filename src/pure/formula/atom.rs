//! The factors of a polynomial. Each stands for a natural number, whatever the symbols stand for.
//!
//! The functions that make them use only identities that hold everywhere. `simplify` has those that need facts.

use std::sync::Arc;

use dashu_int::ops::{BitTest, DivRemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::polynomial::{MAX_DEGREE, Polynomial};

/// The size of the largest number that is computed. A larger power stays an atom.
pub const MAX_BITS: usize = 1 << 14;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    /// An input, counted from 0, or after those any unknown.
    Symbol(usize),
    /// An operand is rounded down, and counts as 0 if it is negative.
    Operation(Operator, Arc<[Polynomial; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    /// `a / b`, which is 0 if `b` is. The coefficients of both are whole.
    Quotient,
    Power,
    /// The product of `b` numbers, from `a` up.
    Rising,
}

impl Atom {
    pub fn symbol(&self) -> Option<usize> {
        match self {
            Atom::Symbol(index) => Some(*index),
            Atom::Operation(..) => None,
        }
    }

    pub fn operands(&self) -> &[Polynomial] {
        match self {
            Atom::Symbol(_) => &[],
            Atom::Operation(_, operands) => &operands[..],
        }
    }

    pub fn operands_of(&self, wanted: Operator) -> Option<&[Polynomial; 2]> {
        match self {
            Atom::Operation(operator, operands) if *operator == wanted => Some(operands),
            _ => None,
        }
    }

    /// The dividend and the divisor, if it was made by [`floor`].
    pub fn as_floor(&self) -> Option<(&Polynomial, UBig)> {
        let [dividend, divisor] = self.operands_of(Operator::Quotient)?;
        Some((dividend, natural(divisor).filter(|divisor| !divisor.is_zero() && dividend.is_plain())?))
    }

    /// The base and the exponent, if it is a power of a number.
    pub fn as_exponential(&self) -> Option<(UBig, &Polynomial)> {
        let [base, exponent] = self.operands_of(Operator::Power)?;
        Some((natural(base)?, exponent))
    }

    pub fn encloses(&self, atom: &Atom) -> bool {
        self.operands().iter().any(|operand| operand.mentions(atom))
    }

    /// The same operation on operands that `change` has rewritten, if it is an operation.
    pub fn with(&self, change: &dyn Fn(&Polynomial) -> Polynomial) -> Option<Polynomial> {
        let Atom::Operation(operator, operands) = self else { return None };
        let [left, right] = [change(&operands[0]), change(&operands[1])];
        if left == operands[0] && right == operands[1] {
            return None;
        }
        Some(match (operator, natural(&right)) {
            // A plain dividend stays natural, though it may no longer look it.
            (Operator::Quotient, Some(divisor)) if operands[0].is_plain() && !divisor.is_zero() => {
                floor(&left.over(divisor))
            }
            (Operator::Quotient, _) => quotient(&left, &right),
            (Operator::Power, _) => power(&left, &right),
            (Operator::Rising, _) => rising(&left, &right),
        })
    }
}

fn operation(operator: Operator, left: Polynomial, right: Polynomial) -> Polynomial {
    Polynomial::from(&Atom::Operation(operator, Arc::new([left, right])))
}

/// What a constant counts as when it is an operand.
fn natural(operand: &Polynomial) -> Option<UBig> {
    Some(UBig::try_from(operand.as_constant()?.floor()).unwrap_or_default())
}

/// The polynomial rounded down. Whole parts of its coefficients stand outside the quotient.
pub fn floor(fraction: &Polynomial) -> Polynomial {
    let divisor = IBig::from(fraction.denominator());
    let (mut whole, mut rest) = (Vec::new(), Vec::new());
    for (monomial, coefficient) in fraction.numerator().terms() {
        let (quotient, remainder) = coefficient.numerator().div_rem_euclid(&divisor);
        whole.push((monomial.clone(), quotient.into()));
        rest.push((monomial.clone(), remainder.into()));
    }
    let (whole, rest) = (Polynomial::from_terms(whole), Polynomial::from_terms(rest));
    if rest.varying_terms().is_empty() {
        return whole;
    }
    let common = RBig::from(rest.common_factor(fraction.denominator()));
    let constant = rest.constant_term();
    let dividend = rest.plus(-&constant).over(common.clone()).plus((constant / &common).floor());
    &whole + &reduced_floor(dividend, RBig::from(divisor) / common)
}

fn reduced_floor(dividend: Polynomial, divisor: RBig) -> Polynomial {
    // (a / b + c) / d is (a + b c) / (b d).
    for (monomial, coefficient) in dividend.terms() {
        if let ([inner], true) = (&monomial[..], coefficient.is_one())
            && let Some((numerator, denominator)) = inner.as_floor()
        {
            let rest = &dividend - &inner.into();
            return floor(&(&numerator.over(denominator) + &rest).over(divisor));
        }
    }
    // Of a / d and -a / d, each of which gives the other, the one with the smaller first coefficient is kept.
    if dividend.varying_terms().first().is_some_and(|term| &term.1 + &term.1 > divisor) {
        return -&floor(&(-&dividend).plus(&divisor - RBig::ONE).over(divisor));
    }
    // The two halves of a number add up to it.
    if divisor == RBig::from(2) && dividend.constant_term().is_one() {
        let even = dividend.plus(-1);
        return &even - &reduced_floor(even.clone(), divisor);
    }
    operation(Operator::Quotient, dividend, Polynomial::constant(divisor))
}

/// The operands must stand for integers.
pub fn quotient(dividend: &Polynomial, divisor: &Polynomial) -> Polynomial {
    let scale = RBig::from(dividend.denominator() * divisor.denominator());
    let (dividend, divisor) = (dividend.scaled(&scale), divisor.scaled(&scale));
    match (natural(&dividend), natural(&divisor)) {
        (Some(zero), _) | (_, Some(zero)) if zero.is_zero() => Polynomial::ZERO,
        (_, Some(divisor)) if dividend.is_plain() => floor(&dividend.over(divisor)),
        _ => operation(Operator::Quotient, dividend, divisor),
    }
}

pub fn power(base: &Polynomial, exponent: &Polynomial) -> Polynomial {
    if natural(base).is_some_and(|base| base.is_one()) || natural(exponent).is_some_and(|n| n.is_zero()) {
        return Polynomial::constant(1);
    }
    let base = natural(base).map_or_else(|| base.clone(), Polynomial::constant);
    let exponent = natural(exponent).map_or_else(|| exponent.clone(), Polynomial::constant);
    if !exponent.is_plain() {
        return operation(Operator::Power, base, exponent);
    }
    let factors = exponent.terms().iter().map(|(monomial, times)| {
        let part = |times: &RBig| Polynomial::term(monomial.clone(), times.clone());
        match small_power(&base, times) {
            Some(base) if monomial.is_empty() => base,
            Some(base) => operation(Operator::Power, base, part(&RBig::ONE)),
            None => operation(Operator::Power, base.clone(), part(times)),
        }
    });
    factors.product()
}

/// A plain base to a natural exponent, multiplied out unless that is too large.
pub fn small_power(base: &Polynomial, exponent: &RBig) -> Option<Polynomial> {
    if base.is_zero() {
        return Some(Polynomial::constant(u8::from(exponent.is_zero())));
    }
    let exponent = usize::try_from(exponent.floor()).ok().filter(|_| base.is_plain())?;
    match natural(base) {
        Some(base) => (exponent.saturating_mul(base.bit_len() - 1) <= MAX_BITS / 2)
            .then(|| Polynomial::constant(base.pow(exponent))),
        None => (exponent == 1 || exponent.saturating_mul(base.size()) <= MAX_DEGREE)
            .then(|| base.raised(exponent)),
    }
}

pub fn rising(first: &Polynomial, count: &Polynomial) -> Polynomial {
    let most =
        natural(first).map_or(MAX_DEGREE / first.size().max(1), |first| MAX_BITS / (first.bit_len() + 20));
    match natural(count).and_then(|count| usize::try_from(count).ok()) {
        Some(0) => Polynomial::constant(1),
        Some(count) if count <= most && (first.is_plain() || natural(first).is_some()) => {
            let first = natural(first).map_or_else(|| first.clone(), Polynomial::constant);
            (0..count).map(|index| first.plus(index)).product()
        }
        _ => operation(Operator::Rising, first.clone(), count.clone()),
    }
}
