//! An `.s` file as it is written.

use std::sync::Arc;

use murec_runtime::machine::place::Span;

use super::definition::Use;
use super::form::{Form, Word};
use crate::s::{Legend, Notation};

#[derive(Debug, Default)]
pub struct SFile {
    pub uses: Vec<Use>,
    pub main: Block,
    pub functions: Vec<Block>,
    pub macros: Vec<Block>,
    /// Whether it has `THEN GOTO` or `-·`, which are more at home in GOTO programs.
    pub has_borrowed_spellings: bool,
}

/// The main program, a `FUNCTION` or a `MACRO`.
#[derive(Debug, Default)]
pub struct Block {
    /// Only a main program may lack one.
    pub head: Option<Head>,
    pub lines: Vec<Line>,
    /// If it was written for another machine.
    pub legend: Option<Arc<Legend>>,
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
    /// Of the lines that stand for one instruction of another machine, only one is a step.
    pub is_step: bool,
}

#[derive(Debug)]
pub enum Statement {
    Increment(Word),
    Decrement(Word),
    Skip(Word),
    Branch(Word, Word),
    Assign(Word, Box<Form>),
    If(Box<Form>, Word),
    /// A use of a `MACRO`. So are `GOTO L`, `HALT` and their like read, since a file may give them a meaning of its own.
    Macro {
        name: Word,
        arguments: Option<Vec<Word>>,
    },
}

impl SFile {
    /// The main program, then the `FUNCTION`s.
    pub fn programs(&self) -> impl Iterator<Item = &Block> {
        std::iter::once(&self.main).chain(&self.functions)
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.programs().chain(&self.macros)
    }
}

impl Block {
    pub fn statements(&self) -> impl Iterator<Item = &Statement> + Clone {
        self.lines.iter().filter_map(|line| line.statement.as_ref())
    }

    pub fn notation(&self) -> Notation {
        self.head.as_ref().map_or(Notation::Numeric, |head| head.notation)
    }
}
