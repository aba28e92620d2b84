//! Polynomials with rational coefficients, over symbols that stand for natural numbers.

use smallvec::{SmallVec, smallvec};

use super::budget::Budget;
use super::int::Int;

/// The work of making one term.
const TERM_WORK: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    /// A variable's value at the start.
    Variable(u32),
    /// A number that is no polynomial in the variables, such as a quotient.
    Parameter(u32),
    /// The number of rounds done.
    Rounds,
}

/// A product of symbols, in order and with repetitions.
pub type Monomial = SmallVec<[Symbol; 3]>;

/// The terms are in order, so the constant comes first, and the fraction is in its lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial {
    terms: Vec<(Monomial, Int)>,
    denominator: Int,
}

impl Default for Polynomial {
    fn default() -> Polynomial {
        Polynomial { terms: Vec::new(), denominator: Int::ONE }
    }
}

impl From<Symbol> for Polynomial {
    fn from(symbol: Symbol) -> Polynomial {
        // Most are about to get a constant.
        let mut terms = Vec::with_capacity(2);
        terms.push((smallvec![symbol], Int::ONE));
        Polynomial { terms, denominator: Int::ONE }
    }
}

impl From<Int> for Polynomial {
    fn from(constant: Int) -> Polynomial {
        Polynomial::default().plus_constant(&constant)
    }
}

impl std::iter::Sum for Polynomial {
    fn sum<I: Iterator<Item = Polynomial>>(parts: I) -> Polynomial {
        let mut sum = Polynomial::default();
        parts.for_each(|part| sum.append(part));
        Polynomial::new(sum.terms, sum.denominator)
    }
}

impl Polynomial {
    fn new(mut terms: Vec<(Monomial, Int)>, denominator: Int) -> Polynomial {
        terms.sort_by(|left, right| left.0.cmp(&right.0));
        terms.dedup_by(|later, kept| {
            let alike = later.0 == kept.0;
            if alike {
                kept.1 += &later.1;
            }
            alike
        });
        terms.retain(|term| !term.1.is_zero());
        if denominator == Int::ONE {
            return Polynomial { terms, denominator };
        }
        let common = terms.iter().fold(denominator.clone(), |common, term| common.gcd(&term.1));
        if common != Int::ONE {
            terms.iter_mut().for_each(|term| term.1 = term.1.divide(&common));
        }
        Polynomial { terms, denominator: denominator.divide(&common) }
    }

    /// The terms of the numerator.
    pub fn terms(&self) -> &[(Monomial, Int)] {
        &self.terms
    }

    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    /// A polynomial with whole coefficients and the same sign.
    pub fn numerator(self) -> Polynomial {
        Polynomial { denominator: Int::ONE, ..self }
    }

    /// The work of copying the polynomial.
    pub fn work(&self) -> usize {
        TERM_WORK + self.terms.iter().map(|term| TERM_WORK / 2 + term.0.len() + term.1.words()).sum::<usize>()
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.terms.iter().flat_map(|term| term.0.iter().copied())
    }

    pub fn as_constant(&self) -> Option<Int> {
        match &self.terms[..] {
            [] => Some(Int::ZERO),
            [(monomial, constant)] if monomial.is_empty() && self.denominator == Int::ONE => {
                Some(constant.clone())
            }
            _ => None,
        }
    }

    /// Whether no coefficient is negative, so that no value is.
    pub fn is_plainly_natural(&self) -> bool {
        !self.terms.iter().any(|term| term.1.is_negative())
    }

    /// For whole coefficients: `(p, c)` such that `p + c >= 0` just when `self >= 0`, where `p` has neither a
    /// constant term nor a common factor.
    pub fn split_inequality(mut self) -> (Polynomial, Int) {
        let constant = self.take_constant();
        let common = self.terms.iter().fold(Int::ZERO, |common, term| common.gcd(&term.1)).max(Int::ONE);
        self.terms.iter_mut().for_each(|term| term.1 = term.1.divide(&common));
        (self, constant.divide(&common))
    }

    /// The quotient rounded down, if that is a polynomial. All values of `self` must be whole.
    pub fn quotient(mut self, divisor: &Int) -> Option<Polynomial> {
        if *divisor == Int::ONE {
            return Some(self);
        }
        let whole = self.denominator == Int::ONE;
        let constant = self.take_constant().divide(divisor);
        let quotient = Polynomial::new(self.terms, divisor.clone());
        (whole && quotient.denominator == Int::ONE).then(|| quotient.plus_constant(&constant))
    }

    fn take_constant(&mut self) -> Int {
        if self.terms.first().is_some_and(|term| term.0.is_empty()) {
            self.terms.remove(0).1
        } else {
            Int::ZERO
        }
    }

    pub fn add_constant(&mut self, constant: &Int) {
        let scaled = constant * &self.denominator;
        match self.terms.first_mut() {
            Some((monomial, sum)) if monomial.is_empty() => *sum += &scaled,
            _ => self.terms.insert(0, (Monomial::new(), scaled)),
        }
        if self.terms[0].1.is_zero() {
            self.terms.remove(0);
        }
    }

    pub fn plus_constant(mut self, constant: &Int) -> Polynomial {
        self.add_constant(constant);
        self
    }

    pub fn negated(mut self) -> Polynomial {
        self.terms.iter_mut().for_each(|term| term.1 = -&term.1);
        self
    }

    pub fn plus(mut self, other: Polynomial) -> Polynomial {
        self.append(other);
        Polynomial::new(self.terms, self.denominator)
    }

    pub fn minus(self, other: Polynomial) -> Polynomial {
        self.plus(other.negated())
    }

