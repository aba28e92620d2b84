//! What depends on a terminal.

use std::env;
use std::io::{self, IsTerminal};

use murec_runtime::host::system;

/// Whether messages, which go to standard error, may have colour.
pub fn has_colour() -> bool {
    shows_progress()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && system::enable_escapes()
}

/// Whether standard error can show progress.
pub fn shows_progress() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}
