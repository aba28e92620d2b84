//! The stress mode, which collects at every allocation and checks the heap.

use std::ops::Range;
use std::sync::LazyLock;

use super::Heap;
use crate::word::Word;

/// Fills free cells. It has the tag of a hole, so it is no value.
const POISON: Word = Word(0xdead_0002);

#[derive(Default)]
pub(super) struct Stress {
    /// The cells handed out since the last collection.
    pub young: Range<usize>,
    minors_to_go: usize,
}

impl Stress {
    pub fn if_requested() -> Option<Stress> {
        static REQUESTED: LazyLock<bool> =
            LazyLock::new(|| std::env::var_os("MUREC_GC_STRESS").is_some_and(|setting| setting == "1"));
        REQUESTED.then(Stress::default)
    }

    pub fn wants_major(&mut self) -> bool {
        self.minors_to_go = self.minors_to_go.saturating_sub(1);
        self.minors_to_go == 0
    }
}

impl Heap {
    /// Poisons the cells that a collection has just freed, and checks that those it kept hold only live
    /// values.
    pub(super) fn check_if_stressed(&mut self, was_major: bool) {
        let Some(stress) = &mut self.stress else { return };
        let mut cells = std::mem::take(&mut stress.young);
        if was_major {
            cells = 0..self.cells.count();
            // Spaced by the size of the heap, so that a stressed run still takes linear time.
            stress.minors_to_go = 7 + self.old_bytes / 256;
        }
        for index in cells {
            if !self.cells.is_marked(index) {
                self.cells.write(index, [POISON; 2]);
                continue;
            }
            for half in self.cells.read(index).into_iter().filter(|half| half.is_in_heap()) {
                let is_live = match (half.slot(), self.cells.index_of(half)) {
                    (Some(slot), _) => self.slots.is_marked(slot),
                    (None, Some(cell)) => self.cells.is_marked(cell) && self.cells.read(cell)[0] != POISON,
                    (None, None) => false,
                };
                assert!(is_live, "the heap is corrupt: cell {index} holds the freed value {:#x}", half.0);
            }
        }
    }
}
