//! Davis's numbering of programs (chapter 4, section 1).

use std::fmt;

use murec_runtime::UBig;

use super::Program;

/// A program's number, held as the numbers of its instructions. `Display` gives `[21, 46] - 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factored(Vec<UBig>);

/// Why a number and a program cannot be turned into each other. Each is a stated size limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct NumberError(String);

impl Factored {
    pub fn of_program(_program: &Program) -> Result<Factored, NumberError> {
        todo!()
    }

    pub fn of_number(_number: &UBig) -> Result<Factored, NumberError> {
        todo!()
    }

    /// Reads `[21, 46] - 1`.
    pub fn parse(_text: &str) -> Option<Factored> {
        todo!()
    }

    pub fn to_program(&self) -> Result<Program, NumberError> {
        todo!()
    }

    pub fn to_number(&self) -> Result<UBig, NumberError> {
        todo!()
    }
}

impl From<NumberError> for murec_runtime::limits::Limit {
    fn from(error: NumberError) -> Self {
        Self::Size(error.0)
    }
}

impl fmt::Display for Factored {
    fn fmt(&self, _out: &mut fmt::Formatter) -> fmt::Result {
        todo!()
    }
}
