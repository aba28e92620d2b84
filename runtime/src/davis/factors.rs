//! Factoring by trial, which suits Gödel numbers: their primes are small and close together.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::check_if_large;
use super::primality::is_prime_word;
use super::sieve::{count_primes, primes};
use crate::machine::large;
use crate::machine::limits::{Limit, Watch};

/// The search for the next factor ends after dividing this many words, within these numbers of primes.
const WORDS_TRIED: usize = 1 << 26;
const FEWEST_TRIED: usize = 1 << 8;
const MOST_TRIED: usize = 1 << 20;

/// `p_index ^ exponent`.
pub struct Factor {
    pub index: u64,
    pub exponent: usize,
}

/// The factors in order; 0 has none. A prime beyond `p_longest` is refused.
pub fn factorise(mut x: UBig, longest: u64, watch: &Watch) -> Result<Vec<Factor>, Limit> {
    let too_long = || Limit::Size(format!("the program would have more than {longest} instructions"));
    let mut factors = Vec::new();
    let mut tried = 0;
    for (index, prime) in (1..).zip(primes()) {
        if x <= UBig::ONE {
            break;
        }
        if let Some(last) = u64::try_from(&x).ok().filter(|&rest| tried == 0 && is_prime_word(rest)) {
            // p_n < 64 n for all primes that fit a word, so this spares a long count.
            if last / 64 > longest {
                return Err(too_long());
            }
            factors.push(Factor { index: count_primes(last, watch)?, exponent: 1 });
            break;
        }
        if tried >= (WORDS_TRIED / x.as_words().len()).clamp(FEWEST_TRIED, MOST_TRIED) {
            return Err(Limit::Size(format!(
                "the number is too hard to factor: a part of {} bits has no prime factor below {prime}",
                x.bit_len()
            )));
        }
        if index % 1024 == 0 {
            watch.check()?;
        }
        tried += 1;
        if let exponent @ 1.. = remove(&mut x, prime, watch)? {
            factors.push(Factor { index, exponent });
            tried = 0;
        }
    }
    if factors.last().is_some_and(|last| last.index > longest) { Err(too_long()) } else { Ok(factors) }
}

/// Divides the positive `x` by `prime` as often as it can, and says how often that was.
pub fn remove(x: &mut UBig, prime: u64, watch: &Watch) -> Result<usize, Limit> {
    check_if_large(x, watch)?;
    if prime == 2 {
        let twos = x.trailing_zeros().unwrap_or_default();
        *x >>= twos;
        return Ok(twos);
    }
    if &*x % prime != 0 {
        return Ok(0);
    }
    let divide = |x: &mut UBig, power: &UBig| {
        check_if_large(x, watch)?;
        let (quotient, remainder) = large::divide(x, power, watch)?;
        Ok::<_, Limit>(remainder.is_zero().then(|| *x = quotient).is_some())
    };
    // Up by repeated squares of the prime, and then down again.
    let (mut squares, mut square, mut exponent) = (Vec::new(), UBig::from(prime), 0);
    while divide(x, &square)? {
        exponent += 1 << squares.len();
        squares.push(square.clone());
        if 2 * square.bit_len() > x.bit_len() + 1 {
            break;
        }
        square = large::multiply(&square, &square, watch)?;
    }
    for (bit, square) in squares.iter().enumerate().rev() {
        exponent += usize::from(divide(x, square)?) << bit;
    }
    Ok(exponent)
}
