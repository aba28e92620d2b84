//! Takes at once all the rounds of a loop that keep to a guessed course.
//!
//! By induction on j: round j starts on the course and meets the trial's conditions, so it takes the trial's path,
//! and that ends on the course. So the steps are the sum of a sequence.

use super::part::Effect;
use super::sequence::{Point, Sequence};
use super::shape::Shape;
use super::trial::{TERM_WORK, Trial};
use super::{Counter, Cut, Run, course};
use crate::machine::limits::{Limit, Watch};
use crate::summaries::budget::Budget;
use crate::summaries::int::Int;
use crate::summaries::is_forced;
use crate::summaries::loops::Mark;
use crate::summaries::rule::Use;
use crate::summaries::runner::End;
use crate::summaries::vast::{MAX_EXPONENT_BITS, too_vast};

/// A trial may take this much work, and so many times that of the round.
const LEAST_BUDGET: u64 = 2_000_000;
const BUDGET_PER_ROUND: u64 = 20;
const MOST_JOINED_ROUNDS: usize = 6;
/// The length up to which powers are written out in the search for the number of rounds.
const PROBE_BITS: usize = 256;
/// A condition that fails mostly does so just before another, so these many rounds are tried from the end.
const LAST_ROUNDS: usize = 4;

/// How many rounds keep to the course.
enum Reach {
    Rounds(Int),
    Endless,
}

