//! Polynomials with rational coefficients, over [`Atom`]s.
//!
//! The counter's polynomials are over numbered symbols alone. Here a factor may be a quotient or a power of other
//! polynomials, and substitution must reach into it.

use std::iter::{Product, Sum};
use std::ops::{Add, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};

use super::atom::{Atom, MAX_BITS};

/// The most factors in all the terms of a polynomial that is computed with, and in one of them.
const MAX_FACTORS: usize = 400;
pub const MAX_DEGREE: usize = 12;

/// A product of atoms, in order and with repetitions.
pub type Monomial = SmallVec<[Atom; 2]>;

/// The terms are in order, so the constant comes first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(Vec<(Monomial, RBig)>);

impl Polynomial {
    pub const ZERO: Polynomial = Polynomial(Vec::new());

    pub fn constant(number: impl Into<RBig>) -> Polynomial {
        Polynomial::term(Monomial::new(), number.into())
    }

    pub fn term(monomial: Monomial, coefficient: RBig) -> Polynomial {
        Polynomial(if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, RBig)>) -> Polynomial {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by(|left, right| left.0.cmp(&right.0));
        terms.dedup_by(|later, kept| {
            let alike = later.0 == kept.0;
            if alike {
                kept.1 += &later.1;
            }
            alike
        });
        terms.retain(|term| !term.1.is_zero());
        Polynomial(terms)
    }

    pub fn terms(&self) -> &[(Monomial, RBig)] {
        &self.0
    }

    /// All terms but the constant.
    pub fn varying_terms(&self) -> &[(Monomial, RBig)] {
        &self.0[usize::from(self.0.first().is_some_and(|term| term.0.is_empty()))..]
    }

