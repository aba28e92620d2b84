//! Finds how many rounds a monotone condition allows.

use super::int::Int;
use crate::machine::limits::{Limit, Watch};

/// So many rounds are found by trying each, where coefficients are vast. For more, they are written out up to a length.
const FEW_ROUNDS: i64 = 16;
const WRITTEN_BITS: usize = 1 << 25;

/// The value at `point` of the polynomial with these coefficients, the constant first.
pub fn value_at(coefficients: &[Int], point: &Int) -> Result<Int, Limit> {
    coefficients.iter().rev().try_fold(Int::ZERO, |sum, next| Ok(sum.checked_mul(point)? + next))
}

/// The least natural number at which `start + slope * n` is negative. The slope must be written.
#[inline]
pub fn first_negative_linear(start: Int, slope: &Int, watch: &Watch) -> Result<Option<Int>, Limit> {
    Ok(match slope {
        _ if start.is_negative() => Some(Int::ZERO),
        Int::Small(-1) => Some(start + &Int::ONE),
        _ if slope.is_negative() => Some(start.watched_divide(&-slope, watch)? + &Int::ONE),
        _ => None,
    })
}

/// The least natural number at which a polynomial is negative. It must be monotone below `end`, and the
/// answer may be absent when it is not below `end`.
pub fn first_negative(coefficients: &[Int], end: Option<&Int>, watch: &Watch) -> Result<Option<Int>, Limit> {
    let degree = coefficients.iter().rposition(|coefficient| !coefficient.is_zero()).unwrap_or(0);
    if (degree <= 1 && coefficients[degree].is_written()) || degree == 0 || coefficients[0].is_negative() {
        return first_negative_linear(
            coefficients[0].clone(),
            coefficients.get(1).unwrap_or(&Int::ZERO),
            watch,
        );
    }
    let is_negative = |point: &Int| value_at(coefficients, point).map(|value| value.is_negative());
    let last = end.map(|end| end.clone() - &Int::ONE);
    match &last {
        Some(last) if last.is_negative() || !is_negative(last)? => return Ok(None),
        None if !coefficients[degree].is_negative() => return Ok(None),
        _ => {}
    }
    if !coefficients.iter().all(Int::is_written) {
        // Vast numbers have no roots, nor quotients by each other.
        for point in (1..=FEW_ROUNDS).map(Int::Small) {
            if is_negative(&point)? {
                return Ok(Some(point));
            }
        }
        let written =
            coefficients.iter().map(|coefficient| coefficient.written_within(WRITTEN_BITS).map(Int::from));
        return first_negative(&written.collect::<Option<Vec<_>>>().ok_or(Limit::NumberSize)?, end, watch);
    }

    // Bracket the answer by its number of bits.
    let point = |bits| match (Int::power_of_two(bits), &last) {
        (power, Some(last)) if power > *last => last.clone(),
        (power, _) => power,
    };
    let (mut few_bits, mut many_bits) = (0, 1);
    while !is_negative(&point(many_bits))? {
        (few_bits, many_bits) = (many_bits, many_bits * 2);
    }
    while many_bits - few_bits > 1 {
        let bits = few_bits.midpoint(many_bits);
        *if is_negative(&point(bits))? { &mut many_bits } else { &mut few_bits } = bits;
    }
    let low = if few_bits == 0 { Int::ZERO } else { point(few_bits) };
    narrow(coefficients, low, point(many_bits), watch).map(Some)
}

/// Closes in on the change of sign between `low`, where the polynomial is not negative, and `high`, where it
/// is. Halving makes sure of the end, and Newton's steps between the halvings make it quick.
fn narrow(coefficients: &[Int], mut low: Int, mut high: Int, watch: &Watch) -> Result<Int, Limit> {
    let derivative: Vec<Int> =
        (1..).zip(&coefficients[1..]).map(|(power, next)| &Int::Small(power) * next).collect();
    let mut guess = high.clone();
    while high.clone() - &low > Int::ONE {
        let middle = (low.clone() + &high).divide(&Int::Small(2));
        if guess < low || guess > high {
            guess = middle.clone();
        }
        if guess.words() > 0 {
            watch.check()?;
        }
        let fall = -&value_at(&derivative, &guess)?;
        if fall > Int::ZERO {
            guess += &value_at(coefficients, &guess)?.divide(&fall);
        }
        for point in [guess.clone(), guess.clone() + &Int::ONE, middle] {
            if low < point && point < high {
                let negative = value_at(coefficients, &point)?.is_negative();
                *if negative { &mut high } else { &mut low } = point;
            }
        }
    }
    Ok(high)
}
