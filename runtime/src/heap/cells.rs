//! The cells that hold pairs, with one mark bit each.
//!
//! There is no sweep: a clear bit is free space, but for the blocks in which new pairs have been made.

use std::collections::VecDeque;
use std::ops::Range;

use super::view::View;
use crate::host::region::{Grows, Region};
use crate::machine::limits::Limit;
use crate::value::word::{PAIR_TAG, Word};

pub const CELL_BYTES: usize = 16;
/// The most cells that one allocation may ask for. Shorter runs are not worth handing out.
pub const LARGEST_ALLOCATION: usize = 8;
const BLOCK_CELLS: usize = 4096;
const BLOCK_MARKS: usize = BLOCK_CELLS / 64;
pub(super) const BLOCK_BYTES: usize = BLOCK_CELLS * CELL_BYTES;
/// With more marked cells than this, a block's free runs are too short for quick allocation.
const MOST_IN_A_CLEAN_BLOCK: usize = BLOCK_CELLS / 128;
const MOST_IN_A_PATCHY_BLOCK: usize = BLOCK_CELLS - BLOCK_CELLS / 16;

pub(super) struct Cells {
    region: Region,
    /// Covers the blocks that have come into use.
    marks: Vec<u64>,
    marked: usize,
    /// Blocks for new pairs. The last is taken next.
    clean: VecDeque<usize>,
    /// Blocks with gaps, for survivors.
    patchy: Vec<usize>,
    /// Blocks that have given a run since the last collection.
    used: Vec<usize>,
    /// Whether each block is one of those. Unlike the marks, this stays in the cache. One more `false` follows.
    is_used: Vec<bool>,
    /// What is left to search of the current block.
    rest: Range<usize>,
}

/// Where one collection puts its survivors.
pub(super) struct Vacancies {
    /// The words of marks that are left of the block.
    rest: Range<usize>,
    new_blocks_allowed: usize,
}

impl Vacancies {
    pub fn with_new_blocks(new_blocks_allowed: usize) -> Vacancies {
        Vacancies { rest: 0..0, new_blocks_allowed }
    }
}

impl Cells {
    pub fn new(max_bytes: usize) -> Result<Cells, Limit> {
        let region = Region::reserve(max_bytes, Grows::Up)?;
        let ((marks, clean, patchy, used), is_used) = (Default::default(), vec![false]);
        Ok(Cells { region, marks, marked: 0, clean, patchy, used, is_used, rest: 0..0 })
    }

    pub fn count(&self) -> usize {
        self.marks.len() * 64
    }

    pub fn marked_bytes(&self) -> usize {
        self.marked * CELL_BYTES
    }

    pub fn view(&mut self) -> View {
        let start = self.region.start();
        View::new(start, self.region.pointer(start), self.marks.as_mut_ptr(), self.is_used.as_ptr())
    }

    /// Takes note of marks that were set through a view.
    pub fn count_marks(&mut self, marks: usize) {
        self.marked += marks;
    }

    pub fn pair_at(&self, index: usize) -> Word {
        Word(self.region.start() + (index * CELL_BYTES) as u64 + PAIR_TAG)
    }

    fn index_of(&self, pair: Word) -> usize {
        usize::try_from(pair.0.wrapping_sub(self.region.start()) / CELL_BYTES as u64).unwrap_or(usize::MAX)
    }

    /// The plain pairs of the cells that `word` may stand for, whatever its tag: compiled code may keep the address
    /// of a half.
    #[inline(always)]
    pub fn under(&self, word: Word) -> impl Iterator<Item = Word> + use<> {
        let left = self.count().saturating_sub(self.index_of(word));
        (0..left.min(word.cells())).map(move |index| word.cell(index))
    }

    /// Whether `word` points into a block that may have young pairs. It takes no branch.
    #[inline(always)]
    pub fn is_in_nursery(&self, word: Word) -> bool {
        self.is_used[(self.index_of(word) / BLOCK_CELLS).min(self.is_used.len() - 1)]
    }

    #[inline]
    fn address(&self, pair: Word) -> *mut [Word; 2] {
        assert!(self.index_of(pair) / 64 < self.marks.len(), "a pair outside the heap");
        // Going by the pair's own address keeps the sums above off the chain of loads that a long list is.
        self.region.pointer(pair.0 & !(CELL_BYTES as u64 - 1))
    }

    #[inline]
    pub fn read(&self, pair: Word) -> [Word; 2] {
        // SAFETY: `address` lies in the region, whose memory starts as zeros.
        unsafe { self.address(pair).read() }
    }

    #[inline]
    pub fn write(&mut self, pair: Word, halves: [Word; 2]) {
        // SAFETY: `address` lies in the region, and no reference into it is ever made.
        unsafe { self.address(pair).write(halves) }
    }

    #[inline]
    pub fn is_marked(&self, pair: Word) -> bool {
        let index = self.index_of(pair);
        self.marks[index / 64] >> (index % 64) & 1 == 1
    }

