//! Runs several back ends or programs on one input after another, and judges their outcomes.

use std::path::PathBuf;
use std::time::Duration;

use murec_runtime::machine::limits::{Limit, Limits, Watch};
use murec_runtime::machine::stop::{Outcome, Runner, Stop};
use murec_runtime::value::Value;
use serde::Serialize;

use super::domain::Domain;
use super::samples;
use crate::tools::backend::{Backend, Settings, Unit, Unready};

/// The time for a computation that may well be endless, when the user has set none.
const PATIENCE: Duration = Duration::from_secs(1);
/// The same once `MAX_MISSES` computations have run out of it, so that a program that never halts is soon done.
const SHORT_PATIENCE: Duration = Duration::from_millis(100);
const MAX_MISSES: usize = 3;
/// The memory for such a computation.
const MODEST_MEMORY: usize = 1 << 30;
/// How long the search for a smaller difference may take, and how many of the smallest inputs it tries.
const SHRINKING_TIME: Duration = Duration::from_secs(10);
const SWEPT_INPUTS: usize = 5_000;

pub struct Contest {
    pub contestants: Vec<Contestant>,
    /// Why a back end takes no part.
    pub absences: Vec<String>,
    limits: Limits,
    expects_endless_inputs: bool,
}

pub struct Contestant {
    pub name: String,
    runner: Runner,
    /// Whether it must give the very cause and place of a fault that others like it give.
    is_exact: bool,
    /// Whether it takes part only while it is quick, so that its reaching a limit leaves nothing undecided.
    is_optional: bool,
    /// How often it has reached a limit.
    misses: usize,
}

/// What every contestant made of one input.
#[derive(Clone)]
pub struct Trial {
    pub input: Vec<Value>,
    /// One for each contestant; `None` where an optional one had dropped out.
    pub attempts: Vec<Option<Attempt>>,
    pub verdict: Verdict,
}

#[derive(Clone)]
pub struct Attempt {
    pub outcome: Outcome,
    pub time: Duration,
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
        let mut contest = Contest::new(limits);
        let all = [Backend::Interpreter, Backend::Jit, Backend::Pure];
        for &backend in if chosen.is_empty() { &all } else { chosen } {
            let (name, is_pure) = (backend.name().to_owned(), backend == Backend::Pure);
            let is_optional = is_pure && chosen.is_empty();
            match unit.runner(backend, Settings::default()) {
                Ok(runner) => {
                    contest.contestants.push(Contestant {
                        name,
                        runner,
                        is_exact: !is_pure,
                        is_optional,
                        misses: 0,
                    });
                }
                Err(Unready::Limit(limit)) if is_optional => {
                    contest.absences.push(format!("{name} is left out: {limit}"));
                }
                Err(error) => return Err(error),
            }
        }
        // The JIT counts no steps, so nothing else would stop it where the others reach the step limit.
        contest.expects_endless_inputs = contest.limits.max_steps.is_some();
        Ok(contest)
    }

    pub fn of_programs<'a>(
        programs: impl Iterator<Item = (&'a PathBuf, &'a Unit)>,
        limits: Limits,
    ) -> Result<Contest, Unready> {
        let mut contest = Contest::new(limits);
        for (file, unit) in programs {
            let mut name = file.display().to_string();
            if contest.contestants.iter().any(|other| other.name == name) {
                name = format!("{name} ({})", unit.function().name);
            }
            let runner = unit.runner(Backend::Jit.under(&contest.limits), Settings::default())?;
            contest.contestants.push(Contestant {
                name,
                runner,
                is_exact: false,
                is_optional: false,
                misses: 0,
            });
        }
        Ok(contest)
    }

    fn new(limits: Limits) -> Contest {
        Contest { contestants: Vec::new(), absences: Vec::new(), limits, expects_endless_inputs: false }
    }

    /// Sets limits where the user has set none, for inputs that the user did not choose.
    pub fn expect_endless_inputs(&mut self) {
        self.expects_endless_inputs = true;
    }

    pub fn try_input(&mut self, input: Vec<Value>) -> Trial {
        let is_wary = self.expects_endless_inputs;
        let attempts: Vec<_> =
            self.contestants.iter_mut().map(|one| one.attempt(&input, &self.limits, is_wary)).collect();
        Trial { verdict: self.judge(&attempts), input, attempts }
    }

    fn judge(&self, attempts: &[Option<Attempt>]) -> Verdict {
        let outcomes = self.contestants.iter().zip(attempts);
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
    pub fn shrink(&mut self, mut best: Trial, domain: &Domain) -> Trial {
        let started = Watch::start(&self.limits);
        let mut first_to_differ = |inputs: &mut dyn Iterator<Item = Vec<Value>>| {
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

impl Contestant {
    fn attempt(&mut self, input: &[Value], limits: &Limits, is_wary: bool) -> Option<Attempt> {
        let is_slow = self.misses >= MAX_MISSES;
        let mut limits = limits.clone();
        if self.is_optional && is_slow {
            return None;
        } else if self.is_optional {
            limits.timeout = Some(limits.timeout.map_or(PATIENCE, |timeout| timeout.min(PATIENCE)));
        } else if is_wary {
            limits.timeout.get_or_insert(if is_slow { SHORT_PATIENCE } else { PATIENCE });
            limits.max_memory.get_or_insert(MODEST_MEMORY);
        }
        let started = Watch::start(&limits);
        let attempt = Attempt { outcome: (self.runner)(input, &limits), time: started.elapsed() };
        let is_costly = |limit: &Limit| matches!(limit, Limit::Time(_) | Limit::Memory(_) | Limit::Depth(_));
        self.misses += usize::from(matches!(&attempt.outcome, Err(Stop::Limit(limit)) if is_costly(limit)));
        Some(attempt)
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use murec_runtime::machine::place::Place;
    use murec_runtime::machine::stop::Fault;

    use super::*;

    fn undefined(cause: &str) -> Outcome {
        let place = Place { file: "f.rec".into(), line: 1, column: 1, width: 1, text: "f".into() };
        Err(Stop::Undefined(Box::new(Fault { cause: cause.into(), place, calls: Vec::new() })))
    }

    /// The verdict on the outcomes of the interpreter, the JIT and pure S.
    fn verdict(outcomes: [Outcome; 3]) -> Verdict {
        let mut contest = Contest::new(Limits::default());
        for (index, outcome) in outcomes.into_iter().enumerate() {
            let runner: Runner = Arc::new(move |_, _| outcome.clone());
            let (is_exact, is_optional) = (index < 2, index == 2);
            contest.contestants.push(Contestant {
                name: String::new(),
                runner,
                is_exact,
                is_optional,
                misses: 0,
            });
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
