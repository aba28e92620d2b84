//! The cost of a computation: the steps that its pure expansion takes, and where they go.
//!
//! The counting itself is in the runtime's `summaries`. Here `shares` traces the steps back to source lines and
//! macros, `figure` writes counts of any size, and `page` draws them. `universal` runs Davis's universal program,
//! and where that takes too long, `bounds` its cost, with the help of the `peak` of the simulated state.

mod bounds;
mod figure;
mod page;
mod peak;
mod shares;
mod universal;

use murec_runtime::UBig;
use murec_runtime::machine::limits::{Limit, Watch};
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::Stop;
use murec_runtime::summaries::{Counter, Glimpse, Int, Tally};
use murec_runtime::value::Value;

pub use figure::{Figure, Rounding, decimal, decimals, logarithm, percentage, ratio, rounded};
pub use page::{Fact, page};
pub use shares::{Share, Shares, What};
pub use universal::Universal;

use crate::pure::Variable;
use crate::pure::expand::{Count, Expansion};

pub type Progress<'a> = &'a mut dyn FnMut(News);

/// What a count that is under way can tell.
pub enum News<'a> {
    /// Where it is, about once a millisecond.
    Place(&'a Expansion, &'a Sources, &'a Glimpse<'a>),
    /// What is proved already, if the exact count goes on for more than a few seconds.
    Bounds(&'a Measurement),
}

/// What is known of a number of steps.
#[derive(Clone, Debug)]
pub enum Steps {
    Exact(Int),
    Between(Int, Int),
    AtLeast(Int),
}

#[derive(Clone, Debug)]
pub enum Answer {
    Value(Value),
    /// A number that is too large to write out.
    Vast(Int),
}

pub struct Measurement {
    pub answer: Option<Answer>,
    /// Why there is no cost, or only a lower bound.
    pub stop: Option<Stop>,
    pub steps: Steps,
    /// How often each instruction was executed: on the way to a stop, or roughly if the steps lie between bounds.
    pub executions: Vec<Int>,
    /// Whether `executions` are true counts, and not just in the right proportions.
    pub is_tallied: bool,
}

/// A program's own run, with all that the universal program's cost depends on.
pub struct DirectRun {
    pub measurement: Measurement,
    inputs: Vec<UBig>,
    /// How often each instruction jumped.
    jumps: Vec<Int>,
    /// The last value of each variable that the program names.
    ends: Vec<(Variable, Int)>,
}

pub fn measure(
    expansion: &Expansion,
    sources: &Sources,
    arguments: &[Value],
    watch: &Watch,
    progress: Progress,
) -> DirectRun {
    let inputs = match expansion.inputs(sources, arguments) {
        Ok(inputs) => inputs,
        Err(stop) => {
            let (measurement, (inputs, jumps, ends)) =
                (Measurement::unrun(expansion, stop), Default::default());
            return DirectRun { measurement, inputs, jumps, ends };
        }
    };
    let mut observe = |glimpse: &Glimpse| progress(News::Place(expansion, sources, glimpse));
    let mut count = expansion.count(sources, &inputs, Counter::profiling, watch, &mut observe);
    let Tally { executions, jumps } = count.counter.tally();
    let ends = count.counters.variables().map(|variable| (variable, count.number(variable))).collect();
    DirectRun { measurement: Measurement::of(&count, executions, expansion), inputs, jumps, ends }
}

impl Measurement {
    /// `reader` says what value the last `Y` stands for.
    fn of(count: &Count, executions: Vec<Int>, reader: &Expansion) -> Measurement {
        let steps = count.state.count().clone();
        let (answer, stop, steps) = match count.end.clone().and_then(|y| Ok(Answer::of(y, reader)?)) {
            Ok(answer) => (Some(answer), None, Steps::Exact(steps)),
            Err(stop) => (None, Some(stop), Steps::AtLeast(steps)),
        };
        Measurement { answer, stop, steps, executions, is_tallied: true }
    }

    fn unrun(expansion: &Expansion, stop: Stop) -> Measurement {
        let (steps, executions) = (Steps::AtLeast(Int::ZERO), vec![Int::ZERO; expansion.origins.len()]);
        Measurement { answer: None, stop: Some(stop), steps, executions, is_tallied: true }
    }

    /// Whether the computation is known to have no value, and so no cost.
    pub fn is_undefined(&self) -> bool {
        matches!(self.stop, Some(Stop::Undefined(_) | Stop::Endless(_)))
    }
}

impl Answer {
    fn of(y: Int, reader: &Expansion) -> Result<Answer, Limit> {
        if reader.is_symbolic() || figure::is_writable(&y) {
            Ok(Answer::Value(reader.result(&y.written()?)?))
        } else {
            Ok(Answer::Vast(y))
        }
    }
}

impl Steps {
    pub fn least(&self) -> &Int {
        let (Steps::Exact(least) | Steps::Between(least, _) | Steps::AtLeast(least)) = self;
        least
    }
}
