//! What a caller allows one computation.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The limits on one computation. Reaching one is an error of the kind [`Limit`](super::ErrorKind::Limit).
///
/// When a call returns, nothing of its computation is still running. No signal is used to stop it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits(pub(super) murec_runtime::machine::limits::Limits);

impl Limits {
    /// No limit but that on memory: a third of the machine's, and at most 8 GiB.
    pub fn new() -> Limits {
        Limits::default()
    }

    /// Stops a computation after this long.
    #[cfg(feature = "native")]
    pub fn timeout(mut self, timeout: std::time::Duration) -> Limits {
        self.0.timeout = Some(timeout);
        self
    }

    /// Stops a computation that needs more than this many bytes, stack included.
    pub fn max_memory(mut self, bytes: usize) -> Limits {
        self.0.max_memory = Some(bytes);
        self
    }

    /// Stops a computation after this many steps: of macro S in the interpreter, and of pure S in an expansion.
    /// The JIT counts none, and refuses this limit.
    pub fn max_steps(mut self, steps: u128) -> Limits {
        self.0.max_steps = Some(steps.into());
        self
    }

    /// Stops a computation when any thread sets `flag`.
    pub fn interrupt(mut self, flag: Arc<AtomicBool>) -> Limits {
        self.0.interrupt = Some(flag);
        self
    }
}
