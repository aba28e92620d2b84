//! Marks what the roots reach.

use super::cells::Cells;
use super::slots::Slots;
use super::{Heap, Roots};
use crate::word::Word;

impl Heap {
    pub(super) fn mark(&mut self, roots: Roots) {
        let Heap { cells, slots, unfinished, held, .. } = self;
        let mut pending = Vec::new();
        unfinished.retain(|&index| {
            let [_, cdr] = cells.read(index);
            pending.push(cdr);
            cdr == Word::HOLE
        });
        for word in roots.words().chain(held.iter().copied()) {
            // Compiled code may keep the address of a half in place of the pair.
            match (cells.index_of(word), word.slot()) {
                (Some(index), _) if !cells.is_marked(index) => {
                    pending.push(cells.pair_at(index));
                    trace(cells, slots, &mut pending, unfinished);
                }
                (None, Some(slot)) => slots.mark(slot),
                _ => {}
            }
        }
        trace(cells, slots, &mut pending, unfinished);
    }
}

fn trace(cells: &mut Cells, slots: &mut Slots, pending: &mut Vec<Word>, unfinished: &mut Vec<usize>) {
    while let Some(mut word) = pending.pop() {
        while word.is_pair()
            && let Some((index, [car, cdr])) = cells.mark(word)
        {
            if cdr == Word::HOLE {
                unfinished.push(index);
            }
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
        if let Some(slot) = word.slot() {
            slots.mark(slot);
        }
    }
}
