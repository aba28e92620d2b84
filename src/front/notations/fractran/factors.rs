//! Writes the parts of the fractions as products of powers of a few bases, no two of which share a factor.
//!
//! Small bases are primes. A large one need not be: it divides a state as often as its own register says, as long
//! as it shares no factor with another base. So nothing hard is ever factored.

use std::collections::BTreeSet;

use dashu_int::ops::{DivRem, Gcd};
use murec_runtime::UBig;
use murec_runtime::machine::place::Span;
use rustc_hash::FxHashMap;

use crate::front::notations::Read;
use crate::front::source::Diagnostic;

/// Primes below this are found by trial.
const TRIED: u32 = 1 << 16;
/// How many divisions of one machine word the factoring may take.
const EFFORT: usize = 50_000_000;

pub struct Basis {
    /// In rising order.
    pub bases: Vec<UBig>,
    /// For each part, the positions of its bases and their exponents.
    factors: FxHashMap<UBig, Vec<(usize, i64)>>,
}

struct Effort {
    left: usize,
    span: Span,
}

impl Basis {
    pub fn of<'a>(parts: impl Iterator<Item = (&'a UBig, Span)>) -> Read<Basis> {
        let mut seen = BTreeSet::new();
        let parts: Vec<_> = parts.filter(|(part, _)| seen.insert(*part)).collect();
        let mut effort = Effort { left: EFFORT, span: Span::default() };
        let (mut primes, mut large) = (BTreeSet::new(), Vec::new());
        for &(part, span) in &parts {
            effort.span = span;
            let rest = divide_by_small(part.clone(), &mut primes, &mut effort)?;
            refine(&mut large, rest, &mut effort)?;
        }
        let bases: Vec<UBig> = primes.into_iter().chain(large).collect::<BTreeSet<_>>().into_iter().collect();
        let mut factors = FxHashMap::default();
        for (part, span) in parts {
            effort.span = span;
            let (mut rest, mut found) = (part.clone(), Vec::new());
            for (position, base) in bases.iter().enumerate() {
                match effort.divide_out(&mut rest, base)? {
                    0 if rest.is_one() => break,
                    0 => {}
                    times => found.push((position, times)),
                }
            }
            factors.insert(part.clone(), found);
        }
        Ok(Basis { bases, factors })
    }

    pub fn factors(&self, part: &UBig) -> &[(usize, i64)] {
        &self.factors[part]
    }
}

/// What is left of `number` without the small primes, which go into `primes`.
fn divide_by_small(mut number: UBig, primes: &mut BTreeSet<UBig>, effort: &mut Effort) -> Read<UBig> {
    for trial in std::iter::once(2).chain((3..TRIED).step_by(2)).map(UBig::from) {
        if trial.sqr() > number {
            break;
        }
        if effort.divide_out(&mut number, &trial)? > 0 {
            primes.insert(trial);
        }
    }
    if number < UBig::from(TRIED) && !number.is_one() {
        primes.insert(std::mem::replace(&mut number, UBig::ONE));
    }
    Ok(number)
}

/// Splits `bases` and `number` until no two share a factor, and adds what is new.
fn refine(bases: &mut Vec<UBig>, number: UBig, effort: &mut Effort) -> Read<()> {
    let mut pending = vec![number];
    'pending: while let Some(number) = pending.pop() {
        if number.is_one() {
            continue;
        }
        for position in 0..bases.len() {
            effort.spend(&number, &bases[position], 16)?;
            let common = (&number).gcd(&bases[position]);
            if !common.is_one() {
                pending.extend([&number / &common, bases.swap_remove(position) / &common, common]);
                continue 'pending;
            }
        }
        bases.push(number);
    }
    Ok(())
}

impl Effort {
    /// Divides `number` by `base` as often as it can, and tells how often.
    fn divide_out(&mut self, number: &mut UBig, base: &UBig) -> Read<i64> {
        let mut times = 0;
        loop {
            self.spend(number, base, 1)?;
            let (quotient, remainder) = (&*number).div_rem(base);
            if !remainder.is_zero() {
                return Ok(times);
            }
            (*number, times) = (quotient, times + 1);
        }
    }

    fn spend(&mut self, one: &UBig, other: &UBig, divisions: usize) -> Read<()> {
        let work = one.as_words().len().saturating_mul(other.as_words().len()).saturating_mul(divisions);
        self.left = self.left.checked_sub(work).ok_or_else(|| {
            let error = Diagnostic::error(self.span, "this program's numbers pass the limit on factoring");
            error.help("write large numbers as products of powers").at_limit()
        })?;
        Ok(())
    }
}
