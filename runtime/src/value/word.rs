//! A value during a computation: one machine word, whose low bits tell its kind.
//!
//! | low bits | kind | the rest of the word |
//! |---|---|---|
//! | `00` | small number | the number |
//! | `1010` | short name | its index |
//! | `0101` | pair | the address of its cell |
//! | `0110` | large number | its slot in the heap |
//! | `1110` | long name | the slot of its index |
//!
//! Only pairs are odd, and only values in the heap have low three bits above 4, so each common question
//! is one test. A number or name that fits in a word is never put in the heap.

use dashu_int::UBig;

use crate::value::name::Name;
use crate::value::{Node, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Word(pub u64);

pub const SMALL_SHIFT: u64 = 2;
pub const SMALL_MASK: u64 = 0b11;
pub const MAX_SMALL: u64 = u64::MAX >> SMALL_SHIFT;
pub const TAG_SHIFT: u64 = 4;
pub const TAG_MASK: u64 = 0b1111;
pub const MAX_SHORT_NAME: u64 = u64::MAX >> TAG_SHIFT;
pub const PAIR_TAG: u64 = 0b0101;
pub const NAME_TAG: u64 = 0b1010;
pub const LARGE_NUMBER_TAG: u64 = 0b0110;
pub const LONG_NAME_TAG: u64 = 0b1110;
/// Under this mask, both kinds of name show `NAME_TAG`.
pub const NAME_MASK: u64 = 0b1011;
pub const HEAP_MASK: u64 = 0b111;
/// Under `HEAP_MASK`, a value in the heap shows more than this.
pub const LAST_IMMEDIATE: u64 = 4;

impl Word {
    pub const ZERO: Word = Word::small(0);
    pub const ONE: Word = Word::small(1);
    pub const T: Word = Word::short_name(Name::T_INDEX);
    pub const F: Word = Word::short_name(Name::F_INDEX);
    pub const NIL: Word = Word::short_name(Name::NIL_INDEX);
    /// No value: the cdr of a pair that compiled code will fill in later.
    pub const HOLE: Word = Word(0b0010);

    /// `number` is at most `MAX_SMALL`.
    pub const fn small(number: u64) -> Word {
        Word(number << SMALL_SHIFT)
    }

    const fn short_name(index: u64) -> Word {
        Word(index << TAG_SHIFT | NAME_TAG)
    }

    pub fn from_u64(number: u64) -> Option<Word> {
        (number <= MAX_SMALL).then_some(Word::small(number))
    }

    pub fn from_number(number: &UBig) -> Option<Word> {
        Word::from_u64(number.try_into().ok()?)
    }

    pub fn from_name_index(index: &UBig) -> Option<Word> {
        u64::try_from(index).ok().filter(|&index| index <= MAX_SHORT_NAME).map(Word::short_name)
    }

    /// The word of a value that needs no heap.
    pub fn immediate(value: &Value) -> Option<Word> {
        match &value.nodes()[0] {
            Node::Number(number) => Word::from_number(number),
            Node::Name(name) => Word::from_name_index(name.index()),
            Node::Pair => None,
        }
    }

    /// The value of a word that needs no heap.
    pub fn to_value(self) -> Option<Value> {
        let name = || self.as_short_name().map(|index| Value::name(Name::from_index(index)));
        self.as_small().map(Value::number).or_else(name)
    }

    pub fn as_small(self) -> Option<u64> {
        (self.0 & SMALL_MASK == 0).then_some(self.0 >> SMALL_SHIFT)
    }

    pub fn as_short_name(self) -> Option<u64> {
        (self.0 & TAG_MASK == NAME_TAG).then_some(self.0 >> TAG_SHIFT)
    }

    pub fn is_pair(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_name(self) -> bool {
        self.0 & NAME_MASK == NAME_TAG
    }

    pub fn is_number(self) -> bool {
        self.0 & SMALL_MASK == 0 || self.0 & TAG_MASK == LARGE_NUMBER_TAG
    }

    pub fn is_in_heap(self) -> bool {
        self.0 & HEAP_MASK > LAST_IMMEDIATE
    }

    /// The slot of a large number or a long name.
    pub(crate) fn slot(self) -> Option<usize> {
        (self.0 & HEAP_MASK == LARGE_NUMBER_TAG).then_some((self.0 >> TAG_SHIFT) as usize)
    }
}
