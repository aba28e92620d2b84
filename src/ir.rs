//! The intermediate representation.

use std::fmt;

use crate::s;

#[derive(Clone, Debug)]
pub struct Program;

/// The IR of `entry` and of the functions that it reaches.
pub fn build(_program: &s::Program, _entry: s::FunctionId) -> Program {
    todo!()
}

/// The names of the passes.
pub fn pass_names() -> Vec<&'static str> {
    todo!()
}

/// Runs every pass but those named in `disabled`.
pub fn optimise(_program: &mut Program, _disabled: &[String]) {
    todo!()
}

impl Program {
    /// How many arguments the entry takes; `None` for a program written in S, which takes any number.
    pub fn arity(&self) -> Option<usize> {
        todo!()
    }

    pub fn verify(&self) -> Result<(), String> {
        todo!()
    }
}

impl fmt::Display for Program {
    fn fmt(&self, _out: &mut fmt::Formatter) -> fmt::Result {
        todo!()
    }
}
