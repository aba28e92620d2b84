//! The limits on a computation, and the watch that enforces them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use dashu_int::UBig;

use crate::host;

/// The size of the largest number.
pub const MAX_NUMBER_BITS: usize = 1 << 28;
/// The length of the longest number or name in a text.
pub const MAX_DIGITS: usize = 50_000_000;

/// Gives the time since some fixed moment.
pub type Clock = fn() -> Duration;

/// What the user allows one computation.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub timeout: Option<Duration>,
    /// In bytes, stack included. The default depends on the machine.
    pub max_memory: Option<usize>,
    pub max_steps: Option<UBig>,
    /// Setting this flag, from any thread or a signal handler, stops the computation.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// In place of the host's. Without either, no time passes.
    pub clock: Option<Clock>,
    /// The clock's reading at which the timeout ends at the latest, where several stages share it.
    pub deadline: Option<Duration>,
}

impl Limits {
    /// The same limits for several stages, which share the time from now on.
    pub fn from_now(&self) -> Limits {
        let deadline = self.timeout.map(|timeout| self.now().saturating_add(timeout));
        Limits { deadline, ..self.clone() }
    }

    /// The limits of each of `jobs` computations that run at once.
    pub fn shared_by(&self, jobs: usize) -> Limits {
        if jobs <= 1 {
            self.clone()
        } else {
            Limits { max_memory: Some(self.memory() / jobs), ..self.clone() }
        }
    }

    /// The memory limit: the user's or the default, unless the process has too few addresses for that much.
    pub fn memory(&self) -> usize {
        host::memory_limit(self.max_memory)
    }

    fn now(&self) -> Duration {
        self.clock.or(host::CLOCK).map_or(Duration::ZERO, |clock| clock())
    }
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

impl Limit {
    /// The system's own limit, where that comes before the user's.
    pub fn no_memory() -> Limit {
        Limit::Size("the system has no more memory".to_owned())
    }
}

/// The limits of a computation that has begun.
#[derive(Clone, Debug)]
pub struct Watch {
    limits: Limits,
    started: Duration,
}

impl Watch {
    pub fn start(limits: &Limits) -> Watch {
        Watch { limits: limits.clone(), started: limits.now() }
    }

    /// A watch that never fails.
    pub fn never() -> &'static Watch {
        static NEVER: LazyLock<Watch> = LazyLock::new(|| Watch::start(&Limits::default()));
        &NEVER
    }

    /// The same watch, but that it fails after `time` from now at the latest.
    pub fn within(&self, time: Duration) -> Watch {
        let sooner = self.elapsed().saturating_add(time);
        let timeout = Some(self.limits.timeout.map_or(sooner, |timeout| timeout.min(sooner)));
        Watch { limits: Limits { timeout, ..self.limits.clone() }, started: self.started }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Always 0 where there is no clock.
    pub fn elapsed(&self) -> Duration {
        self.limits.now().saturating_sub(self.started)
    }

    pub fn max_memory(&self) -> usize {
        self.limits.memory()
    }

    /// How long [`Watch::check`] is certain not to fail.
    pub fn time_surely_left(&self) -> Duration {
        match (&self.limits.interrupt, self.limits.timeout) {
            (Some(_), _) => Duration::ZERO,
            (None, Some(timeout)) => self.time_left(timeout),
            (None, None) => Duration::MAX,
        }
    }

    fn time_left(&self, timeout: Duration) -> Duration {
        let end = self.started.saturating_add(timeout);
        self.limits.deadline.map_or(end, |deadline| deadline.min(end)).saturating_sub(self.limits.now())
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
            Some(timeout) if self.time_left(timeout).is_zero() => Err(Limit::Time(timeout)),
            _ => Ok(()),
        }
    }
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
