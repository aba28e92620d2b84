//! Division with remainder of a sum whose value is whole, by modular powers.

use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::modular::Reduced;
use dashu_int::ops::{BitTest, Gcd};
use dashu_ratio::RBig;

use super::monomial::{Monomial, factorise};
use super::sum::{Sum, is_divisible};
use crate::machine::limits::{Limit, Watch};

/// For a modulus of several words, a monomial up to this length is quicker written out.
const WRITTEN_BITS: u64 = 1 << 23;
/// For a longer modulus, a power is taken bit by bit, since it may outlast the time limit.
const QUICK_WORDS: usize = 16;

/// Rounds down.
pub fn quotient(sum: &Sum, divisor: &UBig, watch: &Watch) -> Result<Sum, Limit> {
    let primes = u32::try_from(divisor).ok().and_then(|_| factorise(divisor));
    let rest = residue(sum, divisor, primes.as_deref(), watch)?;
    let mut quotient = Sum::from((&sum.constant - rest) / divisor);
    for (monomial, coefficient) in &sum.terms {
        // A power that the denominator has used up is cancelled, or every later term would carry both.
        let coefficient = coefficient / divisor;
        let is_spent = |&prime: &u64| {
            !monomial.exponent(prime).is_zero() && !is_divisible(monomial, &coefficient, prime, 1)
        };
        let spent = primes.iter().flatten().map(|power| power.0).filter(is_spent);
        let spent: Vec<_> = spent.map(|prime| (prime, monomial.exponent(prime).clone())).collect();
        if spent.is_empty() {
            quotient.add_term(monomial, coefficient);
        } else {
            let inverse: Vec<_> = spent.iter().map(|(prime, exponent)| (*prime, -exponent)).collect();
            let coefficient = coefficient * Monomial::of(spent).written();
            quotient.add_product(&coefficient, &monomial.times_powers(&inverse, 0));
        }
    }
    Ok(quotient)
}

/// `primes` are those of the divisor, if they are known.
fn residue(sum: &Sum, divisor: &UBig, primes: Option<&[(u64, usize)]>, watch: &Watch) -> Result<UBig, Limit> {
    // Only the divisor's primes matter in a denominator, since the others have inverses.
    let vanishes = |(monomial, coefficient): &(&Monomial, &RBig)| {
        let has = |&(prime, exponent): &(u64, usize)| is_divisible(monomial, coefficient, prime, exponent);
        primes.is_some_and(|primes| primes.iter().all(has))
    };
    let parts: Vec<_> = sum.parts().filter(|part| !vanishes(part)).collect();
    if parts.is_empty() || divisor.is_one() {
        return Ok(UBig::ZERO);
    }
    let mut scale = UBig::ONE;
    for (_, coefficient) in &parts {
        loop {
            let common = (*coefficient * &scale).denominator().gcd(divisor);
            if common.is_one() {
                break;
            }
            scale *= common;
        }
    }
    let modulus = divisor * &scale;
    let totient = primes.map(|primes| {
        primes.iter().fold(modulus.clone(), |totient, &(prime, _)| totient / prime * (prime - 1))
    });
    let ring = ConstDivisor::new(modulus.clone());
    let is_long = modulus.as_words().len() > QUICK_WORDS;
    let product_of_powers = |monomial: &Monomial| {
        if modulus.as_words().len() > 2 && monomial.most_bits() <= WRITTEN_BITS {
            watch.check()?;
            return Ok(monomial.written() % &modulus);
        }
        let mut product = ring.reduce(1u8);
        for factor in monomial.factors() {
            let base = ring.reduce(factor.prime);
            // From the totient on, powers repeat with that period, whatever the base.
            let period = totient.as_ref().filter(|&totient| factor.exponent > *totient);
            let shorter = period.map(|totient| &factor.exponent % totient + totient);
            let exponent = shorter.as_ref().unwrap_or(&factor.exponent);
            product *= if is_long { watched_power(&base, exponent, watch)? } else { base.pow(exponent) };
        }
        Ok(product.residue())
    };
    let mut total = ring.reduce(0u8);
    for (monomial, coefficient) in parts {
        let (top, bottom) = (coefficient * &scale).into_parts();
        let power = monomial.residue(&modulus, || product_of_powers(monomial))?;
        total += ring.reduce(top) * ring.reduce(power) / ring.reduce(bottom);
    }
    Ok(total.residue() / scale)
}

fn watched_power<'r>(base: &Reduced<'r>, exponent: &UBig, watch: &Watch) -> Result<Reduced<'r>, Limit> {
    (0..exponent.bit_len()).rev().try_fold(base.pow(&UBig::ZERO), |power, bit| {
        watch.check()?;
        Ok(if exponent.bit(bit) { power.sqr() * base } else { power.sqr() })
    })
}
