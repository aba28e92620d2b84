//! The heap: a generational collector with conservative roots.
//!
//! A marked cell is old. Values are immutable, so an old pair points only to old values, and a minor
//! collection stops at every mark, with no write barrier. The one exception is a pair whose cdr is still
//! [`Word::HOLE`], which is remembered. Young survivors are moved to gaps among the old cells, but for those
//! that a root points to, and but for times when most survive. A major collection then clears the marks and sets
//! them afresh, and moves nothing; with a core to spare, a `survey` does its work. Allocation bumps through runs of
//! unmarked cells. A pair in a row covers up to three cells, which are marked one by one but move together.

mod ahead;
mod cells;
mod evacuate;
mod mark;
mod nursery;
mod roots;
mod slots;
mod stress;
mod survey;
#[cfg(test)]
mod tests;
mod view;

use std::ops::Range;

use dashu_int::UBig;

use crate::host;
use crate::machine::limits::{Limit, Watch};
use crate::value::word::{PAIR_TAG, TAG_SHIFT, Word, pair_tag};
use cells::{BLOCK_BYTES, Cells};
pub use cells::{CELL_BYTES, LARGEST_ALLOCATION};
use nursery::Nursery;
pub use roots::Roots;
use slots::Slots;
use stress::Stress;
use survey::Survey;

/// The least that must grow old between major collections. While little is live they cost next to nothing,
/// and they keep dead survivors from cutting the free runs short.
const LEAST_GROWTH_BYTES: usize = 4 << 10;
/// A small heap may triple between major collections, by up to this much. A large one grows by half.
const GENEROUS_GROWTH_BYTES: usize = 12 << 20;
/// A smaller heap is marked about as soon as a thread is started.
const LEAST_SURVEYED_BYTES: usize = 4 << 20;

/// The free run that allocation is working through, as the pairs of its first cell and of the cell past it.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Run {
    pub next: u64,
    pub end: u64,
}

pub(crate) struct Heap {
    pub run: Run,
    /// Values that the runtime itself needs kept.
    pub held: Vec<Word>,
    pub watch: Watch,
    /// Before `cells`, which it reads until it is dropped.
    survey: Option<Survey>,
    cells: Cells,
    slots: Slots,
    /// Old pairs whose cdr was a hole at the last collection.
    unfinished: Vec<Word>,
    max_memory: usize,
    stack_bytes: usize,
    /// Bytes handed out since the last collection.
    allocated: usize,
    nursery: Nursery,
    /// What the last collection left.
    old_bytes: usize,
    next_survey_bytes: usize,
    next_major_bytes: usize,
    /// The most cells that have been old at once, in bytes. That much costs no more memory.
    peak_bytes: usize,
    /// Whether most of the last nursery survived, so that moving the next would gain nothing.
    is_building: bool,
    has_collected: bool,
    stress: Option<Stress>,
}

impl Heap {
    pub fn new(watch: Watch) -> Result<Heap, Limit> {
        let max_memory = watch.max_memory();
        Ok(Heap {
            run: Run::default(),
            held: Vec::new(),
            watch,
            survey: None,
            cells: Cells::new(max_memory)?,
            slots: Slots::default(),
            unfinished: Vec::new(),
            max_memory,
            stack_bytes: 0,
            allocated: 0,
            nursery: Nursery::new(),
            old_bytes: 0,
            next_survey_bytes: LEAST_SURVEYED_BYTES,
            next_major_bytes: LEAST_GROWTH_BYTES,
            peak_bytes: 0,
            is_building: false,
            has_collected: false,
            stress: Stress::if_requested(),
        })
    }

    #[inline]
    pub fn halves(&self, pair: Word) -> [Word; 2] {
        let halves = self.cells.read(pair);
        if pair.is_row() { [halves[pair.items() % 2], pair.rest_of_row()] } else { halves }
    }

    #[inline]
    pub fn set_halves(&mut self, pair: Word, halves: [Word; 2]) {
        self.cells.write(pair, halves);
    }

    /// The number in the slot of a large number or a long name.
    pub fn large(&self, word: Word) -> Option<&UBig> {
        word.slot().map(|slot| self.slots.get(slot))
    }

