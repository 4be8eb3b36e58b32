//! The state of a search that may turn back.

use super::code::ThreadedCode;
use super::follow::{ChoicePoint, Follower, Path, Stop, Trail};
use super::step::Marks;
use crate::engine::backtrack::program::Run;
use crate::engine::backtrack::starts::Scanner;
use crate::engine::budget::{Budget, Meter};
use crate::tuning::{BYTES_PER_STEP, MAX_CHOICE_POINTS, STEPS_PER_THREADED_FAILURE};
use arrayvec::ArrayVec;

pub(super) type Runner<'a, 's, L> = Follower<'s, L, &'s mut History<'a>>;

/// What the search has done so far.
pub(super) struct History<'a> {
    pub scanner: Scanner<'a>,
    pub code: &'a ThreadedCode,
    pub budget: &'a Budget,
    pub meter: Meter,
    /// How many of the slots the caller wants.
    pub wanted: usize,
    pub choice_points: ArrayVec<ChoicePoint<'a>, MAX_CHOICE_POINTS>,
    /// The choice points below this were left before a loop overwrote a wanted group.
    pub stale_points: usize,
    /// The best match so far, while other paths are still being tried.
    pub best: Option<Path<'a>>,
    /// Its groups, once another path may have overwritten them.
    pub best_slots: ArrayVec<usize, { Marks::BITS as usize }>,
    /// The choice points below this were left by it.
    pub on_best_path: usize,
    /// A match that ends before this is of no interest.
    pub min_end: usize,
}

impl<'a> History<'a> {
    #[inline(always)]
    pub fn new(
        code: &'a ThreadedCode,
        scanner: Scanner<'a>,
        budget: &'a Budget,
        wanted: usize,
    ) -> Self {
        Self {
            scanner,
            code,
            budget,
            meter: Meter::default(),
            wanted,
            choice_points: ArrayVec::new(),
            stale_points: 0,
            best: None,
            best_slots: ArrayVec::new(),
            on_best_path: 0,
            min_end: 0,
        }
    }

    /// Steps that take constant time go free, since few of them lie between two charges.
    #[inline(always)]
    pub fn charge(&mut self, steps: usize, reached: usize) {
        self.meter.spend(steps);
        self.meter.reach(reached);
    }

    /// Charges for a failure, and says whether the search may go on.
    #[inline(always)]
    pub fn can_fail(&mut self, at: usize) -> bool {
        self.meter.spend(STEPS_PER_THREADED_FAILURE);
        self.meter.is_within(self.budget, self.scanner.input.start, at)
    }
}

impl<'a> Trail<'a> for &mut History<'a> {
    #[inline(always)]
    fn push(&mut self, point: ChoicePoint<'a>) -> Result<(), Stop> {
        self.choice_points.try_push(point).map_err(|_| Stop::GaveUp)
    }

    #[inline(always)]
    fn scanned(&mut self, bytes: usize, reached: usize) {
        self.charge(bytes / BYTES_PER_STEP, reached);
    }

    #[inline(always)]
    fn passed_run(&mut self, run: &Run, chars: usize, end: usize) {
        self.scanner.note_run(run, chars, end);
    }

    #[inline(always)]
    fn iterated(&mut self, first_slot: usize, at: usize) {
        if (2..self.wanted).contains(&first_slot) {
            self.stale_points = self.choice_points.len();
        }
        self.charge(1, at);
    }
}
