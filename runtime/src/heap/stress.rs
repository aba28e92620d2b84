//! The stress mode, which collects at every allocation, or at every few, and checks the heap.

use std::ops::Range;
use std::sync::LazyLock;

use super::Heap;
use crate::value::word::Word;

/// Fills free cells. It has the tag of a hole, so it is no value.
const POISON: Word = Word(0xdead_0002);

pub(super) struct Stress {
    /// The cells handed out since the last collection.
    pub young: Vec<Range<usize>>,
    /// At 1, a root still points to almost every survivor. A longer period lets the collector move them.
    period: usize,
    allocations: usize,
    minors_to_go: usize,
}

impl Stress {
    pub fn if_requested() -> Option<Stress> {
        static PERIOD: LazyLock<Option<usize>> = LazyLock::new(|| {
            crate::host::setting("MUREC_GC_STRESS")?.parse().ok().filter(|&period| period > 0)
        });
        PERIOD.map(|period| Stress { young: Vec::new(), period, allocations: 0, minors_to_go: 0 })
    }

    pub fn is_due(&mut self) -> bool {
        self.allocations += 1;
        self.allocations.is_multiple_of(self.period)
    }

    pub fn wants_major(&mut self) -> bool {
        self.minors_to_go = self.minors_to_go.saturating_sub(1);
        self.minors_to_go == 0
    }

    /// Early enough for some surveys to end before the next major collection, and for some to be abandoned.
    pub fn wants_survey(&self) -> bool {
        self.minors_to_go == 6 || self.minors_to_go == 64
    }
}

impl Heap {
    /// Poisons the cells that a collection has just freed, and checks that those it kept hold only live
    /// values.
    pub(super) fn check_if_stressed(&mut self, was_major: bool) {
        let Some(stress) = &mut self.stress else { return };
        let mut cells = std::mem::take(&mut stress.young);
        if was_major {
            cells.clear();
            cells.push(0..self.cells.count());
            // Spaced by the size of the heap, so that a stressed run still takes linear time.
            stress.minors_to_go = 7 + self.old_bytes / 256;
        }
        for index in cells.into_iter().flatten() {
            let pair = self.cells.pair_at(index);
            if !self.cells.is_marked(pair) {
                self.cells.write(pair, [POISON; 2]);
                continue;
            }
            for half in self.cells.read(pair).into_iter().filter(|half| half.is_in_heap()) {
                let is_kept = |cell| self.cells.is_marked(cell) && self.cells.read(cell)[0] != POISON;
                let is_live = match half.slot() {
                    Some(slot) => self.slots.is_marked(slot),
                    None => self.cells.under(half).filter(|&cell| is_kept(cell)).count() == half.cells(),
                };
                assert!(is_live, "the heap is corrupt: cell {index} holds the freed value {:#x}", half.0);
            }
        }
    }
}
