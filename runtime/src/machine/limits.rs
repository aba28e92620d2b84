//! The limits on a computation, and the watch that enforces them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use dashu_int::UBig;

/// The size of the largest number.
pub const MAX_NUMBER_BITS: usize = 1 << 28;
/// The length of the longest number or name in a text.
pub const MAX_DIGITS: usize = 50_000_000;
const LARGEST_DEFAULT_MEMORY: usize = 8 << 30;

/// What the user allows one computation.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub timeout: Option<Duration>,
    /// In bytes, stack included. The default is [`default_memory`].
    pub max_memory: Option<usize>,
    pub max_steps: Option<UBig>,
    /// Setting this flag, from any thread or a signal handler, stops the computation.
    pub interrupt: Option<Arc<AtomicBool>>,
}

/// The limit that stopped a computation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("the time limit of {} s was reached", .0.as_secs_f64())]
    Time(Duration),
    #[error("the memory limit of {} was reached", show_bytes(*.0))]
    Memory(usize),
    #[error("the recursion is too deep for the memory limit of {}", show_bytes(*.0))]
    Depth(usize),
    #[error("the limit of {0} steps was reached")]
    Steps(UBig),
    #[error("a number would have more than {MAX_NUMBER_BITS} bits")]
    NumberSize,
    /// Another stated limit, as a whole sentence.
    #[error("{0}")]
    Size(String),
    #[error("interrupted")]
    Interrupted,
}

/// The limits of a computation that has begun.
#[derive(Clone, Debug)]
pub struct Watch {
    limits: Limits,
    started: Instant,
}

impl Watch {
    pub fn start(limits: &Limits) -> Watch {
        Watch { limits: limits.clone(), started: Instant::now() }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The user's limit, unless the process has too few addresses for that much.
    pub fn max_memory(&self) -> usize {
        self.limits.max_memory.map_or_else(default_memory, |wanted| wanted.min(usable_addresses()))
    }

    /// Whether [`Watch::check`] can ever fail.
    pub fn can_stop(&self) -> bool {
        self.limits.timeout.is_some() || self.limits.interrupt.is_some()
    }

    /// Fails once time is up or the user has interrupted. It may read the clock, so call it every few
    /// thousand steps and not at each.
    pub fn check(&self) -> Result<(), Limit> {
        if self.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Limit::Interrupted);
        }
        match self.limits.timeout {
            Some(timeout) if self.started.elapsed() >= timeout => Err(Limit::Time(timeout)),
            _ => Ok(()),
        }
    }
}

/// A third of the memory that this process may have, and at most 8 GiB.
pub fn default_memory() -> usize {
    static DEFAULT: LazyLock<usize> = LazyLock::new(|| {
        let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
        let container = container.and_then(|text| text.trim().parse().ok()).unwrap_or(usize::MAX);
        (physical_memory().min(container) / 3).min(usable_addresses()).min(LARGEST_DEFAULT_MEMORY)
    });
    *DEFAULT
}

fn physical_memory() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    let (pages, page_size) =
        unsafe { (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE)) };
    usize::try_from(pages).unwrap_or(usize::MAX).saturating_mul(page_size as usize)
}

/// The heap, the stack, large numbers and the result may each need the addresses for the whole limit.
fn usable_addresses() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: `limit` is valid for writing.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur as usize / 5
}

/// A size as `--max-memory` takes it, rounded down.
pub fn show_bytes(bytes: usize) -> String {
    match bytes {
        _ if bytes >= 1 << 30 && bytes.is_multiple_of(1 << 30) => format!("{}G", bytes >> 30),
        _ if bytes >= 1 << 20 => format!("{}M", bytes >> 20),
        _ if bytes >= 1 << 10 => format!("{}K", bytes >> 10),
        _ => format!("{bytes} bytes"),
    }
}
