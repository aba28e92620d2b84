//! Numbers that cannot be written out, such as `(499·3^x − 349·2^x) / 3` for x = 10^30.
//!
//! Such a number is a `sum` of rational multiples of `monomial`s, which are products of prime powers. It has an
//! exact `residue` and so an exact quotient. Its sign comes from an `estimate`, made of `interval`s around
//! logarithms. No floating point is involved.

#![allow(clippy::mutable_key_type, reason = "a monomial's caches are no part of its identity")]

mod estimate;
mod formula;
mod interval;
mod monomial;
mod residue;
mod sum;

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::int::{Int, Vast};
use crate::machine::limits::{Limit, Watch};
use estimate::Estimate;
pub use monomial::{Monomial, Product, factorise};
pub use sum::Sum;

/// The size of the largest exponent.
pub const MAX_EXPONENT_BITS: usize = 1 << 16;
/// The most terms that multiplying two numbers may make.
const MOST_PRODUCT_TERMS: usize = 1 << 16;
/// The correct bits in the estimate that a number keeps.
const ACCURACY: usize = 64;
/// Arithmetic on one term takes as long as on a written number of this many words.
const TERM_WORDS: usize = 200;
const SHORT_FORMULA: usize = 32;
/// A longer number is displayed as its formula.
const DISPLAYED_BITS: usize = 1 << 22;

/// A whole number other than 0.
#[derive(Clone, Debug)]
struct Number {
    sum: Sum,
    is_negative: bool,
    least_bits: u64,
    estimate: OnceLock<Estimate>,
}

pub fn too_vast() -> Limit {
    Limit::Size(format!("a number would have more than 2^{MAX_EXPONENT_BITS} bits"))
}

fn number(vast: &dyn Vast) -> &Number {
    (vast as &dyn Any).downcast_ref().expect("there is one kind of vast number")
}

impl Int {
    /// The product of these powers of rising primes, which is written out if it has at most `written_bits`.
    pub fn of_powers(powers: impl IntoIterator<Item = (u64, UBig)>, written_bits: usize) -> Int {
        let mut sum = Sum::default();
        sum.add_product(&RBig::ONE, &Monomial::of(powers).times_powers(&[], written_bits));
        sum.into_int()
    }

    /// Bounds on the common logarithm of a positive number, in units of `10^-places`.
    pub fn log10(&self, places: usize) -> (IBig, IBig) {
        self.estimate().log10(places)
    }

    /// The leading bits of a natural number, and how many follow them. For display only.
    pub fn leading(&self) -> (f64, IBig) {
        let estimate = self.estimate();
        (estimate.low.to_f64().value(), estimate.scale.clone())
    }

    /// A numeric form for a natural number, in which every division is exact.
    pub fn formula(&self) -> String {
        formula::formula(&self.sum())
    }

    /// Whether the number is vast, and its formula has few terms and factors.
    pub fn has_short_formula(&self) -> bool {
        !self.is_written()
            && self.sum().parts().map(|part| 1 + part.0.factors().len()).sum::<usize>() <= SHORT_FORMULA
    }

    fn estimate(&self) -> Cow<'_, Estimate> {
        let Int::Vast(vast) = self else { return Cow::Owned(Estimate::of_whole(&self.wide())) };
        let Number { sum, estimate, .. } = number(&**vast);
        let make = || estimate::estimate(&mut Cow::Borrowed(sum), ACCURACY).expect("a vast number is not 0");
        Cow::Borrowed(estimate.get_or_init(make))
    }

    pub(super) fn sum(&self) -> Cow<'_, Sum> {
        match self {
            Int::Vast(vast) => Cow::Borrowed(&number(&**vast).sum),
            _ => Cow::Owned(Sum::from(RBig::from(self.wide().into_owned()))),
        }
    }
}

impl fmt::Display for Int {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.written_within(DISPLAYED_BITS) {
            Some(written) => written.fmt(out),
            None => out.write_str(&self.formula()),
        }
    }
}

impl Sum {
    /// The value, which must be whole.
    pub fn into_int(self) -> Int {
        let mut sum: Cow<Sum> = Cow::Owned(self);
        let size = if sum.terms.is_empty() { None } else { estimate::size(&mut sum) };
        match size {
            Some((is_negative, least_bits)) if !sum.terms.is_empty() => {
                let (sum, estimate) = (sum.into_owned(), OnceLock::new());
                Int::Vast(Arc::new(Number { sum, is_negative, least_bits, estimate }))
            }
            _ => {
                let (whole, denominator) = sum.into_owned().constant.into_parts();
                assert!(denominator.is_one(), "a count is whole");
                Int::from(whole)
            }
        }
    }

