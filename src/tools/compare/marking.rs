//! Marks answers against a reference, which is run only once on each sample.

use std::sync::Arc;
use std::time::Duration;

use murec_runtime::UBig;
use murec_runtime::machine::limits::Limits;
use murec_runtime::machine::stop::{Outcome, Stop};
use murec_runtime::value::Value;

use super::contest::{Contest, Trial, Verdict, show_input, show_outcome};
use super::contestant::{Candidate, Contestant, MAX_MISSES, MODEST_MEMORY, PATIENCE};
use super::domain::{Domain, Kind};
use super::proof::Finding;
use super::samples;
use crate::front::source::Diagnostics;
use crate::pure::formula::arity_of;
use crate::tools::backend::Unit;
use crate::tools::text::counted;

pub const DEFAULT_SAMPLES: usize = 200;
/// The time for one run of an answer, when the user has set none.
const ANSWER_PATIENCE: Duration = Duration::from_millis(250);
/// How many samples are run before the formulas are compared. If those decide, the others are spared.
const FIRST_SAMPLES: usize = 15;
/// How many characters of a value a message shows.
const SHOWN: usize = 40;

#[derive(Default)]
pub struct Options {
    /// For a reference that takes any number of inputs. By default, those that it mentions.
    pub arity: Option<usize>,
    /// In place of samples. A difference is then looked for on these alone.
    pub inputs: Option<Vec<Vec<Value>>>,
    pub samples: Option<usize>,
    pub seed: u64,
    pub limits: Limits,
}

pub struct Reference {
    contestant: Arc<Contestant>,
    pub arity: usize,
    /// The inputs on which it finished, by rising size.
    pub inputs: Vec<Vec<Value>>,
    /// On how many others it reached a limit.
    pub left_out: usize,
    /// The input on which each answer's steps are counted.
    pub cost_input: Option<Vec<Value>>,
    /// Absent if the inputs were given.
    domain: Option<Domain>,
    limits: Limits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Proved,
    Agrees,
    Differs,
    DoesNotHalt,
    Undecided,
    DoesNotRead,
}

pub struct Mark {
    pub grade: Grade,
    /// The smallest input found on which the answer differs, does not halt or reaches a limit.
    pub input: Option<Vec<Value>>,
    /// One sentence.
    pub message: String,
    /// The length of the pure expansion, and its steps on the reference's `cost_input`.
    pub instructions: Option<usize>,
    pub steps: Option<UBig>,
}

impl Grade {
    pub const ALL: [Grade; 6] = [
        Grade::Proved,
        Grade::Agrees,
        Grade::Differs,
        Grade::DoesNotHalt,
        Grade::Undecided,
        Grade::DoesNotRead,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Grade::Proved => "proved",
            Grade::Agrees => "agrees",
            Grade::Differs => "differs",
            Grade::DoesNotHalt => "does not halt",
            Grade::Undecided => "undecided",
            Grade::DoesNotRead => "does not read",
        }
    }
}

impl Mark {
    pub fn new(grade: Grade, message: String) -> Mark {
        Mark { grade, input: None, message, instructions: None, steps: None }
    }

    /// For a file with errors, of which the first is named.
    pub fn unread(errors: &Diagnostics) -> Mark {
        let first = errors.located().into_iter().next().map(|error| match error.line {
            Some(line) => format!("line {line}: {}", error.message),
            None => error.message,
        });
        Mark::new(Grade::DoesNotRead, first.unwrap_or_default())
    }

    fn on(grade: Grade, trial: &Trial, message: String) -> Mark {
        Mark { input: Some(trial.input.clone()), ..Mark::new(grade, message) }
    }
}

