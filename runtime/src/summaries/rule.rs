//! What any number of rounds along one path do, and the use of that on a state.

use std::collections::BTreeSet;

use super::bound::{first_negative, first_negative_linear};
use super::budget::Budget;
use super::conditions::{Range, range};
use super::formulas::{Compiler, Formula, UNIT};
use super::int::Int;
use super::polynomial::{Polynomial, Symbol};
use super::state::{LARGE_VALUES, State};
use crate::machine::limits::{Limit, Watch};

/// The memory for one term of a summary, with its compiled form and its part of the vectors around them.
const TERM_BYTES: usize = 400;

/// If the conditions hold, and the bounds hold in each of the first n rounds, then those rounds end at the
/// loop's head again, and `changes`, `steps` and `jumps` at `Rounds` = n say what they did.
pub struct Summary {
    /// All that the rounds read or change.
    pub variables: Vec<u32>,
    /// Each parameter is the least number of rounds that makes its polynomial negative.
    pub parameters: Vec<Polynomial>,
    pub conditions: Vec<Polynomial>,
    /// Each is monotone for as long as those before it hold.
    pub bounds: Vec<Polynomial>,
    pub changes: Vec<(u32, Polynomial)>,
    pub steps: Polynomial,
    pub jumps: Vec<(usize, Polynomial)>,
}

impl Summary {
    fn terms(&self) -> usize {
        let tests = self.parameters.iter().chain(&self.conditions).chain(&self.bounds);
        let effects =
            self.changes.iter().map(|change| &change.1).chain(self.jumps.iter().map(|jump| &jump.1));
        tests.chain(effects).chain([&self.steps]).map(|polynomial| polynomial.terms().len()).sum()
    }
}

/// A summary, compiled. The formulas are evaluated in the order of the fields.
pub struct Rule {
    pub summary: Summary,
    pub uses: u64,
    /// The conditions that a variable's word decides: it lies between these two.
    ranges: Vec<(u32, u64, u64)>,
    /// The variables that formulas read, with their slots.
    inputs: Vec<(u32, usize)>,
    parameters: Vec<(usize, Bound)>,
    conditions: Vec<Formula>,
    bounds: Vec<Bound>,
    rounds_slot: usize,
    steps: Formula,
    changes: Vec<(u32, Formula)>,
    jumps: Vec<(usize, Formula)>,
    /// The slots that `jumps` read. Jumps are linear in them, so it is enough to keep their totals.
    tallied: Vec<usize>,
    totals: Vec<Int>,
    own_bytes: usize,
}

/// The coefficients of the powers of `Rounds`.
struct Bound(Vec<Formula>);

/// Memory that all rules share, and the work that they have done.
#[derive(Default)]
pub struct Workspace {
    slots: Vec<Int>,
    pub work: usize,
    /// The single steps that the latest use stood for, or the largest word.
    pub saved: usize,
}

impl Workspace {
    pub fn bytes(&self) -> usize {
        Int::bytes(&self.slots)
    }
}

/// The most steps that a rule may take.
pub struct Allowance {
    pub steps: Int,
    /// Whether to take them even in a loop that never ends.
    pub through_endless: bool,
}

pub enum Use {
    Unfit,
    /// `tightest` is the bound that ended the rounds.
    Applied {
        tightest: usize,
    },
    Endless,
}

