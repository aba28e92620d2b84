//! Polynomials compiled to sums over numbered slots, so that each product is computed once.

use rustc_hash::FxHashMap;

use super::int::Int;
use super::polynomial::{Monomial, Polynomial, Symbol};
use crate::machine::limits::Limit;

/// The slot that holds 1.
pub const UNIT: usize = 0;

/// A polynomial's value, once the slots of the formulas compiled before it are filled.
pub struct Formula {
    /// The slots that this formula is the first to need, each with its two factors.
    products: Vec<[usize; 3]>,
    terms: Vec<(usize, Int)>,
    denominator: Int,
}

/// Gives each monomial a slot.
pub struct Compiler(FxHashMap<Monomial, usize>);

impl Compiler {
    pub fn new() -> Compiler {
        Compiler(FxHashMap::from_iter([(Monomial::new(), UNIT)]))
    }

    pub fn slots(&self) -> usize {
        self.0.len()
    }

    pub fn slot(&mut self, symbol: Symbol) -> usize {
        let fresh = self.slots();
        *self.0.entry(Monomial::from_slice(&[symbol])).or_insert(fresh)
    }

    /// The variables that have slots.
    pub fn variables(&self) -> Vec<(u32, usize)> {
        let variable = |(monomial, &slot): (&Monomial, &usize)| match monomial[..] {
            [Symbol::Variable(variable)] => Some((variable, slot)),
            _ => None,
        };
        self.0.iter().filter_map(variable).collect()
    }

    pub fn compile(&mut self, polynomial: &Polynomial) -> Formula {
        let mut products = Vec::new();
        let mut terms = Vec::new();
        // The constant goes last, so that it is added to a large number in place.
        for (monomial, coefficient) in polynomial.terms().iter().rev() {
            let mut slot = UNIT;
            for (index, &symbol) in monomial.iter().enumerate() {
                let factor = self.slot(symbol);
                let fresh = self.slots();
                let product = *self.0.entry(Monomial::from_slice(&monomial[..=index])).or_insert(fresh);
                if product == fresh {
                    products.push([product, slot, factor]);
                }
                slot = product;
            }
            terms.push((slot, coefficient.clone()));
        }
        Formula { products, terms, denominator: polynomial.denominator().clone() }
    }
}

impl Formula {
    /// Fills the slots that this formula is the first to need.
    #[inline(always)]
    pub fn prepare(&self, slots: &mut [Int], work: &mut usize) -> Result<(), Limit> {
        for &[product, left, right] in &self.products {
            *work += slots[left].product_work(&slots[right]);
            if let (&Int::Small(left), &Int::Small(right)) = (&slots[left], &slots[right])
                && let Some(small) = left.checked_mul(right)
            {
                slots[product].set_small(small);
            } else {
                multiply(slots, [product, left, right])?;
            }
        }
        if let Some((slot, _)) = self.terms.first() {
            *work += self.terms.len() * (2 + slots[*slot].words() / 2);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn evaluate(&self, slots: &mut [Int], work: &mut usize) -> Result<Int, Limit> {
        self.prepare(slots, work)?;
        Ok(self.sum(slots))
    }

    #[inline(always)]
    pub fn sum(&self, slots: &[Int]) -> Int {
        self.small_sum(slots).map_or_else(|| self.wide_sum(slots), Int::Small)
    }

    /// `None` unless all of it can be done on machine words, as it nearly always can.
    #[inline]
    pub fn small_sum(&self, slots: &[Int]) -> Option<i64> {
        let mut sum = 0i64;
        for (slot, coefficient) in &self.terms {
            let (&Int::Small(coefficient), &Int::Small(value)) = (coefficient, &slots[*slot]) else {
                return None;
            };
            sum = sum.checked_add(coefficient.checked_mul(value)?)?;
        }
        match self.denominator {
            Int::Small(1) => Some(sum),
            Int::Small(denominator) => Some(sum.div_euclid(denominator)),
            _ => None,
        }
    }

    #[inline(never)]
    fn wide_sum(&self, slots: &[Int]) -> Int {
        let mut sum = Int::ZERO;
        for (slot, coefficient) in &self.terms {
            sum.add_product(coefficient, &slots[*slot]);
        }
        if self.denominator == Int::ONE { sum } else { sum.divide(&self.denominator) }
    }

    #[inline]
    pub fn add_to(&self, total: &mut Int, slots: &[Int]) {
        if let Some(small) = self.small_sum(slots) {
            return *total += &Int::Small(small);
        }
        match &self.terms[..] {
            [(slot, coefficient)] if self.denominator == Int::ONE => {
                total.add_product(coefficient, &slots[*slot])
            }
            _ => *total += &self.wide_sum(slots),
        }
    }

    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|term| term.0)
    }
}

#[inline(never)]
fn multiply(slots: &mut [Int], [product, left, right]: [usize; 3]) -> Result<(), Limit> {
    slots[product] = slots[left].checked_mul(&slots[right])?;
    Ok(())
}
