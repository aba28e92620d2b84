//! Sequences over the rounds j = 0, 1, ... of a loop: sums of terms `c * j^k * r^j`, with positive ratios r.

use std::collections::BTreeMap;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use crate::summaries::int::Int;
use crate::summaries::vast::{Monomial, Product, Sum, factorise};

/// A positive fraction, with the exponents of its primes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ratio {
    value: RBig,
    powers: Vec<(u64, i64)>,
}

/// The coefficient for each ratio and degree. None is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sequence(BTreeMap<(Ratio, u32), Sum>);

/// One value of j, with the powers that were made for it, so that all results share them.
pub struct Point {
    round: Sum,
    written_round: Option<IBig>,
    written_bits: usize,
    products: FxHashMap<(Monomial, Ratio), Product>,
}

impl Ratio {
    const ONE: Ratio = Ratio { value: RBig::ONE, powers: Vec::new() };

    /// `None` if it is not positive, or is hard to factor.
    pub fn new(value: RBig) -> Option<Ratio> {
        let top = factorise(&Some(value.numerator()).filter(|top| **top > IBig::ZERO)?.unsigned_abs())?;
        let bottom =
            factorise(value.denominator())?.into_iter().map(|(prime, times)| (prime, -(times as i64)));
        let mut powers: Vec<_> =
            top.into_iter().map(|(prime, times)| (prime, times as i64)).chain(bottom).collect();
        powers.sort_unstable();
        Some(Ratio { value, powers })
    }

    fn times(&self, other: &Ratio) -> Ratio {
        let mut powers = BTreeMap::from_iter(self.powers.iter().copied());
        other.powers.iter().for_each(|&(prime, times)| *powers.entry(prime).or_default() += times);
        Ratio {
            value: &self.value * &other.value,
            powers: powers.into_iter().filter(|power| power.1 != 0).collect(),
        }
    }
}

impl From<Sum> for Sequence {
    fn from(constant: Sum) -> Sequence {
        Sequence::term(Ratio::ONE, 0, constant)
    }
}

impl From<&Int> for Sequence {
    fn from(constant: &Int) -> Sequence {
        constant.sum().into_owned().into()
    }
}

impl Sequence {
    pub fn term(ratio: Ratio, degree: u32, coefficient: Sum) -> Sequence {
        Sequence(BTreeMap::from_iter((!coefficient.is_empty()).then_some(((ratio, degree), coefficient))))
    }

