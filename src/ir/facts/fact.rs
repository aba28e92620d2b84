//! What is known of one value.

use std::ops::RangeInclusive;

use murec_runtime::value::word::{MAX_SMALL, Word};
use murec_runtime::value::{Node, Value};

/// A bound that stands for every number from itself on.
pub const UNBOUNDED: u64 = u64::MAX;

const PAIR: u8 = 1;
const T: u8 = 2;
const F: u8 = 4;
const NIL: u8 = 8;
const OTHER_NAME: u8 = 16;
const NAME: u8 = T | F | NIL | OTHER_NAME;
const NAMED: [(u8, Word); 3] = [(T, Word::T), (F, Word::F), (NIL, Word::NIL)];

/// A set of values: a range of numbers, and some kinds of other values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    /// Above `high` when it holds no number.
    pub low: u64,
    pub high: u64,
    others: u8,
}

impl Fact {
    pub const NOTHING: Fact = Fact::of_kinds(0);
    pub const ANY: Fact = Fact { low: 0, high: UNBOUNDED, others: PAIR | NAME };
    pub const NUMBER: Fact = Fact { others: 0, ..Fact::ANY };
    pub const SMALL: Fact = Fact { high: MAX_SMALL, ..Fact::NUMBER };
    pub const ATOM: Fact = Fact { others: NAME, ..Fact::ANY };
    pub const PAIR: Fact = Fact::of_kinds(PAIR);
    pub const NAME: Fact = Fact::of_kinds(NAME);
    pub const TRUTH: Fact = Fact::of_kinds(T | F);
    /// Values that are equal only to the same word. There are others, which a fact cannot tell.
    pub const IMMEDIATE: Fact = Fact { others: T | F | NIL, ..Fact::SMALL };

    const fn of_kinds(others: u8) -> Fact {
        Fact { low: UNBOUNDED, high: 0, others }
    }

    pub fn numbers(range: RangeInclusive<u64>) -> Fact {
        Fact::NOTHING.with_numbers(*range.start(), *range.end())
    }

    fn with_numbers(self, low: u64, high: u64) -> Fact {
        // A low bound near `UNBOUNDED` could not tell two large numbers apart.
        let low_bound = low.min(MAX_SMALL + 1);
        let high = if high > MAX_SMALL { UNBOUNDED } else { high };
        if low_bound <= high { Fact { low: low_bound, high, ..self } } else { Fact::of_kinds(self.others) }
    }

    pub fn of_word(word: Word) -> Fact {
        let named = NAMED.iter().find(|(_, name)| *name == word).map_or(OTHER_NAME, |(kind, _)| *kind);
        word.as_small().map_or(Fact::of_kinds(named), |small| Fact::numbers(small..=small))
    }

    /// `value` does not fit in a word.
    pub fn of_constant(value: &Value) -> Fact {
        match value.nodes()[0] {
            Node::Number(_) => Fact::numbers(MAX_SMALL + 1..=UNBOUNDED),
            Node::Name(_) => Fact::of_kinds(OTHER_NAME),
            Node::Pair => Fact::PAIR,
        }
    }

    pub fn or(self, other: Fact) -> Fact {
        Fact {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            others: self.others | other.others,
        }
    }

    pub fn and(self, other: Fact) -> Fact {
        Fact::of_kinds(self.others & other.others)
            .with_numbers(self.low.max(other.low), self.high.min(other.high))
    }

    /// Without the values of `other`, as far as a range can leave them out.
    pub fn without(self, other: Fact) -> Fact {
        let rest = Fact::of_kinds(self.others & !other.others);
        match (other.low <= self.low, self.high <= other.high) {
            (true, true) => rest,
            (true, false) if other.has_numbers() => {
                rest.with_numbers(self.low.max(other.high + 1), self.high)
            }
            (false, true) if other.has_numbers() => rest.with_numbers(self.low, self.high.min(other.low - 1)),
            _ => rest.with_numbers(self.low, self.high),
        }
    }

    /// Like `or`, but a bound that moves goes far, so that a loop's facts settle.
    pub fn widened(self, other: Fact) -> Fact {
        let both = self.or(other);
        if !self.has_numbers() {
            return both;
        }
        let low = if both.low < self.low { 0 } else { self.low };
        both.with_numbers(low, if both.high > self.high { both.high.max(MAX_SMALL) } else { self.high })
    }

    pub fn has_numbers(self) -> bool {
        self.low <= self.high
    }

    pub fn is(self, other: Fact) -> bool {
        self.or(other) == other
    }

    pub fn may_be(self, other: Fact) -> bool {
        self.and(other) != Fact::NOTHING
    }

    /// The one value that it holds, if that is known.
    pub fn word(self) -> Option<Word> {
        if self.has_numbers() {
            return Word::from_u64(self.high).filter(|_| self.low == self.high && self.others == 0);
        }
        NAMED.iter().find(|(kind, _)| *kind == self.others).map(|(_, name)| *name)
    }
}