impl Run<'_> {
    /// Notes this arrival, and tries a leap if the latest rounds suggest one. False if the state is unchanged.
    #[inline(never)]
    pub fn look_for_leap(&mut self, index: usize) -> Result<bool, Cut> {
        let may_try = self.may_open_part();
        let Counter { runner, sites, .. } = &mut *self.counter;
        let site = &mut sites[index];
        let Some(shape) = site.shape(runner, index).filter(|_| may_try) else {
            site.conclude(None);
            return Ok(false);
        };
        let values: Vec<_> = shape.reads.iter().map(|&variable| self.state.value(variable)).collect();
        let mut work = 30 + values.iter().map(|value| 4 + value.words()).sum::<usize>();
        let is_vast = !values.iter().all(Int::is_written);
        site.samples.push((runner.clock, values));
        site.watched += 1;
        let latest = site.samples.len() - 1;
        let mut periods =
            (site.least_period..=(latest / 3).min(site.longest_period)).step_by(site.least_period);
        let guess =
            periods.find_map(|period| Some((period, course::guess(&site.samples, period, &mut work)?)));
        site.watch_work += work as u64;
        let Some((period, courses)) = guess else {
            if site.watched > 4 * site.longest_period {
                site.conclude(None);
            }
            return Ok(false);
        };

        // A rule serves later stays too, and lets the rounds around these ones be seen.
        if !courses.iter().any(Sequence::is_geometric) && !is_forced() {
            let studied = runner.studied;
            let is_learnt = runner.study(index, self.state, self.watch);
            site.watch_work += runner.studied - studied;
            if is_learnt {
                site.conclude(runner.loops[index].was_fruitful().then_some(period));
                return Ok(false);
            }
        }
        let round_work = runner.clock - site.samples[latest - period].0;
        let budget = Budget::new(LEAST_BUDGET + BUDGET_PER_ROUND * round_work);
        let mut trial = Trial::new(shape.reads.iter().copied().zip(courses.iter().cloned()), budget);
        let rounds = self.leap(&shape, &courses, period, &mut trial);
        let work = trial.budget.spent();
        let has_paid = |rounds: &Int| is_vast || rounds * &Int::from(round_work) > Int::from(work);
        let site = &mut self.counter.sites[index];
        site.watch_work += work;
        site.conclude(matches!(&rounds, Ok(Some(rounds)) if has_paid(rounds)).then_some(period));
        if matches!(rounds, Ok(None)) && self.state.position == shape.head {
            site.least_period = site.least_period % MOST_JOINED_ROUNDS + 1;
        }
        self.counter.runner.clock += work;
        rounds.map(|_| true)
    }

    /// Takes one round as a trial, and then all the others if it succeeds. Gives their number.
    fn leap(
        &mut self,
        shape: &Shape,
        courses: &[Sequence],
        period: usize,
        trial: &mut Trial,
    ) -> Result<Option<Int>, Cut> {
        let whole = |(&variable, course)| Sequence::from(&self.state.value(variable)).plus(course);
        let courses: Vec<_> = shape.reads.iter().zip(courses).map(whole).collect();
        let allowance = self.allowance();
        let (outcome, first) = self.part(shape, |run| run.try_round(shape.head, period, trial));
        self.add_effect(&first, &Int::ONE);
        let keeps_course = |(&variable, course): (&u32, &Sequence)| {
            let end = Sequence::from(&self.state.value(variable)).plus(&trial.deviation(variable));
            course.shifted(1).minus(&end).is_zero()
        };
        if outcome?.is_none() || !shape.reads.iter().zip(&courses).all(keeps_course) {
            return Ok(None);
        }
        let is_geometric = courses.iter().any(Sequence::is_geometric);
        let Some(mut reach) = reach(trial, is_geometric, self.watch)? else { return Ok(None) };
        if let Some(allowance) = allowance
            && (allowance.through_endless || matches!(reach, Reach::Rounds(_)))
        {
            let steps = Sequence::from(&first.steps).plus(&trial.steps).summed().shifted(1);
            let left = Sequence::from(&allowance.steps).minus(&steps);
            reach = Reach::Rounds(first_negative(&left, reach.rounds(), is_geometric, self.watch)?);
        }
        let rounds = match reach {
            Reach::Endless => {
                self.counter.has_leapt_for_ever = true;
                return Err(Cut::End(End::Endless { first: shape.head }));
            }
            Reach::Rounds(rounds) if is_geometric && rounds >= most_rounds() => return Err(too_vast().into()),
            Reach::Rounds(rounds) if rounds <= Int::ONE => return Ok(None),
            Reach::Rounds(rounds) => rounds,
        };
        self.take_rounds(shape, &courses, &first, trial, &rounds);
        Ok(Some(rounds))
    }

    /// Runs up to the arrival number `period` at the head. `None` if round j cannot be shown to do likewise.
    fn try_round(&mut self, head: usize, period: usize, trial: &mut Trial) -> Result<Option<()>, Cut> {
        let mut arrivals = 0;
        loop {
            let position = self.state.position;
            if !self.counter.runner.nest.holds(head, position) {
                return Ok(None);
            } else if position == head && arrivals == period {
                return Ok(Some(()));
            }
            arrivals += usize::from(position == head);
            self.check_if_due()?;
            let allowance = self.allowance();
            let Counter { runner, sites, .. } = &mut *self.counter;
            if let Mark::Head(index) = runner.marks[position] {
                let index = index as usize;
                let Some(shape) = sites[index].shape(runner, index) else { return Ok(None) };
                if position != head && !trial.deviates(&shape.reads) {
                    // This loop does the same in every round, so it is run in any way that is quick.
                    if !(sites[index].arrive(runner.clock, false) && self.recall(index)?) {
                        self.advance(Some(position))?;
                    }
                    continue;
                }
                let before: Vec<_> = shape.reads.iter().map(|&own| (own, self.state.value(own))).collect();
                match runner.use_rules(index, self.state, allowance.as_ref(), self.watch)? {
                    (Use::Unfit, _) => {}
                    (Use::Endless, _) => return Err(Cut::End(End::Endless { first: position })),
                    (Use::Applied { tightest }, rule) => {
                        let rule = &runner.loops[index].rules[rule];
                        let solution = rule.solution(&runner.workspace);
                        if trial.include(&rule.summary, &before, &solution, tightest).is_none() {
                            self.previous = position;
                            return Ok(None);
                        }
                    }
                }
            }
            let instruction = runner.program().instructions()[position];
            if !runner.nest.always_jumps(position) && trial.follow(instruction, self.state).is_none() {
                return Ok(None);
            }
            self.step(1, None)?;
        }
    }

    /// Takes the rounds after the first.
    fn take_rounds(
        &mut self,
        shape: &Shape,
        courses: &[Sequence],
        first: &Effect,
        trial: &mut Trial,
        rounds: &Int,
    ) {
        self.add_effect(first, &(rounds.clone() - &Int::ONE));
        let mut point = Point::new(rounds, self.counter.written_bits);
        let mut terms = 0;
        let mut at_end = |sequence: &Sequence| {
            terms += sequence.terms();
            sequence.at(&mut point).into_int()
        };
        for (&variable, course) in shape.reads.iter().zip(courses) {
            if course.as_constant().is_none() {
                self.state.put(variable, at_end(course));
            }
        }
        for &variable in &shape.gains {
            self.state.add(variable, &at_end(&trial.deviation(variable).summed()));
        }
        self.state.steps += &at_end(&trial.steps.summed());
        if let Some(profile) = &mut self.counter.runner.profile {
            for (position, taken) in &trial.jumps {
                profile.summarised[*position] += &at_end(&taken.summed());
            }
        }
        _ = trial.budget.spend(10 * TERM_WORK * terms);
        self.counter.runner.note_shortcut(0, rounds);
    }
}

