//! Solves `v(j + 1) = factor * v(j) + addend(j)` in closed form.

use dashu_ratio::RBig;

use super::atom::{Atom, Operator, power, quotient, rising, small_power};
use super::facts::Facts;
use super::polynomial::{Monomial, Polynomial};

/// A guess at `v(j)`, which is still to be checked.
pub fn solve(
    facts: &Facts,
    j: &Atom,
    start: &Polynomial,
    factor: &Polynomial,
    addend: &Polynomial,
) -> Option<Polynomial> {
    let rounds = Polynomial::from(j);
    let Some(constant) = factor.as_constant() else {
        let (slope, first) = factor.linear_in(j).filter(|_| addend.is_zero())?;
        let product = match i8::try_from(slope.as_integer()?).ok()? {
            0 => power(factor, &rounds),
            1 => rising(&first, &rounds),
            -1 => rising(&(&first - &rounds).plus(1), &rounds),
            _ => return None,
        };
        return Some(start * &product);
    };
    let particular = particular(facts, j, &constant, addend)?;
    let rest = start - &particular.at(j, &Polynomial::ZERO);
    Some(if constant.is_zero() { particular } else { &particular + &(&rest * &power(factor, &rounds)) })
}

/// The sum of `addend` over the first `j` rounds, in each of which the facts hold. This one is exact.
pub fn sum(facts: &Facts, j: &Atom, addend: &Polynomial) -> Option<Polynomial> {
    let particular = particular(facts, j, &RBig::ONE, addend)?;
    Some(&particular - &particular.at(j, &Polynomial::ZERO))
}

/// One solution, for terms that are a power of `j` times powers with `j` in their exponents.
fn particular(facts: &Facts, j: &Atom, factor: &RBig, addend: &Polynomial) -> Option<Polynomial> {
    let parts = addend.terms().iter().map(|(monomial, coefficient)| {
        let others: Monomial = monomial.iter().filter(|&atom| atom != j).cloned().collect();
        let degree = monomial.len() - others.len();
        let mut ratio = Polynomial::constant(1);
        for atom in others.iter().filter(|atom| atom.encloses(j)) {
            ratio = &ratio * &growth(facts, j, atom)?;
        }
        if let Some(ratio) = ratio.as_constant() {
            let weight = weight(j, degree, &ratio, factor);
            return Some(&Polynomial::term(others, coefficient.clone()) * &weight);
        }
        // A geometric series, whose ratio is no constant.
        if degree > 0 || !factor.is_one() || !facts.is_at_least(&ratio, 2) {
            return None;
        }
        let (growing, fixed): (Monomial, Monomial) = others.into_iter().partition(|atom| atom.encloses(j));
        let growing = Polynomial::term(growing, RBig::ONE);
        let series = quotient(&(&growing - &growing.at(j, &Polynomial::ZERO)), &ratio.plus(-1));
        Some(&Polynomial::term(fixed, coefficient.clone()) * &series)
    });
    parts.sum()
}

/// What a power is multiplied by from one round to the next.
fn growth(facts: &Facts, j: &Atom, atom: &Atom) -> Option<Polynomial> {
    let [base, exponent] = atom.operands_of(Operator::Power)?;
    let slope = exponent.linear_in(j)?.0.as_constant().filter(RBig::is_int)?;
    let is_exact = !base.mentions(j) && base.is_whole() && facts.is_at_least(base, 1);
    if !is_exact || !facts.is_at_least(exponent, 0) || !facts.is_at_least(&exponent.next(j), 0) {
        return None;
    }
    match base.as_constant() {
        Some(_) if slope < RBig::ZERO => {
            Some(Polynomial::constant(1).over(small_power(base, &-slope)?.constant_term()))
        }
        Some(_) => small_power(base, &slope),
        None => slope.is_one().then(|| base.clone()),
    }
}

/// The polynomial `q` with `ratio * q(j + 1) - factor * q(j) = j^degree`. The ratio is not 0.
fn weight(j: &Atom, degree: usize, ratio: &RBig, factor: &RBig) -> Polynomial {
    let rounds = Polynomial::from(j);
    let (mut weight, mut rest) = (Polynomial::ZERO, rounds.raised(degree));
    while let Some((monomial, leading)) = rest.terms().last() {
        let degree = monomial.len();
        let term = if ratio == factor {
            rounds.raised(degree + 1).scaled(leading).over(ratio * RBig::from(degree + 1))
        } else {
            rounds.raised(degree).scaled(leading).over(ratio - factor)
        };
        rest = &rest - &(&term.next(j).scaled(ratio) - &term.scaled(factor));
        weight = &weight + &term;
    }
    weight
}
