//! A pure program under the counter, with the search for an endless loop beside it.

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Watch};
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Stop;
use murec_runtime::summaries::{Counter, CounterProgram, End, Glimpse, Int, State, Until};

use super::Expansion;
use crate::pure::endless::Search;
use crate::pure::{Counters, Variable};

/// The search is shown values up to this length.
const SEARCHED_BITS: usize = 1 << 16;

pub struct Count {
    pub counter: Counter,
    pub counters: Counters,
    pub state: State,
    /// The last value of `Y`, once the run has finished.
    pub end: Result<Int, Stop>,
}

impl Expansion {
    /// At the first instruction, with these values of `X1, X2, ...`.
    pub fn start_count(&self, inputs: &[Int], counter: impl FnOnce(CounterProgram) -> Counter) -> Count {
        let (program, counters) = self.resolve();
        let state = counters.start(&program, inputs);
        Count { counter: counter(program), counters, state, end: Err(Limit::Interrupted.into()) }
    }

    /// Runs until the program halts, is proved never to, or meets a limit.
    pub fn count(
        &self,
        sources: &Sources,
        inputs: &[UBig],
        counter: impl FnOnce(CounterProgram) -> Counter,
        watch: &Watch,
        observer: &mut dyn FnMut(&Glimpse),
    ) -> Count {
        let mut count = self.start_count(&Vec::from_iter(inputs.iter().cloned().map(Int::from)), counter);
        let counters = count.counters.clone();
        let mut search = Search::new(self, sources, &counters, inputs);
        let searched = |value: Int| value.written_within(SEARCHED_BITS)?.try_into().ok();
        count.finish(self, sources, watch, &mut |glimpse| {
            observer(glimpse);
            let values = |variable| searched(glimpse.value(variable));
            search.tick(glimpse.program(), glimpse.position(), &values).map(Stop::Endless)
        });
        // The search's proof says why, which is more than a leap's does.
        let is_open = match &count.end {
            Err(Stop::Limit(limit)) => matches!(limit, Limit::Size(_) | Limit::NumberSize | Limit::Memory(_)),
            Err(Stop::Endless(_)) => count.counter.has_leapt_for_ever(),
            _ => false,
        };
        let values = |variable| searched(count.state.value(variable));
        if is_open
            && let Some(fault) = search.finish(count.counter.program(), count.state.position, &values, watch)
        {
            count.end = Err(Stop::Endless(fault));
        }
        count
    }
}

impl Count {
    pub fn number(&self, variable: Variable) -> Int {
        self.counters.number(&self.state, variable)
    }

    /// Runs on to the end, or until the observer gives a reason to stop.
    pub fn finish(
        &mut self,
        expansion: &Expansion,
        sources: &Sources,
        watch: &Watch,
        observer: &mut dyn FnMut(&Glimpse) -> Option<Stop>,
    ) {
        let until = watch.limits().max_steps.as_ref().map_or(Until::Halt, Until::StepLimit);
        let mut stop = None;
        let end = self.counter.run(&mut self.state, until, watch, &mut |glimpse| {
            stop = observer(glimpse);
            stop.is_none()
        });
        self.end = match (end, stop) {
            (_, Some(stop)) => Err(stop),
            (Err(limit), _) => Err(limit.into()),
            (Ok(End::Endless { first }), _) => {
                Err(expansion.endless(sources, first, &|variable| self.number(variable)))
            }
            (Ok(_), _) => Ok(self.number(Variable::Y)),
        };
    }
}
