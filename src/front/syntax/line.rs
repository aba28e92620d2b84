//! An `.s` file as it is written.

use murec_runtime::machine::place::Span;

use super::definition::Use;
use super::form::{Form, Word};
use crate::s::Notation;

#[derive(Debug, Default)]
pub struct SFile {
    pub uses: Vec<Use>,
    pub main: Block,
    pub functions: Vec<Block>,
    pub macros: Vec<Block>,
}

/// The main program, a `FUNCTION` or a `MACRO`.
#[derive(Debug, Default)]
pub struct Block {
    /// Only a main program may lack one.
    pub head: Option<Head>,
    pub lines: Vec<Line>,
}

#[derive(Debug)]
pub struct Head {
    pub name: Word,
    pub span: Span,
    pub notation: Notation,
    /// A `FUNCTION` without brackets has none, and takes any number of inputs.
    pub parameters: Option<Vec<Word>>,
    /// `AS "name"`: what messages call it.
    pub shown_as: Option<String>,
}

#[derive(Debug)]
pub struct Line {
    pub labels: Vec<Word>,
    /// A label may stand alone.
    pub statement: Option<Statement>,
    /// Of the statement.
    pub span: Span,
}

#[derive(Debug)]
pub enum Statement {
    Increment(Word),
    Decrement(Word),
    Skip(Word),
    Branch(Word, Word),
    Assign(Word, Box<Form>),
    If(Box<Form>, Word),
    /// A use of a `MACRO`. So are `GOTO L` and `UNDEFINED` read, since a file may give them a meaning of its own.
    Macro {
        name: Word,
        arguments: Option<Vec<Word>>,
    },
}

impl Block {
    pub fn notation(&self) -> Notation {
        self.head.as_ref().map_or(Notation::Numeric, |head| head.notation)
    }
}
