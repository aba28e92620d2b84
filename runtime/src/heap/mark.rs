//! Marks what the roots reach, old cells too.

use super::cells::Cells;
use super::slots::Slots;
use super::{Heap, Roots};
use crate::value::word::Word;

impl Heap {
    pub(super) fn mark_afresh(&mut self, roots: Roots) {
        let Heap { cells, slots, unfinished, held, .. } = self;
        cells.clear_marks();
        slots.clear_marks();
        let mut pending = Vec::new();
        for word in roots.words().chain(held.iter().copied()) {
            if let Some(pair) = mark_root(word, cells, slots) {
                pending.extend(cells.read(pair));
                trace(cells, slots, &mut pending);
            }
        }
        unfinished.retain(|&pair| cells.is_marked(pair));
    }
}

/// Marks what `word` may point into, and gives it if it is a pair that was unmarked.
#[inline(always)]
pub(super) fn mark_root(word: Word, cells: &mut Cells, slots: &mut Slots) -> Option<Word> {
    // Where the cells have low addresses, a word may look like both.
    slots.mark(word);
    let pair = cells.pair_around(word)?;
    cells.mark(pair).then_some(pair)
}

fn trace(cells: &mut Cells, slots: &mut Slots, pending: &mut Vec<Word>) {
    while let Some(mut word) = pending.pop() {
        while word.is_pair() && cells.mark(word) {
            let [car, cdr] = cells.read(word);
            // Going down the car first keeps `pending` short on long lists.
            if !car.is_in_heap() {
                word = cdr;
                continue;
            }
            if cdr.is_in_heap() {
                pending.push(cdr);
            }
            word = car;
        }
        slots.mark(word);
    }
}
