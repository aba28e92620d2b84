//! Moves the young survivors out of the nursery, so that it stays empty and the old cells lie close.

use super::ahead::Ahead;
use super::cells::{BLOCK_BYTES, CELL_BYTES, Cells, Vacancies};
use super::slots::Slots;
use super::view::View;
use super::{Heap, Roots};
use crate::value::word::Word;

/// The car of a cell whose cdr is its new pair, which covers all the cells that moved with it. It has the tag of a
/// hole, so it is no value.
const MOVED: Word = Word(0x12);
/// The fourth cell of a list is fetched with its first.
const FOURTH_CELL: u64 = 3 * CELL_BYTES as u64;

struct Evacuation<'h> {
    cells: &'h mut Cells,
    slots: &'h mut Slots,
    vacancies: &'h mut Vacancies,
    /// Renewed whenever vacancies are taken, which is when the heap may grow.
    view: View,
    /// The cells that have been taken and are still empty: a bit for each, from the pair `first` on.
    free: u64,
    first: Word,
    /// Cells that stay where they are, and whose halves have yet to be brought.
    pinned: &'h mut Vec<Word>,
    /// Young pairs, each after the place that holds it.
    ahead: Ahead<'h, 2>,
    /// Those that wait for room there.
    pending: &'h mut Vec<[Word; 2]>,
}

impl Heap {
    /// Leaves every live cell marked.
    #[inline(never)]
    pub(super) fn evacuate(&mut self, roots: Roots) {
        let (pinned, pending, mut columns) = (&mut self.young_roots(roots), &mut Vec::new(), Ahead::EMPTY);
        let ahead = Ahead::new(&mut columns);
        let vacancies =
            &mut Vacancies::with_new_blocks(self.max_memory.saturating_sub(self.used_bytes()) / BLOCK_BYTES);
        let Heap { cells, slots, unfinished, .. } = self;
        let (view, first) = (cells.view(), Word::ZERO);
        let mut evacuation =
            Evacuation { view, cells, slots, vacancies, free: 0, first, pinned, ahead, pending };
        // SAFETY: each pair here has been marked or is the half of a cell, so it is in the heap.
        unsafe {
            loop {
                while evacuation.ahead.is_short()
                    && let Some([place, half]) = evacuation.pending.pop()
                {
                    evacuation.queue(place, half);
                }
                let (list, halves) = match evacuation.ahead.pop() {
                    Some([place, half]) => {
                        let (new_half, halves) = evacuation.keep(half);
                        evacuation.view.write_half(place, new_half);
                        let Some(halves) = halves else { continue };
                        (new_half, halves)
                    }
                    None => {
                        let Some(pair) = evacuation.pinned.pop() else { break };
                        (pair, evacuation.view.read(pair))
                    }
                };
                if let Some(last) = evacuation.bring_rest(list, halves) {
                    unfinished.push(last);
                }
            }
        }
        let free = evacuation.free;
        cells.give_back(vacancies, free);
    }
}

