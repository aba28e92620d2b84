//! Follows a real round of a loop, which is round 0, and works out what round j would do on the same path.
//!
//! The state holds each value in round 0, so the trial keeps only how round j deviates from that.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::sequence::Sequence;
use crate::summaries::budget::Budget;
use crate::summaries::int::Int;
use crate::summaries::polynomial::{Polynomial, Symbol};
use crate::summaries::program::Instruction;
use crate::summaries::rule::Summary;
use crate::summaries::state::State;

/// The work of making one term of a sequence.
pub const TERM_WORK: usize = 150;

type Values = BTreeMap<Symbol, Sequence>;

/// Round j takes the path of round 0, if in that round all `wholes` are whole and no `naturals` are negative.
pub struct Trial {
    pub wholes: Vec<Sequence>,
    pub naturals: Vec<Sequence>,
    /// The deviations of the variables that have one, of the round's steps, and of its jumps.
    pub values: BTreeMap<u32, Sequence>,
    pub steps: Sequence,
    pub jumps: BTreeMap<usize, Sequence>,
    pub budget: Budget,
}

impl Trial {
    pub fn new(deviations: impl Iterator<Item = (u32, Sequence)>, budget: Budget) -> Trial {
        let values: BTreeMap<_, _> = deviations.filter(|deviation| !deviation.1.is_empty()).collect();
        let (naturals, steps, jumps) = Default::default();
        Trial { wholes: values.values().cloned().collect(), naturals, values, steps, jumps, budget }
    }

    pub fn deviates(&self, variables: &[u32]) -> bool {
        variables.iter().any(|variable| self.values.contains_key(variable))
    }

    pub fn deviation(&self, variable: u32) -> Sequence {
        self.values.get(&variable).cloned().unwrap_or_default()
    }

    fn set(&mut self, variable: u32, deviation: Sequence) {
        if deviation.is_empty() {
            self.values.remove(&variable);
        } else {
            self.values.insert(variable, deviation);
        }
    }

    /// The condition holds in round 0, which has really been taken.
    fn require(&mut self, natural: Sequence) -> Option<()> {
        self.budget.spend(self.naturals.len() + TERM_WORK * natural.terms())?;
        if natural.as_constant().is_none() && !self.naturals.contains(&natural) {
            self.naturals.push(natural);
        }
        Some(())
    }

    /// Comes before the state takes this instruction, unless that is a jump which is always taken.
    pub fn follow(&mut self, instruction: Instruction, state: &State) -> Option<()> {
        self.budget.spend(10)?;
        match instruction {
            Instruction::Decrement(variable) | Instruction::JumpIfNonZero { variable, .. } => {
                let Some(deviation) = self.values.get(&variable) else { return Some(()) };
                let value = Some(state.value(variable)).filter(|value| !value.is_zero())?;
                self.require(Sequence::from(&(value - &Int::ONE)).plus(deviation))?;
            }
            Instruction::Assign { variable, operands, .. } => {
                let operands = operands.into_iter().flatten().map(|operand| self.deviation(operand));
                self.set(variable, operands.fold(Sequence::default(), |sum, operand| sum.plus(&operand)));
            }
            Instruction::Increment(_) | Instruction::Skip | Instruction::Goto(_) => {}
        }
        Some(())
    }

    /// Comes after the state has used a rule on the values `before`. `solution` has the parameters and then the
    /// number of rounds, which the bound `tightest` decided.
    pub fn include(
        &mut self,
        summary: &Summary,
        before: &[(u32, Int)],
        solution: &[Int],
        tightest: usize,
    ) -> Option<()> {
        let whole = |(variable, value): &(u32, Int)| {
            (Symbol::Variable(*variable), Sequence::from(value).plus(&self.deviation(*variable)))
        };
        let used = before.iter().filter(|value| summary.variables.contains(&value.0));
        let mut values: Values = used.map(whole).collect();
        for ((index, bound), value) in (0..).zip(&summary.parameters).zip(solution) {
            let value = self.rounds_allowed(bound, value, &values)?;
            self.require(value.clone())?;
            values.insert(Symbol::Parameter(index), value);
        }
        let rounds = self.rounds_allowed(summary.bounds.get(tightest)?, solution.last()?, &values)?;
        let last_round = rounds.clone().minus(&Sequence::from(&Int::ONE));
        self.require(last_round.clone())?;

        // The bounds are monotone, so they hold throughout if they hold in the first round and the last.
        for (round, conditions) in [(Sequence::default(), &summary.conditions[..]), (last_round, &[])] {
            values.insert(Symbol::Rounds, round);
            for condition in conditions.iter().chain(&summary.bounds) {
                let condition = self.evaluate(condition, &values)?;
                self.require(condition)?;
            }
        }
        values.insert(Symbol::Rounds, rounds);
        for (variable, change) in &summary.changes {
            let change = self.evaluate(change, &values)?.deviation();
            self.set(*variable, change.plus(&self.deviation(*variable)));
        }
        let steps = self.evaluate(&summary.steps, &values)?.deviation();
        self.steps.add_multiple(&steps, &RBig::ONE);
        for (position, taken) in &summary.jumps {
            let taken = self.evaluate(taken, &values)?.deviation();
            self.jumps.entry(*position).or_default().add_multiple(&taken, &RBig::ONE);
        }
        Some(())
    }

    /// The rounds that a bound allows, which were `first` in round 0. Any whole number that meets the rule's
    /// conditions would do, and this is the one that leaves the same remainder.
    fn rounds_allowed(&mut self, bound: &Polynomial, first: &Int, values: &Values) -> Option<Sequence> {
        let mut rounds = Sequence::from(first);
        if let [start, slope] = &bound.coefficients(Symbol::Rounds)[..]
            && let Some(slope) = self.evaluate(slope, values)?.as_constant()
            && let Some(factor) = Int::Small(-1).sum().proportion(&slope)
        {
            let deviation = self.evaluate(start, values)?.deviation().multiple(&factor);
            rounds = rounds.plus(&deviation);
            if !deviation.is_empty() && !self.wholes.contains(&deviation) {
                self.wholes.push(deviation);
            }
        }
        Some(rounds)
    }

    fn evaluate(&mut self, polynomial: &Polynomial, values: &Values) -> Option<Sequence> {
        let mut sum = Sequence::default();
        let denominator = polynomial.denominator().wide();
        for (monomial, coefficient) in polynomial.terms() {
            let mut product: Option<Sequence> = None;
            for symbol in monomial {
                let factor = values.get(symbol)?;
                self.budget
                    .spend(TERM_WORK * factor.terms() * product.as_ref().map_or(1, Sequence::terms))?;
                product = Some(product.map_or_else(|| factor.clone(), |product| product.times(factor)));
            }
            let factor = RBig::from(coefficient.wide().into_owned()) / &*denominator;
            sum.add_multiple(&product.unwrap_or_else(|| Sequence::from(&Int::ONE)), &factor);
        }
        Some(sum)
    }
}
