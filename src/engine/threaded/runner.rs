//! Threaded code, and the state of one search through it.

use super::membership::MembershipCache;
use super::step::{CONTESTED, Marks, Step, StepId};
use crate::engine::backtrack::starts::Scanner;
use crate::engine::backtrack::{Outcome, Search};
use crate::engine::budget::{Budget, Meter};
use crate::engine::input::{Span, UNSET};
use crate::tree::SetId;
use crate::tuning::{MAX_CHOICE_POINTS, STEPS_PER_FAILURE};
use crate::vector::{self, Interpreter, Isa, Threaded};
use arrayvec::ArrayVec;

pub(crate) struct ThreadedCode {
    pub(super) isa: Isa,
    pub(super) steps: Threaded<Routines>,
    pub(super) memberships: Vec<MembershipCache>,
    /// The first step is a `^` and nothing else.
    pub(super) opens_line: bool,
    pub choice_count: usize,
}

impl ThreadedCode {
    #[inline(always)]
    pub(super) fn membership_of(&self, set: SetId) -> Option<&MembershipCache> {
        self.memberships.iter().find(|cache| cache.set == set)
    }
}

/// Each routine takes the position and the path's marks.
pub(super) struct Routines;

impl Interpreter for Routines {
    type Step = Step;
    type State<'a> = Runner<'a>;
    type Flow = Flow;
}

pub(super) type Linked = vector::Linked<Routines>;

/// Calls a method in a function of its own, compiled for the instruction set.
macro_rules! outlined {
    ($lanes:ident, $runner:ident.$method:ident$(::<$kind:ident>)?($linked:expr, $at:expr, $marks:expr, $more:expr)) => {
        $lanes.enter_with(
            ($linked, $runner, $at, $marks, $more),
            #[inline(always)]
            move |linked, runner, at, marks, more| runner.$method$(::<$kind, _>)?($lanes, linked, at, marks, more),
        )
    };
}

pub(super) use outlined;

/// What became of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    /// It is a match that no choice point can beat.
    Final,
    /// It is a match.
    Found,
    /// It goes on only by a choice point, if there is one.
    Failed,
    GaveUp,
}

/// A place where the path could have gone another way.
pub(super) struct ChoicePoint<'a> {
    pub linked: &'a Linked,
    pub at: usize,
    pub marks: Marks,
    /// The ways that a choice has left, the lowest end of a run, or the room in a lazy run.
    pub rest: usize,
}

pub(super) struct Runner<'a> {
    pub scanner: Scanner<'a>,
    pub code: &'a ThreadedCode,
    budget: &'a Budget,
    meter: Meter,
    pub slots: &'a mut [usize],
    /// How many of the slots the caller wants.
    pub wanted: usize,
    /// Of the latest attempt.
    pub start: usize,
    /// A match that ends before this is of no interest.
    pub min_end: usize,
    /// Of the latest match.
    pub end: usize,
    marks: Marks,
    /// A bound on the steps that loops have run since a routine last returned.
    pub nesting: usize,
    pub choice_points: ArrayVec<ChoicePoint<'a>, MAX_CHOICE_POINTS>,
    /// The choice points below this were left before a loop overwrote a wanted group.
    pub stale_points: usize,
}

impl<'a> Runner<'a> {
    #[inline(always)]
    pub fn new(
        code: &'a ThreadedCode,
        search: Search<'a>,
        slots: &'a mut [usize],
        wanted: usize,
    ) -> Self {
        Self {
            scanner: Scanner::new(search),
            code,
            budget: search.budget,
            meter: Meter::default(),
            slots,
            wanted,
            start: 0,
            min_end: 0,
            end: 0,
            marks: 0,
            nesting: 0,
            choice_points: ArrayVec::new(),
            stale_points: 0,
        }
    }

    #[inline(always)]
    pub fn proceed(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        linked.next().run(self, at, marks)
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
        match self.code.steps.get(id.into()) {
            Some(linked) => linked.run(self, at, marks),
            None => Flow::GaveUp,
        }
    }

    /// Says whether there was room.
    #[inline(always)]
    pub fn push_choice_point(
        &mut self,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        rest: usize,
    ) -> bool {
        self.choice_points.try_push(ChoicePoint { linked, at, marks, rest }).is_ok()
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
        self.meter.spend(STEPS_PER_FAILURE);
        self.meter.is_within(self.budget, self.scanner.input.start, at)
    }

    #[inline(always)]
    pub fn finish(&mut self, _: &Linked, end: usize, marks: Marks) -> Flow {
        if end < self.min_end {
            return Flow::Failed;
        }
        (self.end, self.marks) = (end, marks);
        if marks & CONTESTED == 0 || self.wanted == 0 { Flow::Final } else { Flow::Found }
    }
}