impl Evacuation<'_> {
    #[inline(always)]
    fn queue(&mut self, place: Word, half: Word) {
        if self.ahead.is_full() {
            return self.pending.push([place, half]);
        }
        self.view.prefetch(half);
        self.view.prefetch(Word(half.0 + FOURTH_CELL));
        self.ahead.push([place, half]);
    }

    /// Fills the cell of a list's first pair, and brings its other cells straight after it. Their young cars are
    /// queued. Gives the last pair if its cdr is a hole.
    ///
    /// # Safety
    /// `pair` must be in the heap, and the halves those of a cell.
    #[inline(always)]
    unsafe fn bring_rest(&mut self, mut pair: Word, [mut car, mut cdr]: [Word; 2]) -> Option<Word> {
        loop {
            // SAFETY: every other pair is the half of a cell, or a vacancy.
            unsafe {
                if self.may_move(car) {
                    self.queue(pair, car);
                }
                let (new_cdr, next) = if self.may_move(cdr) { self.keep(cdr) } else { (cdr, None) };
                self.view.write(pair, [car, new_cdr]);
                let Some(halves) = next else { return (cdr == Word::HOLE).then_some(pair) };
                (pair, [car, cdr]) = (new_cdr, halves);
            }
        }
    }

    /// Whether `word` is a pair in the nursery. Its slot, if it has one, is kept.
    ///
    /// # Safety
    /// `word` must be the half of a cell.
    #[inline(always)]
    unsafe fn may_move(&mut self, word: Word) -> bool {
        if !word.is_pair() {
            self.slots.mark(word);
            return false;
        }
        // SAFETY: the view is renewed after the heap may have grown.
        unsafe { self.view.is_in_nursery(word) }
    }

    /// Gives the pair that stands for `word` from now on. If that is plain and met for the first time, also gives the
    /// halves that are to be written to its cell.
    ///
    /// # Safety
    /// `word` must be a pair in the heap. So for the methods below.
    #[inline(always)]
    unsafe fn keep(&mut self, word: Word) -> (Word, Option<[Word; 2]>) {
        // SAFETY: the view is renewed after the heap may have grown.
        unsafe {
            if word.is_row() {
                let new = match word.cells() {
                    1 => self.bring_row::<1>(word),
                    2 => self.bring_row::<2>(word),
                    _ => self.bring_row::<3>(word),
                };
                return (new, None);
            }
            if self.view.is_marked(word) {
                return (word, None);
            }
            let halves = self.view.read(word);
            if halves[0] == MOVED {
                return (halves[1].cell(0), None);
            }
            let Some(new) = self.take(1) else {
                self.cells.mark(word);
                self.view = self.cells.view();
                return (word, Some(halves));
            };
            self.view.write(word, [MOVED, new]);
            (new, Some(halves))
        }
    }

    /// A row moves whole or not at all.
    #[inline(always)]
    unsafe fn bring_row<const CELLS: usize>(&mut self, row: Word) -> Word {
        // SAFETY: the view is renewed after the heap may have grown.
        unsafe {
            let cells: [_; CELLS] = std::array::from_fn(|index| self.view.read(row.cell(index)));
            if cells[0][0] == MOVED && cells[0][1].cells() >= CELLS {
                return row.moved_to(cells[0][1]);
            }
            let is_loose = |index: usize| cells[index][0] != MOVED && !self.view.is_marked(row.cell(index));
            let Some(new) = (0..CELLS).all(is_loose).then(|| self.take(CELLS)).flatten() else {
                pin(row, self.cells, self.pinned);
                self.view = self.cells.view();
                return row;
            };
            for (index, [car, cdr]) in cells.into_iter().enumerate() {
                let cell = new.cell(index);
                self.view.write(cell, [car, cdr]);
                self.view.write(row.cell(index), [MOVED, Word(cell.0 + 2 * (CELLS - index) as u64)]);
                for (place, half) in [(cell, car), (Word(cell.0 + 8), cdr)] {
                    if self.may_move(half) {
                        self.queue(place, half);
                    }
                }
            }
            row.moved_to(new)
        }
    }

    /// The first of `count` vacancies side by side.
    #[inline(always)]
    fn take(&mut self, count: usize) -> Option<Word> {
        loop {
            let starts = (1..count).fold(self.free, |starts, later| starts & self.free >> later);
            if starts != 0 {
                self.free ^= (starts & starts.wrapping_neg()) * ((1 << count) - 1);
                return Some(Word(self.first.0 + u64::from(starts.trailing_zeros()) * CELL_BYTES as u64));
            }
            self.cells.vacate(self.vacancies, self.free);
            (self.first, self.free) = self.cells.occupy(self.vacancies);
            self.view = self.cells.view();
            if self.free == 0 {
                return None;
            }
        }
    }
}

/// Keeps a row where it is. A cell of it that has been moved for another pair's sake gets its halves back.
#[inline(never)]
fn pin(row: Word, cells: &mut Cells, pinned: &mut Vec<Word>) {
    for cell in cells.under(row) {
        if cells.mark(cell) {
            if let [MOVED, new] = cells.read(cell) {
                cells.write(cell, cells.read(new));
            }
            pinned.push(cell);
        }
    }
}
