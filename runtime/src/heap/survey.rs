//! A major collection on a spare core, while the computation goes on.
//!
//! Old cells neither change nor move, and what is unreachable stays so. So the old cells that the roots of one
//! moment do not reach may be freed at any later one, and the computation needs no barrier.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use super::mark::trace;
use super::{Heap, Roots};
use crate::host;

pub(super) struct Survey {
    /// Gives a clear bit for each cell of garbage.
    thread: Option<JoinHandle<Vec<u64>>>,
    is_abandoned: Arc<AtomicBool>,
    /// What was live by the marks when it began.
    old_bytes: usize,
}

impl Survey {
    pub fn is_done(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }
}

impl Drop for Survey {
    /// The thread must not outlive the cells.
    fn drop(&mut self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

impl Heap {
    /// Every live cell must be marked.
    pub(super) fn begin_survey(&mut self, roots: Roots) {
        // The cells that are not old count as seen, so the thread never reads one that may be written.
        let mut seen = self.cells.inverted_marks();
        let view = self.cells.view().with_marks(seen.as_mut_ptr());
        for &pair in &self.unfinished {
            // SAFETY: it is in the heap, all of which `seen` covers.
            unsafe { view.mark(pair) };
        }
        let cars = Vec::from_iter(self.unfinished.iter().map(|&pair| self.cells.read(pair)[0]));
        let mut pending = Vec::new();
        for part in [roots, Roots::from(&self.held[..]), Roots::from(&cars[..])] {
            for word in part.words() {
                for pair in self.cells.under(word) {
                    // SAFETY: likewise.
                    if unsafe { view.mark(pair) } {
                        pending.push(pair);
                    }
                }
            }
        }

        let is_abandoned = Arc::new(AtomicBool::new(false));
        let abandoned = Arc::clone(&is_abandoned);
        let work = move || {
            let view = view.with_marks(seen.as_mut_ptr());
            // SAFETY: the halves of old cells are in the heap as it was, and the heap waits for this thread.
            unsafe { trace(view, &mut pending, |_| (), || abandoned.load(Ordering::Relaxed)) };
            seen
        };
        let (thread, old_bytes) = (host::on_spare_core(work), self.live_bytes());
        self.survey = thread.is_some().then(|| Survey { thread, is_abandoned, old_bytes });
    }

    /// Waits for the survey, if there is one, and frees its garbage. Gives the bytes that it found live.
    pub(super) fn end_survey(&mut self) -> Option<usize> {
        let mut survey = self.survey.take()?;
        let seen = survey.thread.take()?.join().expect("a survey does not panic");
        Some(survey.old_bytes - self.cells.keep_only(&seen))
    }
}
