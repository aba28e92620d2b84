//! Why an operation gave no value, in words.

use super::Machine;
use crate::machine::limits::{Limit, Watch};
use crate::machine::operation::Gap;
use crate::machine::place::Place;
use crate::machine::stop::{Call, Fault, Stop};
use crate::value::show_nodes;
use crate::value::word::Word;

/// How much of a value a message shows.
const SHOWN_NODES: usize = 24;
const SHOWN_BITS: usize = 256;

/// A [`Stop`] that does not yet know its place.
#[derive(Debug)]
pub struct Trouble(Box<Kind>);

#[derive(Debug)]
enum Kind {
    Undefined(String),
    Endless(String),
    Limit(Limit),
}

impl From<Limit> for Trouble {
    #[cold]
    fn from(limit: Limit) -> Trouble {
        Trouble(Box::new(Kind::Limit(limit)))
    }
}

impl Trouble {
    /// How many calls a fault shows.
    pub const MAX_CALLS: usize = 12;

    pub(crate) fn endless(cause: String) -> Trouble {
        Trouble(Box::new(Kind::Endless(cause)))
    }

    /// `calls` is innermost first.
    pub fn at(self, place: Place, calls: impl Iterator<Item = Call>) -> Stop {
        let fault = |cause| Box::new(Fault { cause, place, calls: calls.take(Trouble::MAX_CALLS).collect() });
        match *self.0 {
            Kind::Undefined(cause) => Stop::Undefined(fault(cause)),
            Kind::Endless(cause) => Stop::Endless(fault(cause)),
            Kind::Limit(limit) => Stop::Limit(limit),
        }
    }
}

impl Machine {
    /// Each `{}` in `cause` stands for the next of `values`.
    #[cold]
    pub(super) fn undefined(&self, cause: &str, values: &[Word]) -> Trouble {
        let shown = values.iter().map(|&value| self.show(value)).chain([String::new()]);
        let cause = cause.split("{}").zip(shown).map(|(text, value)| text.to_owned() + &value).collect();
        Trouble(Box::new(Kind::Undefined(cause)))
    }

    pub fn gap(&self, gap: Gap, function: &str, operands: &[Word]) -> Trouble {
        let cause = match gap {
            Gap::NoClause => "no clause was true".to_owned(),
            // The bundled libraries turn down their input with this function: a culprit, and words about it.
            Gap::NoEquation if function == "malformedInput" && operands.len() == 2 => {
                let complaint = self.show(operands[1]).trim_matches(['(', ')']).to_lowercase();
                format!("{} {complaint}", self.show(operands[0]))
            }
            Gap::NoEquation => {
                let shown: Vec<_> = operands.iter().map(|&operand| self.show(operand)).collect();
                format!("no equation of {function} matches {}", shown.join(", "))
            }
        };
        Trouble(Box::new(Kind::Undefined(cause)))
    }

    #[inline]
    pub(super) fn require_numbers(&self, operands: &[Word]) -> Result<(), Trouble> {
        match operands.iter().find(|operand| !operand.is_number()) {
            Some(&other) => Err(self.undefined("{} is not a number", &[other])),
            None => Ok(()),
        }
    }

    /// The value's text, or its beginning.
    fn show(&self, word: Word) -> String {
        let mut nodes = Vec::new();
        let mut missing = 1;
        for part in self.parts(word) {
            let bits = self.heap.large(part).map_or(0, dashu_int::ops::BitTest::bit_len);
            match (nodes.is_empty(), part.is_number()) {
                (true, true) if bits > SHOWN_BITS => return format!("(a number of {bits} bits)"),
                (true, false) if bits > SHOWN_BITS => return "(a very long name)".to_owned(),
                _ if bits > SHOWN_BITS || nodes.len() == SHOWN_NODES => break,
                _ => nodes.push(self.node(part)),
            }
            missing = if part.is_pair() { missing + 1 } else { missing - 1 };
        }
        show_nodes(&nodes, Watch::never()).unwrap_or_default() + if missing > 0 { " ..." } else { "" }
    }
}
