//! What `check` says of a file.

use murec_runtime::machine::place::Place;
use serde_json::json;

use crate::front::source::Diagnostics;

pub struct Checked {
    /// The file's own functions, in order.
    pub functions: Vec<Classed>,
    pub warnings: Diagnostics,
}

pub struct Classed {
    pub name: String,
    pub line: usize,
    /// Why, as a phrase.
    pub reason: String,
    /// Where the primitive recursion scheme is broken, if it is.
    pub breach: Option<Place>,
}

impl Checked {
    /// The outcome of [`super::check`], whether or not the file has errors.
    pub fn json(outcome: Result<&Checked, &Diagnostics>) -> serde_json::Value {
        match outcome {
            Ok(Checked { functions, warnings }) => {
                let functions: Vec<_> = functions.iter().map(Classed::json).collect();
                json!({ "functions": functions, "errors": [], "warnings": warnings.located() })
            }
            Err(errors) => json!({ "functions": [], "errors": errors.located(), "warnings": [] }),
        }
    }
}

impl Classed {
    pub fn class(&self) -> &'static str {
        if self.breach.is_none() { "primitive recursive" } else { "general recursive" }
    }

    /// Its name, its class and the reason.
    pub fn row(&self) -> Vec<String> {
        let place = self.breach.as_ref().map(|place| format!(" (line {})", place.line));
        vec![self.name.clone(), self.class().to_owned(), self.reason.clone() + &place.unwrap_or_default()]
    }

    fn json(&self) -> serde_json::Value {
        json!({
            "name": self.name,
            "line": self.line,
            "class": self.class(),
            "reason": self.reason,
            "breach": self.breach.as_ref().map(|place| json!({ "line": place.line, "column": place.column })),
        })
    }
}
