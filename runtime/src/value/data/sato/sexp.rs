//! The sexps of part II, with their words as they were typed.

#[derive(Clone, PartialEq)]
pub enum Sexp<'a> {
    Nil,
    /// Short for a list of so many `*`.
    Count(u16),
    Symbol(&'a str),
    Variable(&'a str),
    /// At least one item, and a tail that is no molecule.
    Molecule(Vec<Sexp<'a>>, Box<Sexp<'a>>),
    Atom(Box<Sexp<'a>>, Box<Sexp<'a>>),
}

use Sexp::{Atom, Count, Molecule, Nil, Symbol, Variable};

impl<'a> Sexp<'a> {
    pub fn dotted(mut items: Vec<Sexp<'a>>, tail: Sexp<'a>) -> Sexp<'a> {
        match tail {
            Molecule(more, end) => {
                items.extend(more);
                Molecule(items, end)
            }
            _ if items.is_empty() => tail,
            _ => Molecule(items, Box::new(tail)),
        }
    }

    pub fn list(items: impl Into<Vec<Sexp<'a>>>) -> Sexp<'a> {
        Sexp::dotted(items.into(), Nil)
    }

    /// `symbol[argument, ...]`
    pub fn call(symbol: &'a str, arguments: impl Into<Vec<Sexp<'a>>>) -> Sexp<'a> {
        Sexp::dotted(vec![Symbol(symbol)], Sexp::list(arguments))
    }

    /// `(symbol . rest)`
    pub fn tagged(symbol: &'a str, rest: Sexp<'a>) -> Sexp<'a> {
        Atom(Box::new(Symbol(symbol)), Box::new(rest))
    }

    /// `(: left . right)`, which evaluates to an atom.
    pub fn snoc(left: Sexp<'a>, right: Sexp<'a>) -> Sexp<'a> {
        Sexp::tagged("snoc", Sexp::list([left, right]))
    }

    /// Calls `visit` on this sexp and all its parts.
    pub fn walk(&self, visit: &mut impl FnMut(&Sexp<'a>)) {
        visit(self);
        match self {
            Molecule(items, tail) => items.iter().chain([&**tail]).for_each(|part| part.walk(visit)),
            Atom(left, right) => [left, right].into_iter().for_each(|part| part.walk(visit)),
            Nil | Count(_) | Symbol(_) | Variable(_) => {}
        }
    }

    pub fn any(&self, test: impl Fn(&Sexp<'a>) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= test(part));
        found
    }

    /// The `rest` of `(symbol . rest)`.
    pub fn after(&self, symbol: &str) -> Option<&Sexp<'a>> {
        match self {
            Atom(left, rest) if matches!(**left, Symbol(tag) if tag == symbol) => Some(rest),
            _ => None,
        }
    }

    /// What evaluates to this sexp, but for its parts `/t` (section 4.1).
    pub fn quasi_quoted(self) -> Sexp<'a> {
        let is_open =
            |sexp: &Sexp| sexp.any(|part| matches!(part, Variable(_)) || part.after("eval").is_some());
        match self {
            Atom(left, right) if *left == Symbol("eval") => *right,
            // Sato leaves every symbol as it is, but his axioms 19 and 20 fill in the parts of one.
            Atom(left, right) if *left != Nil || is_open(&right) => {
                Sexp::snoc(left.quasi_quoted(), right.quasi_quoted())
            }
            Molecule(items, tail) => {
                Sexp::dotted(items.into_iter().map(Sexp::quasi_quoted).collect(), tail.quasi_quoted())
            }
            Variable(_) => Sexp::tagged("quote", self),
            _ => self,
        }
    }
}
