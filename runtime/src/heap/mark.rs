//! Marks what the roots reach, and moves nothing.

use super::ahead::Ahead;
use super::cells::Cells;
use super::slots::Slots;
use super::view::View;
use super::{Heap, Roots};
use crate::value::word::Word;

/// The bit of a pair that covers more than one cell.
const SEVERAL_CELLS: u64 = 0b100;
const ROOTS_AT_A_TIME: usize = 256;

impl Heap {
    /// Leaves only the live cells marked. Every live cell must be marked already.
    pub(super) fn mark_afresh(&mut self, roots: Roots) {
        let Heap { cells, slots, unfinished, held, .. } = self;
        cells.clear_marks();
        slots.clear_marks();
        let mut pending = Vec::new();
        for word in roots.words().chain(held.iter().copied()) {
            // Where the cells have low addresses, a word may look like both.
            slots.mark(word);
            mark_root(word, cells, &mut pending);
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
        let mut pairs = std::mem::take(unfinished);
        for part in [roots.recent(), Roots::from(&held[..])] {
            for word in part.words() {
                slots.mark(word);
                if cells.is_in_nursery(word) {
                    mark_root(word, cells, &mut pairs);
                }
            }
        }
        pairs
    }
}

/// Marks the cells that `word` may stand for. Those that were unmarked go on `pending`.
#[inline(always)]
fn mark_root(word: Word, cells: &mut Cells, pending: &mut Vec<Word>) {
    for pair in cells.under(word) {
        if cells.mark(pair) {
            pending.push(pair);
        }
    }
}

fn mark_from(cells: &mut Cells, slots: &mut Slots, pending: &mut Vec<Word>) {
    // SAFETY: the heap does not grow here.
    let marked = unsafe { trace(cells.view(), pending, |atom| slots.mark(atom), || false) };
    cells.count_marks(marked);
}

/// Marks all that the marked plain pairs in `pending` reach, and counts those cells.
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
    let (mut columns, mut cells, given) = (Ahead::EMPTY, 0usize, pending.len());
    let mut ahead = Ahead::new(&mut columns);
    loop {
        if ahead.is_short()
            && let Some(pair) = pending.pop()
        {
            if must_stop() {
                break;
            }
            view.prefetch(pair);
            ahead.push([pair]);
            continue;
        }
        let Some([pair]) = ahead.pop() else { break };
        // SAFETY: each pair here has been marked or is the half of a cell, so it is in the heap.
        unsafe {
            if pair.is_row() {
                for cell in (0..pair.cells()).map(|index| pair.cell(index)) {
                    let [car, cdr] = view.read(cell);
                    visit(car, view, &mut ahead, pending, &mut on_atom);
                    visit(cdr, view, &mut ahead, pending, &mut on_atom);
                }
                cells += pair.cells();
            } else {
                let [car, cdr] = view.read(pair);
                visit(car, view, &mut ahead, pending, &mut on_atom);
                visit(cdr, view, &mut ahead, pending, &mut on_atom);
                cells += 1;
            }
        }
    }
    cells.saturating_sub(given)
}

/// Marks the cells of a half, and queues those that were unmarked. A survey must read no others.
///
/// # Safety
/// `half` must be that of a cell.
#[inline(always)]
unsafe fn visit(
    half: Word,
    view: View,
    ahead: &mut Ahead<1>,
    pending: &mut Vec<Word>,
    on_atom: &mut impl FnMut(Word),
) {
    if !half.is_pair() {
        return on_atom(half);
    }
    // SAFETY: the caller's promise.
    unsafe {
        if half.0 & SEVERAL_CELLS == 0 {
            if !view.mark(half) {
                return;
            }
        } else if view.mark_row(half) {
            view.prefetch(half.cell(half.cells() - 1));
        } else {
            return pending
                .extend((0..half.cells()).map(|index| half.cell(index)).filter(|&cell| view.mark(cell)));
        }
    }
    view.prefetch(half);
    if ahead.is_full() { pending.push(half) } else { ahead.push([half]) }
}
