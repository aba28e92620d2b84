//! How a user's arguments become those of a program's entry.

use serde::{Deserialize, Serialize};

use crate::limits::Limit;
use crate::machine::Machine;
use crate::value::Value;
use crate::word::Word;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signature {
    pub name: String,
    /// `None` for a program written in S, whose missing inputs are 0 and whose extra ones are ignored.
    pub arity: Option<usize>,
    /// Which argument each parameter takes.
    pub positions: Vec<usize>,
}

impl Signature {
    pub fn import(&self, arguments: &[Value], machine: &mut Machine) -> Result<Vec<Word>, Limit> {
        let zero = Value::number(0u8);
        machine.keep(self.positions.iter().map(|&position| arguments.get(position).unwrap_or(&zero)))
    }
}
