//! Seconds, sizes and counts, as options take them.

use std::time::Duration;

use dashu_int::UBig;

use crate::host::jobs::CORES;

/// Far enough off to mean never, and near enough to add to a clock's reading.
const LONGEST_TIMEOUT_SECONDS: f64 = 1e9;
const MOST_JOBS: usize = 1024;

/// A count of threads, where 0 stands for one on each core.
pub fn parse_jobs(text: &str) -> Result<usize, String> {
    match text.parse() {
        Ok(0) => Ok(*CORES),
        Ok(jobs @ ..=MOST_JOBS) => Ok(jobs),
        _ => Err(format!("a count of jobs is a whole number up to {MOST_JOBS}, or 0 for one on each core")),
    }
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    let seconds = seconds.filter(|seconds| seconds.is_finite() && *seconds > 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(LONGEST_TIMEOUT_SECONDS)))
        .ok_or_else(|| "a time is a number of seconds above 0, such as 10 or 0.5".to_owned())
}

/// Bytes, or a number with `K`, `M`, `G` or `T` for a power of 1024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let bytes = shift.zip(number.trim().parse::<f64>().ok()).map(|(shift, number)| number * 2f64.powi(shift));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as usize)
        .ok_or_else(|| "a size is a number above 0 with K, M or G after it, such as 512M".to_owned())
}

/// Decimal digits, or the short forms `5e9` and `10^9`.
pub fn parse_steps(text: &str) -> Result<UBig, String> {
    let digits = |text: &str| UBig::from_str_radix(text, 10).ok();
    let scaled = |factor, exponent: &str| {
        Some(digits(factor)? * UBig::from(10u8).pow(exponent.parse::<u16>().ok()?.into()))
    };
    let steps = match (text.split_once(['e', 'E']), text.strip_prefix("10^")) {
        (Some((factor, exponent)), _) => scaled(factor, exponent),
        (None, Some(exponent)) => scaled("1", exponent),
        (None, None) => digits(text),
    };
    steps.ok_or_else(|| "a count of steps is a whole number, such as 1000, 5e9 or 10^30".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_are_read_in_their_usual_spellings() {
        assert_eq!(parse_seconds("0.5"), Ok(Duration::from_millis(500)));
        assert_eq!(parse_seconds("2s"), Ok(Duration::from_secs(2)));
        assert_eq!(parse_size("512M"), Ok(512 << 20));
        assert_eq!(parse_size("1.5gb"), Ok(3 << 29));
        assert_eq!(parse_size("4096"), Ok(4096));
        assert_eq!(parse_steps("5e9"), Ok(UBig::from(5_000_000_000u64)));
        assert_eq!(parse_steps("10^3"), parse_steps("1000"));
    }

    #[test]
    fn other_spellings_are_refused() {
        for text in ["", "-1", "nan", "inf", "1x", "1.5.2", "M", "1e999999"] {
            assert!(parse_seconds(text).is_err(), "{text}");
            assert!(parse_size(text).is_err(), "{text}");
            assert!(parse_steps(text).is_err(), "{text}");
        }
    }
}