    pub fn sign(&self) -> std::cmp::Ordering {
        match estimate::size(&mut Cow::Borrowed(self)) {
            None => std::cmp::Ordering::Equal,
            Some((true, _)) => std::cmp::Ordering::Less,
            Some((false, _)) => std::cmp::Ordering::Greater,
        }
    }
}

impl Vast for Number {
    fn is_negative(&self) -> bool {
        self.is_negative
    }

    fn least_bits(&self) -> u64 {
        self.least_bits
    }

    fn words(&self) -> usize {
        self.sum.terms.len() * TERM_WORDS + self.sum.constant.numerator().as_sign_words().1.len()
    }

    fn bytes(&self) -> usize {
        self.sum.bytes()
    }

    fn digest(&self) -> u64 {
        self.sum.digest()
    }

    fn has_form_of(&self, other: &dyn Vast) -> bool {
        self.sum == number(other).sum
    }

    fn plus(self: Arc<Self>, other: &Int, is_subtracted: bool) -> Int {
        // A total of thousands of terms grows in place, and its sign is not worked out again.
        let least_bits = match other {
            Int::Vast(other) if (other.is_negative() != is_subtracted) == self.is_negative => {
                Some(self.least_bits.max(other.least_bits()))
            }
            Int::Vast(_) => None,
            _ if (other.is_negative() != is_subtracted) == self.is_negative => Some(self.least_bits),
            _ => (self.least_bits > 64 * (other.words() as u64 + 2)).then(|| self.least_bits - 1),
        };
        let Number { mut sum, is_negative, .. } = Arc::unwrap_or_clone(self);
        sum.add_multiple(&other.sum(), &if is_subtracted { RBig::NEG_ONE } else { RBig::ONE });
        match least_bits {
            Some(least_bits) if !sum.terms.is_empty() => {
                Int::Vast(Arc::new(Number { sum, is_negative, least_bits, estimate: OnceLock::new() }))
            }
            _ => sum.into_int(),
        }
    }

    fn times(&self, other: &Int) -> Int {
        let sum = self.sum.times(&other.sum());
        if sum.terms.is_empty() {
            return sum.into_int();
        }
        let (is_negative, least_bits) = (self.is_negative != other.is_negative(), self.least_bits);
        Int::Vast(Arc::new(Number { sum, is_negative, least_bits, estimate: OnceLock::new() }))
    }

    fn check_product(&self, other: &Int) -> Result<(), Limit> {
        let (left, right) = (&self.sum, &*other.sum());
        if left.exponent_bits().max(right.exponent_bits()) > MAX_EXPONENT_BITS {
            Err(too_vast())
        } else if left.terms.len() * right.terms.len() > MOST_PRODUCT_TERMS
            || left.bytes().saturating_add(right.bytes()) > crate::machine::limits::MAX_NUMBER_BITS / 8
        {
            Err(Limit::NumberSize)
        } else {
            Ok(())
        }
    }

    fn divide(&self, divisor: &IBig, watch: &Watch) -> Result<Int, Limit> {
        Ok(residue::quotient(&self.sum, &divisor.unsigned_abs(), watch)?.into_int())
    }

    fn written(&self, most_bits: usize) -> Option<IBig> {
        if self.sum.terms.keys().any(|monomial| monomial.most_bits() > most_bits as u64) {
            return None;
        }
        let mut parts = Vec::from_iter(self.sum.parts());
        parts.sort_by_key(|part| part.0.most_bits());
        let denominators = parts.iter().map(|part| part.1.denominator());
        let common = denominators.fold(UBig::ONE, |common, own| own / (&common).gcd(own) * common);
        let (mut total, mut smaller) = (IBig::ZERO, Monomial::one());
        for (monomial, coefficient) in parts {
            total += (coefficient * &common).numerator() * monomial.written_after(smaller);
            smaller = monomial;
        }
        Some(total / common)
    }
}

/// The bits of a fraction's two parts.
fn bits_of(fraction: &RBig) -> (usize, usize) {
    let words = fraction.numerator().as_sign_words().1;
    let top = words.last().map_or(0, |top| top.bit_len());
    (
        size_of_val(words.split_last().map_or(words, |split| split.1)) * 8 + top,
        fraction.denominator().bit_len(),
    )
}
