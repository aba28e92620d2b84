//! Shows on a terminal how far a long count has got.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use murec_runtime::machine::limits::Watch;
use murec_runtime::machine::place::Sources;
use murec_runtime::summaries::State;
use murec_runtime::value::Value;

use crate::cli::terminal::shows_progress;
use crate::pure::cost::{self, Measurement};
use crate::pure::expand::Expansion;

const QUIET_START: Duration = Duration::from_millis(500);
const REDRAW_PERIOD: Duration = Duration::from_millis(100);

pub fn measure_with_progress(
    expansion: &Expansion,
    sources: &Sources,
    arguments: &[Value],
    watch: &Watch,
) -> Measurement {
    let bar = if shows_progress() { ProgressBar::new_spinner() } else { ProgressBar::hidden() };
    bar.set_style(
        ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is right"),
    );
    let mut next_redraw = Instant::now() + QUIET_START;
    let mut show = |state: &State| {
        if Instant::now() >= next_redraw {
            next_redraw = Instant::now() + REDRAW_PERIOD;
            let line = sources.line(expansion.origins[state.position].span);
            bar.set_message(format!("{} steps so far, at line {line}", cost::rounded(&state.steps())));
            bar.tick();
        }
    };
    let measurement = cost::measure(expansion, sources, arguments, watch, &mut show);
    bar.finish_and_clear();
    measurement
}
