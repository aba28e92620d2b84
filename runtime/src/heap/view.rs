//! The cells and their marks as the collector's inner loops see them: a few words that stay in registers.

use super::cells::{BLOCK_BYTES, CELL_BYTES};
use crate::value::word::{PAIR_TAG, Word};

/// The bytes of the cells whose marks fill one word.
const BYTES_FOR_A_WORD: u64 = 64 * CELL_BYTES as u64;

/// Valid until the heap grows. Every pair given to it must lie in the heap, as the halves of every cell do: even
/// a free cell holds only zeros or what was once a value. A pair that is read or written must be plain.
#[derive(Clone, Copy)]
pub(super) struct View {
    /// The pair of the first cell.
    first: u64,
    /// Where a pair would be if its word were 0. With a host, a pair is its own address.
    origin: *mut u8,
    /// Where the marks would begin if the cells began at 0.
    marks: *mut u64,
    /// For each block, whether it has young pairs.
    nursery: *const bool,
}

// SAFETY: whatever goes through its pointers is unsafe already.
unsafe impl Send for View {}

impl View {
    /// `cells` is the memory at the address `start`, which is that of a page.
    pub fn new(start: u64, cells: *mut u8, marks: *mut u64, nursery: *const bool) -> View {
        let first = start + PAIR_TAG;
        View { first, origin: cells.wrapping_sub(first as usize), marks, nursery }.with_marks(marks)
    }

    /// The same cells under other marks, which must cover all the pairs that the view is given.
    pub fn with_marks(self, marks: *mut u64) -> View {
        View { marks: marks.wrapping_sub((self.first / BYTES_FOR_A_WORD) as usize), ..self }
    }

    #[inline(always)]
    fn cell(self, pair: Word) -> *mut [Word; 2] {
        match cfg!(feature = "host") {
            true => std::ptr::with_exposed_provenance_mut(pair.0.wrapping_sub(PAIR_TAG) as usize),
            false => self.origin.wrapping_add(pair.0 as usize).cast(),
        }
    }

    /// The word that has the mark of the pair's first cell, and the place in it.
    #[inline(always)]
    fn mark_of(self, pair: Word) -> (*mut u64, u64) {
        (self.marks.wrapping_add((pair.0 / BYTES_FOR_A_WORD) as usize), pair.0 / CELL_BYTES as u64 % 64)
    }

    /// # Safety
    /// The view must be valid, and `pair` in the heap. So for the methods below.
    #[inline(always)]
    pub unsafe fn read(self, pair: Word) -> [Word; 2] {
        // SAFETY: the caller's promise.
        unsafe { self.cell(pair).read() }
    }

    /// `place` is a pair, for its car, or that and 8, for its cdr.
    #[inline(always)]
    pub unsafe fn write_half(self, place: Word, half: Word) {
        // SAFETY: as for `write`.
        unsafe { self.cell(place).cast::<Word>().write(half) }
    }

    #[inline(always)]
    pub unsafe fn write(self, pair: Word, halves: [Word; 2]) {
        // SAFETY: the caller's promise, and no reference to a cell is ever made.
        unsafe { self.cell(pair).write(halves) }
    }

    /// A pair outside the nursery is old.
    #[inline(always)]
    pub unsafe fn is_in_nursery(self, pair: Word) -> bool {
        // SAFETY: every block has a flag.
        unsafe { *self.nursery.add(((pair.0 - self.first) / BLOCK_BYTES as u64) as usize) }
    }

    #[inline(always)]
    pub unsafe fn is_marked(self, pair: Word) -> bool {
        let (marks, place) = self.mark_of(pair);
        // SAFETY: every cell has a mark.
        unsafe { *marks >> place & 1 == 1 }
    }

    /// Marks the cell, and tells whether it was unmarked.
    #[inline(always)]
    pub unsafe fn mark(self, pair: Word) -> bool {
        let (marks, place) = self.mark_of(pair);
        // SAFETY: every cell has a mark.
        unsafe {
            let is_new = *marks >> place & 1 == 0;
            if is_new {
                *marks |= 1 << place;
            }
            is_new
        }
    }

    /// Marks all the cells of a row, if that is simple: their marks are in one word, and none is set.
    #[inline(always)]
    pub unsafe fn mark_row(self, row: Word) -> bool {
        let (marks, place) = self.mark_of(row);
        let bits = ((1 << row.cells()) - 1) << place;
        // SAFETY: every cell has a mark.
        unsafe {
            let is_simple = *marks & bits == 0 && place + row.cells() as u64 <= 64;
            if is_simple {
                *marks |= bits;
            }
            is_simple
        }
    }

    /// Starts to bring the cell into the cache.
    #[inline(always)]
    pub fn prefetch(self, pair: Word) {
        // SAFETY: a prefetch reads nothing, and never faults.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(self.cell(pair).cast());
        }
        // SAFETY: likewise.
        #[cfg(target_arch = "aarch64")]
        unsafe {
            std::arch::asm!("prfm pldl1keep, [{}]", in(reg) self.cell(pair), options(nostack, readonly, preserves_flags));
        }
        let _ = pair;
    }
}
