//! A conjunction of inequalities `p >= 0`.

use std::collections::BTreeMap;

use super::budget::Budget;
use super::int::Int;
use super::polynomial::{Polynomial, Symbol};

/// For each polynomial without a constant term, the constant that makes the strongest condition.
#[derive(Default)]
pub struct Conditions(BTreeMap<Polynomial, Int>);

/// The values that a condition on one variable allows.
pub enum Range {
    AtLeast(Int),
    AtMost(Int),
}

impl Conditions {
    /// Requires `polynomial >= 0`.
    pub fn require(&mut self, polynomial: Polynomial) {
        if !polynomial.is_plainly_natural() {
            let (variable_part, constant) = polynomial.numerator().split_inequality();
            let strongest = self.0.entry(variable_part).or_insert(constant.clone());
            *strongest = constant.min(strongest.clone());
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Polynomial> {
        self.0.iter().map(|(variable_part, constant)| variable_part.clone().plus_constant(constant))
    }

    fn least_values(&self) -> BTreeMap<u32, Int> {
        let least = |condition| match range(&condition)? {
            (variable, Range::AtLeast(least)) => Some((variable, least)),
            _ => None,
        };
        self.iter().filter_map(least).collect()
    }

    /// The variables that can have only one value.
    pub fn fixed_values(&self) -> Vec<(u32, Int)> {
        let least = self.least_values();
        let fixed = |condition| match range(&condition)? {
            (variable, Range::AtMost(most)) if most == *least.get(&variable).unwrap_or(&Int::ZERO) => {
                Some((variable, most))
            }
            _ => None,
        };
        self.iter().filter_map(fixed).collect()
    }

    /// The conditions, less those that plainly follow from the least values of the variables.
    pub fn pruned(&self, budget: &mut Budget) -> Option<Vec<Polynomial>> {
        let shift = |(variable, least)| {
            (Symbol::Variable(variable), Polynomial::from(Symbol::Variable(variable)).plus_constant(&least))
        };
        let shifted: BTreeMap<_, _> = self.least_values().into_iter().map(shift).collect();
        let mut kept = Vec::new();
        for condition in self.iter() {
            if range(&condition).is_some()
                || !condition.substitute(|symbol| shifted.get(&symbol), budget)?.is_plainly_natural()
            {
                kept.push(condition);
            }
        }
        Some(kept)
    }
}

/// Reads `V - c >= 0` or `c - V >= 0`.
pub fn range(condition: &Polynomial) -> Option<(u32, Range)> {
    let (constant, (monomial, coefficient)) = match condition.terms() {
        [term] => (&Int::ZERO, term),
        [(empty, constant), term] if empty.is_empty() => (constant, term),
        _ => return None,
    };
    match (&monomial[..], coefficient) {
        (&[Symbol::Variable(variable)], Int::Small(1)) => Some((variable, Range::AtLeast(-constant))),
        (&[Symbol::Variable(variable)], Int::Small(-1)) => Some((variable, Range::AtMost(constant.clone()))),
        _ => None,
    }
}
