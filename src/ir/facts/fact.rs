//! What is known of one value.

use std::ops::RangeInclusive;

use murec_runtime::value::word::{MAX_SMALL, Word};
use murec_runtime::value::{Node, Value};

/// A bound that stands for every number from itself on.
pub const UNBOUNDED: u64 = u64::MAX;

const T: u64 = 1;
const F: u64 = 2;
const NIL: u64 = 4;
const OTHER_SHORT_NAME: u64 = 8;
const LONG_NAME: u64 = 16;
/// This bit and those above it are for the names that the program tests for.
const FIRST_TESTED_NAME: usize = 5;
const NAMED: [(u64, Word); 3] = [(T, Word::T), (F, Word::F), (NIL, Word::NIL)];

/// A set of values: a range of numbers, some names, and the pairs of some shapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(Rust, packed(8))]
pub struct Fact {
    /// Above `high` when it holds no number.
    pub low: u64,
    pub high: u64,
    names: u64,
    /// A bit for each. Where shape 0 is, all are.
    pub(super) shapes: u128,
}

impl Fact {
    pub const NOTHING: Fact = Fact::of_names(0);
    pub const NUMBER: Fact = Fact { low: 0, high: UNBOUNDED, ..Fact::NOTHING };
    pub const SMALL: Fact = Fact { high: MAX_SMALL, ..Fact::NUMBER };
    /// A few products of two of these have a small sum.
    pub const NARROW: Fact = Fact { high: (1 << 30) - 1, ..Fact::NUMBER };
    /// A sum of up to sixteen of these is small.
    pub const SUMMABLE: Fact = Fact { high: MAX_SMALL >> 4, ..Fact::NUMBER };
    pub const ATOM: Fact = Fact { names: u64::MAX, ..Fact::NUMBER };
    pub const ANY: Fact = Fact { shapes: u128::MAX, ..Fact::ATOM };
    pub const PAIR: Fact = Fact { shapes: u128::MAX, ..Fact::NOTHING };
    pub const NAME: Fact = Fact::of_names(u64::MAX);
    pub const TRUTH: Fact = Fact::of_names(T | F);
    /// Values that are equal only to the same word.
    pub const IMMEDIATE: Fact = Fact { names: !LONG_NAME, ..Fact::SMALL };

    pub(super) const CEILING: Option<&[Fact]> = Some(&[Fact::SMALL]);

    const fn of_names(names: u64) -> Fact {
        Fact { low: UNBOUNDED, high: 0, names, shapes: 0 }
    }

    /// The name with this index among those that the program tests for, unless there are too many.
    pub(super) fn of_name(index: usize) -> Option<Fact> {
        Some(Fact::of_names(1u64.checked_shl((FIRST_TESTED_NAME + index) as u32)?))
    }

    pub fn of_shape(shape: u8) -> Fact {
        if shape == 0 { Fact::PAIR } else { Fact::of_shapes(1 << shape) }
    }

    pub(super) fn of_shapes(shapes: u128) -> Fact {
        Fact { shapes, ..Fact::NOTHING }
    }

    pub fn numbers(range: RangeInclusive<u64>) -> Fact {
        Fact::NOTHING.with_numbers(*range.start(), *range.end())
    }

    fn with_numbers(self, low: u64, high: u64) -> Fact {
        // A low bound near `UNBOUNDED` could not tell two large numbers apart.
        let low_bound = low.min(MAX_SMALL + 1);
        let high = if high > MAX_SMALL { UNBOUNDED } else { high };
        if low_bound <= high {
            Fact { low: low_bound, high, ..self }
        } else {
            Fact { low: UNBOUNDED, high: 0, ..self }
        }
    }

    /// A name that the program tests for has another fact, which only `Shapes` knows.
    pub(super) fn of_word(word: Word) -> Fact {
        let named = NAMED.iter().find(|(_, name)| *name == word).map_or(OTHER_SHORT_NAME, |(kind, _)| *kind);
        word.as_small().map_or(Fact::of_names(named), |small| Fact::numbers(small..=small))
    }

    /// `value` does not fit in a word.
    pub fn of_constant(value: &Value) -> Fact {
        match value.nodes()[0] {
            Node::Number(_) => Fact::numbers(MAX_SMALL + 1..=UNBOUNDED),
            Node::Name(_) => Fact::of_names(LONG_NAME),
            Node::Pair => Fact::PAIR,
        }
    }

    pub fn or(self, other: Fact) -> Fact {
        Fact {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            names: self.names | other.names,
            shapes: self.shapes | other.shapes,
        }
    }

    pub fn and(self, other: Fact) -> Fact {
        Fact { shapes: self.shapes & other.shapes, ..Fact::of_names(self.names & other.names) }
            .with_numbers(self.low.max(other.low), self.high.min(other.high))
    }

    /// Without the values of `other`, as far as a range can leave them out.
    pub fn without(self, other: Fact) -> Fact {
        let rest = Fact { shapes: self.shapes & !other.shapes, ..Fact::of_names(self.names & !other.names) };
        match (other.low <= self.low, self.high <= other.high) {
            (true, true) => rest,
            (true, false) if other.has_numbers() => {
                rest.with_numbers(self.low.max(other.high + 1), self.high)
            }
            (false, true) if other.has_numbers() => rest.with_numbers(self.low, self.high.min(other.low - 1)),
            _ => rest.with_numbers(self.low, self.high),
        }
    }

    /// Makes it include `other`, and tells whether that changed it. If that may repeat, a bound that moves goes
    /// far, so that the facts settle: to the first of `ceilings` that is high enough.
    pub(super) fn grow(&mut self, other: Fact, ceilings: Option<&[Fact]>) -> bool {
        let mut grown = self.or(other);
        if let Some(ceilings) = ceilings.filter(|_| self.has_numbers()) {
            let ceiling = ceilings.iter().map(|ceiling| ceiling.high).find(|&high| high >= grown.high);
            let low = if grown.low < self.low { 0 } else { self.low };
            grown = grown.with_numbers(low, ceiling.filter(|_| grown.high > self.high).unwrap_or(grown.high));
        }
        std::mem::replace(self, grown) != grown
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

    /// All numbers, all names and all pairs, as far as it has any.
    pub(super) fn kinds(self) -> Fact {
        [Fact::NUMBER, Fact::NAME, Fact::PAIR]
            .into_iter()
            .filter(|&kind| self.may_be(kind))
            .fold(Fact::NOTHING, Fact::or)
    }

    /// The values that are equal to one of these. Equal pairs need not be of one shape.
    pub(super) fn equals(self) -> Fact {
        if self.may_be(Fact::PAIR) { self.or(Fact::PAIR) } else { self }
    }

    pub(super) fn is_one_value(self) -> bool {
        let is_one_name = self.names.is_power_of_two() && self.names & (OTHER_SHORT_NAME | LONG_NAME) == 0;
        self.word().is_some() || (is_one_name && self.is(Fact::NAME))
    }

    /// The one value that it holds, if that is known.
    pub fn word(self) -> Option<Word> {
        if self.has_numbers() {
            return Word::from_u64(self.high).filter(|_| self.low == self.high && self.is(Fact::NUMBER));
        }
        NAMED.iter().find(|(kind, _)| self == Fact::of_names(*kind)).map(|(_, name)| *name)
    }
}
