//! Tells how far a long count has got.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use murec_runtime::host::command::note;

use crate::cli::terminal::shows_progress;
use crate::pure::cost::{News, Progress, rounded};
use crate::tools::report::so_far;

const QUIET_START: Duration = Duration::from_millis(500);
const REDRAW_PERIOD: Duration = Duration::from_millis(100);

pub fn with_progress<T>(count: impl FnOnce(Progress) -> T) -> T {
    if !shows_progress() {
        return count(&mut |news| {
            if let News::Bounds(known) = news {
                note(so_far(known));
            }
        });
    }
    let bar = ProgressBar::new_spinner();
    bar.set_style(
        ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is right"),
    );
    let mut next_redraw = Instant::now() + QUIET_START;
    let counted = count(&mut |news| match news {
        News::Bounds(known) => bar.suspend(|| note(so_far(known))),
        News::Place(..) if Instant::now() < next_redraw => {}
        News::Place(expansion, sources, glimpse) => {
            let line = sources.line(expansion.origins[glimpse.position()].span);
            bar.set_message(format!("{} steps so far, at line {line}", rounded(&glimpse.steps())));
            bar.tick();
            next_redraw = Instant::now() + REDRAW_PERIOD;
        }
    });
    bar.finish_and_clear();
    counted
}
