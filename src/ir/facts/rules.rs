//! What each operation and test tells of its operands and its result.

use murec_runtime::machine::operation::{Predicate, Primitive};
use murec_runtime::value::word::Word;

use super::fact::{Fact, UNBOUNDED};

/// What each operand must be for `primitive` to be defined.
pub fn domain(primitive: Primitive) -> Fact {
    match primitive {
        Primitive::Car | Primitive::Cdr => Fact::PAIR,
        Primitive::Cons | Primitive::TruthToNumber => Fact::ANY,
        Primitive::Index | Primitive::Explode => Fact::NAME,
        Primitive::Concat => Fact::ATOM,
        _ => Fact::NUMBER,
    }
}

/// Whether `primitive` surely gives a value on these operands, and quickly.
pub fn is_total(primitive: Primitive, x: Fact, y: Fact) -> bool {
    use Primitive::*;
    let both_small = x.is(Fact::SMALL) && y.is(Fact::SMALL);
    match primitive {
        Car | Cdr | Cons | RequireNumber | TruthToNumber => x.is(domain(primitive)),
        Add | Monus | Distance | Multiply | TotalQuotient | TotalRemainder => both_small,
        Subtract => both_small && x.low >= y.high,
        Quotient | Remainder => both_small && y.low > 0,
        _ => false,
    }
}

/// The result of `primitive`, given its first two operands.
pub fn result(primitive: Primitive, x: Fact, y: Fact) -> Fact {
    use Primitive::*;
    let (x, y) = (x.and(domain(primitive)), y.and(domain(primitive)));
    if x == Fact::NOTHING || y == Fact::NOTHING {
        return Fact::NOTHING;
    }
    // Taking something from a bound that stands for no bound must leave it so.
    let lessened = |by: &dyn Fn(u64) -> u64| if x.high == UNBOUNDED { UNBOUNDED } else { by(x.high) };
    Fact::numbers(match primitive {
        Car | Cdr => return Fact::ANY,
        Cons | Explode => return Fact::PAIR,
        Enum | Concat => return Fact::NAME,
        RequireNumber => return x,
        TruthToNumber if x.may_be(Fact::TRUTH) => return x.without(Fact::TRUTH).or(Fact::numbers(0..=1)),
        TruthToNumber => return x,
        Add => x.low.saturating_add(y.low)..=x.high.saturating_add(y.high),
        Subtract | Monus => x.low.saturating_sub(y.high)..=lessened(&|high| high.saturating_sub(y.low)),
        Distance => 0..=x.high.max(y.high),
        Multiply => x.low.saturating_mul(y.low)..=x.high.saturating_mul(y.high),
        Quotient | TotalQuotient => {
            let low = if y.low > 0 { x.low / y.high } else { 0 };
            low..=lessened(&|high| high / y.low.max(1))
        }
        Remainder | TotalRemainder if (y.low > 0 || primitive == Remainder) && y.high < UNBOUNDED => {
            0..=x.high.min(y.high.saturating_sub(1))
        }
        Remainder | TotalRemainder | Left | Right | At | Length => 0..=x.high,
        Prime | Stp => 0..=1,
        Power | Factorial | Index | NthPrime | Pair | Godel | Phi | Snap => 0..=UNBOUNDED,
    })
}

/// What each operand must be for `predicate` to have an answer.
pub fn test_domain(predicate: Predicate) -> Fact {
    match predicate {
        Predicate::Equal | Predicate::IsAtom | Predicate::IsName | Predicate::IsNumber => Fact::ANY,
        Predicate::IsTrue => Fact::TRUTH,
        _ => Fact::NUMBER,
    }
}

/// What the two operands are where `predicate` has given `answer`.
pub fn operands_if(predicate: Predicate, answer: bool, x: Fact, y: Fact) -> [Fact; 2] {
    let (x, y) = (x.and(test_domain(predicate)), y.and(test_domain(predicate)));
    let is = |kind| [if answer { x.and(kind) } else { x.without(kind) }, y];
    let swapped = |[y, x]: [Fact; 2]| [x, y];
    let unequal = |x: Fact, y: Fact| if y.is_one_value() { x.without(y) } else { x };
    match (predicate, answer) {
        (Predicate::IsAtom, _) => is(Fact::ATOM),
        (Predicate::IsName, _) => is(Fact::NAME),
        (Predicate::IsNumber, _) => is(Fact::NUMBER),
        (Predicate::IsTrue, _) => is(Fact::of_word(Word::T)),
        (Predicate::IsNonZero, _) => is(Fact::numbers(1..=UNBOUNDED)),
        (Predicate::Equal, true) => [x.and(y.equals()), y.and(x.equals())],
        (Predicate::Equal, false) => [unequal(x, y), unequal(y, x)],
        (Predicate::Less, true) | (Predicate::GreaterOrEqual, false) => ordered(x, 1, y),
        (Predicate::LessOrEqual, true) | (Predicate::Greater, false) => ordered(x, 0, y),
        (Predicate::Greater, true) | (Predicate::LessOrEqual, false) => swapped(ordered(y, 1, x)),
        (Predicate::GreaterOrEqual, true) | (Predicate::Less, false) => swapped(ordered(y, 0, x)),
        (Predicate::Divides, _) => [x, y],
    }
}

/// What `x` and `y` are where `x + gap <= y`.
fn ordered(x: Fact, gap: u64, y: Fact) -> [Fact; 2] {
    let below = y.high.checked_sub(gap).map_or(Fact::NOTHING, |high| Fact::numbers(0..=high));
    [x.and(below), y.and(Fact::numbers(x.low.saturating_add(gap)..=UNBOUNDED))]
}
