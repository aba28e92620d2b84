//! A report for programs. Numbers that can be large are strings.

use murec_runtime::machine::stop::Stop;
use murec_runtime::summaries::Int;
use serde_json::{Map, Value as Json, json};

use super::Report;
use crate::pure::cost::{Answer, Rounding, Share, Steps, decimal, decimals, logarithm, ratio};

/// FRACTRAN's last state often has a million digits, and writing out each of its shares would take seconds.
const MOST_DIGITS_OF_A_MACHINES_SHARE: u32 = 10_000;

#[derive(Default)]
struct Fields(Map<String, Json>);

/// For a computation that met a limit before anything was counted.
pub fn refusal(message: &str) -> Json {
    json!({ "outcome": "limit", "message": message, "exact": false, "steps_at_least": "0" })
}

impl Report {
    pub fn json(&self) -> Json {
        let mut fields = Fields::default();
        fields.outcome(self.stop());
        match &self.measurement.answer {
            Some(Answer::Value(value)) => fields.put("value", value.to_string()),
            Some(Answer::Vast(value)) => fields.put("value formula", value.formula()),
            None => {}
        }
        self.counts().for_each(|(name, steps)| fields.steps(name, steps));
        fields.put("instructions", self.expansion.program.instructions.len());
        fields.put("macro set", self.macro_set());
        if self.measurement.is_undefined() {
            return fields.0.into();
        }
        let shares = self.shares();
        let is_short =
            |steps: &Int| steps.is_zero() || steps.log10(0).0 < MOST_DIGITS_OF_A_MACHINES_SHARE.into();
        let is_given =
            |steps: &Int| self.measurement.is_tallied && (self.machine.is_none() || is_short(steps));
        let entry = |mut entry: Json, share: &Share| {
            entry["share"] = ratio(&share.steps, &shares.total().steps).into();
            entry["instructions"] = share.instructions.into();
            entry
        };
        let (mut entries, mut counts) = (Vec::new(), Vec::new());
        for (&line, share) in &shares.lines {
            counts.push((entries.len(), "steps", &share.steps));
            let place =
                json!({ "file": shares.file_name(line.0), "line": line.1, "text": shares.text(line) });
            entries.push(entry(place, share));
        }
        for own in &shares.macros {
            counts.extend([
                (entries.len(), "steps", &own.share.steps),
                (entries.len(), "own_steps", &own.own_steps),
            ]);
            entries.push(entry(json!({ "name": *own.name, "kind": own.kind_name() }), &own.share));
        }
        counts.retain(|(.., steps)| is_given(steps));
        for (&(index, name, _), digits) in counts.iter().zip(decimals(counts.iter().map(|count| count.2))) {
            digits.into_iter().for_each(|digits| entries[index][name] = digits.into());
        }
        let macros = entries.split_off(shares.lines.len());
        fields.put("lines", entries);
        fields.put("macros", macros);
        fields.0.into()
    }
}

impl Fields {
    fn put(&mut self, name: &str, value: impl Into<Json>) {
        self.0.insert(name.replace(' ', "_"), value.into());
    }

    fn outcome(&mut self, stop: Option<&Stop>) {
        let outcome = match stop {
            None => "value",
            Some(Stop::Undefined(_)) => "undefined",
            Some(Stop::Endless(_)) => "never halts",
            Some(Stop::Limit(_)) => "limit",
        };
        self.put("outcome", outcome);
        stop.into_iter().for_each(|stop| self.put("message", stop.to_string()));
    }

    /// The cost itself is given in every form. Another count has a formula only in place of its digits.
    fn steps(&mut self, name: &str, steps: &Steps) {
        let is_cost = name == "steps";
        if is_cost {
            self.put("exact", matches!(steps, Steps::Exact(_)));
        }
        match steps {
            Steps::Exact(steps) => {
                let digits = decimal(steps);
                if is_cost || digits.is_none() {
                    let formula =
                        digits.clone().filter(|_| steps.is_written()).unwrap_or_else(|| steps.formula());
                    self.put(&format!("{name} formula"), formula);
                    if !steps.is_zero() {
                        self.put(&format!("{name} log10"), logarithm(steps, Rounding::Nearest));
                    }
                }
                digits.into_iter().for_each(|digits| self.put(name, digits));
            }
            Steps::Between(least, most) => {
                self.put(
                    &format!("{name} log10 bounds"),
                    [logarithm(least, Rounding::Down), logarithm(most, Rounding::Up)],
                );
            }
            Steps::AtLeast(least) => match decimal(least) {
                Some(digits) => self.put(&format!("{name} at least"), digits),
                None => self.put(&format!("{name} at least log10"), logarithm(least, Rounding::Down)),
            },
        }
    }
}
