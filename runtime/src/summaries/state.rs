//! A snapshot of a computation, laid out so that a single step touches only a machine word.

use dashu_int::UBig;

use super::int::Int;
use super::program::CounterProgram;

/// Values from here on are stored as large. No run of single steps is long enough to take a large value
/// to 0, or to move a word across [`LARGE_WORDS`].
pub(super) const LARGE_VALUES: u64 = 1 << 60;
/// Words from here on stand for large values.
const LARGE_WORDS: u64 = 1 << 61;
/// The word of a large value that no single step has changed since it was stored.
const UNCHANGED: u64 = 1 << 62;

#[derive(Clone, Debug)]
pub struct State {
    /// The index of the next instruction.
    pub position: usize,
    pub(super) steps: Int,
    /// A small value itself, or [`UNCHANGED`] plus what must be added to the entry in `large`.
    pub(super) words: Vec<u64>,
    large: Vec<Int>,
    /// Most runs never have a large value, and need not search their thousands of variables for one.
    has_been_large: bool,
}

impl State {
    /// At the first instruction, with every variable 0.
    pub fn new(program: &CounterProgram) -> State {
        let variables = program.variables();
        let (words, large) = (vec![0; variables], vec![Int::ZERO; variables]);
        State { position: 0, steps: Int::ZERO, words, large, has_been_large: false }
    }

    /// The steps taken so far, which a counter may have made vast.
    pub fn count(&self) -> &Int {
        &self.steps
    }

    /// The steps taken so far by a runner.
    pub fn steps(&self) -> UBig {
        self.steps.clone().magnitude()
    }

    /// For a runner's state. A counter's has [`State::value`].
    pub fn get(&self, variable: u32) -> UBig {
        self.value(variable).magnitude()
    }

    pub fn set(&mut self, variable: u32, value: UBig) {
        self.put(variable, Int::from(value));
    }

    /// The value if it is below 2^60, without allocating. It may also be absent for a smaller value.
    #[inline]
    pub fn get_word(&self, variable: u32) -> Option<u64> {
        Some(self.words[variable as usize]).filter(|&word| word < LARGE_VALUES)
    }

    #[inline]
    pub fn set_word(&mut self, variable: u32, value: u64) {
        self.put(variable, Int::from(value));
    }

    pub fn value(&self, variable: u32) -> Int {
        settle(self.words[variable as usize], || self.large[variable as usize].clone())
    }

    /// Moves a value out, which must be put back before the variable is next read.
    #[inline]
    pub(super) fn take(&mut self, variable: u32) -> Int {
        settle(self.words[variable as usize], || std::mem::take(&mut self.large[variable as usize]))
    }

    /// [`State::take`], into `slot`.
    #[inline]
    pub(super) fn lend(&mut self, variable: u32, slot: &mut Int) {
        match self.get_word(variable).filter(|_| !super::is_forced()) {
            Some(word) => slot.set_small(word as i64),
            None => *slot = self.take(variable),
        }
    }

    /// Undoes [`State::lend`].
    #[inline]
    pub(super) fn take_back(&mut self, variable: u32, slot: &mut Int) {
        if self.get_word(variable).is_none() {
            self.put(variable, std::mem::take(slot));
        }
    }

    /// False, with nothing done, unless the value is a word before and after.
    #[inline]
    pub(super) fn add_to_word(&mut self, variable: u32, change: i64) -> bool {
        let sum = self.get_word(variable).and_then(|word| word.checked_add_signed(change));
        sum.filter(|&sum| sum < LARGE_VALUES).map(|sum| self.words[variable as usize] = sum).is_some()
    }

    pub(super) fn add(&mut self, variable: u32, gain: &Int) {
        let value = self.take(variable) + gain;
        self.put(variable, value);
    }

    #[inline]
    pub fn put(&mut self, variable: u32, mut value: Int) {
        debug_assert!(!value.is_negative());
        if matches!(&value, Int::Vast(vast) if vast.least_bits() < LARGE_VALUES.ilog2().into()) {
            value = written_if_small(value);
        }
        let word = &mut self.words[variable as usize];
        match value {
            Int::Small(small) if (small as u64) < LARGE_VALUES => {
                if std::mem::replace(word, small as u64) >= LARGE_WORDS {
                    self.large[variable as usize] = Int::ZERO;
                }
            }
            _ => (*word, self.large[variable as usize], self.has_been_large) = (UNCHANGED, value, true),
        }
    }

    fn large_values(&self) -> &[Int] {
        if self.has_been_large { &self.large } else { &[] }
    }

    /// Whether no variable is vast.
    pub(super) fn is_written(&self) -> bool {
        self.large_values().iter().all(Int::is_written)
    }

    /// The memory that large numbers take.
    pub fn bytes(&self) -> usize {
        Int::bytes(self.large_values().iter().chain([&self.steps]))
    }
}

/// Single steps must be able to bring a small value to 0.
#[cold]
fn written_if_small(value: Int) -> Int {
    value.small().map_or(value, Int::Small)
}

#[inline]
fn settle(word: u64, large: impl FnOnce() -> Int) -> Int {
    match word {
        #[cfg(test)]
        1..LARGE_WORDS if super::is_forced() => super::tests::symbolic(word),
        ..LARGE_WORDS => Int::Small(word as i64),
        UNCHANGED => large(),
        _ => large() + &Int::Small(word as i64 - UNCHANGED as i64),
    }
}
