use std::time::Duration;

use pretty_assertions::assert_eq;

use super::*;
use crate::machine::limits::Limits;

const FOREVER: [u128; 2] = [21, 46];
const COPY_LOOP: [u128; 3] = [45, 2, 46];

fn n(number: u128) -> UBig {
    number.into()
}

fn unlimited() -> Watch {
    Watch::start(&Limits::default())
}

fn program(instructions: &[u128]) -> UBig {
    godel(&instructions.iter().copied().map(n).collect::<Vec<_>>(), &unlimited()).unwrap() - 1u8
}

#[test]
fn the_sieve_the_test_and_the_count_agree_with_trial_division() {
    let watch = unlimited();
    let by_trial =
        |number: &u64| *number > 1 && (2..=number.isqrt()).all(|divisor| !number.is_multiple_of(divisor));
    let expected: Vec<u64> = (0..200_000).filter(by_trial).collect();
    assert!(primes().take(expected.len()).eq(expected.iter().copied()));
    assert!(
        (0..200_000u64).filter(|&number| prime(&number.into(), &watch).unwrap()).eq(expected.iter().copied())
    );
    for (index, &prime) in (1u64..).zip(&expected).step_by(31) {
        assert_eq!(nth_prime(&index.into(), &watch), Ok(prime.into()));
        assert_eq!(length(&(prime * 2).into(), &watch), Ok(index.into()));
        assert_eq!(at(&prime.into(), &index.into(), &watch), Ok(n(1)));
    }
}

#[test]
fn far_primes() {
    let watch = unlimited();
    assert_eq!(nth_prime(&n(0), &watch), Ok(n(0)));
    assert_eq!(nth_prime(&n(1_000_000), &watch), Ok(n(15_485_863)));
    assert_eq!(nth_prime(&n(1_000_000_000), &watch), Ok(n(22_801_763_489)));
    assert_eq!(length(&n(1_000_000_007), &watch), Ok(n(50_847_535)));
    assert!(matches!(nth_prime(&n(1 << 70), &watch), Err(Limit::Size(_))));
}

#[test]
fn large_primes_and_strong_pseudoprimes() {
    let is_prime = |number: UBig| prime(&number, &unlimited()).unwrap();
    // A composite 2^p - 1 passes the strong test to base 2, so only Lucas's test can refuse it.
    let mersenne: Vec<_> = (2..700usize).filter(|&exponent| is_prime((n(1) << exponent) - 1u8)).collect();
    assert_eq!(mersenne, [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]);
    let above_a_word: Vec<_> = (0..100).filter(|offset| is_prime(n((1 << 64) + offset))).collect();
    assert_eq!(above_a_word, [13, 37, 51, 81, 93]);
    for composite in [3_215_031_751, 3_825_123_056_546_413_051, 318_665_857_834_031_151_167_461] {
        assert!(!is_prime(n(composite)));
    }
}

#[test]
fn pairs_are_numbered_one_to_one() {
    let watch = unlimited();
    assert_eq!(pair(&n(1), &n(5), &watch), Ok(n(21)));
    for z in (0..300).map(n).chain([n(u128::MAX), n(7).pow(99)]) {
        assert_eq!(pair(&left(&z, &watch).unwrap(), &right(&z, &watch).unwrap(), &watch), Ok(z));
    }
}

#[test]
fn sequences_are_read_back() {
    let watch = unlimited();
    let items = [1000, 0, 1, 255, 256, 0, 77].map(n);
    let number = godel(&items, &watch).unwrap();
    for (index, item) in (1..).zip(&items) {
        assert_eq!(at(&number, &n(index), &watch).as_ref(), Ok(item));
    }
    assert_eq!([0, 8, 1 << 20].map(|index| at(&number, &n(index), &watch).unwrap()), [0, 0, 0].map(n));
    assert_eq!(at(&n(0), &n(2), &watch), Ok(n(0)));
    assert_eq!([number, n(0), n(1), n(20)].map(|x| length(&x, &watch).unwrap()), [7, 0, 0, 3].map(n));
    assert_eq!(instruction_numbers(&n(199), &watch), Ok(vec![3, 0, 2]));
    assert_eq!(instruction_numbers(&n(0), &watch), Ok(vec![]));
}

#[test]
fn what_is_out_of_reach_is_refused() {
    let watch = unlimited();
    assert_eq!(pair(&n(1 << 28), &n(0), &watch), Err(Limit::NumberSize));
    assert_eq!(godel(&[n(0), n(1 << 28)], &watch), Err(Limit::NumberSize));
    assert_eq!(godel(&[n(10).pow(400)], &watch), Err(Limit::NumberSize));
    for prime in [(n(1) << 4423) - 1u8, n(1_000_000_007), n((1 << 61) - 1)] {
        assert!(matches!(instruction_numbers(&(prime - 1u8), &watch), Err(Limit::Size(_))));
    }
    let late = Watch::start(&Limits { timeout: Some(Duration::ZERO), ..Limits::default() });
    assert_eq!(prime(&((n(1) << 86_243) - 1u8), &late), Err(Limit::Time(Duration::ZERO)));
}

#[test]
fn programs_run_by_number() {
    let watch = unlimited();
    let x = [n(10).pow(30)];
    assert_eq!(phi(&x, &program(&COPY_LOOP), &watch), Ok(Some(x[0].clone())));
    assert_eq!(phi(&x, &program(&FOREVER), &watch), Ok(None));
    assert_eq!(phi(&[], &n(199), &watch), Ok(Some(n(1))));
    assert_eq!(phi(&[], &n(4 * 1_000_000_007 - 1), &watch), Ok(Some(n(1))));
    assert_eq!(stp(&x, &program(&COPY_LOOP), &(&x[0] * 3u8), &watch), Ok(true));
    assert_eq!(stp(&x, &program(&COPY_LOOP), &(&x[0] * 3u8 - 1u8), &watch), Ok(false));
    assert_eq!(stp(&x, &program(&FOREVER), &x[0], &watch), Ok(false));
    assert_eq!(stp(&x, &n(0), &n(0), &watch), Ok(true));
}

#[test]
fn snapshots_follow_the_computation() {
    let watch = unlimited();
    let snapshot = |instruction, state| pair(&n(instruction), &n(state), &watch);
    let copying = |t| snap(&[n(2), n(1)], &program(&COPY_LOOP), &n(t), &watch);
    assert_eq!(copying(0), snapshot(1, 9 * 7));
    assert_eq!(copying(2), snapshot(3, 2 * 3 * 7));
    assert_eq!(copying(6), snapshot(4, 4 * 7));
    assert_eq!(copying(1 << 100), snapshot(4, 4 * 7));
    assert_eq!(snap(&[], &program(&FOREVER), &n(101), &watch), snapshot(2, 3u128.pow(51)));
    assert_eq!(snap(&[], &program(&FOREVER), &n(1 << 100), &watch), Err(Limit::NumberSize));
}
