//! The limit on a search. It counts work and not time, so a search gives the same answer everywhere.

use std::cell::Cell;

pub struct Work {
    /// In units of about one operation on a small number.
    left: Cell<usize>,
    has_run_out: Cell<bool>,
}

impl Work {
    pub fn new(amount: usize) -> Work {
        Work { left: Cell::new(amount), has_run_out: Cell::new(false) }
    }

    /// Whether there was more than this left.
    pub fn spend(&self, amount: usize) -> bool {
        self.left.set(self.left.get().saturating_sub(amount));
        self.has_run_out.set(self.has_run_out.get() || self.is_spent());
        !self.is_spent()
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() == 0
    }

    pub fn left(&self) -> usize {
        self.left.get()
    }

    /// Whether any task that mattered was cut short.
    pub fn has_run_out(&self) -> bool {
        self.has_run_out.get()
    }

    /// Runs `task` on half of what is left, so that its failure leaves something for other tasks.
    pub fn with_half<T>(&self, task: impl FnOnce() -> T) -> T {
        self.within(self.left() / 2, task)
    }

    /// Runs a task that may well fail, on at most this much.
    pub fn aside<T>(&self, amount: usize, task: impl FnOnce() -> T) -> T {
        let had_run_out = self.has_run_out();
        let result = self.within(amount.min(self.left() / 2), task);
        self.has_run_out.set(had_run_out);
        result
    }

    fn within<T>(&self, amount: usize, task: impl FnOnce() -> T) -> T {
        let reserve = self.left.replace(amount) - amount;
        let result = task();
        self.left.set(self.left() + reserve);
        result
    }
}
