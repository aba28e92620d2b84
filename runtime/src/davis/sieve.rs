//! The primes in order, and their indices.

use std::sync::LazyLock;

use crate::machine::limits::{Limit, Watch};

/// Counting the primes up to here takes some seconds and 50 MB.
const LARGEST_COUNTED: u64 = 10_000_000_000_000;
const SEGMENT: u64 = 1 << 16;

/// The primes of the first segment.
static FIRST_PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| sift(2, SEGMENT, 2..SEGMENT.isqrt()));

/// 2, 3, 5 and so on.
pub fn primes() -> impl Iterator<Item = u64> {
    FIRST_PRIMES.iter().copied().chain(primes_from(SEGMENT))
}

fn primes_from(start: u64) -> impl Iterator<Item = u64> {
    let mut divisors = Vec::new();
    let mut covered = SEGMENT;
    (start..).step_by(SEGMENT as usize).flat_map(move |start| {
        let end = start + SEGMENT;
        while covered * covered < end {
            divisors.extend(sift(covered, covered + SEGMENT, FIRST_PRIMES.iter().copied()));
            covered += SEGMENT;
        }
        sift(start, end, FIRST_PRIMES.iter().chain(&divisors).copied())
    })
}

/// The numbers from `start` to below `end` that are no proper multiple of any of the rising `divisors`.
fn sift(start: u64, end: u64, divisors: impl Iterator<Item = u64>) -> Vec<u64> {
    let mut composite = vec![false; (end - start) as usize];
    for divisor in divisors.take_while(|divisor| divisor * divisor < end) {
        let mut index = (start.next_multiple_of(divisor).max(divisor * divisor) - start) as usize;
        while let Some(mark) = composite.get_mut(index) {
            *mark = true;
            index += divisor as usize;
        }
    }
    (start..end).zip(composite).filter_map(|(number, composite)| (!composite).then_some(number)).collect()
}

/// `p_n`, where `p_0` is 0.
pub fn nth_prime(n: u64, watch: &Watch) -> Result<u64, Limit> {
    if n <= FIRST_PRIMES.len() as u64 {
        return Ok(n.checked_sub(1).map_or(0, |index| FIRST_PRIMES[index as usize]));
    }
    // Dusart's lower bound on p_n.
    let log = (n as f64).ln();
    let below = (n as f64 * (log + log.ln() - 1.0 + (log.ln() - 2.1) / log)) as u64;
    let mut index = count_primes(below, watch)?;
    for prime in primes_from(below + 1) {
        index += 1;
        if index == n {
            return Ok(prime);
        }
        if index.is_multiple_of(1 << 12) {
            watch.check()?;
        }
    }
    unreachable!("there is no last prime")
}

/// How many primes are at most `x`, by Legendre's sieve on the values of `x / k`.
pub fn count_primes(x: u64, watch: &Watch) -> Result<u64, Limit> {
    if x < SEGMENT {
        return Ok(FIRST_PRIMES.partition_point(|&prime| prime <= x) as u64);
    }
    if x > LARGEST_COUNTED {
        return Err(Limit::Size("primes are counted only up to 10^13".to_owned()));
    }
    let root = x.isqrt();
    if 2 * size_of::<u64>() * root as usize > watch.max_memory() {
        return Err(Limit::Memory(watch.max_memory()));
    }
    // The numbers from 2 on that have survived so far: up to k in `low[k]`, and up to x / k in `high[k]`.
    let mut low: Vec<u64> = (0..=root).map(|k| k.saturating_sub(1)).collect();
    let mut high: Vec<u64> = (0..=root).map(|k| x / k.max(1) - 1).collect();
    for (smaller, prime) in (0..).zip(primes().take_while(|&prime| prime <= root)) {
        watch.check()?;
        for k in 1..=root.min(x / (prime * prime)) {
            let multiple = k * prime;
            let survivors =
                if multiple <= root { high[multiple as usize] } else { low[(x / multiple) as usize] };
            high[k as usize] -= survivors - smaller;
        }
        for k in (prime * prime..=root).rev() {
            low[k as usize] -= low[(k / prime) as usize] - smaller;
        }
    }
    Ok(high[1])
}