    /// Marks the cell of `pair`, and tells whether it was unmarked.
    #[inline]
    pub fn mark(&mut self, pair: Word) -> bool {
        let index = self.index_of(pair);
        let (marks, bit) = (&mut self.marks[index / 64], 1 << (index % 64));
        if *marks & bit != 0 {
            return false;
        }
        *marks |= bit;
        self.marked += 1;
        true
    }

    pub fn inverted_marks(&self) -> Vec<u64> {
        self.marks.iter().map(|marks| !marks).collect()
    }

    pub fn clear_marks(&mut self) {
        self.marks.fill(0);
        self.marked = 0;
        self.use_all_blocks();
    }

    /// Frees the marked cells whose bit in `kept` is clear, and gives their bytes.
    pub fn keep_only(&mut self, kept: &[u64]) -> usize {
        self.marks.iter_mut().zip(kept).for_each(|(marks, kept)| *marks &= kept);
        let freed: usize = kept.iter().map(|kept| kept.count_zeros() as usize).sum();
        self.marked -= freed;
        self.use_all_blocks();
        freed * CELL_BYTES
    }

    /// So that [`Cells::rewind`] sorts them all.
    fn use_all_blocks(&mut self) {
        self.clean.clear();
        self.patchy.clear();
        // The nursery stays at the front, and so in the cache.
        self.used.extend((0..self.marks.len() / BLOCK_MARKS).filter(|&block| !self.is_used[block]));
    }

    /// Starts allocating again with the blocks that were just used, which are still in the cache.
    pub fn rewind(&mut self) {
        for block in self.used.drain(..).rev() {
            self.is_used[block] = false;
            let marks = self.marks[block * BLOCK_MARKS..][..BLOCK_MARKS].iter();
            let marked: usize = marks.map(|marks| marks.count_ones() as usize).sum();
            if marked <= MOST_IN_A_CLEAN_BLOCK {
                self.clean.push_back(block);
            } else if marked <= MOST_IN_A_PATCHY_BLOCK {
                self.patchy.push(block);
            }
        }
        self.rest = 0..0;
    }

    /// Brings one more block into use, unless the region is full.
    pub fn grow(&mut self) -> bool {
        let has_room = self.region.commit(self.count() * CELL_BYTES + BLOCK_BYTES);
        if has_room {
            self.clean.push_back(self.count() / BLOCK_CELLS);
            self.marks.extend([0; BLOCK_MARKS]);
            self.is_used.push(false);
        }
        has_room
    }

    /// The next run of free cells that is long enough for any allocation.
    pub fn next_run(&mut self, may_be_patchy: bool) -> Option<Range<usize>> {
        // The bits at which eight clear ones begin.
        let long_gaps = |marks: u64| [1, 2, 4].into_iter().fold(!marks, |free, width| free & free >> width);
        while self.advance_to(long_gaps) == self.rest.end {
            let block = self.clean.pop_back().or_else(|| self.patchy.pop_if(|_| may_be_patchy))?;
            self.used.push(block);
            self.is_used[block] = true;
            self.rest = block * BLOCK_CELLS..(block + 1) * BLOCK_CELLS;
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

    /// Marks the free cells under one word of marks, outside the used blocks. Gives the pair of the first cell
    /// under it, and a bit for each cell taken. Once it takes none, it never does again.
    #[inline(never)]
    pub fn occupy(&mut self, vacancies: &mut Vacancies) -> (Word, u64) {
        loop {
            if let Some(word) = vacancies.rest.find(|&word| self.marks[word] != u64::MAX) {
                let free = !std::mem::replace(&mut self.marks[word], u64::MAX);
                self.marked += free.count_ones() as usize;
                return (self.pair_at(64 * word), free);
            }
            if self.patchy.is_empty() && self.clean.is_empty() && vacancies.new_blocks_allowed > 0 {
                vacancies.new_blocks_allowed = if self.grow() { vacancies.new_blocks_allowed - 1 } else { 0 };
            }
            let Some(block) = self.patchy.pop().or_else(|| self.clean.pop_front()) else {
                return (Word::ZERO, 0);
            };
            vacancies.rest = block * BLOCK_MARKS..(block + 1) * BLOCK_MARKS;
        }
    }

    /// Frees the cells that were left of the last to be occupied.
    pub fn vacate(&mut self, vacancies: &Vacancies, free: u64) {
        if free != 0 {
            self.marks[vacancies.rest.start - 1] &= !free;
            self.marked -= free.count_ones() as usize;
        }
    }

    /// Keeps what a collection has left of its last block for the next. `free` is what it left of the last word.
    pub fn give_back(&mut self, vacancies: &Vacancies, free: u64) {
        self.vacate(vacancies, free);
        if free != 0 || !vacancies.rest.is_empty() {
            self.patchy.push(vacancies.rest.end / BLOCK_MARKS - 1);
        }
    }
}
