//! A `.rec` file as it is written.

use murec_runtime::UBig;
use murec_runtime::machine::place::Span;
use murec_runtime::value::Value;

use super::form::{Form, Word};
use crate::s::Notation;

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Equation(Equation),
    Scheme(Word, Scheme),
    Use(Use),
    Export(Vec<Word>),
    Assert(Form),
    /// A definition with a syntax error. Its name is kept so that its callers give no errors of their own.
    Broken(Word),
}

#[derive(Debug)]
pub struct Equation {
    /// A word, or the sign of an operator.
    pub name: Word,
    /// The `g` of `f = label[g; lambda[...]]`, by which the body calls `f`.
    pub label: Option<Word>,
    pub notation: Notation,
    pub head: Span,
    pub patterns: Vec<Pattern<Word>>,
    pub body: Form,
}

#[derive(Clone, Debug)]
pub enum Pattern<Variable> {
    /// A variable, or `_`.
    Any(Option<Variable>),
    /// A number or a name.
    Atom(Value),
    /// `t + k`, with k above 0.
    AtLeast(Option<Variable>, UBig),
    /// `a * t + k`, with a above 1.
    Multiple {
        variable: Option<Variable>,
        factor: UBig,
        least: UBig,
    },
    Pair(Box<[Pattern<Variable>; 2]>),
}

#[derive(Debug)]
pub struct Scheme {
    pub kind: SchemeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum SchemeKind {
    Function(Word),
    Number(UBig),
    /// `u(index, arity)`
    Projection {
        index: usize,
        arity: usize,
    },
    Composition(Box<Scheme>, Vec<Scheme>),
    Recursion(Box<[Scheme; 2]>, Book),
    Minimalization(Box<Scheme>, Book),
}

/// Whose conventions a scheme follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Book {
    /// A step takes the counter and the previous value first, and a search is for a true test.
    Davis,
    /// A step takes them last, and a search is for 0.
    BoolosJeffrey,
}

#[derive(Clone, Debug)]
pub enum Use {
    Path(Word),
    Library(Word),
}

impl<Variable> Pattern<Variable> {
    pub fn pair(car: Self, cdr: Self) -> Self {
        Pattern::Pair(Box::new([car, cdr]))
    }

    pub fn for_each_variable<'a>(&'a self, visit: &mut impl FnMut(&'a Variable)) {
        match self {
            Pattern::Any(variable) | Pattern::AtLeast(variable, _) | Pattern::Multiple { variable, .. } => {
                variable.iter().for_each(visit)
            }
            Pattern::Atom(_) => {}
            Pattern::Pair(halves) => halves.iter().for_each(|half| half.for_each_variable(visit)),
        }
    }
}
