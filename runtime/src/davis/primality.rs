//! Tests for primes: the strong tests of Miller and Rabin, and of Lucas.

use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, SquareRootRem};

use super::check_if_large;
use super::sieve::primes;
use crate::machine::large::{self, WORKING_SPACE};
use crate::machine::limits::{Limit, Watch};

/// No composite number below 2^64 passes the strong test to all these bases.
const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
/// The test of a number of this size takes days. Beyond it, one of its steps would outlast a time limit.
const MOST_TESTED_BITS: usize = 1 << 22;

/// `Prime(x)`. From 2^64 on this is the Baillie-PSW test, which no composite number is known to pass.
pub fn prime(x: &UBig, watch: &Watch) -> Result<bool, Limit> {
    if let Ok(word) = u64::try_from(x) {
        return Ok(is_prime_word(word));
    }
    for divisor in primes().take(200) {
        check_if_large(x, watch)?;
        if x % divisor == 0 {
            return Ok(false);
        }
    }
    if x.bit_len() > MOST_TESTED_BITS {
        return Err(Limit::Size(format!("primes are tested only up to {MOST_TESTED_BITS} bits")));
    }
    large::check_size(2 * x.bit_len(), WORKING_SPACE, watch)?;
    Ok(passes_base_two(x, watch)? && !x.sqrt_rem().1.is_zero() && passes_lucas(x, watch)?)
}

pub fn is_prime_word(n: u64) -> bool {
    if let Some(&divisor) = BASES.iter().find(|&&base| n.is_multiple_of(base)) {
        return n == divisor;
    }
    if n < 41 * 41 {
        return n > 1;
    }
    let multiply = |left: u64, right: u64| (u128::from(left) * u128::from(right) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    let passes = |&base: &u64| {
        let raise =
            |power, bit: u32| multiply(multiply(power, power), if odd >> bit & 1 == 1 { base } else { 1 });
        let power = (0..=odd.ilog2()).rev().fold(1, raise);
        let squares = std::iter::successors(Some(power), |&power| Some(multiply(power, power)));
        power == 1 || squares.take(twos as usize).any(|square| square == n - 1)
    };
    // The first composite number to pass the first four is 3,215,031,751.
    BASES[..if n < 3_215_031_751 { 4 } else { BASES.len() }].iter().all(passes)
}

fn passes_base_two(n: &UBig, watch: &Watch) -> Result<bool, Limit> {
    let ring = ConstDivisor::new(n.clone());
    let exponent = n - 1u8;
    let twos = exponent.trailing_zeros().unwrap_or_default();
    let one = ring.reduce(1u8);
    let minus_one = -&one;
    let mut power = one.clone();
    for bit in (1..exponent.bit_len()).rev() {
        check_if_large(n, watch)?;
        power = if exponent.bit(bit) { power.sqr().dbl() } else { power.sqr() };
        if (bit == twos && power == one) || (bit <= twos && power == minus_one) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The extra strong test, with Q = 1 and the least P for which P^2 - 4 is no square modulo `n`. There is such
/// a P unless `n` is a square.
fn passes_lucas(n: &UBig, watch: &Watch) -> Result<bool, Limit> {
    let mut p = 3;
    while jacobi(p - 2, n) * jacobi(p + 2, n) != -1 {
        p += 1;
    }
    let ring = ConstDivisor::new(n.clone());
    let index = n + 1u8;
    let twos = index.trailing_zeros().unwrap_or_default();
    let (p, two, zero) = (ring.reduce(p), ring.reduce(2u8), ring.reduce(0u8));
    // V(k) and V(k + 1), where k is the leading bits of the index.
    let (mut v, mut next) = (two.clone(), p.clone());
    for bit in (1..index.bit_len()).rev() {
        check_if_large(n, watch)?;
        let between = &v * &next - &p;
        (v, next) = if index.bit(bit) { (between, next.sqr() - &two) } else { (v.sqr() - &two, between) };
        let u_is_zero = || &p * &v == next.clone().dbl();
        if (bit == twos && (v == two || v == -&two) && u_is_zero())
            || ((2..=twos).contains(&bit) && v == zero)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The Jacobi symbol (a / n), for a positive `a` and an odd `n`.
fn jacobi(mut a: u64, n: &UBig) -> i8 {
    // The symbol depends only on n modulo 4a.
    let mut n = n % (4 * a);
    let mut sign = 1;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if (twos % 2 == 1 && matches!(n % 8, 3 | 5)) != (a % 4 == 3 && n % 4 == 3) {
            sign = -sign;
        }
        (a, n) = (n % a, a);
    }
    if n == 1 { sign } else { 0 }
}
