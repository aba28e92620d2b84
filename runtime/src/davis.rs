//! Davis's number-theoretic functions, with his values at 0.
//!
//! Each fails with a [`Limit`] when the watch says so, and before it computes a number that is too large.

mod factors;
mod primality;
mod programs;
mod sieve;
#[cfg(test)]
mod tests;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, EstimatedLog2};

pub use primality::prime;
pub use programs::{instruction_numbers, phi, snap, stp};
pub use sieve::primes;

use crate::machine::large::{self, WORKING_SPACE};
use crate::machine::limits::{Limit, Watch};

/// `p_n`, where `p_0` is 0.
pub fn nth_prime(n: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    sieve::nth_prime(n.try_into().unwrap_or(u64::MAX), watch).map(UBig::from)
}

/// `<x, y> = 2^x (2y + 1) - 1`.
pub fn pair(x: &UBig, y: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    let shift = usize::try_from(x).map_err(|_| Limit::NumberSize)?;
    large::check_size(shift.saturating_add(y.bit_len() + 1), 1, watch)?;
    Ok((((y << 1) + 1u8) << shift) - 1u8)
}

/// `l(z)`.
pub fn left(z: &UBig, _: &Watch) -> Result<UBig, Limit> {
    Ok(trailing_ones(z).into())
}

/// `r(z)`.
pub fn right(z: &UBig, _: &Watch) -> Result<UBig, Limit> {
    Ok(z >> (trailing_ones(z) + 1))
}

fn trailing_ones(z: &UBig) -> usize {
    (z + 1u8).trailing_zeros().unwrap_or_default()
}

/// `[a1, ..., an]`.
pub fn godel(items: &[UBig], watch: &Watch) -> Result<UBig, Limit> {
    product_of_powers(&primes().zip(items).collect::<Vec<_>>(), watch)
}

fn product_of_powers(powers: &[(u64, &UBig)], watch: &Watch) -> Result<UBig, Limit> {
    let bits = |&(base, exponent): &(u64, &UBig)| (base as f64).log2() * exponent.to_f64().value();
    let odd_powers = powers.iter().filter(|(base, _)| *base != 2);
    large::check_size((powers.iter().map(bits).sum::<f64>() + 1.0) as usize, 1, watch)?;
    large::check_size(odd_powers.clone().map(bits).sum::<f64>() as usize, WORKING_SPACE, watch)?;
    let twos = powers.iter().find(|(base, _)| *base == 2).map_or(Ok(0), |&(_, twos)| usize::try_from(twos));
    let twos = twos.map_err(|_| Limit::NumberSize)?;
    let power = |&(base, exponent): &(u64, &UBig)| large::power(&base.into(), exponent, watch);
    let mut factors = odd_powers.map(power).collect::<Result<Vec<_>, _>>()?;
    let multiply = |left: &UBig, right: &UBig| {
        check_if_large(left, watch)?;
        large::multiply(left, right, watch)
    };
    // Multiplying numbers of like size is far quicker than adding one factor at a time.
    while factors.len() > 1 {
        let products = factors.chunks(2).map(|two| multiply(&two[0], two.get(1).unwrap_or(&UBig::ONE)));
        factors = products.collect::<Result<_, _>>()?;
    }
    Ok(factors.pop().unwrap_or(UBig::ONE) << twos)
}

/// `(x)_i`: the exponent of `p_i` in `x`, and 0 if `x` or `i` is 0.
pub fn at(x: &UBig, i: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    // p_i > i ln i, so a far prime need not be found to know that it exceeds x.
    let least_log = i.log2_bounds().0 + (i.log2_bounds().0 * 0.69).log2();
    if i.is_zero() || i >= x || least_log > x.log2_bounds().1 + 0.1 {
        return Ok(UBig::ZERO);
    }
    let prime = sieve::nth_prime(i.try_into().unwrap_or(u64::MAX), watch)?;
    factors::remove(&mut x.clone(), prime, watch).map(UBig::from)
}

/// `Lt(x)`: the index of the largest prime in `x`, and 0 for 0 and 1.
pub fn length(x: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    let factors = factors::factorise(x.clone(), u64::MAX, watch)?;
    Ok(factors.last().map_or(0, |factor| factor.index).into())
}

/// Reading the clock would take longer than arithmetic on a small number does.
fn check_if_large(number: &UBig, watch: &Watch) -> Result<(), Limit> {
    if number.as_words().len() > 8 { watch.check() } else { Ok(()) }
}
