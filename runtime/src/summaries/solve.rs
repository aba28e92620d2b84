//! From one round to any number of them.
//!
//! Each variable and parameter gets a *course*: its value as a polynomial in the number of rounds done. Some
//! courses are derived and some are guessed. A guess is safe, because the summary's conditions say that the
//! round really leads from each point of the course to the next.

use std::collections::{BTreeMap, BTreeSet};

use super::bound::{first_negative, value_at};
use super::budget::Budget;
use super::conditions::{Conditions, range};
use super::int::Int;
use super::polynomial::{Polynomial, Symbol};
use super::round::{Images, Round};
use super::rule::Summary;
use crate::machine::limits::Watch;

/// A guessed change per round is taken for a constant up to this size, and beyond it for a formula.
const LARGEST_CONSTANT_SLOPE: u64 = 16;

pub type Values = BTreeMap<Symbol, Int>;

/// A summary that holds for at least two rounds from `start`. `next` has the values after the first.
pub fn solve(
    round: &Round,
    mut start: Values,
    mut next: Values,
    counts_jumps: bool,
    watch: &Watch,
    budget: &mut Budget,
) -> Option<Summary> {
    budget.spend(start.values().map(|value| 60 + value.words()).sum())?;
    for values in [&mut next, &mut start] {
        for (index, bound) in (0..).zip(&round.parameters) {
            let coefficients = bound.evaluate(|symbol| &values[&symbol], budget)?;
            // A vast number's quotient by a long one takes far more than any budget, and gives no useful rule.
            if !coefficients.iter().all(Int::is_written)
                && coefficients.iter().skip(1).any(|part| part.small().is_none())
            {
                return None;
            }
            values.insert(Symbol::Parameter(index), first_negative(&coefficients, None, watch).ok()??);
        }
        for condition in round.conditions.iter() {
            budget.spend(condition.work())?;
            if condition.evaluate(|symbol| &values[&symbol], budget)?[0].is_negative() {
                return None;
            }
        }
    }
    let mut solver = Solver {
        round,
        start,
        next,
        parameters: round.parameters.clone(),
        courses: BTreeMap::new(),
        guessed: Vec::new(),
        conditions: Conditions::default(),
        bounds: Conditions::default(),
        budget,
    };
    solver.guess_parameters()?;
    solver.find_courses()?;
    solver.require_the_path()?;
    solver.summary(counts_jumps)
}

struct Solver<'a> {
    round: &'a Round<'a>,
    start: Values,
    next: Values,
    parameters: Vec<Polynomial>,
    courses: BTreeMap<Symbol, Polynomial>,
    guessed: Vec<u32>,
    conditions: Conditions,
    bounds: Conditions,
    budget: &'a mut Budget,
}

