//! Work on several cores, with the results in order.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, LazyLock, Mutex};
use std::thread::{self, JoinHandle};

/// How many results may wait for an earlier one. It bounds their memory when one item is slow.
const MOST_WAITING: usize = 10_000;
/// As large as a main thread's usually is.
const STACK_BYTES: usize = 8 << 20;
const SHALLOW_STACK_BYTES: usize = 128 << 10;

pub(super) static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
/// The threads that have been started here and are at work.
static EXTRA_THREADS: AtomicUsize = AtomicUsize::new(0);

struct ExtraThread;

impl ExtraThread {
    fn counted() -> ExtraThread {
        EXTRA_THREADS.fetch_add(1, Ordering::Relaxed);
        ExtraThread
    }
}

impl Drop for ExtraThread {
    fn drop(&mut self) {
        EXTRA_THREADS.fetch_sub(1, Ordering::Relaxed);
    }
}

pub(crate) fn has_spare_core() -> bool {
    EXTRA_THREADS.load(Ordering::Relaxed) + 1 < *CORES
}

/// Maps `items`, with the help of the cores that are free.
pub fn map_on_spare_cores<I: Sync, O: Send>(items: &[I], work: fn(&I) -> O) -> Vec<O> {
    let jobs = CORES.saturating_sub(EXTRA_THREADS.load(Ordering::Relaxed)).min(items.len());
    let mut results = Vec::new();
    let Ok(()) = map_in_order(jobs, items.iter(), work, |result| {
        results.push(result);
        Ok::<_, Infallible>(())
    });
    results
}

/// `None` if no thread can be had.
pub(crate) fn on_spare_core<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<JoinHandle<T>> {
    let counted = ExtraThread::counted();
    in_passing(move || {
        let _counted = counted;
        work()
    })
}

/// For work so short that its core still counts as spare.
pub(super) fn in_passing<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<JoinHandle<T>> {
    thread::Builder::new().stack_size(SHALLOW_STACK_BYTES).spawn(work).ok()
}

/// Gives each item to one of `jobs` clones of `work`, and each result to `consume` as soon as the earlier ones
/// have gone there. After an error of `consume` no item is begun, and those under way are waited for.
pub fn map_in_order<I, O: Send, E: Send>(
    jobs: usize,
    items: impl Iterator<Item = I> + Send,
    work: impl FnMut(I) -> O + Clone + Send,
    consume: impl FnMut(O) -> Result<(), E> + Send,
) -> Result<(), E> {
    let items = Mutex::new(items.fuse().enumerate());
    let output = Output {
        state: Mutex::new(State {
            consume: Some(consume),
            waiting: BTreeMap::new(),
            next: 0,
            error: None,
            has_ended: false,
        }),
        changed: Condvar::new(),
    };
    let worker = |mut work: Box<dyn FnMut(I) -> O + '_>| {
        let _on_panic = EndsOnPanic(&output);
        while let Some((index, item)) = items.lock().ok().and_then(|mut items| items.next()) {
            if !output.put(index, work(item)) {
                break;
            }
        }
    };
    let _counted: Vec<_> = (1..jobs).map(|_| ExtraThread::counted()).collect();
    thread::scope(|scope| {
        for work in std::iter::repeat_n(&work, jobs.saturating_sub(1)).cloned() {
            // If no thread can be had, the others do its share.
            let _ =
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || worker(Box::new(work)));
        }
        worker(Box::new(work));
    });
    output.state.into_inner().expect("a panic has been passed on").error.map_or(Ok(()), Err)
}

struct Output<C, O, E> {
    state: Mutex<State<C, O, E>>,
    changed: Condvar,
}

struct State<C, O, E> {
    /// Taken by the worker that is handing results on, so that the others need not wait for its writing.
    consume: Option<C>,
    waiting: BTreeMap<usize, O>,
    /// The index of the result that is due.
    next: usize,
    error: Option<E>,
    has_ended: bool,
}

impl<C: FnMut(O) -> Result<(), E>, O, E> Output<C, O, E> {
    /// Tells whether to go on.
    fn put(&self, index: usize, result: O) -> bool {
        let Ok(mut guard) = self.state.lock() else { return false };
        guard.waiting.insert(index, result);
        if let Some(mut consume) = guard.consume.take() {
            while let state = &mut *guard
                && !state.has_ended
                && let Some(due) = state.waiting.remove(&state.next)
            {
                state.next += 1;
                let was_full = state.waiting.len() + 1 >= MOST_WAITING;
                drop(guard);
                let error = consume(due).err();
                let Ok(again) = self.state.lock() else { return false };
                guard = again;
                guard.has_ended |= error.is_some();
                guard.error = error;
                if was_full || guard.has_ended {
                    self.changed.notify_all();
                }
            }
            guard.consume = Some(consume);
        }
        let must_wait = |state: &mut State<C, O, E>| state.waiting.len() >= MOST_WAITING && !state.has_ended;
        self.changed.wait_while(guard, must_wait).is_ok_and(|state| !state.has_ended)
    }
}

/// Keeps the other workers from waiting for a result that will never come.
struct EndsOnPanic<'o, C, O, E>(&'o Output<C, O, E>);

impl<C, O, E> Drop for EndsOnPanic<'_, C, O, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            let _ = self.0.state.lock().map(|mut state| state.has_ended = true);
            self.0.changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_item_holds_back_only_the_results_and_only_so_many() {
        let (done, mut results) = (AtomicUsize::new(0), Vec::new());
        let work = |item: usize| {
            while item == 0 && done.load(Ordering::SeqCst) < MOST_WAITING {
                thread::sleep(std::time::Duration::from_millis(5));
            }
            (item, done.fetch_add(1, Ordering::SeqCst))
        };
        let keep = |result| {
            results.push(result);
            Ok::<_, ()>(())
        };
        assert_eq!(map_in_order(3, 0..3 * MOST_WAITING, work, keep), Ok(()));
        assert!(results.iter().map(|result| result.0).eq(0..3 * MOST_WAITING));
        assert!((MOST_WAITING..MOST_WAITING + 3).contains(&results[0].1));
    }

    #[test]
    fn an_error_ends_endless_work() {
        for jobs in [1, 4] {
            let refuse = |result| if result < 50 { Ok(()) } else { Err(result) };
            assert_eq!(map_in_order(jobs, 0u64.., |item| 2 * item, refuse), Err(50));
        }
    }

    #[test]
    #[should_panic = "panicked"]
    fn a_panic_ends_endless_work() {
        let _ = map_in_order(3, 0u64.., |item| assert_ne!(item, 7, "panicked"), Ok::<(), ()>);
    }
}
