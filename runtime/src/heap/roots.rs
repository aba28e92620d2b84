//! The words from which a collection starts.

use std::marker::PhantomData;

use crate::value::word::Word;

/// A stack of words. Any of them may be stale or no value at all: its cell is not moved, so the worst that
/// such a word does is to keep a cell from being reused.
#[derive(Clone, Copy)]
pub struct Roots<'a> {
    start: *const Word,
    length: usize,
    /// How many of the first may have changed since the last collection.
    recent: usize,
    stack: PhantomData<&'a [Word]>,
}

impl<'a> From<&'a [Word]> for Roots<'a> {
    fn from(words: &'a [Word]) -> Roots<'a> {
        Roots { start: words.as_ptr(), length: words.len(), recent: words.len(), stack: PhantomData }
    }
}

impl<'a> Roots<'a> {
    /// The words from `sealed` on must be as they were at some collection.
    ///
    /// # Safety
    /// The addresses must be aligned and in order, and all between them must stay readable for `'a`.
    #[cfg(feature = "host")]
    pub(crate) unsafe fn between(start: usize, sealed: usize, end: usize) -> Roots<'a> {
        let [recent, length] = [sealed, end].map(|address| (address - start) / size_of::<Word>());
        Roots { start: std::ptr::with_exposed_provenance(start), length, recent, stack: PhantomData }
    }

    /// Those that may be young.
    pub(super) fn recent(self) -> Roots<'a> {
        Roots { length: self.recent, ..self }
    }

    pub(super) fn bytes(self) -> usize {
        self.length * size_of::<Word>()
    }

    pub(super) fn words(self) -> impl Iterator<Item = Word> {
        // SAFETY: both constructors promise `length` readable words. The read is volatile because a
        // machine stack holds padding, of which the compiler must assume nothing.
        (0..self.length).map(move |index| unsafe { self.start.add(index).read_volatile() })
    }
}
