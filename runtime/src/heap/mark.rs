//! Marks what the roots reach, and moves nothing.

use super::ahead::Ahead;
use super::cells::Cells;
use super::slots::Slots;
use super::view::View;
use super::{Heap, Roots};
use crate::value::word::Word;

/// A cell this close to the last, in bytes, is as good as in the cache.
const NEAR: u64 = 256;
const ROOTS_AT_A_TIME: usize = 256;
const ROOTS_AT_A_GLANCE: usize = 64;

impl Heap {
    /// Leaves only the live cells marked. Every live cell must be marked already.
    pub(super) fn mark_afresh(&mut self, roots: Roots) {
        let Heap { cells, slots, unfinished, held, .. } = self;
        cells.clear_marks();
        slots.clear_marks();
        let mut pending = Vec::new();
        for word in roots.words().chain(held.iter().copied()) {
            pending.extend(mark_root(word, cells, slots));
            if pending.len() >= ROOTS_AT_A_TIME {
                mark_from(cells, slots, &mut pending);
            }
        }
        mark_from(cells, slots, &mut pending);
        unfinished.retain(|&pair| cells.is_marked(pair));
    }

    /// Leaves every live cell marked, as [`Heap::evacuate`] does.
    pub(super) fn mark_young(&mut self, roots: Roots) {
        let mut pending = self.young_roots(roots);
        // Whoever is to fill a hole has its pair at hand, so no other pair has one.
        self.unfinished.extend(pending.iter().filter(|&&pair| self.cells.read(pair)[1] == Word::HOLE));
        mark_from(&mut self.cells, &mut self.slots, &mut pending);
    }

    /// The marked pairs whose halves may be young. A root may be no value at all, so it cannot be changed: its
    /// cell is marked where it is.
    pub(super) fn young_roots(&mut self, roots: Roots) -> Vec<Word> {
        let Heap { cells, slots, unfinished, held, .. } = self;
        let (mut pairs, has_young_slots) = (std::mem::take(unfinished), slots.has_unmarked());
        for part in roots.parts(ROOTS_AT_A_GLANCE).chain([Roots::from(&held[..])]) {
            // Most of a deep stack is old.
            if has_young_slots || part.words().fold(false, |any, word| any | cells.is_in_nursery(word)) {
                for word in part.words() {
                    slots.mark(word);
                    if cells.is_in_nursery(word) {
                        pairs.extend(cells.pair_around(word).filter(|&pair| cells.mark(pair)));
                    }
                }
            }
        }
        pairs
    }
}

/// Marks what `word` may point into, and gives it if it is a pair that was unmarked.
#[inline(always)]
fn mark_root(word: Word, cells: &mut Cells, slots: &mut Slots) -> Option<Word> {
    // Where the cells have low addresses, a word may look like both.
    slots.mark(word);
    let pair = cells.pair_around(word)?;
    cells.mark(pair).then_some(pair)
}

fn mark_from(cells: &mut Cells, slots: &mut Slots, pending: &mut Vec<Word>) {
    // SAFETY: the heap does not grow here.
    let marked = unsafe { trace(cells.view(), pending, |atom| slots.mark(atom), || false) };
    cells.count_marks(marked);
}

/// Marks all that the marked pairs in `pending` reach, and counts those cells.
///
/// # Safety
/// The view must stay valid, and cover those pairs.
#[inline(never)]
pub(super) unsafe fn trace(
    view: View,
    pending: &mut Vec<Word>,
    mut on_atom: impl FnMut(Word),
    must_stop: impl Fn() -> bool,
) -> usize {
    let (mut stack, mut marked) = (std::mem::take(pending), 0);
    let mut ahead = Ahead::new();
    let mut is_new = |word: Word| {
        if !word.is_pair() {
            on_atom(word);
            return false;
        }
        // SAFETY: `word` is the half of a cell.
        let is_new = unsafe { view.mark(word) };
        marked += usize::from(is_new);
        is_new
    };
    while let Some([mut pair]) =
        ahead.next(|| stack.pop().inspect(|&pair| view.prefetch(pair)).map(|pair| [pair]))
        && !must_stop()
    {
        loop {
            // SAFETY: `pair` has been marked, so it is in the heap.
            let [car, cdr] = unsafe { view.read(pair) };
            // Going down the car first keeps the stack short on long lists.
            let next = match (is_new(car), is_new(cdr)) {
                (true, true) => {
                    stack.push(cdr);
                    car
                }
                (true, false) => car,
                (false, true) => cdr,
                (false, false) => break,
            };
            if next.0.wrapping_sub(pair.0).wrapping_add(NEAR) > 2 * NEAR {
                stack.push(next);
                break;
            }
            pair = next;
        }
    }
    *pending = stack;
    marked
}
