//! Sums of rational multiples of monomials. One number has many such forms.

use std::hash::BuildHasher;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bits_of;
use super::monomial::{Monomial, Product};

/// Roughly the memory of a term with short coefficients.
const TERM_BYTES: usize = 100;

/// Equal sums have the same form. [`Sum::sign`] compares values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    /// No coefficient is 0, and no monomial is 1.
    pub(super) terms: FxHashMap<Monomial, RBig>,
    pub(super) constant: RBig,
}

impl From<RBig> for Sum {
    fn from(constant: RBig) -> Sum {
        Sum { terms: FxHashMap::default(), constant }
    }
}

impl Sum {
    /// With the constant, unless it is 0.
    pub fn parts(&self) -> impl Iterator<Item = (&Monomial, &RBig)> {
        let constant = (!self.constant.is_zero()).then(|| (Monomial::one(), &self.constant));
        self.terms.iter().chain(constant)
    }

    /// Whether the form shows that this is 0.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    pub(super) fn add_term(&mut self, monomial: &Monomial, coefficient: RBig) {
        if monomial.factors().is_empty() {
            add_fraction(&mut self.constant, coefficient);
        } else if let Some(known) = self.terms.get_mut(monomial) {
            add_fraction(known, coefficient);
            if known.is_zero() {
                self.terms.remove(monomial);
            }
        } else if !coefficient.is_zero() {
            self.terms.insert(monomial.clone(), coefficient);
        }
    }

    pub fn add_product(&mut self, coefficient: &RBig, Product { monomial, top, bottom }: &Product) {
        self.add_term(monomial, coefficient * top / bottom);
    }

    pub fn add_multiple(&mut self, other: &Sum, factor: &RBig) {
        for (monomial, coefficient) in other.parts() {
            self.add_term(monomial, if factor.is_one() { coefficient.clone() } else { coefficient * factor });
        }
    }

    pub fn multiple(&self, factor: &RBig) -> Sum {
        let mut multiple = Sum::default();
        multiple.add_multiple(self, factor);
        multiple
    }

    pub fn times(&self, other: &Sum) -> Sum {
        let mut product = Sum::default();
        for (left, left_coefficient) in self.parts() {
            for (right, right_coefficient) in other.parts() {
                product.add_term(&left.times(right), left_coefficient * right_coefficient);
            }
        }
        product
    }

    /// `self / other`, if their forms show it to be a fraction.
    pub fn proportion(&self, other: &Sum) -> Option<RBig> {
        let (monomial, coefficient) = other.parts().next()?;
        let own = if monomial.factors().is_empty() { &self.constant } else { self.terms.get(monomial)? };
        Some(own / coefficient).filter(|ratio| other.multiple(ratio) == *self)
    }

    /// Whether each term is whole.
    pub fn is_plainly_whole(&self) -> bool {
        self.parts().all(|(monomial, coefficient)| {
            let (mut rest, mut factors) = (coefficient.denominator().clone(), monomial.factors().iter());
            while !rest.is_one() {
                let Some(factor) = factors.find(|factor| &rest % factor.prime == 0) else { return false };
                if UBig::from(rest.remove(&factor.prime.into()).unwrap_or(0)) > factor.exponent {
                    return false;
                }
            }
            true
        })
    }

    /// The exponent of the highest power of `prime` that divides each term. `None` if there is no term.
    pub fn valuation(&self, prime: u64) -> Option<IBig> {
        self.parts().map(|(monomial, coefficient)| valuation(monomial, coefficient, prime)).min()
    }

    pub(super) fn exponent_bits(&self) -> usize {
        self.terms.keys().map(Monomial::exponent_bits).max().unwrap_or(0)
    }

    /// Monomials are shared, and are left out.
    pub(super) fn bytes(&self) -> usize {
        let bits = self.parts().map(|(_, coefficient)| bits_of(coefficient));
        bits.map(|(top, bottom)| TERM_BYTES + (top + bottom) / 8).sum()
    }

    pub(super) fn digest(&self) -> u64 {
        self.parts().fold(0, |digest, part| digest ^ FxBuildHasher.hash_one(part))
    }
}

/// Adding a whole number needs no greatest common divisor.
fn add_fraction(total: &mut RBig, other: RBig) {
    let known = std::mem::take(total);
    *total = if other.is_int() { known + other.into_parts().0 } else { known + other };
}

/// Whether a term's valuation is at least `times`. That is far quicker to tell than the valuation of a long coefficient.
pub fn is_divisible(monomial: &Monomial, coefficient: &RBig, prime: u64, times: usize) -> bool {
    let (own, bottom) = (monomial.exponent(prime), coefficient.denominator());
    let power = |exponent: UBig| UBig::from(prime).pow(exponent.try_into().expect("the exponent is short"));
    match *own < UBig::from(times) {
        true => (coefficient.numerator().unsigned_abs() % power(UBig::from(times) - own)).is_zero(),
        false if bottom % prime != 0 || own - times >= UBig::from(bits_of(coefficient).1) => true,
        false => !(bottom % power(own - times + 1u8)).is_zero(),
    }
}

fn valuation(monomial: &Monomial, coefficient: &RBig, prime: u64) -> IBig {
    let exponent = |mut part: UBig| part.remove(&prime.into()).unwrap_or(0);
    IBig::from(monomial.exponent(prime) + exponent(coefficient.numerator().unsigned_abs()))
        - exponent(coefficient.denominator().clone())
}