    /// Adds `other`, and leaves the terms out of order.
    fn append(&mut self, mut other: Polynomial) {
        if self.terms.is_empty() {
            *self = other;
            return;
        }
        if self.denominator != other.denominator {
            let common = self.denominator.gcd(&other.denominator);
            let factors = [other.denominator.divide(&common), self.denominator.divide(&common)];
            for (part, factor) in [&mut *self, &mut other].into_iter().zip(factors) {
                if factor != Int::ONE {
                    part.terms.iter_mut().for_each(|term| term.1 = &term.1 * &factor);
                    part.denominator = &part.denominator * &factor;
                }
            }
        }
        self.terms.append(&mut other.terms);
    }

    pub fn times(&self, other: &Polynomial, budget: &mut Budget) -> Option<Polynomial> {
        budget.spend(self.terms.len() * other.work() + other.terms.len() * self.work())?;
        let mut terms = Vec::with_capacity(self.terms.len() * other.terms.len());
        for (left, left_coefficient) in &self.terms {
            for (right, right_coefficient) in &other.terms {
                let mut monomial = left.clone();
                monomial.extend_from_slice(right);
                monomial.sort_unstable();
                terms.push((monomial, left_coefficient * right_coefficient));
            }
        }
        Some(Polynomial::new(terms, &self.denominator * &other.denominator))
    }

    /// Replaces all symbols that have an image, at once.
    pub fn substitute<'a>(
        &self,
        image: impl Fn(Symbol) -> Option<&'a Polynomial>,
        budget: &mut Budget,
    ) -> Option<Polynomial> {
        budget.spend(2 * self.work())?;
        if self.symbols().all(|symbol| image(symbol).is_none()) {
            return Some(self.clone());
        }
        let mut sum = Polynomial::default();
        for (monomial, coefficient) in &self.terms {
            let kept = monomial.iter().copied().filter(|&symbol| image(symbol).is_none()).collect();
            let mut product = Polynomial { terms: vec![(kept, coefficient.clone())], denominator: Int::ONE };
            for factor in monomial.iter().filter_map(|&symbol| image(symbol)) {
                product = product.times(factor, budget)?;
            }
            sum.append(product);
        }
        Some(Polynomial::new(sum.terms, &sum.denominator * &self.denominator))
    }

    /// The value after this many rounds.
    pub fn after(&self, rounds: &Polynomial, budget: &mut Budget) -> Option<Polynomial> {
        self.substitute(|symbol| (symbol == Symbol::Rounds).then_some(rounds), budget)
    }

    /// The coefficients of the powers of `symbol`, from the constant up. There is at least one.
    pub fn coefficients(&self, symbol: Symbol) -> Vec<Polynomial> {
        let mut powers = vec![Vec::new()];
        for (monomial, coefficient) in &self.terms {
            let rest: Monomial = monomial.iter().copied().filter(|&other| other != symbol).collect();
            let power = monomial.len() - rest.len();
            powers.resize(powers.len().max(power + 1), Vec::new());
            powers[power].push((rest, coefficient.clone()));
        }
        powers.into_iter().map(|terms| Polynomial::new(terms, self.denominator.clone())).collect()
    }

    /// The sum of the values at 0, 1, ..., `Rounds - 1`.
    pub fn summed(&self, budget: &mut Budget) -> Option<Polynomial> {
        // Newton's formula: the sum is that of (the k-th difference at 0) * C(Rounds, k + 1).
        let mut sum = Polynomial::default();
        let mut difference = self.clone();
        let mut binomial = Polynomial::from(Symbol::Rounds);
        for order in 1.. {
            sum = sum.plus(difference.at_start().times(&binomial, budget)?);
            if difference.symbols().all(|symbol| symbol != Symbol::Rounds) {
                break;
            }
            difference = difference.difference(budget)?;
            let factor = Polynomial::from(Symbol::Rounds).plus_constant(&Int::Small(-order));
            binomial =
                binomial.times(&Polynomial { denominator: Int::Small(order + 1), ..factor }, budget)?;
        }
        Some(sum)
    }

    /// The value before any round.
    pub fn at_start(&self) -> Polynomial {
        let terms = self.terms.iter().filter(|term| !term.0.contains(&Symbol::Rounds));
        Polynomial::new(terms.cloned().collect(), self.denominator.clone())
    }

    /// The value `shift` rounds later.
    pub fn shifted(&self, shift: i64, budget: &mut Budget) -> Option<Polynomial> {
        self.after(&Polynomial::from(Symbol::Rounds).plus_constant(&Int::Small(shift)), budget)
    }

    /// What one more round adds.
    pub fn difference(&self, budget: &mut Budget) -> Option<Polynomial> {
        Some(self.shifted(1, budget)?.minus(self.clone()))
    }

    /// The coefficients of the numerator's powers of `Rounds`, given the values of all other symbols.
    pub fn evaluate<'a>(&self, value: impl Fn(Symbol) -> &'a Int, budget: &mut Budget) -> Option<Vec<Int>> {
        let mut powers = vec![Int::ZERO];
        for (monomial, coefficient) in &self.terms {
            let (mut product, mut power) = (coefficient.clone(), 0);
            for &symbol in monomial {
                if symbol == Symbol::Rounds {
                    power += 1;
                } else {
                    budget.spend(product.product_work(value(symbol)))?;
                    product = product.checked_mul(value(symbol)).ok()?;
                }
            }
            powers.resize(powers.len().max(power + 1), Int::ZERO);
            powers[power] += &product;
        }
        Some(powers)
    }
}
