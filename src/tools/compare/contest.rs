//! Runs several back ends or programs on one input after another, and judges their outcomes.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::machine::stop::{Outcome, Stop};
use murec_runtime::value::Value;
use serde::Serialize;

use super::contestant::{Attempt, Contestant, PATIENCE};
use super::domain::Domain;
use super::samples;
use crate::tools::backend::{Backend, Settings, Unit, Unready};
use crate::tools::text::show_value;

/// How long the search for a smaller difference may take, and how many of the smallest inputs it tries.
const SHRINKING_TIME: Duration = Duration::from_secs(10);
const SWEPT_INPUTS: usize = 5_000;

pub struct Contest {
    pub contestants: Vec<Arc<Contestant>>,
    /// Why a back end takes no part.
    pub absences: Vec<String>,
    limits: Limits,
    /// The time for a computation, where inputs may be endless and the user has set none.
    patience: Option<Duration>,
}

/// What every contestant made of one input.
#[derive(Clone)]
pub struct Trial {
    pub input: Vec<Value>,
    /// One for each contestant; `None` where an optional one had dropped out.
    pub attempts: Vec<Option<Attempt>>,
    pub verdict: Verdict,
}

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Agree,
    /// Those that finished agree, but one reached a limit.
    Undecided,
    Differ,
}

impl Contest {
    /// With no `chosen` back ends, all that are feasible.
    pub fn of_backends(unit: &Unit, chosen: &[Backend], limits: Limits) -> Result<Contest, Unready> {
        let mut contest = Contest::new(Vec::new(), limits);
        let all = [Backend::Interpreter, Backend::Jit, Backend::Pure];
        for &backend in if chosen.is_empty() { &all } else { chosen } {
            let (name, is_pure) = (backend.name().to_owned(), backend == Backend::Pure);
            let is_optional = is_pure && chosen.is_empty();
            match unit.runner(backend, Settings::default()) {
                Ok(runner) => {
                    let mut contestant = Contestant::new(name, runner);
                    (contestant.is_exact, contestant.is_optional) = (!is_pure, is_optional);
                    contest.contestants.push(Arc::new(contestant));
                }
                Err(Unready::Limit(limit)) if is_optional => {
                    contest.absences.push(format!("{name} is left out: {limit}"));
                }
                Err(error) => return Err(error),
            }
        }
        // The JIT counts no steps, so nothing else would stop it where the others reach the step limit.
        contest.patience = contest.limits.max_steps.is_some().then_some(PATIENCE);
        Ok(contest)
    }

    pub fn of_programs<'a>(
        programs: impl Iterator<Item = (&'a PathBuf, &'a Unit)>,
        arity: usize,
        limits: Limits,
    ) -> Result<Contest, Unready> {
        let mut contest = Contest::new(Vec::new(), limits);
        for (file, unit) in programs {
            let mut name = file.display().to_string();
            if contest.contestants.iter().any(|other| other.name == name) {
                name = format!("{name} ({})", unit.function().name);
            }
            contest.contestants.push(Arc::new(Contestant::of_program(name, unit, arity, &contest.limits)?));
        }
        Ok(contest)
    }

    pub fn new(contestants: Vec<Arc<Contestant>>, limits: Limits) -> Contest {
        Contest { contestants, absences: Vec::new(), limits, patience: None }
    }

    /// Sets limits where the user has set none, for inputs that the user did not choose.
    pub fn expect_endless_inputs(&mut self, patience: Duration) {
        self.patience = Some(patience);
    }

    pub fn try_input(&self, input: Vec<Value>) -> Trial {
        self.try_within(input, self.patience)
    }

    /// For an input that the user did not choose, though the others may have been.
    pub fn try_warily(&self, input: Vec<Value>) -> Trial {
        self.try_within(input, self.patience.or(Some(PATIENCE)))
    }

    fn try_within(&self, input: Vec<Value>, patience: Option<Duration>) -> Trial {
        let attempts: Vec<_> =
            self.contestants.iter().map(|one| one.attempt(&input, &self.limits, patience)).collect();
        Trial { verdict: self.judge(&attempts), input, attempts }
    }

    fn judge(&self, attempts: &[Option<Attempt>]) -> Verdict {
        let outcomes = self.contestants.iter().map(Arc::as_ref).zip(attempts);
        let (stopped, finished): (Vec<_>, Vec<_>) = outcomes
            .filter_map(|(contestant, attempt)| Some((contestant, &attempt.as_ref()?.outcome)))
            .partition(|(_, outcome)| matches!(outcome, Err(Stop::Limit(_))));
        let differs = |&(one, first): &(&Contestant, &Outcome)| {
            finished.iter().any(|(other, second)| !agree(first, second, one.is_exact && other.is_exact))
        };
        if finished.iter().any(differs) {
            Verdict::Differ
        } else if stopped.iter().all(|(contestant, _)| contestant.is_optional) {
            Verdict::Agree
        } else {
            Verdict::Undecided
        }
    }

    /// A smallest input that differs, as far as can be found soon: `best` is cut down while it still differs,
    /// and then the inputs up to its size are tried in order.
    pub fn shrink(&self, mut best: Trial, domain: &Domain) -> Trial {
        let started = Watch::start(&self.limits);
        let first_to_differ = |inputs: &mut dyn Iterator<Item = Vec<Value>>| {
            let in_time = inputs.take_while(|_| started.elapsed() < SHRINKING_TIME);
            in_time.map(|input| self.try_input(input)).find(|trial| trial.verdict == Verdict::Differ)
        };
        while let Some(smaller) = first_to_differ(&mut samples::reductions(&best.input).into_iter()) {
            best = smaller;
        }
        let size = samples::size(&best.input);
        let smallest = samples::smallest(domain, SWEPT_INPUTS).into_iter();
        first_to_differ(&mut smallest.take_while(|input| samples::size(input) <= size)).unwrap_or(best)
    }
}

