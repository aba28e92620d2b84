//! A short queue in which work waits while its cells are fetched, so that the misses of the cache overlap.

use crate::value::word::Word;

/// How many cells may be on their way from memory at once.
const LENGTH: usize = 16;

/// Each item is `WORDS` words. They lie apart, or a wide load of an item would wait for its separate stores.
pub(super) struct Ahead<const WORDS: usize> {
    columns: [[Word; LENGTH]; WORDS],
    taken: usize,
    queued: usize,
}

impl<const WORDS: usize> Ahead<WORDS> {
    pub fn new() -> Self {
        Ahead { columns: [[Word::ZERO; LENGTH]; WORDS], taken: 0, queued: 0 }
    }

    /// Fills the queue from `more`, and gives the item that has waited longest.
    #[inline(always)]
    pub fn next(&mut self, mut more: impl FnMut() -> Option<[Word; WORDS]>) -> Option<[Word; WORDS]> {
        while self.queued - self.taken < LENGTH
            && let Some(item) = more()
        {
            (0..WORDS).for_each(|column| self.columns[column][self.queued % LENGTH] = item[column]);
            self.queued += 1;
        }
        (self.taken < self.queued).then(|| {
            self.taken += 1;
            std::array::from_fn(|column| self.columns[column][(self.taken - 1) % LENGTH])
        })
    }
}
