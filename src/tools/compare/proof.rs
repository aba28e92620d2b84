//! What the formulas of two programs add to their samples: a proof, or inputs that are then run.

use murec_runtime::UBig;
use murec_runtime::value::Value;

use super::contest::{Contest, Trial, Verdict};
use super::contestant::MAX_MISSES;
use super::domain::{Domain, Kind};
use super::samples;

/// How many inputs are run for cases that the formulas do not settle.
const MAX_CORNERS: usize = 40;

#[derive(Clone)]
pub enum Finding {
    /// The programs agree on all inputs.
    Proved,
    /// They agree on all numbers, but both take other values too.
    ProvedForNumbers,
    /// A run has shown this difference.
    Difference(Trial),
    /// The formulas differ on this input, but its run reached a limit.
    Unconfirmed(Trial),
    /// Samples are all there is.
    Nothing,
}

impl Contest {
    /// The finding, and the smallest difference that counts. With a `domain` the trials are samples, and one that
    /// the formulas point to joins them. Without, the user has chosen the inputs, and only those count.
    pub fn conclude(&self, trials: &mut Vec<Trial>, domain: Option<&Domain>) -> (Finding, Option<Trial>) {
        let differing = trials.iter().filter(|trial| trial.verdict == Verdict::Differ);
        let sampled = differing.min_by_key(|trial| samples::size(&trial.input)).cloned();
        if domain.is_none() {
            return (sampled.clone().map_or_else(|| self.examine(None, None), Finding::Difference), sampled);
        }
        let finding = self.examine(sampled.as_ref(), domain);
        let (Finding::Difference(trial) | Finding::Unconfirmed(trial)) = &finding else {
            return (finding, None);
        };
        if sampled.is_none()
            && trials.iter().all(|earlier| earlier.input != trial.input || earlier.verdict != trial.verdict)
        {
            trials.push(trial.clone());
        }
        let smallest = (trial.verdict == Verdict::Differ).then(|| trial.clone());
        (finding, smallest)
    }

    /// `sampled` is the smallest difference among the inputs that were run, if any. A difference is cut down
    /// within the `domain`, unless the formulas show it to be the smallest.
    pub fn examine(&self, sampled: Option<&Trial>, domain: Option<&Domain>) -> Finding {
        let [Some(one), Some(other)] = [0, 1].map(|index| self.contestants.get(index)?.program.as_ref())
        else {
            return sampled.map_or(Finding::Nothing, |trial| self.difference(trial.clone(), domain));
        };
        let comparison = one.values.compare(&other.values);
        let is_smaller = |input: &Vec<Value>| {
            sampled.is_none_or(|trial| samples::size(input) < samples::size(&trial.input))
        };
        let values = |numbers: &Vec<UBig>| numbers.iter().cloned().map(Value::number).collect::<Vec<_>>();
        let suspects = comparison.differences.iter().chain(comparison.corners.iter().take(MAX_CORNERS));
        let mut undecided = Vec::new();
        let mut found = sampled.cloned();
        for input in suspects.map(values).filter(is_smaller) {
            let trial = self.try_warily(input);
            match trial.verdict {
                Verdict::Differ => {
                    found = Some(trial);
                    break;
                }
                Verdict::Undecided => undecided.push(trial),
                Verdict::Agree => {}
            }
            if undecided.len() == MAX_MISSES {
                break;
            }
        }
        let smallest = comparison.differences.first().map(values);
        if let Some(trial) = found {
            let has_only_numbers = domain.is_some_and(|domain| !domain.kinds.contains(&Kind::Any));
            let is_smallest =
                smallest.is_some_and(|input| samples::size(&trial.input) <= samples::size(&input));
            return self.difference(
                trial,
                domain.filter(|_| !(comparison.is_complete && has_only_numbers && is_smallest)),
            );
        }
        match smallest {
            Some(input) => undecided
                .into_iter()
                .find(|trial| trial.input == input)
                .map_or(Finding::Nothing, Finding::Unconfirmed),
            None if !comparison.is_complete => Finding::Nothing,
            None if one.is_numeric() || other.is_numeric() => Finding::Proved,
            None => Finding::ProvedForNumbers,
        }
    }

    fn difference(&self, trial: Trial, domain: Option<&Domain>) -> Finding {
        Finding::Difference(match domain {
            Some(domain) => self.shrink(trial, domain),
            None => trial,
        })
    }
}
