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
        let mut pending = self.young_roots(roots);
        let vacancies =
            &mut Vacancies::with_new_blocks(self.max_memory.saturating_sub(self.used_bytes()) / BLOCK_BYTES);
        let Heap { cells, slots, unfinished, .. } = self;
        let mut evacuation =
            Evacuation { view: cells.view(), cells, slots, vacancies, free: 0, first: Word::ZERO };
        while let Some(pair) = pending.pop() {
            // SAFETY: `pair` has been marked, so it is in the heap.
            unfinished.extend(unsafe { evacuation.follow(pair, &mut pending) });
        }
        let free = evacuation.free;
        cells.give_back(vacancies, free);
    }
}

impl Evacuation<'_> {
    /// Brings the rest of a list after its marked first pair. Gives the last pair if its cdr is a hole.
    ///
    /// # Safety
    /// `pair` must be in the heap.
    #[inline(always)]
    unsafe fn follow(&mut self, mut pair: Word, pending: &mut Vec<Word>) -> Option<Word> {
        // SAFETY: every other pair is the half of a cell, or a vacancy.
        unsafe {
            let [mut car, mut cdr] = self.view.read(pair);
            loop {
                let (new_car, inner) = self.keep(car);
                if let Some(halves) = inner {
                    self.view.write(new_car, halves);
                    if halves[0].is_in_heap() || halves[1].is_in_heap() || halves[1] == Word::HOLE {
                        pending.push(new_car);
                    }
                }
                let (new_cdr, next) = self.keep(cdr);
                self.view.write(pair, [new_car, new_cdr]);
                let Some(halves) = next else { return (cdr == Word::HOLE).then_some(pair) };
                (pair, [car, cdr]) = (new_cdr, halves);
            }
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