    #[inline]
    pub fn cons(&mut self, car: Word, cdr: Word, roots: Roots) -> Result<Word, Limit> {
        if self.run.next == self.run.end {
            self.held.extend([car, cdr]);
            self.refill(1, roots)?;
            self.held.truncate(self.held.len() - 2);
        }
        let pair = Word(self.run.next);
        self.run.next += CELL_BYTES as u64;
        self.set_halves(pair, [car, cdr]);
        Ok(pair)
    }

    /// A row of `car` and the items of `rest`, which is a shorter row or `NIL`.
    pub fn cons_in_row(&mut self, car: Word, mut rest: Word, roots: Roots) -> Result<Word, Limit> {
        let items = if rest.is_pair() { rest.items() + 1 } else { 1 };
        self.held.extend([car, rest]);
        let first = self.allocate(items.div_ceil(2), roots)?;
        self.held.truncate(self.held.len() - 2);
        let mut words = vec![Word::ZERO; items % 2];
        words.push(car);
        while rest.is_pair() {
            words.push(self.halves(rest)[0]);
            rest = rest.rest_of_row();
        }
        for (index, &halves) in words.as_chunks().0.iter().enumerate() {
            self.set_halves(first.cell(index), halves);
        }
        Ok(Word(first.0 - PAIR_TAG + pair_tag(items)))
    }

    /// The plain pair of the first of so many new cells, which must be filled before the next collection.
    pub fn allocate(&mut self, cells: usize, roots: Roots) -> Result<Word, Limit> {
        let bytes = (cells * CELL_BYTES) as u64;
        if self.run.next + bytes > self.run.end {
            self.refill(cells, roots)?;
        }
        self.run.next += bytes;
        Ok(Word(self.run.next - bytes))
    }

    /// Puts `number` in a slot, and gives the word with `tag` that stands for it.
    #[inline]
    pub fn store(&mut self, number: UBig, tag: u64, roots: Roots) -> Result<Word, Limit> {
        let bytes = slots::bytes_of(&number);
        self.collect_if_due(roots)?;
        if !self.has_room_for(bytes) {
            self.make_room(bytes, roots)?;
        }
        self.allocated += bytes;
        Ok(Word((self.slots.insert(number) as u64) << TAG_SHIFT | tag))
    }

    /// Makes `run` at least `cells` long.
    fn refill(&mut self, cells: usize, roots: Roots) -> Result<(), Limit> {
        self.collect_if_due(roots)?;
        // Patchy blocks slow allocation down, so they wait for survivors unless they make up much of the heap.
        let is_sparse = self.cells.count() * CELL_BYTES > 2 * (self.old_bytes + self.nursery.bytes);
        let mut run = match self.cells.next_run(is_sparse || !self.has_room_for(BLOCK_BYTES)) {
            Some(run) => run,
            None => self.grow(roots)?,
        };
        if let Some(stress) = &mut self.stress {
            run.end = run.start + cells;
            stress.young.push(run.clone());
        }
        self.allocated += run.len() * CELL_BYTES;
        self.run = Run { next: self.cells.pair_at(run.start).0, end: self.cells.pair_at(run.end).0 };
        Ok(())
    }

    fn grow(&mut self, roots: Roots) -> Result<Range<usize>, Limit> {
        if !(self.has_room_for(BLOCK_BYTES) && self.cells.grow()) {
            self.collect(true, roots)?;
            // With less than a sixteenth free, the computation would do little but collect.
            let is_full = self.cells.marked_bytes() / 15 >= self.cells.count() * CELL_BYTES / 16;
            if !(self.has_room_for(BLOCK_BYTES) && self.cells.grow()) && is_full {
                return Err(self.exhausted());
            }
        }
        self.cells.next_run(true).ok_or_else(|| self.exhausted())
    }

    /// Counts `bytes` of stack, in all, towards the memory limit.
    pub fn use_stack(&mut self, bytes: usize, roots: Roots) -> Result<(), Limit> {
        self.stack_bytes = self.stack_bytes.max(bytes);
        self.make_room(0, roots)
    }

    #[cold]
    fn make_room(&mut self, bytes: usize, roots: Roots) -> Result<(), Limit> {
        // Only slots give memory back.
        if !self.has_room_for(bytes) && self.slots.bytes() > 0 {
            self.collect(true, roots)?;
        }
        if self.has_room_for(bytes) { Ok(()) } else { Err(self.exhausted()) }
    }

    fn used_bytes(&self) -> usize {
        self.cells.count() * CELL_BYTES + self.slots.bytes() + self.stack_bytes
    }