/// Being undefined and never halting are both to have no value.
fn agree(first: &Outcome, second: &Outcome, exactly: bool) -> bool {
    match (first, second) {
        (Ok(first), Ok(second)) => first == second,
        (Err(Stop::Undefined(first)), Err(Stop::Undefined(second))) if exactly => {
            (&first.cause, &first.place) == (&second.cause, &second.place)
        }
        (Err(_), Err(_)) => true,
        _ => false,
    }
}

pub fn show_input(input: &[Value], length: usize) -> String {
    if input.is_empty() {
        return "(no arguments)".to_owned();
    }
    input.iter().map(|value| show_value(value, length)).collect::<Vec<_>>().join(" ")
}

pub fn show_outcome(outcome: &Outcome, length: usize) -> String {
    match outcome {
        Ok(value) => show_value(value, length),
        Err(Stop::Limit(Limit::Time(time))) => format!("ran out of time ({} s)", time.as_secs_f64()),
        Err(stop) => stop.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use murec_runtime::machine::place::Place;
    use murec_runtime::machine::stop::{Fault, Runner};

    use super::*;

    fn undefined(cause: &str) -> Outcome {
        let place = Place { file: "f.rec".into(), line: 1, column: 1, width: 1, text: "f".into() };
        Err(Stop::Undefined(Box::new(Fault { cause: cause.into(), place, calls: Vec::new() })))
    }

    /// The verdict on the outcomes of the interpreter, the JIT and pure S.
    fn verdict(outcomes: [Outcome; 3]) -> Verdict {
        let mut contest = Contest::new(Vec::new(), Limits::default());
        for (index, outcome) in outcomes.into_iter().enumerate() {
            let runner: Runner = Arc::new(move |_, _| outcome.clone());
            let mut contestant = Contestant::new(String::new(), runner);
            (contestant.is_exact, contestant.is_optional) = (index < 2, index == 2);
            contest.contestants.push(Arc::new(contestant));
        }
        contest.try_input(Vec::new()).verdict
    }

    #[test]
    fn back_ends_must_agree_on_values_and_causes() {
        let value = |number: u8| Ok(Value::number(number));
        let late = || Err(Limit::Time(PATIENCE).into());
        assert_eq!(verdict([value(1), value(1), late()]), Verdict::Agree);
        assert_eq!(verdict([undefined("a"), undefined("a"), undefined("b")]), Verdict::Agree);
        assert_eq!(verdict([late(), value(1), value(1)]), Verdict::Undecided);
        assert_eq!(verdict([late(), value(1), value(2)]), Verdict::Differ);
        assert_eq!(verdict([value(1), undefined("a"), late()]), Verdict::Differ);
        assert_eq!(verdict([undefined("a"), undefined("b"), late()]), Verdict::Differ);
    }
}
