//! A short queue in which work waits while its cells are fetched, so that the misses of the cache overlap.

use crate::value::word::Word;

/// How many cells may be on their way from memory at once.
const LENGTH: usize = 16;

/// Each item is `WORDS` words. They lie apart, or a wide load of an item would wait for its separate stores.
pub(super) struct Ahead<'c, const WORDS: usize> {
    /// They are elsewhere, so that the counts can stay in registers.
    columns: &'c mut [[Word; LENGTH]; WORDS],
    taken: usize,
    queued: usize,
}

impl<'c, const WORDS: usize> Ahead<'c, WORDS> {
    pub const EMPTY: [[Word; LENGTH]; WORDS] = [[Word::ZERO; LENGTH]; WORDS];

    pub fn new(columns: &'c mut [[Word; LENGTH]; WORDS]) -> Self {
        Ahead { columns, taken: 0, queued: 0 }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.queued - self.taken == LENGTH
    }

    /// Whether it should be given work that has been put aside.
    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.queued - self.taken < LENGTH / 2
    }

    /// It must not be full.
    #[inline(always)]
    pub fn push(&mut self, item: [Word; WORDS]) {
        (0..WORDS).for_each(|column| self.columns[column][self.queued % LENGTH] = item[column]);
        self.queued += 1;
    }

    /// The item that has waited longest.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<[Word; WORDS]> {
        (self.taken < self.queued).then(|| {
            self.taken += 1;
            std::array::from_fn(|column| self.columns[column][(self.taken - 1) % LENGTH])
        })
    }
}