impl Reference {
    pub fn new(unit: Unit, options: Options) -> Result<Reference, String> {
        let Options { arity, inputs, samples, seed, limits } = options;
        let longest = inputs.iter().flatten().map(Vec::len).max().unwrap_or(0);
        let arity = unit.arity().or(arity).unwrap_or_else(|| arity_of(unit.function()).max(longest));
        let domain =
            inputs.is_none().then(|| Domain::of(std::slice::from_ref(&unit), Some(arity))).transpose()?;
        let mut inputs = match &domain {
            Some(domain) => samples::generate(domain, samples.unwrap_or(DEFAULT_SAMPLES), seed),
            None => inputs.unwrap_or_default(),
        };
        inputs.sort_by_cached_key(|input| samples::size(input));
        let mut contestant = contestant(&unit, arity, &limits)?;
        let usual =
            domain.as_ref().filter(|domain| !domain.kinds.contains(&Kind::Any)).map(|_| usual_input(arity));
        for input in inputs.iter().chain(&usual) {
            let attempt = contestant.attempt(input, &limits, Some(PATIENCE));
            contestant.known.extend(attempt.map(|attempt| (input.clone(), attempt)));
        }
        let outcome = |input: &Vec<Value>| &contestant.known[input].outcome;
        let count = inputs.len();
        inputs.retain(|input| !matches!(outcome(input), Err(Stop::Limit(_))));
        let with_value: Vec<_> = inputs.iter().filter(|input| outcome(input).is_ok()).collect();
        let middle = with_value.get(with_value.len() / 2).copied();
        let cost_input = usual.filter(|input| outcome(input).is_ok()).or_else(|| middle.cloned());
        let left_out = count - inputs.len();
        Ok(Reference {
            contestant: Arc::new(contestant),
            arity,
            inputs,
            left_out,
            cost_input,
            domain,
            limits,
        })
    }

    pub fn mark(&self, answer: &Unit) -> Mark {
        if let Some(own) = answer.arity().filter(|&own| own != self.arity) {
            let (name, own) = (&answer.function().name, counted(own, "argument"));
            return Mark::new(
                Grade::DoesNotRead,
                format!("`{name}` takes {own}, and the reference takes {}", self.arity),
            );
        }
        let contestant = match contestant(answer, self.arity, &self.limits) {
            Ok(contestant) => Arc::new(contestant),
            Err(cause) => return Mark::new(Grade::Undecided, cause),
        };
        let Some(program) = &contestant.program else { unreachable!("it was made of a program") };
        let mut contest =
            Contest::new(vec![self.contestant.clone(), contestant.clone()], self.limits.clone());
        contest.expect_endless_inputs(ANSWER_PATIENCE);
        let mark = self.grade(&contest, program);
        let expansion = program.expansion();
        let limits = Limits {
            timeout: self.limits.timeout.or(Some(ANSWER_PATIENCE)),
            max_memory: self.limits.max_memory.or(Some(MODEST_MEMORY)),
            max_steps: None,
            ..self.limits.clone()
        };
        let input = self.cost_input.as_ref().filter(|input| program.has_value(input) != Some(false));
        let steps = || Some(expansion?.run_counted(answer.sources(), input?, &limits).ok()?.1);
        Mark { instructions: expansion.map(|expansion| expansion.origins.len()), steps: steps(), ..mark }
    }

    /// What the samples and the formulas show. `undecided` gets the samples on which the answer reached a limit.
    fn investigate(&self, contest: &Contest, answer: &Candidate, undecided: &mut Vec<Trial>) -> Finding {
        let mut first_failure = |inputs: &[Vec<Value>]| {
            for input in inputs {
                if undecided.len() == MAX_MISSES {
                    break;
                }
                let trial = contest.try_input(input.clone());
                let is_wanted = self.contestant.known[input].outcome.is_ok();
                match trial.verdict {
                    Verdict::Agree => {}
                    Verdict::Undecided if !is_wanted || answer.has_value(input) != Some(false) => {
                        undecided.push(trial)
                    }
                    _ => return Some(trial),
                }
            }
            None
        };
        let Some(domain) = &self.domain else {
            return first_failure(&self.inputs).map(Finding::Difference).unwrap_or_else(|| {
                match contest.examine(None, None) {
                    Finding::Difference(_) | Finding::Unconfirmed(_) => Finding::Nothing,
                    proof => proof,
                }
            });
        };
        let smallest = |trial: Trial| match trial.verdict {
            Verdict::Differ => contest.examine(Some(&trial), Some(domain)),
            _ => Finding::Unconfirmed(trial),
        };
        let (first, others) = self.inputs.split_at(FIRST_SAMPLES.min(self.inputs.len()));
        first_failure(first).map(smallest).unwrap_or_else(|| match contest.examine(None, Some(domain)) {
            settled @ (Finding::Proved | Finding::Difference(_)) => settled,
            open => first_failure(others).map_or(open, smallest),
        })
    }

