//! Logarithms and exponentials in fixed point, between proved bounds.

use std::collections::BTreeMap;
use std::sync::Mutex;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use super::monomial::factorise;

const LEAST_PLACES: usize = 256;
/// More places than the roundings in a prime's logarithm can spoil.
const SPARE_PLACES: usize = 32;

/// For each prime, the most places that were asked for, and its logarithm with that many.
static LOGARITHMS: Mutex<BTreeMap<u64, (usize, Interval)>> = Mutex::new(BTreeMap::new());

/// A real number lies between these, in units of `2^-places`. The places are the caller's to know.
#[derive(Clone, Debug, Default)]
pub struct Interval {
    pub low: IBig,
    pub high: IBig,
}

impl Interval {
    pub fn add(&mut self, other: &Interval) {
        self.low += &other.low;
        self.high += &other.high;
    }

    pub fn times(&self, factor: &IBig) -> Interval {
        let (low, high) = (&self.low * factor, &self.high * factor);
        if low <= high { Interval { low, high } } else { Interval { low: high, high: low } }
    }

    /// With `places` fewer places.
    pub fn shortened(&self, places: usize) -> Interval {
        Interval { low: &self.low >> places, high: -(-&self.high >> places) }
    }
}

/// `atanh(top / bottom)`, where that fraction is at most 1/3.
fn atanh(top: &UBig, bottom: &UBig, places: usize) -> Interval {
    let (top_square, bottom_square) = (top.sqr(), bottom.sqr());
    let mut power = (top << places) / bottom;
    let (mut sum, mut odd) = (UBig::ZERO, 1usize);
    while !power.is_zero() {
        sum += &power / odd;
        power = power * &top_square / &bottom_square;
        odd += 2;
    }
    // A power is short by less than 9/8, so a term is by less than 3, and the terms left out are less than 2.
    Interval { high: (&sum + 2 * odd).into(), low: sum.into() }
}

/// The natural logarithm of a prime.
fn ln_prime(prime: u64, places: usize) -> Interval {
    let logarithms = || LOGARITHMS.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    if let Some((known, logarithm)) = logarithms().get(&prime).filter(|known| known.0 >= places) {
        return logarithm.shortened(known - places);
    }
    // Places come in few sizes, so that a small prime is not made again for each larger one that needs it.
    let known = places.next_multiple_of((places.next_power_of_two() / 8).max(LEAST_PLACES));
    let logarithm = if prime == 2 {
        atanh(&UBig::ONE, &3u8.into(), known + 1)
    } else {
        // 2 ln p = ln (p - 1) + ln (p + 1) + 2 atanh (1 / (2 p^2 - 1)), and those two have smaller primes.
        let mut twice = atanh(&UBig::ONE, &(UBig::from(prime).sqr() * 2u8 - 1u8), known + 1);
        for neighbour in [prime - 1, prime + 1] {
            for (factor, exponent) in factorise(&neighbour.into()).expect("a prime here is below 2^32") {
                twice.add(&ln_prime(factor, known).times(&exponent.into()));
            }
        }
        twice.shortened(1)
    };
    let asked = logarithm.shortened(known - places);
    logarithms().insert(prime, (known, logarithm));
    asked
}

/// `multiple * ln prime`.
pub fn ln_multiple(prime: u64, multiple: &IBig, places: usize) -> Interval {
    let extra = multiple.bit_len() + SPARE_PLACES;
    ln_prime(prime, places + extra).times(multiple).shortened(extra)
}

/// The natural logarithm of a positive number of modest length.
pub fn ln(number: &UBig, places: usize) -> Interval {
    let twos = number.bit_len() - 1;
    let power = UBig::ONE << twos;
    let mut logarithm = atanh(&(number - &power), &(number + &power), places + 1);
    logarithm.add(&ln_multiple(2, &twos.into(), places));
    logarithm
}

/// The exponential of a number from 0 to 2.
pub fn exp(exponent: &Interval, places: usize) -> Interval {
    let series = |exponent: &IBig, rounding: u8| {
        let (mut sum, mut term) = (IBig::ZERO, IBig::ONE << places);
        for index in 1usize.. {
            sum += &term;
            term = ((term * exponent) >> places) / index + rounding;
            if index >= 4 && term <= IBig::ONE {
                break;
            }
        }
        // From here on each term is at most half of the one before.
        sum + term * (2 * rounding)
    };
    Interval { low: series(&exponent.low, 0), high: series(&exponent.high, 1) }
}
