//! A sum as a numeric form, whose length grows with the number of its terms and not with its square.

use std::cmp::Reverse;

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::monomial::Monomial;
use super::sum::Sum;

/// A monomial of more factors gets a name, and so does a longer common denominator.
const MOST_UNNAMED_FACTORS: usize = 3;
const MOST_UNNAMED_WORDS: usize = 1;
/// A monomial is written by way of the first, or of one of these many just before it.
const NEIGHBOURS: usize = 4;
/// Longer sums and products are put in brackets, so that the form is never deep.
const LONGEST_CHAIN: usize = 32;

/// The sum must be a natural number.
pub fn formula(sum: &Sum) -> String {
    let mut parts: Vec<_> = sum.parts().collect();
    parts.sort_by_cached_key(|(monomial, _)| {
        let primes = monomial.factors().iter().take(MOST_UNNAMED_FACTORS).map(|factor| factor.prime);
        (Reverse((monomial.factors().len(), monomial.most_bits())), primes.collect::<Vec<_>>())
    });
    let mut common = UBig::ONE;
    for (_, coefficient) in &parts {
        common *= coefficient.denominator() / coefficient.denominator().gcd(&common);
    }
    let is_named = common.as_words().len() > MOST_UNNAMED_WORDS;
    let mut names = Vec::from_iter(is_named.then(|| format!("d = {common}")));
    let (mut added, mut subtracted) = (Vec::new(), Vec::new());
    for (index, &(monomial, coefficient)) in parts.iter().enumerate() {
        let (top, bottom) = (coefficient.numerator().unsigned_abs(), coefficient.denominator());
        let mut factors = if is_named { vec![format!("(d/{bottom})")] } else { Vec::new() };
        let mut top = if is_named { top } else { top * (&common / bottom) };
        if monomial.factors().len() > MOST_UNNAMED_FACTORS {
            let earlier = (index.saturating_sub(NEIGHBOURS)..index).chain(0..index.min(1));
            let ways = earlier.map(|other| (Some(other), monomial.over(parts[other].0)));
            let shortest =
                ways.min_by_key(|way| way.1.len()).filter(|way| way.1.len() < monomial.factors().len());
            let (base, powers) = shortest.unwrap_or_else(|| (None, monomial.over(Monomial::one())));
            names.push(format!("m{index} = {}", product(base.map(|base| format!("m{base}")), &powers)));
            factors.push(format!("m{index}"));
        } else if !monomial.factors().is_empty() {
            let mut powers = monomial.over(Monomial::one());
            powers
                .iter_mut()
                .for_each(|(prime, exponent)| *exponent += top.remove(&(*prime).into()).unwrap_or(0));
            factors.push(product(None, &powers));
        }
        if factors.is_empty() || !top.is_one() {
            factors.insert(0, top.to_string());
        }
        if coefficient.sign() == Sign::Negative { &mut subtracted } else { &mut added }
            .push(factors.join("*"));
    }
    let mut text = if added.is_empty() { "0".to_owned() } else { chain(added, " + ") };
    match &subtracted[..] {
        [] => {}
        [one] => text += &format!(" - {one}"),
        _ => text += &format!(" - ({})", chain(subtracted, " + ")),
    }
    if !common.is_one() {
        text = format!("({text})/{}", if is_named { "d".to_owned() } else { common.to_string() });
    }
    if names.is_empty() { text } else { format!("let {} in {text}", names.join(", ")) }
}

fn product(base: Option<String>, powers: &[(u64, IBig)]) -> String {
    let with_sign = |sign: Sign| {
        let powers = powers.iter().filter(move |power| power.1.sign() == sign);
        powers.map(|(prime, exponent)| format!("{prime}^{}", exponent.unsigned_abs()))
    };
    let top = chain(base.into_iter().chain(with_sign(Sign::Positive)).collect(), "*");
    match Vec::from_iter(with_sign(Sign::Negative)) {
        bottom if bottom.is_empty() => top,
        bottom => format!("{top}/({})", chain(bottom, "*")),
    }
}

fn chain(mut operands: Vec<String>, operator: &str) -> String {
    while operands.len() > LONGEST_CHAIN {
        operands =
            operands.chunks(LONGEST_CHAIN).map(|chunk| format!("({})", chunk.join(operator))).collect();
    }
    operands.join(operator)
}
