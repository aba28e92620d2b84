//! The lines of one function, with its flow and the registers that are live in it.

use smallvec::SmallVec;

use super::line::{Line, Link, Registers};

/// A line that is dropped keeps its index, and is passed through.
#[derive(Clone)]
pub struct Routine {
    pub lines: Vec<Line>,
    /// The lines that jump to each.
    pub sources: Vec<SmallVec<[u32; 2]>>,
    /// Before each line. Where lines have changed since [`Routine::find_live`], this may have too many.
    pub live: Vec<Registers>,
}

impl Routine {
    pub fn new(lines: Vec<Line>) -> Routine {
        let mut routine = Routine { lines, sources: Vec::new(), live: Vec::new() };
        routine.find_sources();
        routine.find_live();
        routine
    }

    /// Jumps to the line that was at `index` go past the new ones.
    pub fn insert(&mut self, index: usize, new: &[Line]) {
        let mut lines = std::mem::take(&mut self.lines);
        for line in &mut lines {
            if let Link::Jump(target) = &mut line.link
                && *target >= index
            {
                *target += new.len();
            }
        }
        lines.splice(index..index, new.iter().copied());
        *self = Routine::new(lines);
    }

    pub fn find_sources(&mut self) {
        self.sources = vec![SmallVec::new(); self.lines.len()];
        for (line, index) in self.lines.iter().zip(0..) {
            if let Link::Jump(target) = line.link {
                self.sources[target].push(index);
            }
        }
    }

    pub fn find_live(&mut self) {
        self.live = vec![0; self.lines.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, line) in self.lines.iter().enumerate().rev() {
                let live = self.live_after(index) & !line.writes | line.reads;
                has_changed |= live != self.live[index] && !self.sources[index].is_empty();
                self.live[index] = live;
            }
        }
    }

    pub fn live_after(&self, index: usize) -> Registers {
        self.successors(index).fold(0, |live, next| live | self.live[next])
    }

    pub fn successors(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let line = &self.lines[index];
        let target = if let Link::Jump(target) = line.link { Some(target) } else { None };
        (line.goes_on() && index + 1 < self.lines.len()).then_some(index + 1).into_iter().chain(target)
    }

    pub fn predecessors(&self, index: usize) -> impl Iterator<Item = usize> {
        let before = index.checked_sub(1).filter(|&before| self.lines[before].goes_on());
        before.into_iter().chain(self.sources[index].iter().map(|&source| source as usize))
    }

    /// The lines after this one that nothing else leads to, without those that are dropped.
    pub fn sequel(&self, index: usize) -> impl Iterator<Item = usize> {
        let unjoined = (index + 1..self.lines.len()).take_while(|&next| self.sources[next].is_empty());
        unjoined.filter(|&next| !self.lines[next].is_dropped())
    }

    /// Drops what gives only results that nothing reads, and leaves `live` exact.
    pub fn drop_dead_lines(&mut self) {
        let mut has_dropped = true;
        while std::mem::take(&mut has_dropped) {
            self.find_live();
            for index in (0..self.lines.len()).rev() {
                let (after, line) = (self.live_after(index), &mut self.lines[index]);
                if line.writes & after == 0 && line.is_plain() && !line.has_store {
                    (*line, has_dropped) = (Line::dropped(), true);
                }
                self.live[index] = after & !line.writes | line.reads;
            }
        }
    }
}
