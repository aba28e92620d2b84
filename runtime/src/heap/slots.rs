//! The slots that own large numbers and the indices of long names.

use dashu_int::UBig;

use crate::value::word::Word;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    Unmarked,
    Marked,
}

#[derive(Default)]
pub(super) struct Slots {
    slots: Vec<(State, UBig)>,
    free: Vec<usize>,
    unmarked: Vec<usize>,
    bytes: usize,
}

/// What a number takes, with its slot and the allocator's header.
pub(super) fn bytes_of(number: &UBig) -> usize {
    size_of_val(number.as_words()) + 64
}

impl Slots {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn get(&self, slot: usize) -> &UBig {
        &self.slots[slot].1
    }

    #[inline]
    pub fn insert(&mut self, number: UBig) -> usize {
        self.bytes += bytes_of(&number);
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push((State::Free, UBig::ZERO));
            self.slots.len() - 1
        });
        self.slots[slot] = (State::Unmarked, number);
        self.unmarked.push(slot);
        slot
    }

    pub fn is_marked(&self, slot: usize) -> bool {
        self.slots[slot].0 == State::Marked
    }

    /// `word` may have no slot, or be stale.
    #[inline]
    pub fn mark(&mut self, word: Word) {
        if let Some((state @ State::Unmarked, _)) = word.slot().and_then(|slot| self.slots.get_mut(slot)) {
            *state = State::Marked;
        }
    }

    pub fn clear_marks(&mut self) {
        for (slot, (state, _)) in self.slots.iter_mut().enumerate() {
            if *state == State::Marked {
                *state = State::Unmarked;
                self.unmarked.push(slot);
            }
        }
    }

    pub fn sweep(&mut self) {
        for slot in self.unmarked.drain(..) {
            let (state, number) = &mut self.slots[slot];
            if *state == State::Unmarked {
                *state = State::Free;
                self.bytes -= bytes_of(&std::mem::take(number));
                self.free.push(slot);
            }
        }
    }
}
