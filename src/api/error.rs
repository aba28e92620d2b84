//! The one error type of the public interface.

use murec_runtime::machine::stop::Stop;

use crate::front::source::Diagnostics;
use crate::tools::backend::Unready;

/// Why there is no program or no value. It displays as the command line reports it, marked source line and all.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", message.trim_end())]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A source text cannot be read, has errors, or lacks the function that was asked for.
    Source,
    /// A text is no value, or the arguments or limits do not suit the program.
    Usage,
    /// The computation is undefined.
    Undefined,
    /// The computation is proved never to halt.
    NeverHalts,
    /// One of the caller's [`Limits`](super::Limits), or a stated limit on size, was reached.
    Limit,
    /// Machine code could not be made, linked or written.
    System,
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(super) fn usage(message: impl Into<String>) -> Error {
        Error { kind: ErrorKind::Usage, message: message.into() }
    }

    pub(super) fn in_source(errors: Diagnostics) -> Error {
        let kind = if errors.exit_code() == 3 { ErrorKind::Limit } else { ErrorKind::Source };
        Error { kind, message: errors.to_string() }
    }

    pub(super) fn stopped(stop: Stop) -> Error {
        let kind = match stop {
            Stop::Undefined(_) => ErrorKind::Undefined,
            Stop::Endless(_) => ErrorKind::NeverHalts,
            // Its report would name options of the command line.
            Stop::Limit(limit) => return Error { kind: ErrorKind::Limit, message: limit.to_string() },
        };
        Error { kind, message: stop.report() }
    }

    pub(super) fn unready(error: Unready) -> Error {
        let kind = if matches!(error, Unready::Limit(_)) { ErrorKind::Limit } else { ErrorKind::System };
        Error { kind, message: error.to_string() }
    }

    #[cfg(feature = "native")]
    pub(super) fn unwritten(error: super::files::WriteError) -> Error {
        Error { kind: ErrorKind::System, message: error.to_string() }
    }
}
