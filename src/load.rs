//! From source texts to one program in macro S.

use std::sync::Arc;

use murec_runtime::place::{Sources, Span};

use crate::s::{self, FunctionId, Notation};
use crate::source::{Diagnostics, Input, Language};

/// A file, with everything that it uses.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub program: s::Program,
    pub sources: Arc<Sources>,
    pub language: Language,
    /// The file's own `assert`s, in order.
    pub assertions: Vec<Assertion>,
}

/// An `assert`, as functions of no arguments.
#[derive(Clone, Debug)]
pub struct Assertion {
    /// The form after `assert`.
    pub span: Span,
    pub form: FunctionId,
    /// The two sides, if the form is a comparison.
    pub sides: Option<[FunctionId; 2]>,
}

/// What a text typed at a prompt is.
#[derive(Clone, Debug)]
pub enum Typed {
    /// It could go on: a bracket is open, or it ends in an operator.
    Incomplete,
    /// It is no definition, so [`form`] takes it and reports what is wrong with it.
    Form,
    Items(Vec<Item>),
}

/// A top-level part of a `.rec` text.
#[derive(Clone, Debug)]
pub enum Item {
    /// One equation. `is_general` if its parameters are all variables, so that it matches every call.
    Equation { name: String, text: String, is_general: bool },
    Use(String),
    Assert(String),
}

/// Compiles a file and those that it uses.
pub fn load(_input: &Input) -> Result<Loaded, Diagnostics> {
    todo!()
}

/// Compiles a form as the default entry, a function of no arguments. It may call whatever the `inputs` define or
/// use; a later input's names hide an earlier one's. Each input may likewise call the functions of those before it.
pub fn form(_text: &str, _notation: Notation, _inputs: &[Input]) -> Result<Loaded, Diagnostics> {
    todo!()
}

/// Like [`form`] with no form: the functions of all the `inputs`, to be found with [`Loaded::entry`].
pub fn together(_inputs: &[Input]) -> Result<Loaded, Diagnostics> {
    todo!()
}

/// Tells what a text typed at a prompt is. It fails on a definition with a syntax error.
pub fn typed(_text: &str) -> Result<Typed, Diagnostics> {
    todo!()
}

impl Loaded {
    /// The function of this name, or the default entry.
    pub fn entry(&self, _name: Option<&str>) -> Result<FunctionId, Diagnostics> {
        todo!()
    }

    /// The names that [`Loaded::entry`] finds, the file's own first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        std::iter::empty()
    }

    /// Levin's `*` translation of a function and of those that it calls, one definition a line.
    pub fn sexp(&self, _name: Option<&str>) -> Result<String, Diagnostics> {
        todo!()
    }
}
