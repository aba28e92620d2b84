//! The words from which a collection starts.

use std::marker::PhantomData;

use crate::value::word::Word;

/// A stack of words. Any of them may be stale or no value at all: its cell is not moved, so the worst that
/// such a word does is to keep a cell from being reused.
#[derive(Clone, Copy)]
pub struct Roots<'a> {
    start: *const Word,
    length: usize,
    stack: PhantomData<&'a [Word]>,
}

impl<'a> From<&'a [Word]> for Roots<'a> {
    fn from(words: &'a [Word]) -> Roots<'a> {
        Roots { start: words.as_ptr(), length: words.len(), stack: PhantomData }
    }
}

impl<'a> Roots<'a> {
    /// # Safety
    /// The addresses must be aligned, and all between them must stay readable for `'a`.
    #[cfg(feature = "host")]
    pub(crate) unsafe fn between(start: usize, end: usize) -> Roots<'a> {
        let length = (end - start) / size_of::<Word>();
        Roots { start: std::ptr::with_exposed_provenance(start), length, stack: PhantomData }
    }

    pub(super) fn bytes(self) -> usize {
        self.length * size_of::<Word>()
    }

    /// Parts of up to `length` words, in order.
    pub(super) fn parts(self, length: usize) -> impl Iterator<Item = Roots<'a>> {
        let part = move |first| Roots {
            start: self.start.wrapping_add(first),
            length: length.min(self.length - first),
            ..self
        };
        (0..self.length).step_by(length).map(part)
    }

    pub(super) fn words(self) -> impl Iterator<Item = Word> {
        // SAFETY: both constructors promise `length` readable words. The read is volatile because a
        // machine stack holds padding, of which the compiler must assume nothing.
        (0..self.length).map(move |index| unsafe { self.start.add(index).read_volatile() })
    }
}