impl Solver<'_> {
    /// A polynomial of the round, as it is in round number `Rounds`.
    fn along_courses(&mut self, polynomial: &Polynomial) -> Option<Polynomial> {
        polynomial.substitute(|symbol| self.courses.get(&symbol), self.budget)
    }

    fn constant_slope(&self, symbol: Symbol) -> Option<Polynomial> {
        let slope = self.next[&symbol].clone() - &self.start[&symbol];
        (slope.small()?.unsigned_abs() <= LARGEST_CONSTANT_SLOPE).then(|| slope.into())
    }

    fn guess_line(&mut self, symbol: Symbol, slope: &Polynomial) -> Option<()> {
        let course = slope.times(&Symbol::Rounds.into(), self.budget)?.plus(symbol.into());
        self.courses.insert(symbol, course);
        Some(())
    }

    fn guess_parameters(&mut self) -> Option<()> {
        let round = self.round;
        let mut following = BTreeMap::new();
        for (index, bound) in (0..).zip(&round.parameters) {
            let symbol = Symbol::Parameter(index);
            let slope = match self.constant_slope(symbol) {
                Some(slope) => slope,
                None => {
                    // The parameter's value in the second round becomes a parameter too.
                    let image = |symbol| match symbol {
                        Symbol::Variable(variable) => Some(&round.values[&variable].polynomial),
                        _ => following.get(&symbol),
                    };
                    let second = Symbol::Parameter(self.parameters.len() as u32);
                    self.parameters.push(bound.substitute(image, self.budget)?.numerator());
                    self.start.insert(second, self.next[&symbol].clone());
                    Polynomial::from(second).minus(symbol.into())
                }
            };
            self.guess_line(symbol, &slope)?;
            following.insert(symbol, slope.plus(symbol.into()));
        }
        Some(())
    }

    /// Derives each variable's course after those that it depends on, and guesses where that goes in a circle.
    fn find_courses(&mut self) -> Option<()> {
        let round = self.round;
        for (variable, value) in round.conditions.fixed_values() {
            self.courses.insert(Symbol::Variable(variable), value.into());
            self.guessed.push(variable);
        }
        let mut waiting: Vec<u32> = round.values.keys().copied().collect();
        let mut begun = BTreeSet::new();
        while let Some(&variable) = waiting.last() {
            let own = Symbol::Variable(variable);
            if self.courses.contains_key(&own) {
                waiting.pop();
                continue;
            }
            begun.insert(variable);
            let value = &round.values[&variable].polynomial;
            self.budget.spend(value.work())?;
            match value.symbols().find(|symbol| *symbol != own && !self.courses.contains_key(symbol)) {
                Some(Symbol::Variable(needed)) if begun.contains(&needed) => self.guess_variable(needed)?,
                Some(Symbol::Variable(needed)) => waiting.push(needed),
                _ => self.derive(variable)?,
            }
        }
        Some(())
    }

    fn derive(&mut self, variable: u32) -> Option<()> {
        let own = Symbol::Variable(variable);
        let parts = self.round.values[&variable].polynomial.coefficients(own);
        let parts: Vec<_> = parts.iter().map(|part| self.along_courses(part)).collect::<Option<_>>()?;
        let course = match &parts[..] {
            [replacement] => replacement.shifted(-1, self.budget)?,
            [added, factor] if factor.as_constant() == Some(Int::ONE) => {
                added.summed(self.budget)?.plus(own.into())
            }
            _ => return self.guess_variable(variable),
        };
        self.courses.insert(own, course);
        Some(())
    }

    fn guess_variable(&mut self, variable: u32) -> Option<()> {
        let own = Symbol::Variable(variable);
        let first_change = || self.round.values[&variable].polynomial.clone().minus(own.into());
        let slope = self.constant_slope(own).unwrap_or_else(first_change);
        self.guessed.push(variable);
        self.guess_line(own, &slope)
    }

    /// Requires that the courses start from the real values and keep to the round's path.
    fn require_the_path(&mut self) -> Option<()> {
        let round = self.round;
        for variable in std::mem::take(&mut self.guessed) {
            let expected = self.courses[&Symbol::Variable(variable)].shifted(1, self.budget)?;
            let error = self.along_courses(&round.values[&variable].polynomial)?.minus(expected);
            for coefficient in error.coefficients(Symbol::Rounds) {
                self.require_zero(coefficient)?;
            }
        }
        for (symbol, course) in self.courses.clone() {
            self.require_zero(course.at_start().minus(symbol.into()))?;
            if let Symbol::Parameter(_) = symbol {
                self.require_throughout(course)?;
            }
        }
        for condition in round.conditions.iter() {
            let condition = self.along_courses(&condition)?;
            self.require_throughout(condition)?;
        }
        Some(())
    }

    /// Gives up if this is false at the start.
    fn require_zero(&mut self, polynomial: Polynomial) -> Option<()> {
        self.evaluate(&polynomial)?[0].is_zero().then_some(())?;
        self.conditions.require(polynomial.clone().negated());
        self.conditions.require(polynomial);
        Some(())
    }

    /// Requires `condition >= 0` in every round, and that it keeps the direction that it starts in.
    fn require_throughout(&mut self, mut condition: Polynomial) -> Option<()> {
        loop {
            let difference = condition.difference(self.budget)?;
            if difference.is_plainly_natural() {
                self.conditions.require(condition.at_start());
                return Some(());
            }
            if difference.symbols().all(|symbol| symbol != Symbol::Rounds) {
                self.bounds.require(condition);
                return Some(());
            }
            let changes = self.evaluate(&difference)?;
            let first_changes = (0..changes.len() as i64).map(|round| value_at(&changes, &Int::Small(round)));
            if first_changes
                .flatten()
                .find(|change| !change.is_zero())
                .is_some_and(|change| change.is_negative())
            {
                self.bounds.require(condition);
                condition = difference.negated();
            } else {
                self.conditions.require(condition.at_start());
                condition = difference;
            }
        }
    }

    fn evaluate(&mut self, polynomial: &Polynomial) -> Option<Vec<Int>> {
        polynomial.evaluate(|symbol| &self.start[&symbol], self.budget)
    }

    /// The steps of `Rounds` rounds, and how often they take each jump.
    fn totals(&mut self, counts_jumps: bool) -> Option<(Polynomial, Vec<(usize, Polynomial)>)> {
        let round = self.round;
        let constant = |count: u64| vec![Polynomial::from(Int::from(count))];
        let mut steps = constant(round.steps);
        let own_jumps = round.jumps.iter().filter(|_| counts_jumps);
        let mut jumps: BTreeMap<_, _> =
            own_jumps.map(|(&position, &taken)| (position, constant(taken))).collect();
        for (inner, images) in &round.inner {
            let images = images.iter().map(|(&symbol, image)| Some((symbol, self.along_courses(image)?)));
            let images: Images = images.collect::<Option<_>>()?;
            let mut image = |count: &Polynomial| count.substitute(|symbol| images.get(&symbol), self.budget);
            steps.push(image(&inner.steps)?);
            for (position, taken) in &inner.jumps {
                jumps.entry(*position).or_default().push(image(taken)?);
            }
        }
        let mut total = |parts: Vec<Polynomial>| parts.into_iter().sum::<Polynomial>().summed(self.budget);
        let steps = total(steps)?;
        let jumps = jumps.into_iter().map(|(position, parts)| Some((position, total(parts)?)));
        Some((steps, jumps.collect::<Option<_>>()?))
    }

    fn summary(mut self, counts_jumps: bool) -> Option<Summary> {
        let mut bounds: Vec<_> = self.bounds.iter().collect();
        // A bound is monotone only as far as those of lower degree hold.
        bounds.sort_by_cached_key(|bound| bound.coefficients(Symbol::Rounds).len());
        // These are checked in any case, but are quicker to check as conditions.
        for start in bounds.iter().map(Polynomial::at_start).filter(|start| range(start).is_some()) {
            self.conditions.require(start);
        }
        let conditions = self.conditions.pruned(self.budget)?;
        for polynomial in conditions.iter().chain(&bounds) {
            let coefficients = self.evaluate(polynomial)?;
            if coefficients[0].is_negative() || value_at(&coefficients, &Int::ONE).ok()?.is_negative() {
                return None;
            }
        }

        let round = self.round;
        let change = |&variable: &u32| {
            let course = &self.courses[&Symbol::Variable(variable)];
            Some((variable, course.clone().minus(course.at_start())))
                .filter(|change| !change.1.terms().is_empty())
        };
        let changes = round.values.keys().filter_map(change).collect();
        let (steps, jumps) = self.totals(counts_jumps)?;
        let variables = round.values.keys().copied().collect();
        Some(Summary { variables, parameters: self.parameters, conditions, bounds, changes, steps, jumps })
    }
}
