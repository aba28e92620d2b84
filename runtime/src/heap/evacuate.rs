//! Moves the young survivors out of the nursery, so that it stays empty and the old cells lie close.

use super::ahead::Ahead;
use super::cells::{BLOCK_BYTES, CELL_BYTES, Cells, Vacancies};
use super::slots::Slots;
use super::view::View;
use super::{Heap, Roots};
use crate::value::word::Word;

/// The car of a cell whose cdr is its new address. It has the tag of a hole, so it is no value.
const MOVED: Word = Word(0x12);
/// The fourth cell of a record is fetched with its first.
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
}

impl Heap {
    /// Leaves every live cell marked.
    #[inline(never)]
    pub(super) fn evacuate(&mut self, roots: Roots) {
        let (mut pinned, mut pending, mut ahead) = (self.young_roots(roots), Vec::new(), Ahead::new());
        let vacancies =
            &mut Vacancies::with_new_blocks(self.max_memory.saturating_sub(self.used_bytes()) / BLOCK_BYTES);
        let Heap { cells, slots, unfinished, .. } = self;
        let mut evacuation =
            Evacuation { view: cells.view(), cells, slots, vacancies, free: 0, first: Word::ZERO };
        // SAFETY: each pair here has been marked or is the half of a cell, so it is in the heap.
        unsafe {
            loop {
                let view = evacuation.view;
                let fetch = |&[_, car]: &[Word; 2]| {
                    view.prefetch(car);
                    view.prefetch(Word(car.0 + FOURTH_CELL));
                };
                let (list, halves) = if let Some([pair, car]) = ahead.next(|| pending.pop().inspect(fetch)) {
                    let (new_car, halves) = evacuation.keep(car);
                    evacuation.view.write_car(pair, new_car);
                    let Some(halves) = halves else { continue };
                    (new_car, halves)
                } else {
                    let Some(pair) = pinned.pop() else { break };
                    (pair, view.read(pair))
                };
                unfinished.extend(evacuation.bring_rest(list, halves, &mut pending));
            }
        }
        let free = evacuation.free;
        cells.give_back(vacancies, free);
    }
}

impl Evacuation<'_> {
    /// Fills the cell of a list's first pair, and brings its other cells straight after it. Those whose cars are
    /// still to be brought go on `pending` with them. Gives the last pair if its cdr is a hole.
    ///
    /// # Safety
    /// `pair` must be in the heap, and the halves those of a cell.
    #[inline(always)]
    unsafe fn bring_rest(
        &mut self,
        mut pair: Word,
        [mut car, mut cdr]: [Word; 2],
        pending: &mut Vec<[Word; 2]>,
    ) -> Option<Word> {
        loop {
            // SAFETY: every other pair is the half of a cell, or a vacancy.
            unsafe {
                if self.may_move(car) {
                    pending.push([pair, car]);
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

    /// Gives the pair that stands for `word` from now on. If that is met for the first time, also gives the halves
    /// that are to be written to its cell.
    ///
    /// # Safety
    /// `word` must be a pair in the heap.
    #[inline(always)]
    unsafe fn keep(&mut self, word: Word) -> (Word, Option<[Word; 2]>) {
        // SAFETY: the view is renewed after the heap may have grown.
        unsafe {
            if self.view.is_marked(word) {
                return (word, None);
            }
            let halves = self.view.read(word);
            if halves[0] == MOVED {
                return (halves[1], None);
            }
            if self.free == 0 {
                (self.first, self.free) = self.cells.occupy(self.vacancies);
                self.view = self.cells.view();
                if self.free == 0 {
                    self.cells.mark(word);
                    self.view = self.cells.view();
                    return (word, Some(halves));
                }
            }
            let new = Word(self.first.0 + u64::from(self.free.trailing_zeros()) * CELL_BYTES as u64);
            self.free &= self.free - 1;
            self.view.write(word, [MOVED, new]);
            (new, Some(halves))
        }
    }
}
