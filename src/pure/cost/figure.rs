//! Counts of any size, in a form that can be read at a glance.

use std::f64::consts::LOG10_2;

use dashu_int::ops::BitTest;
use murec_runtime::UBig;

/// Smaller counts are written in full.
const LEAST_ROUNDED: u64 = 1_000_000_000;

/// The count's leading 64 bits, and how many follow them.
fn leading(count: &UBig) -> (f64, usize) {
    let dropped = count.bit_len().saturating_sub(64);
    ((count >> dropped).to_f64().value(), dropped)
}

/// Such as `361203` or `2.21e95`.
pub fn rounded(count: &UBig) -> String {
    if *count < UBig::from(LEAST_ROUNDED) {
        return count.to_string();
    }
    let (bits, dropped) = leading(count);
    let logarithm = bits.log10() + dropped as f64 * LOG10_2;
    match (10f64.powf(logarithm.fract()) * 100.0).round() {
        1000.0.. => format!("1.00e{}", logarithm.floor() + 1.0),
        digits => format!("{:.2}e{}", digits / 100.0, logarithm.floor()),
    }
}

/// `part / whole`, where `part` is at most `whole`. It is 0 if `whole` is.
pub fn ratio(part: &UBig, whole: &UBig) -> f64 {
    let ((part, part_dropped), (whole, whole_dropped)) = (leading(part), leading(whole));
    part / whole.max(1.0) * (part_dropped as f64 - whole_dropped as f64).exp2()
}

pub fn percentage(part: &UBig, whole: &UBig) -> String {
    match 100.0 * ratio(part, whole) {
        ..0.05 if !part.is_zero() => "<0.1%".to_owned(),
        share => format!("{share:.1}%"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_beyond_any_float_are_rounded_and_compared() {
        let power = |exponent| UBig::from(10u8).pow(exponent);
        assert_eq!(rounded(&(power(9) - 1u8)), "999999999");
        assert_eq!(rounded(&(power(5000) - 1u8)), "1.00e5000");
        assert_eq!(rounded(&(power(5000) * 2218u16)), "2.22e5003");
        assert_eq!(percentage(&power(5000), &(power(5000) * 8u8)), "12.5%");
        assert_eq!(percentage(&UBig::ONE, &power(5000)), "<0.1%");
        assert_eq!(percentage(&UBig::ZERO, &UBig::ZERO), "0.0%");
    }
}