impl Rule {
    pub fn new(summary: Summary) -> Rule {
        let mut compiler = Compiler::new();
        let bound = |compiler: &mut Compiler, bound: &Polynomial| {
            Bound(bound.coefficients(Symbol::Rounds).iter().map(|part| compiler.compile(part)).collect())
        };
        let parameters = (0..).zip(&summary.parameters);
        let parameters = parameters
            .map(|(index, value)| (compiler.slot(Symbol::Parameter(index)), bound(&mut compiler, value)))
            .collect();
        let mut ranges = Vec::new();
        let mut conditions = Vec::new();
        for condition in &summary.conditions {
            match word_range(condition) {
                Some(range) => ranges.push(range),
                None => conditions.push(compiler.compile(condition)),
            }
        }
        let bounds = summary.bounds.iter().map(|polynomial| bound(&mut compiler, polynomial)).collect();
        let rounds_slot = compiler.slot(Symbol::Rounds);
        let steps = compiler.compile(&summary.steps);
        let changes =
            summary.changes.iter().map(|(variable, by)| (*variable, compiler.compile(by))).collect();
        let jumps: Vec<_> =
            summary.jumps.iter().map(|(jump, taken)| (*jump, compiler.compile(taken))).collect();
        let tallied: BTreeSet<_> = jumps.iter().flat_map(|jump| jump.1.slots()).collect();
        Rule {
            own_bytes: summary.terms() * TERM_BYTES,
            summary,
            uses: 0,
            ranges,
            inputs: compiler.variables(),
            parameters,
            conditions,
            bounds,
            rounds_slot,
            steps,
            changes,
            jumps,
            tallied: tallied.into_iter().collect(),
            totals: vec![Int::ZERO; compiler.slots()],
        }
    }

    /// The quick part of the conditions, which must hold before [`Rule::apply`] is called.
    #[inline]
    pub fn ranges_hold(&self, state: &State) -> bool {
        self.ranges
            .iter()
            .all(|&(variable, least, most)| (least..=most).contains(&state.words[variable as usize]))
    }

    /// Takes all the rounds that follow this rule's path. On failure the state is unchanged.
    pub fn apply(
        &self,
        state: &mut State,
        allowance: Option<&Allowance>,
        workspace: &mut Workspace,
        watch: &Watch,
    ) -> Result<Use, Limit> {
        let Workspace { slots, work, saved } = workspace;
        if slots.len() < self.totals.len() {
            slots.resize(self.totals.len(), Int::ZERO);
            slots[UNIT] = Int::ONE;
        }
        for &(variable, slot) in &self.inputs {
            state.lend(variable, &mut slots[slot]);
        }
        let outcome = self.fill(slots, allowance, work, watch);
        // Every term of a change has `Rounds` as a factor, so the changes do not read these slots.
        for &(variable, slot) in &self.inputs {
            state.take_back(variable, &mut slots[slot]);
        }
        if !matches!(outcome, Ok(Use::Applied { .. })) {
            return outcome;
        }
        for (variable, change) in &self.changes {
            if !change.small_sum(slots).is_some_and(|change| state.add_to_word(*variable, change)) {
                let mut value = state.take(*variable);
                change.add_to(&mut value, slots);
                state.put(*variable, value);
            }
        }
        let steps = self.steps.sum(slots);
        state.steps += &steps;
        *saved = steps.small().map_or(usize::MAX, |steps| steps as usize);
        outcome
    }

    /// Decides the number of rounds, and fills the slots that the effects read.
    #[inline]
    fn fill(
        &self,
        slots: &mut [Int],
        allowance: Option<&Allowance>,
        work: &mut usize,
        watch: &Watch,
    ) -> Result<Use, Limit> {
        for (slot, bound) in &self.parameters {
            match bound.rounds(slots, None, work, watch)? {
                Some(value) => slots[*slot] = value,
                None => return Ok(Use::Unfit),
            }
        }
        for condition in &self.conditions {
            if condition.evaluate(slots, work)?.is_negative() {
                return Ok(Use::Unfit);
            }
        }
        let (mut rounds, mut tightest) = (None, 0);
        for (index, bound) in self.bounds.iter().enumerate() {
            match bound.rounds(slots, rounds.as_ref(), work, watch)? {
                Some(Int::Small(0)) => return Ok(Use::Unfit),
                Some(allowed) if rounds.as_ref().is_none_or(|rounds| allowed < *rounds) => {
                    (rounds, tightest) = (Some(allowed), index);
                }
                _ => {}
            }
        }
        slots[self.rounds_slot] = match (rounds, allowance) {
            (None, None | Some(Allowance { through_endless: false, .. })) => return Ok(Use::Endless),
            (Some(rounds), None) => rounds,
            (rounds, Some(allowance)) => self.rounds_within(rounds, &allowance.steps, slots, work, watch)?,
        };
        if slots[self.rounds_slot].is_zero() {
            return Ok(Use::Unfit);
        }
        self.steps.prepare(slots, work)?;
        for (_, change) in &self.changes {
            change.prepare(slots, work)?;
        }
        for (_, taken) in &self.jumps {
            taken.prepare(slots, work)?;
        }
        Ok(Use::Applied { tightest })
    }

