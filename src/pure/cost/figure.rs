//! Counts of any size, in a form that can be read at a glance.

use dashu_int::ops::{BitTest, DivRemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use indexmap::IndexSet;
use murec_runtime::host::map_on_spare_cores;
use murec_runtime::summaries::Int;
use rustc_hash::FxBuildHasher;

/// Smaller counts are written in full.
const LEAST_ROUNDED: i64 = 1_000_000_000;
/// A vast count is written out up to this many digits.
const MOST_DIGITS: u32 = 1_000_000;
const BITS_FOR_A_THREAD: usize = 50_000;
/// The places of a figure's logarithm.
const PLACES: usize = 15;
/// A longer exponent is itself rounded: in a table, and elsewhere.
const LONGEST_BRIEF_EXPONENT: usize = 15;
const LONGEST_EXPONENT: usize = 40;

/// A bound must stay a bound when its digits are cut.
#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    Down,
    Nearest,
    Up,
}

/// A positive number to three digits, kept as its common logarithm.
pub struct Figure {
    logarithm: IBig,
    rounding: Rounding,
}

impl Figure {
    pub fn of(count: &Int, rounding: Rounding) -> Figure {
        let (low, high) = count.log10(PLACES);
        Figure { logarithm: if rounding == Rounding::Down { low } else { high }, rounding }
    }

    pub fn of_quotient(count: &Int, divisor: &Int, rounding: Rounding) -> Figure {
        let ((low, high), (divisor_low, divisor_high)) = (count.log10(PLACES), divisor.log10(PLACES));
        Figure {
            logarithm: if rounding == Rounding::Down { low - divisor_high } else { high - divisor_low },
            rounding,
        }
    }

    /// The digits, from 100 to 999, and the exponent of the first.
    fn parts(&self) -> (u32, IBig) {
        let (exponent, fraction) = (&self.logarithm).div_rem_euclid(IBig::from(10u8).pow(PLACES));
        let digits = 100.0 * 10f64.powf(fraction.to_f64().value() / 10f64.powi(PLACES as i32));
        // The margin is far more than floating point can lose here.
        let digits = match self.rounding {
            Rounding::Down => (digits - 1e-9).floor().max(100.0),
            Rounding::Nearest => digits.round(),
            Rounding::Up => (digits + 1e-9).ceil(),
        };
        if digits >= 1000.0 {
            (digits as u32 / 10 + digits as u32 % 10, exponent + 1)
        } else {
            (digits as u32, exponent)
        }
    }

    fn write(&self, longest_exponent: usize, times_ten_to: &str) -> String {
        let (digits, exponent) = self.parts();
        if exponent < IBig::from(10u8).pow(longest_exponent) {
            return format!("{}.{:02}{times_ten_to}{exponent}", digits / 100, digits % 100);
        }
        let exponent = Int::from(exponent + u8::from(self.rounding == Rounding::Up));
        format!("10^({})", Figure::of(&exponent, self.rounding).write(longest_exponent, times_ten_to))
    }

    /// Such as `2.21e95` or `10^(4.77e29)`.
    pub fn brief(&self) -> String {
        self.write(LONGEST_BRIEF_EXPONENT, "e")
    }

    /// Such as `40.2`, `9.77 × 10^3986540898896` or `10^(1.23 × 10^366)`.
    pub fn full(&self) -> String {
        let (digits, exponent) = self.parts();
        match i32::try_from(exponent) {
            Ok(exponent @ -2..6) => {
                format!("{:.*}", (2 - exponent).max(0) as usize, f64::from(digits) * 10f64.powi(exponent - 2))
            }
            _ => self.write(LONGEST_EXPONENT, " × 10^"),
        }
    }
}

/// Such as `361203`, `2.21e95` or `10^(4.77e29)`.
pub fn rounded(count: &Int) -> String {
    match count.small().filter(|&small| small < LEAST_ROUNDED) {
        Some(small) => small.to_string(),
        None => Figure::of(count, Rounding::Nearest).brief(),
    }
}

pub(super) fn is_writable(count: &Int) -> bool {
    count.is_written() || count.log10(0).0 < MOST_DIGITS.into()
}

/// All the digits, unless there are too many.
pub fn decimal(count: &Int) -> Option<String> {
    written(count).map(|count| count.to_string())
}