    pub fn constant_term(&self) -> RBig {
        self.0.first().filter(|term| term.0.is_empty()).map_or(RBig::ZERO, |term| term.1.clone())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<RBig> {
        self.varying_terms().is_empty().then(|| self.constant_term())
    }

    pub fn as_integer(&self) -> Option<IBig> {
        self.as_constant().filter(RBig::is_int).map(|constant| constant.into_parts().0)
    }

    /// The least number that makes all coefficients whole.
    pub fn denominator(&self) -> UBig {
        let fractions = self.0.iter().filter(|term| !term.1.is_int()).map(|term| term.1.denominator());
        fractions.fold(UBig::ONE, |common, next| &common / (&common).gcd(next) * next)
    }

    /// The polynomial times its denominator.
    pub fn numerator(&self) -> Polynomial {
        if self.is_whole() { self.clone() } else { self.scaled(&self.denominator().into()) }
    }

    /// The greatest common divisor of `start` and the numerators of the terms that vary.
    pub fn common_factor(&self, start: UBig) -> UBig {
        self.varying_terms().iter().fold(start, |common, term| common.gcd(term.1.numerator().unsigned_abs()))
    }

    pub fn is_whole(&self) -> bool {
        self.0.iter().all(|term| term.1.is_int())
    }

    /// Whether its coefficients are natural numbers, so that its values are.
    pub fn is_plain(&self) -> bool {
        self.0.iter().all(|term| term.1.is_int() && term.1 > RBig::ZERO)
    }

    pub fn is_too_large(&self) -> bool {
        let is_long = |(monomial, coefficient): &(Monomial, RBig)| {
            let bits = coefficient.numerator().bit_len().max(coefficient.denominator().bit_len());
            monomial.len() > MAX_DEGREE || bits > MAX_BITS
        };
        self.0.iter().any(is_long) || self.size() > MAX_FACTORS
    }

    /// The number of factors, with those inside atoms.
    pub fn size(&self) -> usize {
        self.factors().map(|atom| 1 + atom.operands().iter().map(Polynomial::size).sum::<usize>()).sum()
    }

    pub fn factors(&self) -> impl Iterator<Item = &Atom> {
        self.0.iter().flat_map(|term| &term.0)
    }

    /// Adds its atoms to a list without repetitions, each after those inside it.
    pub fn gather_atoms(&self, atoms: &mut Vec<Atom>) {
        for atom in self.factors() {
            if !atoms.contains(atom) {
                atom.operands().iter().for_each(|operand| operand.gather_atoms(atoms));
                atoms.push(atom.clone());
            }
        }
    }

    pub fn atoms(&self) -> Vec<Atom> {
        let mut atoms = Vec::new();
        self.gather_atoms(&mut atoms);
        atoms
    }

    pub fn mentions(&self, atom: &Atom) -> bool {
        self.factors().any(|factor| factor == atom || factor.encloses(atom))
    }

    /// The coefficients of the powers of `atom`, from the constant up, unless it is also inside another atom.
    pub fn coefficients(&self, atom: &Atom) -> Option<Vec<Polynomial>> {
        let mut powers = vec![Vec::new()];
        for (monomial, coefficient) in &self.0 {
            let rest: Monomial = monomial.iter().filter(|&other| other != atom).cloned().collect();
            if rest.iter().any(|other| other.encloses(atom)) {
                return None;
            }
            let power = monomial.len() - rest.len();
            powers.resize(powers.len().max(power + 1), Vec::new());
            powers[power].push((rest, coefficient.clone()));
        }
        Some(powers.into_iter().map(Polynomial::from_terms).collect())
    }

    /// `(a, b)` such that it is `a * atom + b`.
    pub fn linear_in(&self, atom: &Atom) -> Option<(Polynomial, Polynomial)> {
        let mut coefficients = self.coefficients(atom).filter(|all| all.len() <= 2)?.into_iter();
        let rest = coefficients.next()?;
        Some((coefficients.next().unwrap_or_default(), rest))
    }

    pub fn scaled(&self, factor: &RBig) -> Polynomial {
        let terms = self.0.iter().filter(|_| !factor.is_zero());
        Polynomial(terms.map(|(monomial, coefficient)| (monomial.clone(), coefficient * factor)).collect())
    }

    pub fn over(&self, divisor: impl Into<RBig>) -> Polynomial {
        self.scaled(&(RBig::ONE / divisor.into()))
    }

    pub fn plus(&self, number: impl Into<RBig>) -> Polynomial {
        self + &Polynomial::constant(number)
    }

    pub fn raised(&self, exponent: usize) -> Polynomial {
        std::iter::repeat_n(self.clone(), exponent).product()
    }

    /// Replaces the factors that have an image, but nothing inside a factor.
    pub fn replace_factors(&self, image: &dyn Fn(&Atom) -> Option<Polynomial>) -> Polynomial {
        let mut terms = Vec::new();
        for (monomial, coefficient) in &self.0 {
            let (mut kept, mut images) = (Monomial::new(), Vec::new());
            for atom in monomial {
                match image(atom) {
                    Some(image) => images.push(image),
                    None => kept.push(atom.clone()),
                }
            }
            let kept = Polynomial(vec![(kept, coefficient.clone())]);
            terms.extend(images.iter().fold(kept, |product, image| &product * image).0);
        }
        Polynomial::from_terms(terms)
    }

    /// Replaces the atoms that have an image, at any depth. The images must stand for natural numbers.
    pub fn substitute(&self, image: &dyn Fn(&Atom) -> Option<Polynomial>) -> Polynomial {
        self.replace_factors(&|atom| image(atom).or_else(|| atom.with(&|operand| operand.substitute(image))))
    }

    /// The polynomial where `atom` is `value`.
    pub fn at(&self, atom: &Atom, value: &Polynomial) -> Polynomial {
        if !self.mentions(atom) {
            return self.clone();
        }
        self.substitute(&|other| (other == atom).then(|| value.clone()))
    }

    /// The polynomial where `atom` is larger by 1.
    pub fn next(&self, atom: &Atom) -> Polynomial {
        self.at(atom, &Polynomial::from(atom).plus(1))
    }

    /// Its value, where the first symbols have these values, unless that is too large to compute.
    pub fn value(&self, point: &[UBig]) -> Option<RBig> {
        let image = |atom: &Atom| Some(Polynomial::constant(point.get(atom.symbol()?)?.clone()));
        self.substitute(&image).as_constant()
    }
}

impl From<&Atom> for Polynomial {
    fn from(atom: &Atom) -> Polynomial {
        Polynomial(vec![(smallvec![atom.clone()], RBig::ONE)])
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: &Polynomial) -> Polynomial {
        Polynomial::from_terms(self.0.iter().chain(&other.0).cloned())
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: &Polynomial) -> Polynomial {
        Polynomial::from_terms(self.0.iter().cloned().chain((-other).0))
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial(self.0.iter().map(|(monomial, coefficient)| (monomial.clone(), -coefficient)).collect())
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: &Polynomial) -> Polynomial {
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        Polynomial::from_terms(pairs.map(|(left, right)| (times(&left.0, &right.0), &left.1 * &right.1)))
    }
}

impl Sum for Polynomial {
    fn sum<I: Iterator<Item = Polynomial>>(parts: I) -> Polynomial {
        Polynomial::from_terms(parts.flat_map(|part| part.0))
    }
}

impl Product for Polynomial {
    fn product<I: Iterator<Item = Polynomial>>(factors: I) -> Polynomial {
        factors.fold(Polynomial::constant(1), |product, factor| &product * &factor)
    }
}

pub fn times(left: &[Atom], right: &[Atom]) -> Monomial {
    let mut product: Monomial = left.iter().chain(right).cloned().collect();
    product.sort_unstable();
    product
}
