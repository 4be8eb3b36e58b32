//! The routines for runs and loops.

use super::routines::{Linked, apart};
use super::runner::{Flow, MAX_DETOURS, Runner, WIDE_CHARACTER_COST};
use super::{MAX_STEPS, Marks, Op, Step};
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::backtrack::starts::Subject;
use crate::engine::consume;
use crate::vector::{Lanes, Window};

/// In the unit of [`super::Thrift`].
const ITERATION_COST: usize = 4;

impl<'a> Runner<'a> {
    #[inline(always)]
    pub fn firm_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        self.run::<false, L>(lanes, linked, at, marks)
    }

    #[inline(always)]
    pub fn yielding_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        self.run::<true, L>(lanes, linked, at, marks)
    }

    #[inline(always)]
    fn run<const YIELDS: bool, L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        match self.subject.cursor.holding(lanes, at) {
            Some(window) => self.run_in::<YIELDS, L>(lanes, window, linked, at, marks),
            None => apart!(lanes, self.run_in_new_block::<YIELDS>(linked, at, marks, ())),
        }
    }

    #[inline(always)]
    fn run_in_new_block<const YIELDS: bool, L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        (): (),
    ) -> Flow {
        let window = self.subject.cursor.load(lanes, self.subject.text, at);
        self.run_in::<YIELDS, L>(lanes, window, linked, at, marks)
    }

    /// The usual run, which is all ASCII and ends in the block where it starts.
    #[inline(always)]
    fn run_in<const YIELDS: bool, L: Lanes>(
        &mut self,
        lanes: L,
        window: Window<L>,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        let Step { op: Op::Run(run), set, limit, follow, .. } = &linked.step else {
            return Flow::GaveUp;
        };
        let stretch = window.stretch(set, at, *limit);
        let (len, end) = (stretch.len, at + stretch.len);
        if !stretch.is_settled {
            return apart!(lanes, self.long_run(linked, at, marks, end));
        }
        self.subject.note_run(run, len, end);
        if len < run.min {
            Flow::Failed
        } else if !YIELDS {
            self.proceed(linked, end, marks)
        } else if linked.step.contest == 0 && linked.step.may_go_on(self.subject.text, end) {
            // A detour that is dropped unseen costs less than working out whether it is needed.
            self.end_run_at(linked, end, marks, at + run.min)
        } else {
            let floor = at + run.min;
            let shorter = window.ascii_members(&follow.bytes, floor) & !(u64::MAX << (end - floor));
            let ends =
                shorter | u64::from(linked.step.may_go_on(self.subject.text, end)) << (end - floor);
            let Some(longest) = ends.checked_ilog2() else { return Flow::Failed };
            self.end_run_at(
                linked,
                floor + longest as usize,
                marks,
                floor + ends.trailing_zeros() as usize,
            )
        }
    }

    /// Carries on the run from `at`, whose ASCII members go at least as far as `end`.
    #[inline(always)]
    fn long_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        mut end: usize,
    ) -> Flow {
        let Step { op: Op::Run(run), set, .. } = &linked.step else { return Flow::GaveUp };
        let text = self.subject.text;
        let is_high = |at: usize| text.get(at).is_some_and(|&byte| byte >= 0x80);
        if !is_high(end) {
            end = self.subject.cursor.skip_ascii(lanes, set, text, end, run.max - (end - at));
        }
        let len = run.max.min(end - at);
        if is_high(end) && len < run.max && (run.is_wide || set.has_high()) {
            return apart!(lanes, self.wide_run(linked, at, marks, end));
        }
        self.charge(len, at + len);
        self.subject.note_run(run, len, at + len);
        if len < run.min {
            Flow::Failed
        } else if run.give_back == GiveBack::Maybe {
            apart!(lanes, self.give_back(linked, at + len, marks, at + run.min))
        } else {
            self.proceed(linked, at + len, marks)
        }
    }

    /// Carries on the run from `at`, which has met a byte outside ASCII at `end`.
    #[inline(always)]
    fn wide_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        end: usize,
    ) -> Flow {
        let Step { op: Op::Run(run), set, .. } = &linked.step else { return Flow::GaveUp };
        let Subject { tree, text, .. } = self.subject;
        let mut found = consume::Run { end, chars: end - at };
        if !run.is_wide {
            found.end = self.subject.cursor.skip(lanes, set, text, end, run.max - found.chars);
            found.chars = found.end - at;
        } else if let Some(verdicts) = self.fused.verdicts_for(run.set) {
            found = found.extend(
                lanes,
                set,
                run.max,
                text,
                #[inline(always)]
                |c| verdicts.holds(tree, c),
            );
        } else {
            found = consume::extend_run(lanes, tree, run.set, run.max, text, found);
        }
        self.charge(found.chars * if run.is_wide { WIDE_CHARACTER_COST } else { 1 }, found.end);
        self.subject.note_run(run, found.chars, found.end);
        if found.chars < run.min {
            Flow::Failed
        } else if run.give_back == GiveBack::Never {
            self.proceed(linked, found.end, marks)
        } else {
            let floor = found.position_after(run.min, text, at);
            apart!(lanes, self.give_back(linked, found.end, marks, floor))
        }
    }

    /// Ends a run at the last position from `end` down to `floor` that what follows might take.
    #[inline(always)]
    fn give_back<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        mut end: usize,
        marks: Marks,
        floor: usize,
    ) -> Flow {
        let follow = &linked.step.follow;
        if !linked.step.may_go_on(self.subject.text, end) {
            let Some(shorter) = self.subject.shorter_end(lanes, follow, floor, end) else {
                return Flow::Failed;
            };
            end = shorter;
        }
        self.end_run_at(linked, end, marks, floor)
    }

    /// Goes on from `end`, and leaves a detour for the shorter ends down to `floor`.
    #[inline(always)]
    pub fn end_run_at(
        &mut self,
        linked: &'a Linked,
        end: usize,
        marks: Marks,
        floor: usize,
    ) -> Flow {
        if end <= floor {
            self.proceed(linked, end, marks)
        } else if self.leave_detour(linked, end, marks, floor) {
            self.proceed(linked, end, marks | linked.step.contest)
        } else {
            Flow::GaveUp
        }
    }

    #[inline(always)]
    pub fn lazy_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        apart!(lanes, self.begin_lazy_run(linked, at, marks, ()))
    }

    #[inline(always)]
    fn begin_lazy_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        mut at: usize,
        marks: Marks,
        (): (),
    ) -> Flow {
        let Step { op: Op::LazyRun(run), set, .. } = &linked.step else { return Flow::GaveUp };
        if run.min > 0 {
            let least = self.subject.longest_run(lanes, set, run, run.min, at);
            self.charge(least.end - at, least.end);
            if least.chars < run.min {
                return Flow::Failed;
            }
            at = least.end;
        }
        apart!(lanes, self.end_lazy_run(linked, at, marks, run.max - run.min))
    }

    /// Takes one more character into a lazy run that has `room` for some.
    #[inline(always)]
    pub fn lengthen<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        room: usize,
    ) -> Flow {
        let Step { op: Op::LazyRun(Run { set: id, .. }), set, .. } = &linked.step else {
            return Flow::GaveUp;
        };
        match consume::one(self.subject.tree, *id, set, self.subject.text, at) {
            Some(next) => apart!(lanes, self.end_lazy_run(linked, next, marks, room - 1)),
            None => Flow::Failed,
        }
    }

    /// Only Perl style has lazy runs, and there the first match is final.
    #[inline(always)]
    fn end_lazy_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        mut at: usize,
        marks: Marks,
        mut room: usize,
    ) -> Flow {
        let Step { op: Op::LazyRun(run), set, follow, .. } = &linked.step else {
            return Flow::GaveUp;
        };
        loop {
            let end = self.subject.lazy_end(lanes, set, follow, at, room, at >= self.min_end);
            let Subject { tree, text, .. } = self.subject;
            self.charge(end - at + WIDE_CHARACTER_COST, end);
            room -= end - at;
            if linked.step.may_go_on(text, end) {
                let is_ready = room == 0 || self.leave_detour(linked, end, marks, room);
                return if is_ready { self.proceed(linked, end, marks) } else { Flow::GaveUp };
            }
            match consume::one(tree, run.set, set, text, end) {
                Some(next) if room > 0 => (at, room) = (next, room - 1),
                _ => return Flow::Failed,
            }
        }
    }

    #[inline(always)]
    pub fn skip_plain<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        apart!(lanes, self.skip_plain_iterations(linked, at, marks, ()))
    }

    #[inline(always)]
    fn skip_plain_iterations<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        (): (),
    ) -> Flow {
        let end = self.subject.skip_plain_iterations(lanes, &linked.step.set, at);
        self.charge(end - at, end);
        self.proceed(linked, end, marks)
    }

    #[inline(always)]
    pub fn again(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let Op::Again { resets, groups } = &linked.step.op else { return Flow::GaveUp };
        if self.detours.is_empty() || !(1..self.wanted / 2).contains(&groups.start.into()) {
            self.go_round(linked, at, marks & !resets)
        } else {
            self.go_round_revocably(linked, at, marks & !resets)
        }
    }

    /// An open detour may need the groups of the earlier iteration back.
    #[inline(never)]
    fn go_round_revocably(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        const { assert!(MAX_DETOURS <= u8::MAX as usize) };
        match &linked.step.op {
            Op::Again { groups, .. }
                if self.trail.keep(self.slots, groups.clone(), self.detours.len() as u8) =>
            {
                self.go_round(linked, at, marks)
            }
            _ => Flow::GaveUp,
        }
    }

    /// Now and then this goes by way of `explore`, so that calls cannot nest without end.
    #[inline(always)]
    fn go_round(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        self.charge(ITERATION_COST, at);
        self.nesting += self.fused.steps.len();
        if self.nesting <= MAX_STEPS {
            self.proceed(linked, at, marks)
        } else if self.leave_detour(linked, at, marks, 0) {
            Flow::Failed
        } else {
            Flow::GaveUp
        }
    }
}
