//! Moves the young survivors out of the nursery, so that it stays empty and the old cells lie close.

use super::cells::{BLOCK_BYTES, Cells, Vacancies};
use super::mark::mark_root;
use super::slots::Slots;
use super::{Heap, Roots};
use crate::value::word::Word;

/// The car of a cell whose cdr is its new address. It has the tag of a hole, so it is no value.
const MOVED: Word = Word(0x12);

struct Evacuation<'h> {
    cells: &'h mut Cells,
    slots: &'h mut Slots,
    vacancies: Vacancies,
    /// Marked pairs whose halves may still be young.
    pending: Vec<Word>,
}

impl Heap {
    /// Leaves every live cell marked.
    pub(super) fn evacuate(&mut self, roots: Roots) {
        let vacancies =
            Vacancies::with_new_blocks(self.max_memory.saturating_sub(self.used_bytes()) / BLOCK_BYTES);
        let Heap { cells, slots, unfinished, held, .. } = self;
        let mut pending = std::mem::take(unfinished);
        // A root may be no value at all, so it cannot be changed: its cell stays where it is.
        for word in roots.words().chain(held.iter().copied()) {
            pending.extend(mark_root(word, cells, slots));
        }
        let mut evacuation = Evacuation { cells, slots, vacancies, pending };
        while let Some(pair) = evacuation.pending.pop() {
            unfinished.extend(evacuation.follow(pair));
        }
        evacuation.cells.give_back(evacuation.vacancies);
    }
}

impl Evacuation<'_> {
    /// Brings the rest of a list after its marked first pair. Gives the last pair if its cdr is a hole.
    #[inline(always)]
    fn follow(&mut self, mut pair: Word) -> Option<Word> {
        let [mut car, mut cdr] = self.cells.read(pair);
        loop {
            let (new_cdr, next) = self.keep(cdr);
            let (new_car, inner) = self.keep(car);
            self.cells.write(pair, [new_car, new_cdr]);
            if let Some(halves) = inner {
                self.cells.write(new_car, halves);
                if halves.iter().any(|half| half.is_in_heap() || *half == Word::HOLE) {
                    self.pending.push(new_car);
                }
            }
            let Some(halves) = next else { return (cdr == Word::HOLE).then_some(pair) };
            (pair, [car, cdr]) = (new_cdr, halves);
        }
    }

    /// Gives the word that stands for `word` from now on. For a pair that is met for the first time, also
    /// gives the halves that are to be written to its cell.
    #[inline(always)]
    fn keep(&mut self, word: Word) -> (Word, Option<[Word; 2]>) {
        if !word.is_pair() {
            self.slots.mark(word);
            return (word, None);
        }
        if self.cells.is_marked(word) {
            return (word, None);
        }
        let halves = self.cells.read(word);
        if halves[0] == MOVED {
            return (halves[1], None);
        }
        let Some(new) = self.cells.occupy(&mut self.vacancies) else {
            self.cells.mark(word);
            return (word, Some(halves));
        };
        self.cells.write(word, [MOVED, new]);
        (new, Some(halves))
    }
}
