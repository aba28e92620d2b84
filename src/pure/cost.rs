//! The exact cost of a computation: the steps that its pure expansion takes, and where they go.
//!
//! The counting itself is in the runtime's `counting` module. Here `shares` traces the steps back to source
//! lines and macros, `page` draws them, and `universal` sets up Davis's universal program.

mod figure;
mod page;
mod shares;
mod universal;

use murec_runtime::UBig;
use murec_runtime::machine::limits::Watch;
use murec_runtime::machine::place::Sources;
use murec_runtime::machine::stop::{Outcome, Stop};
use murec_runtime::summaries::{Runner, State, Until};
use murec_runtime::value::Value;

pub use figure::{percentage, ratio, rounded};
pub use page::{Fact, page};
pub use shares::{Share, Shares};
pub use universal::Universal;

use crate::pure::expand::Expansion;

pub struct Measurement {
    pub outcome: Outcome,
    /// The cost if there is a value, and otherwise the steps taken before the run was stopped.
    pub steps: UBig,
    /// How often each instruction was executed.
    pub executions: Vec<UBig>,
}

/// Runs the expansion. `progress` sees the state every few milliseconds.
pub fn measure(
    expansion: &Expansion,
    sources: &Sources,
    arguments: &[Value],
    watch: &Watch,
    progress: &mut dyn FnMut(&State),
) -> Measurement {
    let (program, counters) = expansion.resolve();
    let mut runner = Runner::profiling(program);
    let mut steps = UBig::ZERO;
    let outcome = expansion.inputs(sources, arguments).and_then(|inputs| {
        let mut state = counters.start(runner.program(), &inputs);
        let until = watch.limits().max_steps.as_ref().map_or(Until::Halt, Until::StepLimit);
        let end = runner.run_with_progress(&mut state, until, watch, progress);
        steps = state.steps();
        expansion.outcome(sources, &counters, &state, end?)
    });
    Measurement { outcome, steps, executions: runner.executions() }
}

impl Measurement {
    /// Whether the computation is known to have no value, and so no cost.
    pub fn is_undefined(&self) -> bool {
        matches!(self.outcome, Err(Stop::Undefined(_) | Stop::Endless(_)))
    }
}
