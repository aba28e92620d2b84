//! All that the runtime asks of the system that it runs on. `hostless.rs` stands in where there is none.

pub mod alarm;
pub mod command;
pub mod interrupts;
pub mod jobs;
pub(crate) mod region;
mod supply;
#[cfg_attr(target_os = "linux", path = "host/system/linux.rs")]
#[cfg_attr(target_os = "macos", path = "host/system/macos.rs")]
#[cfg_attr(windows, path = "host/system/windows.rs")]
pub mod system;

pub use jobs::map_on_spare_cores;
pub(crate) use jobs::{has_spare_core, on_spare_core};

use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

use crate::machine::limits::Clock;

const LARGEST_DEFAULT_MEMORY: usize = 8 << 30;

pub(crate) const CLOCK: Option<Clock> = Some(|| {
    static FIRST_READING: LazyLock<Instant> = LazyLock::new(Instant::now);
    FIRST_READING.elapsed()
});

/// How the system's C compiler links an object with the runtime.
pub struct Linker {
    pub command: fn() -> Command,
    /// What the object and the runtime's library are called.
    pub inputs: [&'static str; 2],
    /// The option to which the executable's name is joined.
    pub output: &'static str,
    /// The flags that are tried in turn, before those that are always given.
    pub attempts: &'static [&'static [&'static str]],
    pub flags: &'static [&'static str],
    /// For a user who has no such compiler.
    pub advice: &'static str,
}

/// The memory limit for a computation that asks for `wanted`. The default is a third of what the process may have.
pub(crate) fn memory_limit(wanted: Option<usize>) -> usize {
    static DEFAULT: LazyLock<usize> = LazyLock::new(|| (system::memory() / 3).min(LARGEST_DEFAULT_MEMORY));
    // The heap, the stack, large numbers and the result may each need the addresses for the whole limit.
    wanted.unwrap_or_else(|| *DEFAULT).min(address_space() / 5)
}

fn address_space() -> usize {
    static BYTES: LazyLock<usize> = LazyLock::new(system::address_space);
    *BYTES
}

/// The value of a variable of the environment.
pub(crate) fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok()
}