    fn grade(&self, contest: &Contest, answer: &Candidate) -> Mark {
        let mut undecided = Vec::new();
        let finding = self.investigate(contest, answer, &mut undecided);
        match (&finding, undecided.first()) {
            (Finding::Proved, _) if arity_of(answer.unit.function()) > self.arity => Mark::new(
                Grade::Proved,
                format!("equal on all inputs, as a function of {}", counted(self.arity, "argument")),
            ),
            (Finding::Proved, _) => Mark::new(Grade::Proved, "equal on all inputs".to_owned()),
            (Finding::Difference(trial) | Finding::Unconfirmed(trial), _) | (_, Some(trial)) => {
                failure(trial, answer)
            }
            _ if self.inputs.is_empty() => {
                Mark::new(Grade::Undecided, "the reference finished on no input".to_owned())
            }
            _ => {
                let inputs =
                    counted(self.inputs.len(), if self.domain.is_some() { "sample" } else { "given input" });
                let proof = if matches!(finding, Finding::ProvedForNumbers) {
                    "proved for numbers"
                } else {
                    "not proved"
                };
                Mark::new(Grade::Agrees, format!("on {inputs}; {proof}"))
            }
        }
    }
}

fn contestant(unit: &Unit, arity: usize, limits: &Limits) -> Result<Contestant, String> {
    let mut contestant =
        Contestant::of_program(String::new(), unit, arity, limits).map_err(|error| error.to_string())?;
    contestant.program.iter_mut().for_each(|program| program.always_counts = true);
    Ok(contestant)
}

/// 10, 7, 4, 1, 1, ...: small and unlike, so that a cost on them is typical.
fn usual_input(arity: usize) -> Vec<Value> {
    (0..arity).map(|position| Value::number(10usize.saturating_sub(3 * position).max(1))).collect()
}

/// The mark for a trial that differs or is undecided.
fn failure(trial: &Trial, answer: &Candidate) -> Mark {
    let outcomes: Vec<&Outcome> = trial.attempts.iter().flatten().map(|attempt| &attempt.outcome).collect();
    let [expected, found] = outcomes[..] else { unreachable!("neither program is optional") };
    let input = show_input(&trial.input, SHOWN);
    let wanted = match expected {
        Ok(_) => format!("the reference gives {}", show_outcome(expected, SHOWN)),
        Err(Stop::Limit(_)) => "the reference reached a limit".to_owned(),
        Err(_) => "the reference has no value".to_owned(),
    };
    let (grade, outcome) = match found {
        Err(Stop::Endless(fault)) if expected.is_ok() => {
            (Grade::DoesNotHalt, format!("it never leaves the loop at line {}", fault.place.line))
        }
        Err(Stop::Limit(_)) if expected.is_ok() && answer.has_value(&trial.input) == Some(false) => {
            (Grade::DoesNotHalt, "its formula shows that it has no value".to_owned())
        }
        Err(Stop::Limit(limit)) => (Grade::Undecided, limit.to_string()),
        Err(Stop::Undefined(fault) | Stop::Endless(fault)) => {
            (Grade::Differs, format!("it is undefined at line {} ({})", fault.place.line, fault.cause))
        }
        Ok(_) => (Grade::Differs, format!("it gives {}", show_outcome(found, SHOWN))),
    };
    let grade =
        if grade == Grade::Differs && trial.verdict != Verdict::Differ { Grade::Undecided } else { grade };
    Mark::on(grade, trial, format!("on {input} {outcome}; {wanted}"))
}
