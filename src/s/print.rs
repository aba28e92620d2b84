//! Writes a program as macro S text.

use super::{FunctionId, Program};

/// `entry` as the main program, then the functions that it reaches.
pub fn print(_program: &Program, _entry: FunctionId) -> String {
    todo!()
}
