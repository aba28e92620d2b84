//! Arithmetic that keeps to the limits, however large its numbers are.
//!
//! One call of dashu cannot be stopped. So an operation first estimates its memory, and if it might outlast the
//! time that is left, it is done in pieces, with a look at the watch before each.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, DivRem, EstimatedLog2};

use crate::machine::limits::{Limit, MAX_NUMBER_BITS, Watch};

/// An operation on fewer bits than this is over at once, and takes no memory to speak of.
const QUICK_BITS: usize = 1 << 16;
/// A product of this size takes some hundredths of a second.
const SMALLEST_PIECE_BITS: usize = 1 << 23;
/// The slowest operation on a slow machine gets through this much in a second.
const BITS_A_SECOND: f64 = (1 << 22) as f64;
/// At its peak, an operation takes up to this many times the size of its largest number.
pub const WORKING_SPACE: usize = 5;
/// With this many bits more than a quotient has, the top of its divisor gives it to within 1.
const GUARD_BITS: usize = 64;

#[inline]
pub fn multiply(x: &UBig, y: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    match x.bit_len() + y.bit_len() {
        ..QUICK_BITS => Ok(x * y),
        bits => Pieces::for_result(bits - 1, watch)?.multiply(x, y),
    }
}

/// The quotient and the remainder. `y` is not 0.
#[inline]
pub fn divide(x: &UBig, y: &UBig, watch: &Watch) -> Result<(UBig, UBig), Limit> {
    if is_linear(x, y) { Ok(x.div_rem(y)) } else { Pieces::for_result(x.bit_len(), watch)?.divide(x, y) }
}

/// `y` is not 0.
#[inline]
pub fn remainder(x: &UBig, y: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    if is_linear(x, y) { Ok(x % y) } else { Ok(divide(x, y, watch)?.1) }
}

/// Whether dividing takes about one pass over `x`.
#[inline]
fn is_linear(x: &UBig, y: &UBig) -> bool {
    x.bit_len() < QUICK_BITS || y.bit_len() <= 128
}

pub fn power(base: &UBig, exponent: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    if exponent.is_zero() || *base <= UBig::ONE {
        return Ok(if exponent.is_zero() { UBig::ONE } else { base.clone() });
    }
    let exponent = usize::try_from(exponent).map_err(|_| Limit::NumberSize)?;
    let bits = (f64::from(base.log2_bounds().0) * exponent as f64) as usize;
    if bits < QUICK_BITS {
        return Ok(base.pow(exponent));
    }
    // Factors of 2 are a shift, which needs no working space.
    let twos = base.trailing_zeros().unwrap_or(0);
    check_size(bits, 1, watch)?;
    let odd =
        Pieces::for_result(bits.saturating_sub(twos * exponent), watch)?.power(&(base >> twos), exponent)?;
    Ok(odd << (twos * exponent))
}

pub fn factorial(n: &UBig, watch: &Watch) -> Result<UBig, Limit> {
    let n = u64::try_from(n).map_err(|_| Limit::NumberSize)?;
    // n! is at least (n / e)^n.
    check_size((n as f64 * (n as f64 / std::f64::consts::E).log2()) as usize, WORKING_SPACE, watch)?;
    product(1, n + 1, watch)
}

/// The product of `from..to`, by halves, so that factors are of like size.
fn product(from: u64, to: u64, watch: &Watch) -> Result<UBig, Limit> {
    if to - from <= 32 {
        return Ok((from..to).fold(UBig::ONE, |product, factor| product * factor));
    }
    let middle = from.midpoint(to);
    multiply(&product(from, middle, watch)?, &product(middle, to, watch)?, watch)
}

/// The digits of `x`.
pub fn to_digits(x: &UBig, radix: u8, watch: &Watch) -> Result<String, Limit> {
    if x.bit_len() < QUICK_BITS {
        return Ok(x.in_radix(radix).to_string());
    }
    let mut digits = String::new();
    Pieces::new(watch).write(x, radix, 0, &mut digits)?;
    Ok(digits)
}

/// The number that `digits` spell. There is at least one, and all are of that radix.
pub fn from_digits(digits: &str, radix: u8, watch: &Watch) -> Result<UBig, Limit> {
    if digits.len() < QUICK_BITS / 4 {
        return Ok(UBig::from_str_radix(digits, radix.into()).expect("these are digits"));
    }
    Pieces::new(watch).read(digits, radix)
}

/// The least number that has more than `length` digits.
pub fn radix_power(radix: u8, length: usize, watch: &Watch) -> Result<UBig, Limit> {
    let radix = UBig::from(radix);
    if length < QUICK_BITS / 8 { Ok(radix.pow(length)) } else { Pieces::new(watch).power(&radix, length) }
}

/// Refuses a number of at least `bits`, if it is too large or `copies` of it do not fit in memory.
pub fn check_size(bits: usize, copies: usize, watch: &Watch) -> Result<(), Limit> {
    if bits > MAX_NUMBER_BITS {
        Err(Limit::NumberSize)
    } else if bits >= QUICK_BITS && bits / 8 * copies > watch.max_memory() {
        Err(Limit::Memory(watch.max_memory()))
    } else {
        Ok(())
    }
}

/// Arithmetic that gives dashu no number of more than `bits`, but for passes in linear time.
#[derive(Clone, Copy)]
struct Pieces<'w> {
    bits: usize,
    watch: &'w Watch,
}

