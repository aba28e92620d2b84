//! A bound on the work of learning a rule, which may always be given up.

/// Work is counted in the time of one literal step.
pub struct Budget {
    allowed: u64,
    spent: u64,
}

impl Budget {
    pub fn new(allowed: u64) -> Budget {
        Budget { allowed, spent: 0 }
    }

    /// Fails if `work` is more than is left.
    #[must_use]
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.spent = self.spent.saturating_add(work as u64);
        (self.spent <= self.allowed).then_some(())
    }

    pub fn spent(&self) -> u64 {
        self.spent.min(self.allowed)
    }
}
