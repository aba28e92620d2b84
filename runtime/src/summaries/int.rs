//! Integers of any size, whose arithmetic on machine words is inlined.

use std::any::Any;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::Debug;
use std::hash::{Hash, Hasher};
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::sync::Arc;

use dashu_int::ops::{DivEuclid, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig, Word};

use crate::machine::limits::{Limit, MAX_NUMBER_BITS, Watch};

/// `==` is quick, and may miss that a vast number equals one of another form. The order compares values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    /// Never a number that `Small` can hold.
    Big(IBig),
    /// Never 0. Only a counter makes these.
    Vast(Arc<dyn Vast>),
}

/// A number that is not written out. Behind a trait, its code is linked only where such a number is made.
pub trait Vast: Any + Debug + Send + Sync {
    fn is_negative(&self) -> bool;
    /// At most the binary logarithm of the magnitude.
    fn least_bits(&self) -> u64;
    /// The length of a written number on which arithmetic takes as long.
    fn words(&self) -> usize;
    fn bytes(&self) -> usize;
    fn digest(&self) -> u64;
    fn has_form_of(&self, other: &dyn Vast) -> bool;
    fn plus(self: Arc<Self>, other: &Int, is_subtracted: bool) -> Int;
    fn times(&self, other: &Int) -> Int;
    fn check_product(&self, other: &Int) -> Result<(), Limit>;
    /// Rounds down.
    fn divide(&self, divisor: &IBig, watch: &Watch) -> Result<Int, Limit>;
    /// `None` if that would take a power of more than about `most_bits`.
    fn written(&self, most_bits: usize) -> Option<IBig>;
}

impl PartialEq for dyn Vast {
    fn eq(&self, other: &dyn Vast) -> bool {
        std::ptr::addr_eq(self, other) || self.has_form_of(other)
    }
}

impl Eq for dyn Vast {}

