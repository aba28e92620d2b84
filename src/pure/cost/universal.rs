//! Davis's universal program, loaded, expanded and counted as any other program is.

use std::sync::Arc;
use std::time::Duration;

use murec_runtime::machine::limits::{Limit, Watch};
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Stop;
use murec_runtime::summaries::{Counter, Glimpse, Int, with_plain_gotos};

use super::{DirectRun, Figure, Measurement, News, Progress, Rounding, Steps, bounds};
use crate::front::load;
use crate::front::source::Input;
use crate::pure::expand::{self, Expansion, MacroSet};

/// The universal program divides the same long numbers again and again, which is far quicker on their factors.
pub(super) const WRITTEN_BITS: usize = 1 << 12;
/// The work of an exact count grows with the square of the program's length, and with its steps.
const MOST_INSTRUCTIONS: usize = 2_500;
const FEW_STEPS: i64 = 10_000;
/// The work, in literal steps, after which an exact count is given up. A run of few steps gets more for each
/// pair of the program's instructions.
const LEAN_WORK: u64 = 400_000_000;
const WORK_PER_PAIR: u64 = 2_000;
/// Work on vast numbers is only estimated, so a count is also given up after the time that this speed would need.
const LEAST_WORK_A_SECOND: u64 = 70_000_000;
/// The book's macros are counted to the end on a program whose number is below this, and briefly on any other.
const MOST_BOOK_NUMBER: i64 = 32;
const BOOK_WORK: u64 = 20_000_000;

/// U_n.
pub struct Universal {
    pub expansion: Expansion,
    pub sources: Arc<Sources>,
    pub(super) arity: usize,
    macros: MacroSet,
}

impl Universal {
    pub fn new(arity: usize, macros: MacroSet) -> Result<Universal, Limit> {
        let input = Input::new(format!("U{arity}.s"), expand::universal(arity)?);
        let loaded = load::load(&input).and_then(|loaded| Ok((loaded.entry(None)?, loaded)));
        let (entry, loaded) =
            loaded.unwrap_or_else(|error| panic!("the universal program is wrong: {error}"));
        let expansion = expand::expand(&loaded.program, entry, macros)?;
        Ok(Universal { expansion, sources: loaded.sources, arity, macros })
    }

    /// The cost of running `program` as in `direct`, and the program's number unless that is too large to reckon with.
    /// An exact count that takes too long gives way to bounds, unless the user `insists` or has limited the steps.
    pub fn measure(
        &self,
        program: &Expansion,
        direct: &DirectRun,
        insists: bool,
        watch: &Watch,
        progress: Progress,
    ) -> (Measurement, Option<Int>) {
        let own = &direct.measurement;
        if let Some(stop) = own.stop.clone().filter(|_| own.is_undefined()) {
            // U_n has no value where the program has none, which only the program's own run can show.
            return (Measurement::unrun(&self.expansion, stop), None);
        }
        let product = program.program.product(WRITTEN_BITS);
        let number = product.as_ref().ok().map(|product| product.clone() - &Int::ONE);
        let is_patient = insists || watch.limits().max_steps.is_some();
        let attempt = number.as_ref().and_then(|number| {
            let work = if is_patient { u64::MAX } else { self.patience(program, direct, number)? };
            Some(self.count(program, direct, number, work, watch, progress))
        });
        let (Ok(product) | Err(product)) = product;
        let measurement = match attempt {
            Some(attempt)
                if !matches!(attempt.stop, Some(Stop::Limit(Limit::Size(_) | Limit::NumberSize))) =>
            {
                attempt
            }
            attempt => self.bound(program, direct, &product, number.is_some(), attempt, watch),
        };
        (measurement, number)
    }

    /// The work that an exact count may take, if one is worth trying.
    fn patience(&self, program: &Expansion, direct: &DirectRun, number: &Int) -> Option<u64> {
        Some(match (self.macros, &direct.measurement.steps) {
            _ if program.origins.len() > MOST_INSTRUCTIONS => return None,
            (MacroSet::Book, _) if *number < Int::Small(MOST_BOOK_NUMBER) => u64::MAX,
            (MacroSet::Book, _) => BOOK_WORK,
            (MacroSet::Lean, Steps::Exact(steps)) if *steps <= Int::Small(FEW_STEPS) => {
                LEAN_WORK + WORK_PER_PAIR * (program.origins.len() as u64).pow(2)
            }
            (MacroSet::Lean, _) => LEAN_WORK,
        })
    }