impl Reach {
    fn rounds(self) -> Option<Int> {
        if let Reach::Rounds(rounds) = self { Some(rounds) } else { None }
    }
}

/// More rounds than a power can be taken to.
fn most_rounds() -> Int {
    Int::power_of_two(MAX_EXPONENT_BITS)
}

/// How many rounds meet all the trial's conditions, unless one of them is not shown to be monotone.
fn reach(trial: &mut Trial, is_geometric: bool, watch: &Watch) -> Result<Option<Reach>, Limit> {
    // Wholeness comes first, since a sequence has no value to speak of beyond it.
    let mut rounds = trial.wholes.iter().filter_map(Sequence::whole_rounds).min().map(Int::from);
    for natural in &trial.naturals {
        if rounds == Some(Int::ONE) || trial.budget.spend(10 * TERM_WORK * natural.terms()).is_none() {
            return Ok(None);
        } else if natural.is_always_natural() {
            continue;
        } else if !Sequence::default().minus(&natural.difference()).is_always_natural() {
            return Ok(None);
        }
        rounds = Some(first_negative(natural, rounds, is_geometric, watch)?);
    }
    Ok(Some(rounds.map_or(Reach::Endless, Reach::Rounds)))
}

/// The rounds before a sequence that never rises is negative, but no more than `end`, nor than can be an exponent.
fn first_negative(
    falling: &Sequence,
    mut end: Option<Int>,
    is_geometric: bool,
    watch: &Watch,
) -> Result<Int, Limit> {
    let is_negative = |round: &Int| {
        watch.check()?;
        Ok::<_, Limit>(falling.at(&mut Point::new(round, PROBE_BITS)).sign().is_lt())
    };
    if let Some(slope) = falling.difference().as_constant()
        && let Some(factor) = Int::Small(-1).sum().proportion(&slope)
    {
        let (top, bottom) = factor.into_parts();
        let rounds = (&falling.start().into_int() * &top.into()).divide(&bottom.into()) + &Int::ONE;
        end = end.into_iter().chain([rounds.max(Int::ZERO)]).min();
    }
    if let Some(end) = end.as_ref().filter(|_| !is_geometric)
        && (end.is_zero() || !is_negative(&(end.clone() - &Int::ONE))?)
    {
        return Ok(end.clone());
    }
    let written = end.and_then(|end| end.written_within(2 * MAX_EXPONENT_BITS));
    let mut high = written.map_or_else(most_rounds, |end| Int::from(end).min(most_rounds()));
    for _ in 0..if high == most_rounds() { 0 } else { LAST_ROUNDS } {
        let last = high.clone() - &Int::ONE;
        if high.is_zero() || !is_negative(&last)? {
            return Ok(high);
        }
        high = last;
    }
    // No round before `low` is negative. The probes square while they are not, and then halve the gap.
    let mut low = Int::ZERO;
    while low < high {
        let probe = (&low * &low).min((low.clone() + &high).divide(&Int::Small(2)));
        if high == most_rounds() && low > Int::power_of_two(MAX_EXPONENT_BITS / 2) {
            return Ok(high);
        } else if is_negative(&probe)? {
            high = probe;
        } else {
            low = probe + &Int::ONE;
        }
    }
    Ok(high)
}