    fn has_room_for(&self, bytes: usize) -> bool {
        self.used_bytes() + bytes <= self.max_memory
    }

    /// Whether there has been a collection since this was last asked.
    #[cfg(feature = "host")]
    pub fn take_has_collected(&mut self) -> bool {
        std::mem::take(&mut self.has_collected)
    }

    pub fn max_memory(&self) -> usize {
        self.max_memory
    }

    fn exhausted(&self) -> Limit {
        if self.stack_bytes > self.max_memory / 2 {
            Limit::Depth(self.max_memory)
        } else {
            Limit::Memory(self.max_memory)
        }
    }

    #[inline]
    fn collect_if_due(&mut self, roots: Roots) -> Result<(), Limit> {
        // Many roots make collections rarer, so scanning them costs a constant for each byte allocated.
        let root_bytes = roots.recent().bytes() + size_of_val(&*self.held);
        if self.allocated >= self.nursery.bytes.max(root_bytes / 2)
            || self.stress.as_mut().is_some_and(Stress::is_due)
        {
            let stress_is_due = self.stress.as_mut().is_some_and(Stress::wants_major);
            self.collect(stress_is_due, roots)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn collect(&mut self, must_be_major: bool, roots: Roots) -> Result<(), Limit> {
        self.watch.check()?;
        let marked_before = self.cells.marked_bytes();
        if self.is_building {
            self.mark_young(roots)
        } else {
            self.evacuate(roots)
        }
        self.is_building = self.cells.marked_bytes() - marked_before > self.allocated / 8 * 7;
        self.peak_bytes = self.peak_bytes.max(self.cells.marked_bytes());
        self.slots.sweep();
        let survived = self.live_bytes().saturating_sub(self.old_bytes);
        let found_live = self.collect_old(must_be_major, roots);
        self.cells.rewind();
        self.run = Run::default();
        self.plan_next_collection(survived, found_live, roots);
        self.has_collected = true;
        self.check_if_stressed(found_live.is_some());
        if self.is_survey_due(roots) {
            self.begin_survey(roots);
        }
        Ok(())
    }

    /// Frees old garbage if it is time to, and then gives the bytes that were found live.
    fn collect_old(&mut self, must_be_afresh: bool, roots: Roots) -> Option<usize> {
        let is_due = self.live_bytes() >= self.next_major_bytes;
        let has_ended = |survey: &Survey| is_due || survey.is_done();
        if !must_be_afresh && self.survey.as_ref().is_some_and(has_ended) {
            return self.end_survey();
        }
        (must_be_afresh || is_due).then(|| {
            self.survey = None;
            self.mark_afresh(roots);
            self.slots.sweep();
            self.live_bytes()
        })
    }

    /// A survey frees no slot, and begins with a list of the roots.
    fn is_survey_due(&self, roots: Roots) -> bool {
        let bytes = self.live_bytes();
        let pays =
            bytes >= self.next_survey_bytes && self.slots.bytes() <= bytes / 16 && roots.bytes() <= bytes / 2;
        let is_tested = self.stress.as_ref().is_some_and(Stress::wants_survey);
        self.survey.is_none() && (pays || is_tested) && host::has_spare_core()
    }

    /// Just after a sweep.
    fn live_bytes(&self) -> usize {
        self.cells.marked_bytes() + self.slots.bytes()
    }

    fn plan_next_collection(&mut self, survived: usize, found_live: Option<usize>, roots: Roots) {
        if let Some(live_bytes) = found_live {
            let growth = (2 * live_bytes).min(GENEROUS_GROWTH_BYTES).max(live_bytes / 2);
            // Clearing the marks takes time in proportion to the whole heap, and the scan to the whole stack.
            let growth = growth.max(self.cells.count() / 64).max(roots.bytes() / 2).max(LEAST_GROWTH_BYTES);
            // The last minor collection before a major one may overshoot by all that survives it.
            let unused =
                self.peak_bytes.saturating_sub(live_bytes + 2 * survived.max(GENEROUS_GROWTH_BYTES / 8));
            self.next_major_bytes = live_bytes + growth.max(unused);
            self.next_survey_bytes = (live_bytes + growth.max(unused) / 8 * 5).max(LEAST_SURVEYED_BYTES);
        }
        self.nursery.adapt(self.allocated, survived);
        self.old_bytes = self.live_bytes();
        self.allocated = 0;
    }
}
