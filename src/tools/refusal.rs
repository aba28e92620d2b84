//! Why a tool that reads a text and then computes has no answer.

use murec_runtime::machine::limits::Limit;
use murec_runtime::machine::stop::Stop;

use crate::front::source::{Diagnostic, Diagnostics};

pub enum Refusal {
    Text(Diagnostics),
    Stop(Stop),
}

impl Refusal {
    pub fn usage(cause: impl Into<String>) -> Refusal {
        Refusal::Text(Diagnostic::general(cause).into())
    }
}

impl From<Diagnostics> for Refusal {
    fn from(diagnostics: Diagnostics) -> Refusal {
        Refusal::Text(diagnostics)
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Refusal {
        Refusal::Stop(stop)
    }
}

impl From<Limit> for Refusal {
    fn from(limit: Limit) -> Refusal {
        Refusal::Stop(limit.into())
    }
}
