//! Integers of any size, whose arithmetic on machine words is inlined.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use dashu_int::ops::{DivEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig, Word};

use crate::machine::limits::{Limit, MAX_NUMBER_BITS};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    /// Never a number that `Small` can hold.
    Big(IBig),
}

use Int::{Big, Small};

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match self {
            Small(small) => *small < 0,
            Big(big) => big.sign() == Sign::Negative,
        }
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        match self {
            Small(small) => Some(*small),
            Big(_) => None,
        }
    }

    /// The words that the number takes on the heap.
    #[inline]
    pub fn words(&self) -> usize {
        match self {
            Small(_) => 0,
            Big(big) => big.as_sign_words().1.len(),
        }
    }

    pub fn bytes<'a>(numbers: impl IntoIterator<Item = &'a Int>) -> usize {
        numbers.into_iter().map(Int::words).sum::<usize>() * size_of::<Word>()
    }

    /// Fails, before computing it, if the product is plainly too large.
    #[inline]
    pub fn checked_mul(&self, other: &Int) -> Result<Int, Limit> {
        let words = (self.words() + other.words()).saturating_sub(2);
        if words > MAX_NUMBER_BITS / Word::BITS as usize { Err(Limit::NumberSize) } else { Ok(self * other) }
    }

    /// Roughly the time of a multiplication or division, in literal steps.
    #[inline]
    pub fn product_work(&self, other: &Int) -> usize {
        let (left, right) = (self.words(), other.words());
        2 + left.max(right) * left.min(right).clamp(1, 64) / 2
    }

    pub fn power_of_two(exponent: usize) -> Int {
        Int::from(IBig::ONE << exponent)
    }

    pub fn magnitude(self) -> UBig {
        self.into_wide().unsigned_abs()
    }

    /// Rounds down. `divisor` must be positive.
    #[inline]
    pub fn divide(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Small(1)) => self.clone(),
            (Small(small), Small(divisor)) => Small(small.div_euclid(*divisor)),
            (Big(big), Small(divisor)) if divisor.count_ones() == 1 => {
                Int::from(big >> divisor.trailing_zeros() as usize)
            }
            _ => Int::from((&*self.wide()).div_euclid(&*divisor.wide())),
        }
    }

    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(1), _) | (_, Small(1)) => Int::ONE,
            (Small(0), Small(0)) => Int::ZERO,
            _ => Int::from((&*self.wide()).gcd(&*other.wide())),
        }
    }

    /// `self += factor * other`.
    #[inline]
    pub fn add_product(&mut self, factor: &Int, other: &Int) {
        match factor {
            Small(1) => *self += other,
            Small(-1) => *self -= other,
            _ if self.is_zero() => *self = factor * other,
            _ => *self += &(factor * other),
        }
    }

    fn wide(&self) -> Cow<'_, IBig> {
        match self {
            Small(small) => Cow::Owned(IBig::from(*small)),
            Big(big) => Cow::Borrowed(big),
        }
    }

    fn into_wide(self) -> IBig {
        match self {
            Small(small) => IBig::from(small),
            Big(big) => big,
        }
    }

    #[inline(never)]
    fn update_wide(&mut self, other: &Int, operation: fn(IBig, &IBig) -> IBig) {
        *self = Int::from(operation(std::mem::take(self).into_wide(), &other.wide()));
    }

    #[inline(never)]
    fn multiply_wide(&self, other: &Int) -> Int {
        Int::from(&*self.wide() * &*other.wide())
    }
}

impl Default for Int {
    #[inline]
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<IBig> for Int {
    #[inline]
    fn from(big: IBig) -> Int {
        if big.as_sign_words().1.len() > 2 { Big(big) } else { i64::try_from(&big).map_or(Big(big), Small) }
    }
}

impl From<UBig> for Int {
    fn from(natural: UBig) -> Int {
        Int::from(IBig::from(natural))
    }
}

impl From<u64> for Int {
    #[inline]
    fn from(word: u64) -> Int {
        i64::try_from(word).map_or_else(|_| Big(IBig::from(word)), Small)
    }
}

impl AddAssign<&Int> for Int {
    #[inline]
    fn add_assign(&mut self, other: &Int) {
        if let (Small(left), Small(right)) = (&mut *self, other)
            && let Some(sum) = left.checked_add(*right)
        {
            *left = sum;
        } else {
            self.update_wide(other, |left, right| left + right);
        }
    }
}

impl SubAssign<&Int> for Int {
    #[inline]
    fn sub_assign(&mut self, other: &Int) {
        if let (Small(left), Small(right)) = (&mut *self, other)
            && let Some(difference) = left.checked_sub(*right)
        {
            *left = difference;
        } else {
            self.update_wide(other, |left, right| left - right);
        }
    }
}

impl Add<&Int> for Int {
    type Output = Int;

    #[inline]
    fn add(mut self, other: &Int) -> Int {
        self += other;
        self
    }
}

impl Sub<&Int> for Int {
    type Output = Int;

    #[inline]
    fn sub(mut self, other: &Int) -> Int {
        self -= other;
        self
    }
}

impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        if let (Small(left), Small(right)) = (self, other)
            && let Some(product) = left.checked_mul(*right)
        {
            Small(product)
        } else {
            self.multiply_wide(other)
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Small(left), Small(right)) => left.cmp(right),
            _ => self.wide().cmp(&other.wide()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