    /// The most of `rounds` that take no more than `steps`.
    fn rounds_within(
        &self,
        rounds: Option<Int>,
        steps: &Int,
        slots: &mut [Int],
        work: &mut usize,
        watch: &Watch,
    ) -> Result<Int, Limit> {
        // No round takes less than one step.
        let rounds = rounds.filter(|rounds| rounds < steps).unwrap_or_else(|| steps.clone());
        slots[self.rounds_slot] = rounds.clone();
        if self.steps.evaluate(slots, work).is_ok_and(|taken| taken <= *steps) {
            return Ok(rounds);
        }
        let value = |symbol| match symbol {
            Symbol::Parameter(index) => &slots[self.parameters[index as usize].0],
            _ => {
                &slots[self
                    .inputs
                    .iter()
                    .find(|input| Symbol::Variable(input.0) == symbol)
                    .map_or(UNIT, |input| input.1)]
            }
        };
        let left = self.summary.steps.clone().negated().plus_constant(steps);
        let left = left.evaluate(value, &mut Budget::new(u64::MAX)).ok_or(Limit::NumberSize)?;
        let too_many = first_negative(&left, Some(&(rounds.clone() + &Int::ONE)), watch)?;
        Ok(too_many.map_or(rounds.clone(), |too_many| rounds.min(too_many - &Int::ONE)))
    }

    /// Records the use that `workspace` has just served.
    #[inline]
    pub fn tally(&mut self, workspace: &Workspace) {
        self.uses += 1;
        for &slot in &self.tallied {
            self.totals[slot] += &workspace.slots[slot];
        }
    }

    /// Adds the jumps of the use that `workspace` has just served, in place of recording it.
    pub fn add_use(&mut self, workspace: &Workspace, taken: &mut [Int]) {
        self.uses += 1;
        self.jumps
            .iter()
            .for_each(|(position, formula)| formula.add_to(&mut taken[*position], &workspace.slots));
    }

    /// The parameters and then the rounds of the use that `workspace` has just served.
    pub fn solution(&self, workspace: &Workspace) -> Vec<Int> {
        let slots = self.parameters.iter().map(|parameter| parameter.0).chain([self.rounds_slot]);
        slots.map(|slot| workspace.slots[slot].clone()).collect()
    }

    /// Roughly the memory that the rule and its recorded uses take.
    pub fn bytes(&self) -> usize {
        self.own_bytes + Int::bytes(&self.totals)
    }

    /// Adds how often each jump was taken in the recorded uses.
    pub fn add_jumps(&self, taken: &mut [Int]) {
        for (position, formula) in &self.jumps {
            formula.add_to(&mut taken[*position], &self.totals);
        }
    }
}

impl Bound {
    #[inline]
    fn rounds(
        &self,
        slots: &mut [Int],
        end: Option<&Int>,
        work: &mut usize,
        watch: &Watch,
    ) -> Result<Option<Int>, Limit> {
        if let [start, slope] = &self.0[..] {
            let (start, slope) = (start.evaluate(slots, work)?, slope.evaluate(slots, work)?);
            *work += start.product_work(&slope);
            return match slope.is_written() {
                true => first_negative_linear(start, &slope, watch),
                false => first_negative(&[start, slope], end, watch),
            };
        }
        let coefficients = self.0.iter().map(|formula| formula.evaluate(slots, work));
        let coefficients = coefficients.collect::<Result<Vec<_>, _>>()?;
        *work += 100 * coefficients[0].product_work(&coefficients[0]);
        first_negative(&coefficients, end, watch)
    }
}

fn word_range(condition: &Polynomial) -> Option<(u32, u64, u64)> {
    let word = |limit: Int| u64::try_from(limit.small()?).ok().filter(|&word| word < LARGE_VALUES / 2);
    Some(match range(condition)? {
        (variable, Range::AtLeast(least)) => (variable, word(least)?, u64::MAX),
        (variable, Range::AtMost(most)) => (variable, 0, word(most)?),
    })
}
