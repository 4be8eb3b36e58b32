//! The state of one search, and the way through it when no choice is regretted.

use super::routines::Linked;
use super::trail::Trail;
use super::{CONTESTED, Fused, FusedSearch, Marks, StepId, Thrift};
use crate::engine::backtrack::Outcome;
use crate::engine::backtrack::starts::Subject;
use crate::engine::input::{Span, UNSET};
use arrayvec::ArrayVec;

/// In the unit of [`super::Thrift`].
const FAILURE_COST: usize = 32;
pub(super) const WIDE_CHARACTER_COST: usize = 8;

/// With more open at once, the search gives up.
pub(super) const MAX_DETOURS: usize = 96;

/// What became of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    /// It is a match that no detour can beat.
    Final,
    /// It is a match.
    Found,
    /// It goes on only by a detour, if there is one.
    Failed,
    GaveUp,
}

/// A place where the path could have gone another way.
pub(super) struct Detour<'a> {
    pub linked: &'a Linked,
    pub at: usize,
    pub marks: Marks,
    /// The ways that a choice has left, the lowest end of a run, or the room in a lazy run.
    pub rest: usize,
}

pub(super) struct Runner<'a> {
    pub subject: Subject<'a>,
    pub fused: &'a Fused,
    thrift: &'a Thrift,
    pub slots: &'a mut [usize],
    /// How many of the slots the caller wants.
    pub wanted: usize,
    pub first_start: usize,
    /// Of the latest attempt.
    pub start: usize,
    /// A match that ends before this is of no interest.
    pub min_end: usize,
    /// Of the latest match.
    pub end: usize,
    marks: Marks,
    work: usize,
    /// The work that was allowed when that was last worked out.
    allowance: usize,
    reached: usize,
    /// A bound on the steps that loops have run since a routine last returned.
    pub nesting: usize,
    pub detours: ArrayVec<Detour<'a>, MAX_DETOURS>,
    pub trail: Trail,
}

impl<'a> Runner<'a> {
    #[inline(always)]
    pub fn new(
        fused: &'a Fused,
        search: FusedSearch<'a>,
        slots: &'a mut [usize],
        wanted: usize,
    ) -> Self {
        Self {
            subject: Subject::new(search.tree, search.program, search.input),
            fused,
            thrift: search.thrift,
            slots,
            wanted,
            first_start: search.starts.0,
            start: 0,
            min_end: search.min_end,
            end: 0,
            marks: 0,
            work: 0,
            allowance: 0,
            reached: 0,
            nesting: 0,
            detours: ArrayVec::new(),
            trail: Trail::new(),
        }
    }

    /// Finds the best match that starts with the step `first` at `start`.
    #[inline(always)]
    pub fn run_from(&mut self, first: &'a Linked, start: usize) -> Flow {
        self.start = start;
        match first.run(self, start, 0) {
            Flow::Final => Flow::Final,
            Flow::Found if self.wanted == 0 => Flow::Final,
            Flow::Failed if self.detours.is_empty() => Flow::Failed,
            flow => self.explore(flow),
        }
    }

    /// Completes the slots if the latest attempt, which came to `flow`, has matched.
    #[inline(always)]
    pub fn conclude(&mut self, flow: Flow, wanted: usize) -> Outcome {
        match flow {
            Flow::Final | Flow::Found => {}
            Flow::Failed => return Outcome::NoMatch,
            Flow::GaveUp => return Outcome::GaveUp { start: self.start },
        }
        if wanted > 0 {
            Span { start: self.start, end: self.end }.write(self.slots, 0);
        }
        let mut unset = !self.marks & !3;
        while wanted > 2
            && let Some(slot) = self.slots.get_mut(unset.trailing_zeros() as usize)
        {
            (*slot, unset) = (UNSET, unset & (unset - 1));
        }
        Outcome::Match
    }

    #[inline(always)]
    pub fn go(&mut self, id: StepId, at: usize, marks: Marks) -> Flow {
        match self.fused.steps.get(id.into()) {
            Some(linked) => linked.run(self, at, marks),
            None => Flow::GaveUp,
        }
    }

    /// Says whether there was room.
    #[inline(always)]
    pub fn leave_detour(
        &mut self,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        rest: usize,
    ) -> bool {
        self.detours.try_push(Detour { linked, at, marks, rest }).is_ok()
    }

    /// Steps that take constant time go free, since few of them lie between two charges.
    #[inline(always)]
    pub fn charge(&mut self, cost: usize, reached: usize) {
        self.work += cost;
        self.reached = self.reached.max(reached);
    }

    /// Charges for a failure, and says whether the search may go on.
    #[inline(always)]
    pub fn can_fail(&mut self, at: usize) -> bool {
        self.work += FAILURE_COST;
        self.work <= self.allowance || {
            self.reached = self.reached.max(at);
            self.allowance =
                self.thrift.free + self.thrift.per_byte * (self.reached - self.first_start);
            self.work <= self.allowance
        }
    }

    #[inline(always)]
    pub fn finish(&mut self, _: &Linked, end: usize, marks: Marks) -> Flow {
        if end < self.min_end {
            return Flow::Failed;
        }
        (self.end, self.marks) = (end, marks);
        if marks & CONTESTED == 0 { Flow::Final } else { Flow::Found }
    }
}
