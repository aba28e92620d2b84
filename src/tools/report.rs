//! What `cost` and `universal` find, as `text`, as `json` or as a page.

mod json;
mod text;

use std::sync::Arc;

use murec_runtime::machine::limits::{Limit, Watch};
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Stop;
use murec_runtime::summaries::Int;
use murec_runtime::value::Value;

pub use json::refusal;
pub use text::{Detail, so_far};

use super::backend::Unit;
use super::machine_steps;
use super::text::show_value;
use crate::pure::cost::{self, Fact, Measurement, Progress, Shares, Steps, Universal};
use crate::pure::expand::{Expansion, MacroSet};

const SHOWN_CHARACTERS: usize = 60;

pub struct Report {
    pub title: String,
    pub measurement: Measurement,
    /// The program that was counted.
    pub expansion: Expansion,
    pub sources: Arc<Sources>,
    macros: MacroSet,
    /// The own cost of the program that a universal program was given, and its number.
    direct: Option<Steps>,
    number: Option<Int>,
    machine: Option<Steps>,
    /// What was counted, unless it is a universal program, and how many inputs it was given.
    subject: Option<(Unit, usize)>,
}

#[derive(Clone, Copy, Default)]
pub struct UniversalSettings {
    /// The n of U_n. It is at least the number of inputs, and by default at least 1.
    pub arity: Option<usize>,
    pub macros: MacroSet,
    /// Whether to go on with an exact count, however long that takes.
    pub insists: bool,
}

impl Report {
    /// Fails only if the program is too large to expand.
    pub fn of_cost(
        unit: &Unit,
        values: &[Value],
        macros: MacroSet,
        watch: &Watch,
        progress: Progress,
    ) -> Result<Report, Limit> {
        let (expansion, sources) = (unit.expansion(macros)?, Arc::clone(&unit.loaded.sources));
        let measurement = cost::measure(&expansion, &sources, values, watch, progress).measurement;
        let title = format!("The cost of {}", computation(unit, values));
        let machine = machine_steps(unit, &expansion, &measurement);
        Ok(Report {
            title,
            measurement,
            expansion,
            sources,
            macros,
            direct: None,
            number: None,
            machine,
            subject: Some((unit.clone(), values.len())),
        })
    }

    /// Fails only if the program or the universal program is too large to expand.
    pub fn of_universal(
        unit: &Unit,
        values: &[Value],
        UniversalSettings { arity, macros, insists }: UniversalSettings,
        watch: &Watch,
        progress: Progress,
    ) -> Result<Report, Limit> {
        let own = unit.expansion(macros)?;
        let arity = arity.unwrap_or(1).max(own.input_count(values.len()));
        let universal = Universal::new(arity, macros)?;
        let direct = cost::measure(&own, unit.sources(), values, watch, progress);
        let (measurement, number) = universal.measure(&own, &direct, insists, watch, progress);
        let direct = direct.measurement;
        Ok(Report {
            title: format!("The cost of U{arity} running {}", computation(unit, values)),
            measurement,
            expansion: universal.expansion,
            sources: universal.sources,
            macros,
            number,
            machine: machine_steps(unit, &own, &direct),
            direct: (!direct.is_undefined()).then_some(direct.steps),
            subject: None,
        })
    }

    /// Why there is no cost, or only a lower bound.
    pub fn stop(&self) -> Option<&Stop> {
        self.measurement.stop.as_ref()
    }

    pub fn shares(&self) -> Shares<'_> {
        Shares::new(&self.expansion, &self.sources, &self.measurement.executions)
    }

    /// One HTML file, with a flame graph of the cost, the source and its expansion.
    pub fn page(&self) -> String {
        let mut facts = self.facts(true);
        facts.extend(self.stop().map(|stop| Fact {
            name: "outcome".into(),
            text: stop.to_string(),
            brief: None,
        }));
        cost::page(&self.title, &facts, self.formula().as_deref(), &self.shares())
    }

    /// The value and the steps for all inputs. Whoever has run out of time or patience is not kept waiting for it.
    fn formula(&self) -> Option<String> {
        let is_late = matches!(self.stop(), Some(Stop::Limit(Limit::Time(_) | Limit::Interrupted)));
        let (unit, given) = self.subject.as_ref().filter(|_| !is_late)?;
        let arity = unit.has_registers().then(|| self.expansion.input_count(*given));
        Some(unit.formula(&self.expansion, arity).ok()?.to_string())
    }

    /// The counts of steps, with their names.
    fn counts(&self) -> impl Iterator<Item = (&'static str, &Steps)> {
        let own = (!self.measurement.is_undefined()).then_some(&self.measurement.steps);
        let counts = [
            ("steps", own),
            ("direct steps", self.direct.as_ref()),
            ("machine steps", self.machine.as_ref()),
        ];
        counts.into_iter().filter_map(|(name, steps)| Some((name, steps?)))
    }

    fn macro_set(&self) -> &'static str {
        match self.macros {
            MacroSet::Lean => "lean",
            MacroSet::Book => "book",
        }
    }
}

/// Such as "copy.s on 3".
fn computation(unit: &Unit, values: &[Value]) -> String {
    let file = &unit.sources().file(unit.function().span.file).name;
    let values: Vec<_> = values.iter().map(|value| show_value(value, SHOWN_CHARACTERS)).collect();
    if values.is_empty() { file.clone() } else { format!("{file} on {}", values.join(", ")) }
}

fn machine_steps(unit: &Unit, expansion: &Expansion, run: &Measurement) -> Option<Steps> {
    let counted = machine_steps::counted(unit, expansion).filter(|_| !run.is_undefined())?;
    let steps = counted.into_iter().fold(Int::ZERO, |steps, index| steps + &run.executions[index]);
    Some(if run.stop.is_none() { Steps::Exact(steps) } else { Steps::AtLeast(steps) })
}