impl<'w> Pieces<'w> {
    fn new(watch: &'w Watch) -> Pieces<'w> {
        let bits = (watch.time_surely_left().as_secs_f64() * BITS_A_SECOND) as usize;
        Pieces { bits: bits.max(SMALLEST_PIECE_BITS), watch }
    }

    fn for_result(bits: usize, watch: &'w Watch) -> Result<Pieces<'w>, Limit> {
        check_size(bits, WORKING_SPACE, watch).map(|()| Pieces::new(watch))
    }

    /// By Karatsuba's method, or by halves of the longer factor.
    fn multiply(self, x: &UBig, y: &UBig) -> Result<UBig, Limit> {
        self.watch.check()?;
        let (long, short) = if x.bit_len() < y.bit_len() { (y, x) } else { (x, y) };
        if long.bit_len() + short.bit_len() <= self.bits || short.bit_len() <= 128 {
            return Ok(x * y);
        }
        let half = long.bit_len() / 2;
        let (x0, x1) = long.clone().split_bits(half);
        if short.bit_len() <= half {
            return Ok((self.multiply(&x1, short)? << half) + self.multiply(&x0, short)?);
        }
        let (y0, y1) = short.clone().split_bits(half);
        let (low, high) = (self.multiply(&x0, &y0)?, self.multiply(&x1, &y1)?);
        let middle = self.multiply(&(x0 + x1), &(y0 + y1))? - &low - &high;
        Ok((((high << half) + middle) << half) + low)
    }

    /// By halves of the quotient, each of which the top of the divisor all but decides.
    fn divide(self, x: &UBig, y: &UBig) -> Result<(UBig, UBig), Limit> {
        self.watch.check()?;
        if x.bit_len() <= self.bits || x < y {
            return Ok(x.div_rem(y));
        }
        let quotient_bits = x.bit_len() - y.bit_len();
        if let excess @ 1.. = y.bit_len().saturating_sub(quotient_bits + GUARD_BITS) {
            let (quotient, _) = self.divide(&(x >> excess), &(y >> excess))?;
            let product = self.multiply(&quotient, y)?;
            return Ok(if product > *x {
                (quotient - 1u8, x + y - product)
            } else {
                (quotient, x - product)
            });
        }
        let half = quotient_bits / 2;
        let (x0, x1) = x.clone().split_bits(half);
        let (high, rest) = self.divide(&x1, y)?;
        let (low, rest) = self.divide(&((rest << half) + x0), y)?;
        Ok(((high << half) + low, rest))
    }

    fn power(self, base: &UBig, exponent: usize) -> Result<UBig, Limit> {
        self.watch.check()?;
        if exponent <= 1 || base.is_one() || base.bit_len().saturating_mul(exponent) <= self.bits {
            return Ok(base.pow(exponent));
        }
        let root = self.power(base, exponent / 2)?;
        let square = self.multiply(&root, &root)?;
        if exponent.is_multiple_of(2) { Ok(square) } else { self.multiply(&square, base) }
    }

    /// Appends the digits of `x`, with zeros before them up to `width`.
    fn write(self, x: &UBig, radix: u8, width: usize, out: &mut String) -> Result<(), Limit> {
        self.watch.check()?;
        // Conversion is the slowest operation, so its pieces are smaller.
        if x.bit_len() <= self.bits / 4 {
            let digits = x.in_radix(radix).to_string();
            out.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
            out.push_str(&digits);
            return Ok(());
        }
        let half = (x.bit_len() as f64 / f64::from(radix).log2() / 2.0) as usize;
        let (high, low) = self.divide(x, &self.power(&radix.into(), half)?)?;
        self.write(&high, radix, width.saturating_sub(half), out)?;
        self.write(&low, radix, half, out)
    }

    fn read(self, digits: &str, radix: u8) -> Result<UBig, Limit> {
        self.watch.check()?;
        if digits.len() <= self.bits / 8 {
            return Ok(UBig::from_str_radix(digits, radix.into()).expect("these are digits"));
        }
        let (high, low) = digits.split_at(digits.len() / 2);
        let scale = self.power(&radix.into(), low.len())?;
        Ok(self.multiply(&self.read(high, radix)?, &scale)? + self.read(low, radix)?)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::limits::Limits;

    /// Long runs of zeros and ones, which make carries and estimates go wrong if anything does.
    fn number() -> impl Strategy<Value = UBig> {
        let run = (prop_oneof![Just(0), Just(255), any::<u8>()], 1..90usize);
        prop::collection::vec(run, 0..24).prop_map(|runs| {
            UBig::from_le_bytes(
                &runs.iter().flat_map(|&(byte, length)| vec![byte; length]).collect::<Vec<_>>(),
            )
        })
    }

    proptest! {
        #[test]
        fn pieces_give_what_whole_operations_do(x in number(), y in number(), exponent in 0..6usize) {
            let watch = Watch::start(&Limits::default());
            let pieces = Pieces { bits: 512, watch: &watch };
            prop_assert_eq!(pieces.multiply(&x, &y), Ok(&x * &y));
            prop_assert_eq!(pieces.power(&x, exponent), Ok(x.pow(exponent)));
            let y = y + 1u8;
            for x in [x.clone(), &x * &y, (&x + 1u8) * &y - 1u8] {
                prop_assert_eq!(pieces.divide(&x, &y), Ok((&x).div_rem(&y)));
            }
            for x in [&x * UBig::from(10u8).pow(200 * exponent), x] {
                let mut digits = String::new();
                pieces.write(&x, 10, 0, &mut digits).unwrap();
                prop_assert_eq!(&digits, &x.to_string());
                prop_assert_eq!(pieces.read(&digits, 10), Ok(x));
            }
        }
    }
}
