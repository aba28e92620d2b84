//! What a comparison found, as tables and as JSON.

use std::iter;
use std::time::Duration;

use murec_runtime::machine::limits::Limit;
use murec_runtime::machine::stop::Stop;
use murec_runtime::value::Value;
use serde_json::{Value as Json, json};

use crate::tools::compare::contest::{Contest, Trial, Verdict, show_input, show_outcome};
use crate::tools::compare::contestant::Attempt;
use crate::tools::compare::proof::Finding;
use crate::tools::text::{Align, counted, table};

/// How many characters of a value fit in a table of many inputs, and in one of a single input.
const BRIEF: usize = 30;
const FULL: usize = 200;

pub struct Report<'a> {
    pub contest: &'a Contest,
    pub trials: &'a [Trial],
    /// The smallest input found on which the outcomes differ.
    pub smallest: Option<&'a Trial>,
    /// Absent where back ends are compared.
    pub finding: Option<&'a Finding>,
    /// Whether the user gave the inputs. Those are listed, and the verdict is on them alone.
    pub is_given: bool,
}

impl Report<'_> {
    pub fn verdict(&self) -> Verdict {
        let on_trials = self.trials.iter().map(|trial| trial.verdict).max().unwrap_or(Verdict::Agree);
        match self.finding {
            Some(Finding::Proved) if !self.is_given => Verdict::Agree,
            _ => on_trials,
        }
    }

    pub fn text(&self) -> String {
        let mut parts = match self.trials {
            [only] => vec![self.outcomes(only)],
            _ if self.is_given => vec![self.list()],
            _ => vec![self.totals()],
        };
        if self.trials.len() > 1 {
            let undecided = self.trials.iter().find(|trial| trial.verdict == Verdict::Undecided);
            for (title, trial) in
                [("first undecided input", undecided), ("smallest difference", self.smallest)]
            {
                parts.extend(trial.map(|trial| {
                    format!("{title}: {}\n{}", show_input(&trial.input, FULL), self.outcomes(trial))
                }));
            }
        }
        let absences: String = self.contest.absences.iter().map(|absence| format!("{absence}\n")).collect();
        parts.push(absences + &self.beyond_the_inputs() + &self.conclusion());
        parts.join("\n")
    }

    /// A difference on an input that the user did not give.
    fn elsewhere(&self) -> Option<&Trial> {
        match self.finding {
            Some(Finding::Difference(trial)) if self.smallest.is_none() => Some(trial),
            _ => None,
        }
    }

    /// What is known of all other inputs.
    fn beyond_the_inputs(&self) -> String {
        if let Some(trial) = self.elsewhere() {
            return format!("they differ on {}, which was not given\n", show_input(&trial.input, FULL));
        }
        match self.finding {
            Some(Finding::Proved) => "proved equal on all inputs\n".to_owned(),
            Some(Finding::ProvedForNumbers) => {
                "equal on all numbers; for other values there are only samples\n".to_owned()
            }
            Some(Finding::Nothing) => "no proof was found: these inputs are only samples\n".to_owned(),
            Some(Finding::Unconfirmed(trial)) => {
                format!(
                    "their formulas differ on {}, but a run there reached a limit\n",
                    show_input(&trial.input, FULL)
                )
            }
            Some(Finding::Difference(_)) | None => String::new(),
        }
    }

    fn names(&self) -> impl Iterator<Item = String> {
        self.contest.contestants.iter().map(|contestant| contestant.name.clone())
    }

    fn count(&self, verdict: Verdict) -> usize {
        self.trials.iter().filter(|trial| trial.verdict == verdict).count()
    }

    fn conclusion(&self) -> String {
        let inputs = counted(self.trials.len(), "input");
        let undecided = match self.count(Verdict::Undecided) {
            0 => String::new(),
            count => format!("; {count} undecided, where a limit was reached"),
        };
        match self.verdict() {
            Verdict::Agree if undecided.is_empty() => format!("they agree on {inputs}\n"),
            Verdict::Agree | Verdict::Undecided => format!("no difference in {inputs}{undecided}\n"),
            Verdict::Differ => {
                format!("they differ on {} of {inputs}{undecided}\n", self.count(Verdict::Differ))
            }
        }
    }

    fn outcomes(&self, trial: &Trial) -> String {
        let rows = self.names().zip(&trial.attempts).filter_map(|(name, attempt)| {
            let Attempt { outcome, time } = attempt.as_ref()?;
            Some(vec![name, show_time(*time), show_outcome(outcome, FULL)])
        });
        table(&[Align::Left, Align::Right, Align::Left], &rows.collect::<Vec<_>>())
    }

    fn list(&self) -> String {
        let head = iter::once("input".to_owned()).chain(self.names()).chain(["outcome".to_owned()]).collect();
        let rows = self.trials.iter().map(|trial| {
            let times = trial.attempts.iter().map(|attempt| match attempt {
                Some(Attempt { outcome: Err(Stop::Limit(_)), .. }) => "limit".to_owned(),
                Some(attempt) => show_time(attempt.time),
                None => "-".to_owned(),
            });
            let outcomes = self.names().zip(&trial.attempts).filter_map(|(name, attempt)| {
                let outcome = show_outcome(&attempt.as_ref()?.outcome, BRIEF);
                Some(if trial.verdict == Verdict::Agree { outcome } else { format!("{name}: {outcome}") })
            });
            let outcome = match (trial.verdict, outcomes.collect::<Vec<_>>()) {
                (Verdict::Agree, mut outcomes) => outcomes.swap_remove(0),
                (Verdict::Undecided, outcomes) => format!("UNDECIDED  {}", outcomes.join("; ")),
                (Verdict::Differ, outcomes) => format!("DIFFERENT  {}", outcomes.join("; ")),
            };
            iter::once(show_input(&trial.input, BRIEF)).chain(times).chain([outcome]).collect()
        });
        let times = self.names().map(|_| Align::Right);
        let columns: Vec<_> = iter::once(Align::Left).chain(times).chain([Align::Left]).collect();
        table(&columns, &iter::once(head).chain(rows).collect::<Vec<_>>())
    }

    fn totals(&self) -> String {
        let head = ["", "values", "undefined", "at a limit", "not run", "time"].map(str::to_owned).into();
        let rows = self.names().enumerate().map(|(index, name)| {
            let attempts = || self.trials.iter().filter_map(move |trial| trial.attempts[index].as_ref());
            let values = attempts().filter(|attempt| attempt.outcome.is_ok()).count();
            let stopped = attempts().filter(|attempt| matches!(attempt.outcome, Err(Stop::Limit(_)))).count();
            let counts = [
                values,
                attempts().count() - values - stopped,
                stopped,
                self.trials.len() - attempts().count(),
            ];
            let time = show_time(attempts().map(|attempt| attempt.time).sum());
            iter::once(name).chain(counts.map(|count| count.to_string())).chain([time]).collect()
        });
        let columns: Vec<_> = iter::once(Align::Left).chain([Align::Right; 5]).collect();
        table(&columns, &iter::once(head).chain(rows).collect::<Vec<_>>())
    }

    pub fn json(&self) -> String {
        let mut report = json!({
            "verdict": self.verdict(),
            "agree": self.count(Verdict::Agree),
            "undecided": self.count(Verdict::Undecided),
            "differ": self.count(Verdict::Differ),
            "smallest_difference": self.smallest.map(|trial| self.trial_json(trial)),
            "inputs": self.trials.iter().map(|trial| self.trial_json(trial)).collect::<Json>(),
        });
        if let Some(finding) = self.finding {
            report["proved"] = matches!(finding, Finding::Proved).into();
            report["difference_elsewhere"] = self.elsewhere().map(|trial| self.trial_json(trial)).into();
        }
        format!("{report:#}\n")
    }

    fn trial_json(&self, trial: &Trial) -> Json {
        let outcomes = self.names().zip(&trial.attempts).filter_map(|(name, attempt)| {
            let Attempt { outcome, time } = attempt.as_ref()?;
            let (kind, key, text) = match outcome {
                Ok(value) => ("value", "value", value.to_string()),
                Err(Stop::Undefined(fault)) => ("undefined", "cause", fault.cause.clone()),
                Err(Stop::Endless(fault)) => ("never_halts", "cause", fault.cause.clone()),
                Err(Stop::Limit(limit @ Limit::Time(_))) => ("timeout", "cause", limit.to_string()),
                Err(Stop::Limit(limit)) => ("limit", "cause", limit.to_string()),
            };
            Some(json!({ "name": name, "outcome": kind, key: text, "seconds": time.as_secs_f64() }))
        });
        json!({
            "arguments": trial.input.iter().map(Value::to_string).collect::<Json>(),
            "verdict": trial.verdict,
            "outcomes": outcomes.collect::<Json>(),
        })
    }
}

fn show_time(time: Duration) -> String {
    format!("{:.2} ms", time.as_secs_f64() * 1000.0)
}
