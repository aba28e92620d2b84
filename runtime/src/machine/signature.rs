//! How a user's arguments become those of a program's entry.

use serde::{Deserialize, Serialize};

use crate::machine::Machine;
use crate::machine::limits::Limit;
use crate::value::Value;
use crate::value::word::Word;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signature {
    pub name: String,
    /// `None` for a program written in S, whose missing inputs are 0 and whose extra ones are ignored.
    pub arity: Option<usize>,
    /// Which argument each parameter takes.
    pub positions: Vec<usize>,
    /// The values of the first inputs where they are not given, if the program has its own.
    pub defaults: Vec<Value>,
}

impl Signature {
    pub fn import(&self, arguments: &[Value], machine: &mut Machine) -> Result<Vec<Word>, Limit> {
        let zero = Value::number(0u8);
        machine.keep(
            self.positions
                .iter()
                .map(|&position| arguments.get(position).or(self.defaults.get(position)).unwrap_or(&zero)),
        )
    }
}

/// Refuses a number of arguments other than `arity`, if that is given.
pub fn check_count(given: usize, arity: Option<usize>) -> Result<(), String> {
    let Some(arity) = arity.filter(|&arity| arity != given) else { return Ok(()) };
    let arguments = if arity == 1 { "argument" } else { "arguments" };
    let were = if given == 1 { "was" } else { "were" };
    Err(format!("the program takes {arity} {arguments}, but {given} {were} given"))
}
