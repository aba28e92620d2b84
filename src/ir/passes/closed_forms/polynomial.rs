//! Polynomials with rational coefficients. All that the analysis makes are whole at whole numbers.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Add, Mul, Sub};

use dashu_ratio::RBig;
use smallvec::{SmallVec, smallvec};

/// Stands for a natural number.
pub type Symbol = u32;
/// In order, each as often as its exponent.
pub type Monomial = SmallVec<[Symbol; 4]>;
pub type Values = BTreeMap<Symbol, Polynomial>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(BTreeMap<Monomial, RBig>);

impl Polynomial {
    pub fn constant(value: impl Into<RBig>) -> Polynomial {
        Polynomial::from_iter([(Monomial::new(), value.into())])
    }

    pub fn symbol(symbol: Symbol) -> Polynomial {
        Polynomial::from_iter([(smallvec![symbol], RBig::ONE)])
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &RBig)> {
        self.0.iter()
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.0.keys().flatten().copied()
    }

    pub fn mentions(&self, symbol: Symbol) -> bool {
        self.symbols().any(|other| other == symbol)
    }

    pub fn degree(&self) -> usize {
        self.0.keys().map(Monomial::len).max().unwrap_or(0)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_constant(&self) -> Option<RBig> {
        (self.degree() == 0).then(|| self.0.values().next().cloned().unwrap_or_default())
    }

    pub fn plus(&self, amount: i32) -> Polynomial {
        self + &Polynomial::constant(amount)
    }

    /// What is at least 0 just where this is not.
    pub fn opposite(&self) -> Polynomial {
        &Polynomial::constant(-1) - self
    }

    /// Whether its coefficients alone show that it is at least 0. A whole number above -1 is.
    pub fn is_plainly_natural(&self) -> bool {
        self.terms()
            .all(|(monomial, factor)| *factor > if monomial.is_empty() { RBig::NEG_ONE } else { RBig::ZERO })
    }

    /// The coefficient of each power of `symbol`, from the 0th up.
    fn by_powers_of(&self, symbol: Symbol) -> Vec<Polynomial> {
        let mut coefficients = vec![Polynomial::default()];
        for (monomial, factor) in self.terms() {
            let rest: Monomial = monomial.iter().copied().filter(|&other| other != symbol).collect();
            let power = monomial.len() - rest.len();
            coefficients.resize(coefficients.len().max(power + 1), Polynomial::default());
            coefficients[power].add_term(rest, factor.clone());
        }
        coefficients
    }

    pub fn with(&self, symbol: Symbol, value: &Polynomial) -> Polynomial {
        if !self.mentions(symbol) {
            return self.clone();
        }
        let coefficients = self.by_powers_of(symbol).into_iter().rev();
        coefficients.fold(Polynomial::default(), |higher, next| &(&higher * value) + &next)
    }

    /// Puts in all of `values` at once. `admit` sees the size of each product first, and may refuse it.
    pub fn at(&self, values: &Values, admit: impl Fn(usize) -> Option<()>) -> Option<Polynomial> {
        let mut sum = Polynomial::default();
        for (monomial, factor) in self.terms() {
            let mut product = Polynomial::constant(factor.clone());
            for symbol in monomial {
                let value = values.get(symbol)?;
                admit(product.0.len() * value.0.len())?;
                product = &product * value;
            }
            product.0.into_iter().for_each(|(monomial, factor)| sum.add_term(monomial, factor));
        }
        Some(sum)
    }

    /// The sum of its values as `symbol` goes from 0 to just below `symbol`, by Newton's differences.
    pub fn summed_over(&self, symbol: Symbol) -> Polynomial {
        let count = Polynomial::symbol(symbol);
        let (mut sum, mut difference, mut binomial) = (Polynomial::default(), self.clone(), count.clone());
        let mut order = 1;
        while !difference.is_zero() {
            sum = &sum + &(&difference.with(symbol, &Polynomial::default()) * &binomial);
            difference = &difference.with(symbol, &count.plus(1)) - &difference;
            let share = Polynomial::constant(RBig::ONE / RBig::from(order + 1));
            binomial = &(&binomial * &count.plus(-order)) * &share;
            order += 1;
        }
        sum
    }

    fn add_term(&mut self, monomial: Monomial, factor: RBig) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if factor.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(factor)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += factor;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }
}

impl FromIterator<(Monomial, RBig)> for Polynomial {
    fn from_iter<I: IntoIterator<Item = (Monomial, RBig)>>(terms: I) -> Polynomial {
        let mut sum = Polynomial::default();
        terms.into_iter().for_each(|(monomial, factor)| sum.add_term(monomial, factor));
        sum
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: &Polynomial) -> Polynomial {
        let mut sum = self.clone();
        other.terms().for_each(|(monomial, factor)| sum.add_term(monomial.clone(), factor.clone()));
        sum
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: &Polynomial) -> Polynomial {
        let mut difference = self.clone();
        other.terms().for_each(|(monomial, factor)| difference.add_term(monomial.clone(), -factor));
        difference
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: &Polynomial) -> Polynomial {
        let pairs = self.terms().flat_map(|left| other.terms().map(move |right| (left, right)));
        pairs.map(product_of_terms).collect()
    }
}

fn product_of_terms((left, right): ((&Monomial, &RBig), (&Monomial, &RBig))) -> (Monomial, RBig) {
    let mut monomial: Monomial = left.0.iter().chain(right.0).copied().collect();
    monomial.sort_unstable();
    (monomial, left.1 * right.1)
}
