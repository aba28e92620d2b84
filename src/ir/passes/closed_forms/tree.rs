//! Outcomes by cases, and how they are put together. `None` always means that the analysis gives up.

use std::cell::Cell;

use super::known::Known;
use super::polynomial::{Polynomial, Symbol, Values};
use crate::ir::BlockId;

const HIGHEST_DEGREE: usize = 16;
const LONGEST_COEFFICIENT_BITS: usize = 1024;

/// A register is the symbol of its own number. These come after all registers.
pub const RESULT: Symbol = 1 << 30;
/// What the callers in a recursion will add to its result.
pub const TOTAL: Symbol = RESULT + 1;
pub const ROUNDS: Symbol = RESULT + 2;
const FIRST_FRESH: Symbol = RESULT + 3;

#[derive(Clone)]
pub enum Tree {
    Leaf(Place, Values),
    /// The function is undefined or endless here, so it must be run as it is written.
    Literal,
    /// The first where the polynomial is at least 0, and otherwise the second.
    Test(Polynomial, Box<[Tree; 2]>),
    /// The symbol stands for the quotient of a natural number and a positive one.
    Divide(Symbol, [Polynomial; 2], Box<Tree>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// With the value of [`RESULT`].
    Return,
    /// Out of a loop, with the values of the block's live registers.
    Block(BlockId),
    /// Round the loop or the recursion again. `rounds` numbers these.
    Again(usize),
}

/// Makes the rest of a tree.
pub type Then<'t, T> = &'t dyn Fn(T, &Known) -> Option<Tree>;

pub struct Grower {
    work_left: Cell<usize>,
    next_symbol: Cell<Symbol>,
}

impl Grower {
    pub fn new(work: usize) -> Grower {
        Grower { work_left: work.into(), next_symbol: FIRST_FRESH.into() }
    }

    pub fn work_left(&self) -> usize {
        self.work_left.get()
    }

    pub fn spend(&self, work: usize) -> Option<()> {
        self.work_left.set(self.work_left().checked_sub(work)?);
        Some(())
    }

    /// Pays for a polynomial that has been made, and refuses one that would be slow to work with.
    pub fn admit(&self, value: Polynomial) -> Option<Polynomial> {
        use dashu_int::ops::BitTest;
        self.spend(1 + value.terms().len() * value.degree())?;
        let is_short =
            value.terms().all(|(_, factor)| factor.numerator().bit_len() <= LONGEST_COEFFICIENT_BITS);
        (is_short && value.degree() <= HIGHEST_DEGREE).then_some(value)
    }

    pub fn fresh(&self) -> Symbol {
        self.next_symbol.replace(self.next_symbol.get() + 1)
    }

    pub fn at(&self, value: &Polynomial, values: &Values) -> Option<Polynomial> {
        self.admit(value.at(values, |work| self.spend(work))?)
    }

    pub fn all_at(&self, all: &Values, values: &Values) -> Option<Values> {
        all.iter().map(|(&symbol, value)| Some((symbol, self.at(value, values)?))).collect()
    }

    /// Goes on where `test` is at least 0, and where it is not. A side that the other covers is dropped.
    pub fn split(&self, test: Polynomial, known: &Known, then: Then<bool>) -> Option<Tree> {
        self.spend(known.size() * (1 + test.terms().len()))?;
        if let Some(answer) = known.decide(&test) {
            return then(answer, known);
        }
        let [if_yes, if_no] = [known.and(&test), known.and(&test.opposite())];
        let [yes, no] = [then(true, &if_yes)?, then(false, &if_no)?];
        Some(if self.agree(&yes, &no, &if_no)? {
            yes
        } else if self.agree(&no, &yes, &if_yes)? {
            no
        } else {
            Tree::Test(test, Box::new([yes, no]))
        })
    }

    /// Whether the two surely have the same outcome.
    fn agree(&self, one: &Tree, other: &Tree, known: &Known) -> Option<bool> {
        self.spend(known.size())?;
        Some(match (one, other) {
            (Tree::Test(test, sides), rest) | (rest, Tree::Test(test, sides)) => match known.decide(test) {
                Some(answer) => self.agree(&sides[usize::from(!answer)], rest, known)?,
                None => {
                    self.agree(&sides[0], rest, &known.and(test))?
                        && self.agree(&sides[1], rest, &known.and(&test.opposite()))?
                }
            },
            (Tree::Leaf(place, values), Tree::Leaf(other_place, others)) if place == other_place => {
                values.values().zip(others.values()).all(|(one, other)| known.are_equal(one, other))
            }
            (Tree::Literal, Tree::Literal) => true,
            _ => false,
        })
    }

    /// Goes on with the quotient of a natural number and a positive one.
    pub fn divide(&self, [x, y]: [Polynomial; 2], known: &Known, then: Then<Polynomial>) -> Option<Tree> {
        if y == Polynomial::constant(1) {
            return then(x, known);
        }
        if let (Some(x), Some(y)) = (x.as_constant(), y.as_constant().filter(|y| !y.is_zero())) {
            return then(Polynomial::constant((x / y).floor()), known);
        }
        let symbol = self.fresh();
        let operands = [x, y];
        let rest = then(Polynomial::symbol(symbol), &known.and_quotient(symbol, &operands))?;
        Some(Tree::Divide(symbol, operands, Box::new(rest)))
    }

    /// Puts `values` for the symbols of `tree`, and goes on from each leaf.
    pub fn graft(
        &self,
        tree: &Tree,
        values: &Values,
        known: &Known,
        then: Then<(Place, Values)>,
    ) -> Option<Tree> {
        match tree {
            Tree::Leaf(place, ends) => then((*place, self.all_at(ends, values)?), known),
            Tree::Literal => Some(Tree::Literal),
            Tree::Test(test, sides) => self.split(self.at(test, values)?, known, &|answer, known| {
                self.graft(&sides[usize::from(!answer)], values, known, then)
            }),
            Tree::Divide(symbol, [x, y], rest) => {
                self.divide([self.at(x, values)?, self.at(y, values)?], known, &|quotient, known| {
                    let values = values.clone().into_iter().chain([(*symbol, quotient)]).collect();
                    self.graft(rest, &values, known, then)
                })
            }
        }
    }
}

impl Tree {
    /// Whether its choice of a leaf depends on `symbol`.
    pub fn asks_about(&self, symbol: Symbol) -> bool {
        match self {
            Tree::Leaf(..) | Tree::Literal => false,
            Tree::Test(test, sides) => {
                test.mentions(symbol) || sides.iter().any(|side| side.asks_about(symbol))
            }
            Tree::Divide(_, operands, rest) => {
                operands.iter().any(|operand| operand.mentions(symbol)) || rest.asks_about(symbol)
            }
        }
    }
}

/// Each of `symbols` as its own value.
pub fn unknowns(symbols: impl Iterator<Item = Symbol>) -> Values {
    symbols.map(|symbol| (symbol, Polynomial::symbol(symbol))).collect()
}
