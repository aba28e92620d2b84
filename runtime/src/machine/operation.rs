//! The operations on values that every back end provides.
//!
//! Operands that must be numbers are checked left to right, before anything else is.

use serde::{Deserialize, Serialize};

/// An operation that gives a value, or is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Primitive {
    Add,
    /// Undefined when the result would be negative.
    Subtract,
    /// `x -. y`.
    Monus,
    Multiply,
    /// Undefined for the divisor 0.
    Quotient,
    /// Undefined for the divisor 0.
    Remainder,
    /// Davis's quotient: `x / 0 = 0`.
    TotalQuotient,
    /// Davis's remainder: `x mod 0 = x`.
    TotalRemainder,
    Power,
    Factorial,
    /// `|x - y|`.
    Distance,
    Car,
    Cdr,
    Cons,
    Enum,
    Index,
    Concat,
    Explode,
    /// 1 or 0.
    Prime,
    NthPrime,
    /// `<x, y>`.
    Pair,
    Left,
    Right,
    /// `[a1, ..., an]`, of any arity.
    Godel,
    /// `(x)_i`.
    At,
    /// `Lt(x)`.
    Length,
    /// `Phi(xs, y)`.
    Phi,
    /// `STP(xs, y, t)`: 1 or 0.
    Stp,
    /// `SNAP(xs, y, t)`.
    Snap,
    /// Its operand, which must be a number.
    RequireNumber,
    /// 1 for `T`, 0 for `F`, and any other operand unchanged.
    TruthToNumber,
}

/// A question that decides a jump, or is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Predicate {
    /// Any two values, by structure.
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `d | x`.
    Divides,
    IsAtom,
    IsName,
    IsNumber,
    /// A symbolic test: yes for `T`, no for `F`, and otherwise undefined.
    IsTrue,
    /// A numeric test: undefined unless its operand is a number.
    IsNonZero,
}

/// Why a definition chose nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Gap {
    /// No test of a conditional form was true. It has no operands.
    NoClause,
    /// No equation matched. Its operands are the function's arguments.
    NoEquation,
}
