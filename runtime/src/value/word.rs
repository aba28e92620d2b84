//! A value during a computation: one machine word, whose low bits tell its kind.
//!
//! | low bits | kind | the rest of the word |
//! |---|---|---|
//! | `00` | small number | the number |
//! | `1010` | short name | its index |
//! | `0001` | plain pair | the address of its cell |
//! | `011`, `101`, `111` | pair in a row | the address of its car |
//! | `0110` | large number | its slot in the heap |
//! | `1110` | long name | the slot of its index |
//!
//! Only pairs are odd. A number or name that fits in a word is never put in the heap.
//!
//! A row is a short list whose items lie side by side, up to the end of a cell. It holds no cdrs and no `NIL`: the tag
//! tells whether it ends in the first, second or third cell. Only compiled code and its constants have rows.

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
pub const PAIR_TAG: u64 = 0b0001;
/// The bits of a pair that count the cells of its row.
pub const ROW_MASK: u64 = 0b110;
pub const LONGEST_ROW: usize = 6;
pub const NAME_TAG: u64 = 0b1010;
pub const LARGE_NUMBER_TAG: u64 = 0b0110;
pub const LONG_NAME_TAG: u64 = 0b1110;
/// Under this mask, both kinds of name show `NAME_TAG`.
pub const NAME_MASK: u64 = 0b1011;
pub const HEAP_MASK: u64 = 0b111;
/// Under `HEAP_MASK`, and rotated right by one bit, a value in the heap shows more than this.
pub const LAST_IMMEDIATE: u64 = 2;

/// What a pair adds to the address of its cell, if its row has `items`. A plain pair has 0.
pub const fn pair_tag(items: usize) -> u64 {
    (8 * (items % 2) + 2 * items.div_ceil(2)) as u64 + PAIR_TAG
}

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
        (self.0 & HEAP_MASK).rotate_right(1) > LAST_IMMEDIATE
    }

    /// Whether a pair is in a row.
    pub(crate) fn is_row(self) -> bool {
        self.0 & ROW_MASK != 0
    }

    /// How many cells a pair covers.
    pub(crate) fn cells(self) -> usize {
        ((self.0 & ROW_MASK) as usize / 2).max(1)
    }

    /// How many items the row of a pair has.
    pub(crate) fn items(self) -> usize {
        ((self.0 & ROW_MASK) - (self.0 >> 3 & 1)) as usize
    }

    /// The plain pair of the cell with this index among those that a pair covers.
    pub(crate) fn cell(self, index: usize) -> Word {
        Word((self.0 & !TAG_MASK) + ((index as u64) << TAG_SHIFT) + PAIR_TAG)
    }

    /// What a pair would be if it began in the same cell as `other`.
    pub(crate) fn moved_to(self, other: Word) -> Word {
        Word(other.0 & !TAG_MASK | self.0 & TAG_MASK)
    }

    /// The cdr of a pair in a row.
    pub(crate) fn rest_of_row(self) -> Word {
        match self.items() {
            1 => Word::NIL,
            items => Word(self.cell(items % 2).0 - PAIR_TAG + pair_tag(items - 1)),
        }
    }

    /// The slot of a large number or a long name.
    pub(crate) fn slot(self) -> Option<usize> {
        (self.0 & HEAP_MASK == LARGE_NUMBER_TAG).then_some((self.0 >> TAG_SHIFT) as usize)
    }
}