impl Hash for dyn Vast {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.digest());
    }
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
            Int::Vast(vast) => vast.is_negative(),
        }
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        match self {
            Small(small) => Some(*small),
            Big(_) => None,
            Int::Vast(vast) if vast.least_bits() >= 64 => None,
            Int::Vast(vast) => i64::try_from(vast.written(MAX_NUMBER_BITS)?).ok(),
        }
    }

    /// Quicker than an assignment, which would copy all the words that an `Int` may have.
    #[inline]
    pub(super) fn set_small(&mut self, small: i64) {
        match self {
            Small(own) => *own = small,
            _ => *self = Small(small),
        }
    }

    #[inline]
    pub fn is_written(&self) -> bool {
        !matches!(self, Int::Vast(_))
    }

    /// The number, if it is written or if that takes no more than about `most_bits`.
    pub fn written_within(&self, most_bits: usize) -> Option<IBig> {
        match self {
            Int::Vast(vast) => vast.written(most_bits),
            _ => Some(self.wide().into_owned()),
        }
    }

    /// A natural number written out, unless it is too large for that.
    pub fn written(&self) -> Result<UBig, Limit> {
        self.written_within(MAX_NUMBER_BITS).map(IBig::unsigned_abs).ok_or(Limit::NumberSize)
    }

    /// The words that the number takes on the heap.
    #[inline]
    pub fn words(&self) -> usize {
        match self {
            Small(_) => 0,
            Big(big) => big.as_sign_words().1.len(),
            Int::Vast(vast) => vast.words(),
        }
    }

    pub fn bytes<'a>(numbers: impl IntoIterator<Item = &'a Int>) -> usize {
        let bytes = |number: &Int| match number {
            Int::Vast(vast) => vast.bytes(),
            _ => number.words() * size_of::<Word>(),
        };
        numbers.into_iter().map(bytes).sum()
    }

    /// Fails, before computing it, if the product is plainly too large.
    #[inline]
    pub fn checked_mul(&self, other: &Int) -> Result<Int, Limit> {
        match (self, other) {
            (Small(_), Small(_)) => {}
            (Int::Vast(vast), other) | (other, Int::Vast(vast)) => vast.check_product(other)?,
            _ if self.words() + other.words() > MAX_NUMBER_BITS / Word::BITS as usize + 2 => {
                return Err(Limit::NumberSize);
            }
            _ => {}
        }
        Ok(self * other)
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

    pub(super) fn magnitude(self) -> UBig {
        self.into_wide().unsigned_abs()
    }

    /// Rounds down. `divisor` must be positive, and of a size to be written.
    #[inline]
    pub fn divide(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Small(1)) => self.clone(),
            (Small(small), Small(divisor)) => Small(small.div_euclid(*divisor)),
            (Big(big), Small(divisor)) if divisor.count_ones() == 1 => {
                Int::from(big >> divisor.trailing_zeros() as usize)
            }
            (Int::Vast(vast), _) => vast.divide(&divisor.wide(), Watch::never()).expect("nothing stops it"),
            _ => Int::from((&*self.wide()).div_euclid(&*divisor.wide())),
        }
    }

    /// As `divide`, where a vast number's remainder may take long to find.
    #[inline]
    pub(super) fn watched_divide(&self, divisor: &Int, watch: &Watch) -> Result<Int, Limit> {
        match self {
            Int::Vast(vast) if *divisor != Int::ONE => vast.divide(&divisor.wide(), watch),
            _ => Ok(self.divide(divisor)),
        }
    }

    pub(super) fn gcd(&self, other: &Int) -> Int {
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

    /// The number must be of a size to be written.
    pub(super) fn wide(&self) -> Cow<'_, IBig> {
        match self {
            Small(small) => Cow::Owned(IBig::from(*small)),
            Big(big) => Cow::Borrowed(big),
            Int::Vast(vast) => Cow::Owned(vast.written(MAX_NUMBER_BITS).expect("the number can be written")),
        }
    }

    fn into_wide(self) -> IBig {
        match self {
            Big(big) => big,
            _ => self.wide().into_owned(),
        }
    }

    #[inline(never)]
    fn add_wide(&mut self, other: &Int, is_subtracted: bool) {
        *self = match (std::mem::take(self), other) {
            (own, Small(0)) => own,
            (Int::Vast(vast), _) => vast.plus(other, is_subtracted),
            (own, Int::Vast(vast)) => {
                (if is_subtracted { vast.times(&Small(-1)) } else { other.clone() }) + &own
            }
            (own, _) if is_subtracted => Int::from(own.into_wide() - &*other.wide()),
            (own, _) => Int::from(own.into_wide() + &*other.wide()),
        };
    }

    #[inline(never)]
    fn multiply_wide(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(1), other) | (other, Small(1)) => other.clone(),
            (Int::Vast(vast), other) | (other, Int::Vast(vast)) => vast.times(other),
            _ => Int::from(&*self.wide() * &*other.wide()),
        }
    }

    #[inline(never)]
    fn compare_wide(&self, other: &Int) -> Ordering {
        let sign = |is_negative| if is_negative { Ordering::Less } else { Ordering::Greater };
        let outweighs = |vast: &dyn Vast, other: &Int| {
            other.is_written() && vast.least_bits() > 64 * (other.words() as u64 + 1)
        };
        match (self, other) {
            (Small(_) | Big(_), Small(_) | Big(_)) => self.wide().cmp(&other.wide()),
            (Int::Vast(vast), _) if outweighs(&**vast, other) => sign(vast.is_negative()),
            (_, Int::Vast(vast)) if outweighs(&**vast, self) => sign(!vast.is_negative()),
            _ if self == other => Ordering::Equal,
            _ => match self.clone() - other {
                Small(0) => Ordering::Equal,
                difference => sign(difference.is_negative()),
            },
        }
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
            self.add_wide(other, false);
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
            self.add_wide(other, true);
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
            _ => self.compare_wide(other),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
