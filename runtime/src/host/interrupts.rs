//! Ctrl-C, for a command that stops in its own way. The library never asks for it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once, OnceLock};

use super::system;

static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// The flag that Ctrl-C sets from now on, in place of ending the process.
pub fn catch() -> Arc<AtomicBool> {
    static CAUGHT: Once = Once::new();
    let flag = Arc::clone(FLAG.get_or_init(Arc::default));
    CAUGHT.call_once(system::catch_interrupts);
    flag
}

/// Safe to call from a signal handler.
pub(super) fn note() {
    if let Some(flag) = FLAG.get() {
        flag.store(true, Ordering::Relaxed);
    }
}