/// The [`decimal`] of each. Long ones take a while, and are often equal.
pub fn decimals<'c>(counts: impl Iterator<Item = &'c Int>) -> Vec<Option<String>> {
    let mut distinct = IndexSet::<_, FxBuildHasher>::default();
    let indices: Vec<_> = counts.map(|count| Some(distinct.insert_full(written(count)?).0)).collect();
    let distinct = Vec::from_iter(distinct);
    let digits = match distinct.iter().any(|count| count.bit_len() > BITS_FOR_A_THREAD) {
        true => map_on_spare_cores(&distinct, UBig::to_string),
        false => distinct.iter().map(UBig::to_string).collect(),
    };
    indices.into_iter().map(|index| Some(digits[index?].clone())).collect()
}

fn written(count: &Int) -> Option<UBig> {
    is_writable(count).then(|| count.written().ok()).flatten()
}

/// The common logarithm of a positive count, with six places.
pub fn logarithm(count: &Int, rounding: Rounding) -> String {
    let millionths = match rounding {
        Rounding::Down => count.log10(6).0,
        Rounding::Nearest => (count.log10(PLACES).0 / IBig::from(10u8).pow(PLACES - 7) + 5u8) / 10u8,
        Rounding::Up => count.log10(6).1,
    };
    let millionths = millionths.unsigned_abs();
    format!("{}.{:06}", &millionths / 1_000_000u32, &millionths % 1_000_000u32)
}

/// `part / whole`, where `part` is at most `whole`. It is 0 if `whole` is.
pub fn ratio(part: &Int, whole: &Int) -> f64 {
    let ((part, part_dropped), (whole, whole_dropped)) = (part.leading(), whole.leading());
    if part == 0.0 {
        0.0
    } else {
        part / whole.max(1.0) * (part_dropped - whole_dropped).to_f64().value().exp2()
    }
}

pub fn percentage(part: &Int, whole: &Int) -> String {
    match 100.0 * ratio(part, whole) {
        ..0.05 if !part.is_zero() => "<0.1%".to_owned(),
        share => format!("{share:.1}%"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn power(exponent: usize) -> UBig {
        UBig::from(10u8).pow(exponent)
    }

    #[test]
    fn many_counts_keep_their_order_when_some_are_equal_or_long() {
        let exponents = [20_000, 1, 30_000, 20_000, 0, 1];
        let counts = exponents.map(|exponent| Int::from(power(exponent)));
        assert_eq!(decimals(counts.iter()), exponents.map(|zeros| Some(format!("1{}", "0".repeat(zeros)))));
    }

    #[test]
    fn counts_beyond_any_float_are_rounded_and_compared() {
        assert_eq!(rounded(&(power(9) - 1u8).into()), "999999999");
        assert_eq!(rounded(&(power(5000) - 1u8).into()), "1.00e5000");
        assert_eq!(rounded(&(power(5000) * 2218u16).into()), "2.22e5003");
        assert_eq!(percentage(&power(5000).into(), &(power(5000) * 8u8).into()), "12.5%");
        assert_eq!(percentage(&Int::ONE, &power(5000).into()), "<0.1%");
        assert_eq!(percentage(&Int::ZERO, &Int::ZERO), "0.0%");
    }

    #[test]
    fn a_bound_is_rounded_away_from_the_count() {
        let vast =
            |exponent: UBig| &Int::of_powers([(2, exponent.clone()), (5, exponent)], 0) * &Int::Small(2218);
        let figures =
            |count: &Int| [Rounding::Down, Rounding::Up].map(|rounding| Figure::of(count, rounding).full());
        assert_eq!(figures(&Int::Small(2218)), ["2210", "2220"]);
        assert_eq!(figures(&vast(power(12))), ["2.21 × 10^1000000000003", "2.22 × 10^1000000000003"]);
        assert_eq!(figures(&vast(power(50) * 4775u16)), ["10^(4.77 × 10^53)", "10^(4.78 × 10^53)"]);
        assert_eq!(logarithm(&vast(power(12)), Rounding::Nearest), "1000000000003.345962");
        assert_eq!(logarithm(&vast(power(12)), Rounding::Down), "1000000000003.345961");
    }
}
