//! The cells that hold pairs, with one mark bit each.
//!
//! There is no sweep: a run of clear bits is free space.

use std::ops::Range;
use std::ptr;

use crate::limits::Limit;
use crate::region::{Grows, Region};
use crate::word::{PAIR_TAG, Word};

pub const CELL_BYTES: usize = 16;
/// The most cells that one allocation may ask for. Shorter runs are not worth handing out.
pub const LARGEST_ALLOCATION: usize = 8;
const BLOCK_CELLS: usize = 4096;
pub(super) const BLOCK_BYTES: usize = BLOCK_CELLS * CELL_BYTES;

pub(super) struct Cells {
    region: Region,
    /// Covers the blocks that have come into use.
    marks: Vec<u64>,
    marked: usize,
    /// Blocks that may have free runs; the last is searched next.
    open: Vec<usize>,
    /// Blocks that have given a run since the last collection.
    used: Vec<usize>,
    /// What is left to search of the current block.
    rest: Range<usize>,
}

impl Cells {
    pub fn new(max_bytes: usize) -> Result<Cells, Limit> {
        let region = Region::reserve(max_bytes, Grows::Up)?;
        Ok(Cells { region, marks: Vec::new(), marked: 0, open: Vec::new(), used: Vec::new(), rest: 0..0 })
    }

    pub fn count(&self) -> usize {
        self.marks.len() * 64
    }

    pub fn marked_bytes(&self) -> usize {
        self.marked * CELL_BYTES
    }

    pub fn pair_at(&self, index: usize) -> Word {
        Word((self.region.start() + index * CELL_BYTES) as u64 + PAIR_TAG)
    }

    /// The cell into which `word` points, whatever its tag.
    pub fn index_of(&self, word: Word) -> Option<usize> {
        let index = (word.0 as usize).wrapping_sub(self.region.start()) / CELL_BYTES;
        (index < self.count()).then_some(index)
    }

    fn address(&self, index: usize) -> *mut [Word; 2] {
        assert!(index < self.count(), "a cell outside the heap");
        ptr::with_exposed_provenance_mut(self.region.start() + index * CELL_BYTES)
    }

    pub fn read(&self, index: usize) -> [Word; 2] {
        // SAFETY: `address` lies in the region, whose memory starts as zeros.
        unsafe { self.address(index).read() }
    }

    pub fn write(&mut self, index: usize, halves: [Word; 2]) {
        // SAFETY: `address` lies in the region, and no reference into it is ever made.
        unsafe { self.address(index).write(halves) }
    }

    pub fn is_marked(&self, index: usize) -> bool {
        self.marks[index / 64] >> (index % 64) & 1 == 1
    }

    /// Marks the cell of `pair`. If it was unmarked, gives its index and its halves.
    #[inline]
    pub fn mark(&mut self, pair: Word) -> Option<(usize, [Word; 2])> {
        let index = (pair.0 as usize).wrapping_sub(self.region.start()) / CELL_BYTES;
        let (marks, bit) = (&mut self.marks[index / 64], 1 << (index % 64));
        if *marks & bit != 0 {
            return None;
        }
        *marks |= bit;
        self.marked += 1;
        // SAFETY: the cell has a mark, so it lies in the region. Going by the pair's own address keeps the
        // sums above off the chain of loads that a long list is.
        let halves =
            unsafe { ptr::with_exposed_provenance::<[Word; 2]>(pair.0 as usize & !(CELL_BYTES - 1)).read() };
        Some((index, halves))
    }

    pub fn clear_marks(&mut self) {
        self.marks.fill(0);
        self.marked = 0;
        self.used.clear();
        self.open = (0..self.count() / BLOCK_CELLS).rev().collect();
    }

    /// Starts the search again with the blocks that were just used, which are still in the cache.
    pub fn rewind(&mut self) {
        self.open.extend(self.used.drain(..).rev());
        self.rest = 0..0;
    }

    /// Brings one more block into use, unless the region is full.
    pub fn grow(&mut self) -> bool {
        let has_room = self.count() * CELL_BYTES + BLOCK_BYTES <= self.region.end() - self.region.start();
        if has_room {
            self.open.push(self.count() / BLOCK_CELLS);
            self.marks.extend([0; BLOCK_CELLS / 64]);
        }
        has_room
    }

    /// The next run of free cells that is long enough for any allocation.
    pub fn next_run(&mut self) -> Option<Range<usize>> {
        // The bits at which eight clear ones begin.
        let long_gaps = |marks: u64| [1, 2, 4].into_iter().fold(!marks, |free, width| free & free >> width);
        while self.advance_to(long_gaps) == self.rest.end {
            let start = self.open.pop()? * BLOCK_CELLS;
            self.rest = start..start + BLOCK_CELLS;
        }
        let block = self.rest.start / BLOCK_CELLS;
        if self.used.last() != Some(&block) {
            self.used.push(block);
        }
        Some(self.rest.start..self.advance_to(|marks| marks))
    }

    /// Moves on to the first cell that `select` picks from its word of marks, or to the end of the block.
    fn advance_to(&mut self, select: impl Fn(u64) -> u64) -> usize {
        let Range { mut start, end } = self.rest;
        while start < end {
            let picked = select(self.marks[start / 64]) >> (start % 64);
            if picked != 0 {
                start += picked.trailing_zeros() as usize;
                break;
            }
            start += 64 - start % 64;
        }
        self.rest.start = start;
        start
    }
}
