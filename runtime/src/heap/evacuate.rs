//! Moves the young survivors out of the nursery, so that it stays empty and the old cells lie close.

use super::cells::{BLOCK_BYTES, CELL_BYTES, Cells, Vacancies};
use super::slots::Slots;
use super::view::View;
use super::{Heap, Roots};
use crate::value::word::Word;

/// The car of a cell whose cdr is its new address. It has the tag of a hole, so it is no value.
const MOVED: Word = Word(0x12);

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
        let (pinned, mut pending) = (self.young_roots(roots), Vec::new());
        let vacancies =
            &mut Vacancies::with_new_blocks(self.max_memory.saturating_sub(self.used_bytes()) / BLOCK_BYTES);
        let Heap { cells, slots, unfinished, .. } = self;
        let mut evacuation =
            Evacuation { view: cells.view(), cells, slots, vacancies, free: 0, first: Word::ZERO };
        for pair in pinned.into_iter().rev() {
            // SAFETY: each pair here has been marked, so it is in the heap.
            unsafe {
                unfinished.extend(evacuation.bring_rest(pair, evacuation.view.read(pair), &mut pending));
                while let Some(pair) = pending.pop() {
                    unfinished.extend(evacuation.bring_car(pair, &mut pending));
                }
            }
        }
        let free = evacuation.free;
        cells.give_back(vacancies, free);
    }
}

impl Evacuation<'_> {
    /// Fills the cell of a list's first pair, and brings its other cells straight after it. Those whose cars are
    /// still to be brought go on `pending`. Gives the last pair if its cdr is a hole.
    ///
    /// # Safety
    /// `pair` must be in the heap, and the halves those of a cell.
    #[inline(always)]
    unsafe fn bring_rest(
        &mut self,
        mut pair: Word,
        [mut car, mut cdr]: [Word; 2],
        pending: &mut Vec<Word>,
    ) -> Option<Word> {
        loop {
            if car.is_in_heap() {
                pending.push(pair);
            }
            // SAFETY: every other pair is the half of a cell, or a vacancy.
            unsafe {
                let (new_cdr, next) = self.keep(cdr);
                self.view.write(pair, [car, new_cdr]);
                let Some(halves) = next else { return (cdr == Word::HOLE).then_some(pair) };
                (pair, [car, cdr]) = (new_cdr, halves);
            }
        }
    }

    /// Does [`Evacuation::bring_rest`] for the list in the car of `pair`, if that is young.
    ///
    /// # Safety
    /// `pair` must be in the heap.
    #[inline(always)]
    unsafe fn bring_car(&mut self, pair: Word, pending: &mut Vec<Word>) -> Option<Word> {
        // SAFETY: likewise.
        unsafe {
            let [car, cdr] = self.view.read(pair);
            let (new_car, inner) = self.keep(car);
            self.view.write(pair, [new_car, cdr]);
            self.bring_rest(new_car, inner?, pending)
        }
    }

    /// Gives the word that stands for `word` from now on. For a pair that is met for the first time, also
    /// gives the halves that are to be written to its cell.
    ///
    /// # Safety
    /// `word` must be the half of a cell.
    #[inline(always)]
    unsafe fn keep(&mut self, word: Word) -> (Word, Option<[Word; 2]>) {
        if !word.is_pair() {
            self.slots.mark(word);
            return (word, None);
        }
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
