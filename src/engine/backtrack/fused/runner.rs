//! The state of one search, and the rules for what counts as the best match.

use super::routines::Linked;
use super::{FusedSearch, StepId, Tables};
use crate::engine::backtrack::starts::Subject;
use crate::engine::input::{Span, UNSET};
use crate::tree::Preference;
use crate::vector::Lanes;

/// In the unit of [`super::Thrift`].
const FAILURE_COST: usize = 32;
pub(super) const WIDE_CHARACTER_COST: usize = 8;

/// What became of all the paths from some point on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Failed,
    /// One is the best match so far, but an earlier choice may still lead to a better one.
    Found,
    Final,
    GaveUp,
}

pub(super) struct Runner<'a, L: Lanes> {
    pub subject: Subject<'a, L>,
    steps: &'a [Linked<L>],
    pub tables: &'a Tables,
    pub search: &'a FusedSearch<'a>,
    pub slots: &'a mut [usize],
    start: usize,
    /// A match that ends before this is of no interest.
    pub min_end: usize,
    /// One more than the end of the best match so far, or 0.
    after_best: usize,
    work: usize,
    /// The work that was allowed when that was last worked out.
    allowance: usize,
    reached: usize,
    pub open_choices: u32,
    /// A loop has left the groups of a match in the slots, so other paths lack their own.
    pub is_stale: bool,
    /// The slots do not hold the groups of the best match.
    is_overwritten: bool,
    /// The first match that reaches `min_end` is known to be the best.
    is_settled: bool,
}

impl<'a, L: Lanes> Runner<'a, L> {
    #[inline(always)]
    pub fn new(
        subject: Subject<'a, L>,
        steps: &'a [Linked<L>],
        tables: &'a Tables,
        search: &'a FusedSearch<'a>,
        slots: &'a mut [usize],
    ) -> Self {
        Self {
            subject,
            steps,
            tables,
            search,
            slots,
            start: 0,
            min_end: search.min_end,
            after_best: 0,
            work: 0,
            reached: 0,
            allowance: 0,
            open_choices: 0,
            is_stale: false,
            is_overwritten: false,
            is_settled: false,
        }
    }

    #[inline(always)]
    pub fn run_from(&mut self, start: usize) -> Flow {
        self.start = start;
        match self.go(0, start, 0) {
            Flow::Failed if !self.can_fail(start) => Flow::GaveUp,
            Flow::Found if self.is_overwritten && self.search.wanted > 2 => self.retrace(),
            flow => flow,
        }
    }

    /// Going down the best path again is cheaper than keeping a copy of its slots.
    #[cold]
    fn retrace(&mut self) -> Flow {
        (self.min_end, self.is_settled) = (std::mem::take(&mut self.after_best) - 1, true);
        self.go(0, self.start, 0)
    }

    #[inline(always)]
    pub fn go(&mut self, id: StepId, at: usize, saved: u64) -> Flow {
        match self.steps.get(usize::from(id)) {
            Some(linked) => (linked.routine)(linked, self, at, saved),
            None => Flow::GaveUp,
        }
    }

    #[inline(always)]
    pub fn with_open_choice(&mut self, way: impl FnOnce(&mut Self) -> Flow) -> Flow {
        self.open_choices += 1;
        let flow = way(self);
        self.open_choices -= 1;
        flow
    }

    #[inline(always)]
    pub fn charge(&mut self, cost: usize, reached: usize) {
        self.work += cost;
        self.reached = self.reached.max(reached);
    }

    /// Charges for a failure, and says whether the search may go on.
    #[inline(always)]
    fn can_fail(&mut self, at: usize) -> bool {
        self.work += FAILURE_COST;
        self.work <= self.allowance || {
            let (thrift, passed) =
                (self.search.thrift, self.reached.max(at) - self.search.starts.0);
            self.allowance = thrift.free + thrift.per_byte * passed;
            self.work <= self.allowance
        }
    }

    /// Prepares to take another way at a choice, and says whether the search may go on.
    #[inline(always)]
    pub fn can_resume(&mut self, at: usize) -> bool {
        self.is_overwritten = true;
        self.can_fail(at)
    }

    /// Whether another way at a choice on the path of the best match might be better.
    #[inline(always)]
    pub fn can_beat_best(&mut self, ordered: bool) -> bool {
        let ties_matter = !ordered && self.search.wanted > 2;
        self.min_end = self.after_best - usize::from(ties_matter);
        self.min_end <= self.subject.text.len()
    }

    #[inline(always)]
    pub fn finish(&mut self, _: &Linked<L>, end: usize, saved: u64) -> Flow {
        if end < self.min_end {
            return Flow::Failed;
        } else if self.search.wanted == 0 {
            return Flow::Final;
        } else if self.search.wanted > 2 {
            // The general engine judges a tie.
            if self.after_best == end + 1 {
                return Flow::GaveUp;
            }
            let mut unset = !saved & !3;
            while let Some(slot) = self.slots.get_mut(unset.trailing_zeros() as usize) {
                (*slot, unset) = (UNSET, unset & (unset - 1));
            }
        }
        Span { start: self.start, end }.write(self.slots, 0);
        (self.after_best, self.is_overwritten) = (end + 1, self.is_stale);
        let is_final = self.is_settled || self.subject.tree.preference == Preference::First;
        if is_final { Flow::Final } else { Flow::Found }
    }
}
