//! The one way in which work is limited. A *step* is about one instruction of the backtracker.

pub(crate) use crate::base::limits::Budget;

/// What a search has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Meter {
    pub spent: u64,
    /// The furthest position seen.
    reached: usize,
}

impl Meter {
    #[inline(always)]
    pub(super) fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    #[inline(always)]
    pub(super) fn reach(&mut self, at: usize) {
        self.reached = self.reached.max(at);
    }

    /// Whether a search that began at `start`, and is now at `at`, may go on.
    #[inline(always)]
    pub(super) fn is_within(&mut self, budget: &Budget, start: usize, at: usize) -> bool {
        self.reach(at);
        self.spent <= budget.steps
            || self.spent - budget.steps
                <= budget.per_byte.saturating_mul((self.reached - start) as u64)
    }
}