    /// Its inputs, to run the program with this number.
    pub(super) fn inputs(&self, direct: &DirectRun, number: &Int) -> Vec<Int> {
        let mut inputs: Vec<Int> = direct.inputs.iter().cloned().map(Int::from).collect();
        inputs.resize(self.arity, Int::ZERO);
        inputs.push(number.clone());
        inputs
    }

    fn count(
        &self,
        program: &Expansion,
        direct: &DirectRun,
        number: &Int,
        work: u64,
        watch: &Watch,
        progress: Progress,
    ) -> Measurement {
        let too_long = || Stop::from(Limit::Size("an exact count would take too long".to_owned()));
        let time_for = |work: u64| Duration::from_millis(work / (LEAST_WORK_A_SECOND / 1000));
        let time = time_for(work.max(LEAN_WORK));
        let goes_on = self.macros == MacroSet::Lean && work > LEAN_WORK;
        let mut first_wait = goes_on.then(|| watch.within(time_for(LEAN_WORK)));
        let mut observe = |glimpse: &Glimpse| {
            progress(News::Place(&self.expansion, &self.sources, glimpse));
            if first_wait.take_if(|wait| wait.check().is_err()).is_some() {
                let known = self.bound(program, direct, &(number.clone() + &Int::ONE), true, None, watch);
                if known.stop.is_none() {
                    progress(News::Bounds(&known));
                }
            }
            (glimpse.work() > work).then(too_long)
        };
        let mut count = self.expansion.start_count(&self.inputs(direct, number), |program| {
            Counter::profiling(with_plain_gotos(&program)).writing(WRITTEN_BITS)
        });
        count.finish(&self.expansion, &self.sources, &watch.within(time), &mut observe);
        if matches!(count.end, Err(Stop::Limit(Limit::Time(_)))) && watch.check().is_ok() {
            count.end = Err(too_long());
        }
        let executions = count.counter.tally().executions;
        Measurement::of(&count, executions, program)
    }

    /// What can be proved without counting to the end. `product` is the number plus 1, or less if not `is_whole`.
    fn bound(
        &self,
        program: &Expansion,
        direct: &DirectRun,
        product: &Int,
        is_whole: bool,
        attempt: Option<Measurement>,
        watch: &Watch,
    ) -> Measurement {
        let own = &direct.measurement;
        let unrun = || Measurement::unrun(&self.expansion, Limit::NumberSize.into());
        let mut known = Measurement { answer: own.answer.clone(), ..attempt.unwrap_or_else(unrun) };
        let reason = |reason: String| {
            Some(Limit::Size(format!("only a lower bound is known, because {reason}")).into())
        };
        if self.macros == MacroSet::Book {
            let size = Figure::of(product, if is_whole { Rounding::Nearest } else { Rounding::Down }).full();
            known.stop = reason(format!(
                "the book's Lt(Z) looks for every prime up to the Z-th, and Z is {} {size}; lean macros have no such search",
                if is_whole { "about" } else { "over" },
            ));
            // The first line copies the number.
            known.steps = Steps::AtLeast(known.steps.least().max(product).clone());
            return known;
        }
        let bounds = match bounds::bounds(self, program, direct, product, watch) {
            Ok(bounds) => bounds,
            Err(limit) => return Measurement { answer: None, stop: Some(limit.into()), ..known },
        };
        let least = bounds.least.max(known.steps.least().clone());
        let (steps, stop) = match (bounds.most, &own.stop) {
            (_, Some(stop)) => (Steps::AtLeast(least), Some(stop.clone())),
            _ if !is_whole => {
                (Steps::AtLeast(least), reason("the program's number is too long even as a formula".into()))
            }
            (None, _) => {
                (Steps::AtLeast(least), reason("the simulated state is too long even as a formula".into()))
            }
            (Some(most), None) => (Steps::Between(least, most), None),
        };
        Measurement { steps, stop, executions: bounds.executions, is_tallied: false, ..known }
    }
}
