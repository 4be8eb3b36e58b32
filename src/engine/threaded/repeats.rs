//! The routines for runs and loops.

use super::runner::{Flow, Linked, Runner, outlined};
use super::step::{Marks, Op, Step};
use crate::base::hint::unlikely;
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::backtrack::starts::Scanner;
use crate::engine::consume;
use crate::tuning::{BYTES_PER_STEP, MAX_THREADED_STEPS, MULTIBYTE_CHARS_PER_STEP};
use crate::vector::{Cursor, Lanes, Spans, Window};

impl<'a> Runner<'a> {
    #[inline(always)]
    pub fn possessive_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        self.run::<false, L>(lanes, linked, at, marks)
    }

    #[inline(always)]
    pub fn greedy_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        self.run::<true, L>(lanes, linked, at, marks)
    }

    #[inline(always)]
    fn run<const GIVES_BACK: bool, L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
    ) -> Flow {
        match self.scanner.cursor.holding(lanes, at) {
            Some(window) => self.run_in::<GIVES_BACK, L>(lanes, window, linked, at, marks),
            None if Cursor::loads_at_once(lanes, self.scanner.text) => {
                self.run_in_new_block::<GIVES_BACK, L>(lanes, linked, at, marks, ())
            }
            None => outlined!(lanes, self.run_in_new_block::<GIVES_BACK>(linked, at, marks, ())),
        }
    }

    #[inline(always)]
    fn run_in_new_block<const GIVES_BACK: bool, L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        (): (),
    ) -> Flow {
        let window = self.scanner.cursor.load(lanes, self.scanner.text, at);
        self.run_in::<GIVES_BACK, L>(lanes, window, linked, at, marks)
    }

    /// The usual run, which is all ASCII and ends in the block where it starts.
    #[inline(always)]
    fn run_in<const GIVES_BACK: bool, L: Lanes>(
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
        if unlikely(!stretch.is_settled) {
            return outlined!(lanes, self.long_run(linked, at, marks, end));
        }
        self.scanner.note_run(run, len, end);
        if unlikely(len < run.min) {
            Flow::Failed
        } else if !GIVES_BACK {
            self.proceed(linked, end, marks)
        } else if linked.step.contest == 0 && linked.step.may_go_on(self.scanner.text, end) {
            // A choice point that is dropped unseen costs less than working out whether it is needed.
            self.end_run_at(linked, end, marks, at + run.min)
        } else {
            let floor = at + run.min;
            let shorter = window.ascii_members(&follow.bytes, floor) & !(u64::MAX << (end - floor));
            let ends =
                shorter | u64::from(linked.step.may_go_on(self.scanner.text, end)) << (end - floor);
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
        let text = self.scanner.text;
        let allowed = &text[..text.len().min(at.saturating_add(run.max))];
        end = lanes.skip(set, allowed, end);
        if run.is_multibyte && allowed.get(end).is_some_and(|&byte| byte >= 0x80) {
            return outlined!(lanes, self.multibyte_run(linked, at, marks, end));
        }
        let len = end - at;
        self.charge(len / BYTES_PER_STEP, end);
        self.scanner.note_run(run, len, end);
        if len < run.min {
            Flow::Failed
        } else if run.give_back == GiveBack::Maybe {
            outlined!(lanes, self.give_back(linked, end, marks, at + run.min))
        } else {
            self.proceed(linked, end, marks)
        }
    }

    /// Carries on the run from `at`, which has met a byte outside ASCII at `end`.
    #[inline(always)]
    fn multibyte_run<L: Lanes>(
        &mut self,
        lanes: L,
        linked: &'a Linked,
        at: usize,
        marks: Marks,
        end: usize,
    ) -> Flow {
        let Step { op: Op::Run(run), set, .. } = &linked.step else { return Flow::GaveUp };
        let Scanner { tree, text, .. } = self.scanner;
        let mut found = consume::Run { end, chars: end - at };
        if let Some(cache) = self.code.membership_of(run.set) {
            found = found.extend(
                lanes,
                set,
                run.max,
                text,
                #[inline(always)]
                |c| cache.holds(tree, c),
            );
        } else {
            found = consume::extend_run(lanes, tree, run.set, run.max, text, found);
        }
        self.charge(found.chars / MULTIBYTE_CHARS_PER_STEP, found.end);
        self.scanner.note_run(run, found.chars, found.end);
        if found.chars < run.min {
            Flow::Failed
        } else if run.give_back == GiveBack::Never {
            self.proceed(linked, found.end, marks)
        } else {
            let floor = found.position_after(run.min, text, at);
            outlined!(lanes, self.give_back(linked, found.end, marks, floor))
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
        if !linked.step.may_go_on(self.scanner.text, end) {
            let Some(shorter) = self.scanner.shorter_end(lanes, follow, floor, end) else {
                return Flow::Failed;
            };
            end = shorter;
        }
        self.end_run_at(linked, end, marks, floor)
    }

    /// Goes on from `end`, and leaves a choice point for the shorter ends down to `floor`.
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
        } else if self.push_choice_point(linked, end, marks, floor) {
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
        outlined!(lanes, self.begin_lazy_run(linked, at, marks, ()))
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
            let least = self.scanner.longest_run(lanes, set, run, run.min, at);
            self.charge((least.end - at) / BYTES_PER_STEP, least.end);
            if least.chars < run.min {
                return Flow::Failed;
            }
            at = least.end;
        }
        outlined!(lanes, self.end_lazy_run(linked, at, marks, run.max - run.min))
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
        match consume::one(self.scanner.tree, *id, set, self.scanner.text, at) {
            Some(next) => outlined!(lanes, self.end_lazy_run(linked, next, marks, room - 1)),
            None => Flow::Failed,
        }
    }

    /// Lazy runs come here only where the first match is final: in Perl style, or for yes or no.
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
            let end = self.scanner.lazy_end(lanes, set, follow, at, room, at >= self.min_end);
            let Scanner { tree, text, .. } = self.scanner;
            self.charge(1 + (end - at) / BYTES_PER_STEP, end);
            room -= end - at;
            if linked.step.may_go_on(text, end) {
                let is_ready = room == 0 || self.push_choice_point(linked, end, marks, room);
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
        outlined!(lanes, self.skip_plain_iterations(linked, at, marks, ()))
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
        let end = self.scanner.skip_plain_iterations(lanes, &linked.step.set, at);
        self.charge((end - at) / BYTES_PER_STEP, end);
        self.proceed(linked, end, marks)
    }

    /// Now and then this goes by way of `explore`, so that calls cannot nest without end.
    #[inline(always)]
    pub fn again(&mut self, linked: &'a Linked, at: usize, mut marks: Marks) -> Flow {
        let Op::Again { resets, first_slot } = linked.step.op else { return Flow::GaveUp };
        if (2..self.wanted).contains(&first_slot) {
            self.stale_points = self.choice_points.len();
        }
        marks &= !resets;
        self.charge(1, at);
        self.nesting += self.code.steps.len();
        if self.nesting <= MAX_THREADED_STEPS {
            self.proceed(linked, at, marks)
        } else if self.push_choice_point(linked, at, marks, 0) {
            Flow::Failed
        } else {
            Flow::GaveUp
        }
    }
}