    /// Whether the form shows that this is always 0.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_zero(&self) -> bool {
        self.0.values().all(|coefficient| coefficient.sign().is_eq())
    }

    pub fn terms(&self) -> usize {
        self.0.values().map(|coefficient| coefficient.parts().count()).sum()
    }

    pub fn is_geometric(&self) -> bool {
        self.0.keys().any(|key| !key.0.value.is_one())
    }

    /// The value, if it is the same in all rounds.
    pub fn as_constant(&self) -> Option<Sum> {
        self.0.keys().all(|key| key.0.value.is_one() && key.1 == 0).then(|| self.start())
    }

    fn add_term(&mut self, key: &(Ratio, u32), coefficient: &Sum, factor: &RBig) {
        let known = match self.0.get_mut(key) {
            Some(known) => known,
            None => self.0.entry(key.clone()).or_default(),
        };
        known.add_multiple(coefficient, factor);
        if known.is_empty() {
            self.0.remove(key);
        }
    }

    pub fn add_multiple(&mut self, other: &Sequence, factor: &RBig) {
        other.0.iter().for_each(|(key, coefficient)| self.add_term(key, coefficient, factor));
    }

    pub fn plus(mut self, other: &Sequence) -> Sequence {
        self.add_multiple(other, &RBig::ONE);
        self
    }

    pub fn minus(mut self, other: &Sequence) -> Sequence {
        self.add_multiple(other, &RBig::NEG_ONE);
        self
    }

    pub fn multiple(&self, factor: &RBig) -> Sequence {
        let mut multiple = Sequence::default();
        multiple.add_multiple(self, factor);
        multiple
    }

    pub fn times(&self, other: &Sequence) -> Sequence {
        let mut product = Sequence::default();
        for (left, left_coefficient) in &self.0 {
            for (right, right_coefficient) in &other.0 {
                let key = (left.0.times(&right.0), left.1 + right.1);
                product.add_term(&key, &left_coefficient.times(right_coefficient), &RBig::ONE);
            }
        }
        product
    }

    /// The value at 0.
    pub fn start(&self) -> Sum {
        let mut start = Sum::default();
        self.0.iter().filter(|term| term.0.1 == 0).for_each(|term| start.add_multiple(term.1, &RBig::ONE));
        start
    }

    /// What has been added since round 0.
    pub fn deviation(mut self) -> Sequence {
        self.add_term(&(Ratio::ONE, 0), &self.start(), &RBig::NEG_ONE);
        self
    }

    /// The value `shift` rounds later.
    pub fn shifted(&self, shift: isize) -> Sequence {
        let mut shifted = Sequence::default();
        for ((ratio, degree), coefficient) in &self.0 {
            // The binomial theorem, from the highest power of j down.
            let mut factor = ratio.value.pow(shift);
            for power in (0..=*degree).rev() {
                shifted.add_term(&(ratio.clone(), power), coefficient, &factor);
                factor = factor * (IBig::from(shift) * power) / IBig::from(degree - power + 1);
            }
        }
        shifted
    }

    /// What the next round adds.
    pub fn difference(&self) -> Sequence {
        self.shifted(1).minus(self)
    }

    /// The sum of the values at 0, 1, ..., j - 1.
    pub fn summed(&self) -> Sequence {
        let (mut sum, mut rest) = (Sequence::default(), self.clone());
        while let Some(((ratio, degree), coefficient)) = rest.0.last_key_value() {
            // This has the last term of the rest in its difference, and otherwise only lower ones.
            let (degree, divisor) = match ratio.value.is_one() {
                true => (degree + 1, RBig::from(degree + 1)),
                false => (*degree, &ratio.value - RBig::ONE),
            };
            let term = Sequence::term(ratio.clone(), degree, coefficient.multiple(&(RBig::ONE / divisor)));
            (sum, rest) = (sum.plus(&term), rest.minus(&term.difference()));
        }
        sum.deviation()
    }

    /// Whether this is shown never to be negative.
    ///
    /// It is not if it starts so and if `f(j + 1) - r f(j)` never is. With its own least r, that has a term fewer.
    pub fn is_always_natural(&self) -> bool {
        let mut rest = self.clone();
        while let Some((least, _)) = rest.0.keys().next() {
            if rest.start().sign().is_lt() {
                return false;
            }
            let mut next = rest.shifted(1);
            next.add_multiple(&rest, &-&least.value);
            rest = next;
        }
        true
    }

    /// For a sequence that is whole at 0: in how many rounds it is shown to be. `None` stands for all.
    pub fn whole_rounds(&self) -> Option<IBig> {
        let difference = self.difference();
        if !difference.0.values().all(Sum::is_plainly_whole) {
            return Some(IBig::ONE);
        }
        let limits = difference.0.iter().flat_map(|((ratio, _), coefficient)| {
            let divisors = ratio.powers.iter().filter(|power| power.1 < 0);
            divisors.filter_map(|&(prime, times)| Some(coefficient.valuation(prime)? / -times + 2))
        });
        limits.min()
    }

    /// If there is a ratio, the round must be written, and not far beyond [`Sequence::whole_rounds`].
    pub fn at(&self, point: &mut Point) -> Sum {
        let mut value = Sum::default();
        for ((ratio, degree), coefficient) in &self.0 {
            let mut term = Sum::default();
            if ratio.value.is_one() {
                term = coefficient.clone();
            } else {
                coefficient
                    .parts()
                    .for_each(|(monomial, own)| term.add_product(own, point.product(monomial, ratio)));
            }
            value.add_multiple(&(0..*degree).fold(term, |term, _| term.times(&point.round)), &RBig::ONE);
        }
        value
    }
}

impl Point {
    pub fn new(round: &Int, written_bits: usize) -> Point {
        let written_round = round.is_written().then(|| round.wide().into_owned());
        Point { round: round.sum().into_owned(), written_round, written_bits, products: FxHashMap::default() }
    }

    fn product(&mut self, monomial: &Monomial, ratio: &Ratio) -> &Product {
        self.products.entry((monomial.clone(), ratio.clone())).or_insert_with(|| {
            let round = self.written_round.as_ref().expect("an exponent is written");
            let powers: Vec<_> = ratio.powers.iter().map(|&(prime, times)| (prime, round * times)).collect();
            monomial.times_powers(&powers, self.written_bits)
        })
    }
}
