//! All that is particular to macOS.

mod unix;

use std::process::Command;

pub use unix::*;

use super::Linker;
use super::supply::Paging;

pub const LINKER: Linker = Linker {
    command: || Command::new("cc"),
    inputs: ["program.o", "runtime.a"],
    output: "-o",
    // There are no static executables, and libSystem, which `cc` adds, holds all that the runtime needs.
    attempts: &[&[]],
    flags: &["-Wl,-dead_strip", "-Wl,-x"],
    advice: "install one with `xcode-select --install`",
};

/// How much memory the process may have.
pub(crate) fn memory() -> usize {
    unix::memory()
}

pub(crate) const PAGING: Option<Paging> = None;
