//! One path from a loop's head back to it, with symbols for the values at its start.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::conditions::Conditions;
use super::int::Int;
use super::polynomial::{Polynomial, Symbol};
use super::program::Instruction;
use super::rule::Summary;

/// The work of following one instruction.
const INSTRUCTION_WORK: usize = 30;

/// Whenever the conditions hold, for any natural numbers as parameters, the program takes this path.
#[derive(Default)]
pub struct Round<'a> {
    /// The variables that the path reads or changes.
    pub values: BTreeMap<u32, Value>,
    /// Each parameter is meant to be the least number of rounds that makes its polynomial negative.
    pub parameters: Vec<Polynomial>,
    pub conditions: Conditions,
    /// The single steps on the path, and how often they take each jump.
    pub steps: u64,
    pub jumps: FxHashMap<usize, u64>,
    /// The inner loops on the path, with what their symbols stand for. Their steps are left until the round is
    /// solved, which makes these polynomials far simpler.
    pub inner: Vec<(&'a Summary, Images)>,
}

pub type Images = BTreeMap<Symbol, Polynomial>;

pub struct Value {
    pub polynomial: Polynomial,
    /// The value is known to be this or more, which spares the test in a `GOTO` any condition.
    least: u64,
}

impl<'a> Round<'a> {
    fn value(&mut self, variable: u32) -> &mut Value {
        let unchanged = || Value { polynomial: Symbol::Variable(variable).into(), least: 0 };
        self.values.entry(variable).or_insert_with(unchanged)
    }

    /// Extends the path by the instruction at `position`. `words` show which variables are now 0.
    pub fn follow(
        &mut self,
        position: usize,
        instruction: Instruction,
        words: &[u64],
        budget: &mut Budget,
    ) -> Option<()> {
        budget.spend(INSTRUCTION_WORK)?;
        self.steps += 1;
        match instruction {
            Instruction::Increment(variable) => {
                let value = self.value(variable);
                value.polynomial.add_constant(&Int::ONE);
                value.least += 1;
            }
            Instruction::Decrement(variable) => {
                if self.test(variable, words, budget)? {
                    let value = self.value(variable);
                    value.polynomial.add_constant(&Int::Small(-1));
                    value.least -= 1;
                }
            }
            Instruction::Skip => {}
            Instruction::JumpIfNonZero { variable, .. } if !self.test(variable, words, budget)? => {}
            Instruction::JumpIfNonZero { .. } | Instruction::Goto(_) => {
                *self.jumps.entry(position).or_default() += 1;
            }
            Instruction::Assign { variable, operands, constant } => {
                let mut polynomial = Polynomial::from(Int::Small(constant.into()));
                for operand in operands.into_iter().flatten() {
                    polynomial = polynomial.plus(self.value(operand).polynomial.clone());
                }
                budget.spend(polynomial.work())?;
                self.values.insert(variable, Value { polynomial, least: constant.into() });
            }
        }
        Some(())
    }

    /// Whether the variable is positive, which becomes a condition of the path.
    fn test(&mut self, variable: u32, words: &[u64], budget: &mut Budget) -> Option<bool> {
        let positive = words[variable as usize] != 0;
        let value = self.value(variable);
        if value.least == 0 {
            budget.spend(2 * value.polynomial.work())?;
            value.least = positive.into();
            let condition = match positive {
                true => value.polynomial.clone().plus_constant(&Int::Small(-1)),
                false => std::mem::take(&mut value.polynomial).negated(),
            };
            self.conditions.require(condition);
        }
        Some(positive)
    }

    /// Extends the path by as many rounds of an inner loop as its bound number `tightest` allows.
    pub fn include(&mut self, inner: &'a Summary, tightest: usize, budget: &mut Budget) -> Option<()> {
        let mut images = BTreeMap::new();
        for &variable in &inner.variables {
            let value = &self.value(variable).polynomial;
            budget.spend(value.work())?;
            images.insert(Symbol::Variable(variable), value.clone());
        }
        let image = |polynomial: &Polynomial, images: &Images, budget: &mut Budget| {
            polynomial.substitute(|symbol| images.get(&symbol), budget)
        };
        for (index, parameter) in (0..).zip(&inner.parameters) {
            let value = self.rounds_allowed(image(parameter, &images, budget)?);
            self.conditions.require(value.clone());
            images.insert(Symbol::Parameter(index), value);
        }
        for condition in &inner.conditions {
            self.conditions.require(image(condition, &images, budget)?);
        }

        // The bounds are monotone, so they hold throughout if they hold in the first round and the last.
        let rounds = self.rounds_allowed(image(&inner.bounds[tightest], &images, budget)?);
        let last_round = rounds.clone().plus_constant(&Int::Small(-1));
        for bound in &inner.bounds {
            let bound = image(bound, &images, budget)?;
            self.conditions.require(bound.at_start());
            self.conditions.require(bound.after(&last_round, budget)?);
        }
        self.conditions.require(last_round);

        images.insert(Symbol::Rounds, rounds);
        for (variable, change) in &inner.changes {
            let polynomial =
                images[&Symbol::Variable(*variable)].clone().plus(image(change, &images, budget)?);
            self.values.insert(*variable, Value { polynomial, least: 0 });
        }
        self.inner.push((inner, images));
        Some(())
    }

    /// The least number of rounds that makes `bound` negative: a polynomial if it is one, else a parameter.
    fn rounds_allowed(&mut self, bound: Polynomial) -> Polynomial {
        if let [start, slope] = &bound.coefficients(Symbol::Rounds)[..]
            && let Some(slope) = slope.as_constant().filter(Int::is_negative)
            && let Some(quotient) = start.clone().quotient(&-&slope)
        {
            return quotient.plus_constant(&Int::ONE);
        }
        let bound = bound.numerator();
        let index = self.parameters.iter().position(|known| *known == bound).unwrap_or_else(|| {
            self.parameters.push(bound);
            self.parameters.len() - 1
        });
        Symbol::Parameter(index as u32).into()
    }
}
