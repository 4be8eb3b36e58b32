//! The routines for runs and loops.

use super::routines::{Linked, apart};
use super::runner::{Flow, Runner, WIDE_CHARACTER_COST};
use super::{MAX_SLOTS_IN_LOOP, Op, Step};
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::backtrack::starts::Subject;
use crate::engine::consume;
use crate::vector::Lanes;

/// Loops may take this many bytes of stack.
const MAX_STACK: usize = 16 << 10;

impl<L: Lanes> Runner<'_, L> {
    #[inline(always)]
    pub fn firm_run(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        self.run::<false>(linked, at, saved)
    }

    #[inline(always)]
    pub fn yielding_run(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        self.run::<true>(linked, at, saved)
    }

    #[inline(always)]
    fn run<const GIVES_BACK: bool>(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::Run(run) = &linked.step.op else { return Flow::GaveUp };
        match self.subject.cursor.try_skip(&linked.step.set, at, run.max) {
            Some(end) => self.end_run(linked, run, GIVES_BACK, (at, end), saved),
            None => apart!(self.long_run(linked, at, saved, ())),
        }
    }

    #[inline(always)]
    fn long_run(&mut self, linked: &Linked<L>, at: usize, saved: u64, (): ()) -> Flow {
        let Op::Run(run) = &linked.step.op else { return Flow::GaveUp };
        let end = self.subject.cursor.skip(&linked.step.set, at, run.max);
        self.end_run(linked, run, run.give_back == GiveBack::Maybe, (at, end), saved)
    }

    /// Goes on after the one-byte members of a run.
    #[inline(always)]
    fn end_run(
        &mut self,
        linked: &Linked<L>,
        run: &Run,
        gives_back: bool,
        (at, end): (usize, usize),
        saved: u64,
    ) -> Flow {
        if self.subject.may_go_on_wide(run, end) {
            return apart!(self.wide_run(linked, at, saved, end));
        }
        self.charge(end - at, end);
        self.subject.note_run(run, end - at, end);
        match at + run.min {
            floor if end < floor => Flow::Failed,
            floor if gives_back && end > floor => apart!(self.give_back(linked, end, saved, floor)),
            _ => self.proceed(linked, end, saved),
        }
    }

    /// Carries on the run from `at`, whose one-byte members end at `end`.
    #[inline(always)]
    fn wide_run(&mut self, linked: &Linked<L>, at: usize, saved: u64, end: usize) -> Flow {
        let Op::Run(run) = &linked.step.op else { return Flow::GaveUp };
        let Subject { lanes, tree, text, .. } = self.subject;
        let (mut found, mut is_over) = (consume::Run { end, chars: end - at }, false);
        if let Some(verdicts) = self.tables.verdicts.iter().find(|verdicts| verdicts.set == run.set)
        {
            (found, is_over) = verdicts.extend(tree, run.max, text, found);
        }
        let may_go_on = |&byte: &u8| byte >= 0x80 || linked.step.set.contains(byte);
        if !is_over && text.get(found.end).is_some_and(may_go_on) {
            found = consume::extend_run(lanes, tree, run.set, run.max, text, found);
        }
        self.charge(found.chars * WIDE_CHARACTER_COST, found.end);
        self.subject.note_run(run, found.chars, found.end);
        if found.chars < run.min {
            Flow::Failed
        } else if run.give_back == GiveBack::Never {
            self.proceed(linked, found.end, saved)
        } else {
            let floor = found.position_after(run.min, text, at);
            apart!(self.give_back(linked, found.end, saved, floor))
        }
    }

    /// Tries each end of a run from `end` down to `floor` that what follows might take.
    #[inline(always)]
    fn give_back(&mut self, linked: &Linked<L>, mut end: usize, saved: u64, floor: usize) -> Flow {
        let Step { op: Op::Run(run), follow, .. } = &linked.step else { return Flow::GaveUp };
        let mut flow = Flow::Failed;
        if !follow.admits(self.subject.text, end, true) {
            let Some(shorter) = self.subject.shorter_end(follow, floor, end) else { return flow };
            end = shorter;
        }
        loop {
            match self.with_open_choice(|runner| runner.proceed(linked, end, saved)) {
                Flow::Failed => {}
                Flow::Found if !follow.is_chain && self.can_beat_best(run.ordered) => {
                    flow = Flow::Found
                }
                last => return last,
            }
            let Some(shorter) = self.subject.shorter_end(follow, floor, end) else { return flow };
            if !self.can_resume(end) {
                return Flow::GaveUp;
            }
            end = shorter;
        }
    }

    #[inline(always)]
    pub fn lazy_run(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        apart!(self.lengthen(linked, at, saved, ()))
    }

    /// Only Perl style has lazy runs, and there the first match is final.
    #[inline(always)]
    fn lengthen(&mut self, linked: &Linked<L>, from: usize, saved: u64, (): ()) -> Flow {
        let Step { op: Op::LazyRun(run), set, follow, .. } = &linked.step else {
            return Flow::GaveUp;
        };
        let (mut at, mut room) = (from, run.max - run.min);
        if run.min > 0 {
            let least = self.subject.longest_run(set, run, run.min, from);
            self.charge(least.end - from, least.end);
            if least.chars < run.min {
                return Flow::Failed;
            }
            at = least.end;
        }
        loop {
            let end = self.subject.lazy_end(set, follow, at, room, at >= self.min_end);
            let Subject { tree, text, .. } = self.subject;
            self.charge(end - at + WIDE_CHARACTER_COST, end);
            room -= end - at;
            if follow.admits(text, end, true) {
                match self.with_open_choice(|runner| runner.proceed(linked, end, saved)) {
                    Flow::Failed if self.can_resume(end) => {}
                    Flow::Failed => return Flow::GaveUp,
                    flow => return flow,
                }
            }
            match consume::one(tree, run.set, set, text, end) {
                Some(next) if room > 0 => (at, room) = (next, room - 1),
                _ => return Flow::Failed,
            }
        }
    }

    #[inline(always)]
    pub fn skip_plain(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let end = self.subject.skip_plain_iterations(&linked.step.set, at);
        self.charge(end - at, end);
        self.proceed(linked, end, saved)
    }

    #[inline(always)]
    pub fn again(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::Again { resets, first_slot, .. } = linked.step.op else { return Flow::GaveUp };
        self.charge(1, at);
        if stack_position().abs_diff((&raw const *self).addr()) > MAX_STACK {
            Flow::GaveUp
        } else if self.open_choices > 0 && (2..self.search.wanted).contains(&first_slot.into()) {
            self.iterate_revocably(linked, at, saved & !resets)
        } else {
            self.proceed(linked, at, saved & !resets)
        }
    }

    /// An open choice may need the groups of the earlier iteration back.
    #[inline(never)]
    fn iterate_revocably(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::Again { first_slot, slot_count, .. } = linked.step.op else { return Flow::GaveUp };
        let first = usize::from(first_slot);
        let range = first..self.slots.len().min(first + usize::from(slot_count));
        let kept: [usize; MAX_SLOTS_IN_LOOP] =
            std::array::from_fn(|index| self.slots[range.clone()].get(index).copied().unwrap_or(0));
        let flow = self.proceed(linked, at, saved);
        match flow {
            Flow::Failed => {
                self.slots[range].iter_mut().zip(kept).for_each(|(slot, kept)| *slot = kept)
            }
            _ => self.is_stale = true,
        }
        flow
    }
}

/// The runner lives on the stack, so its distance from this is the depth of the calls under way.
#[inline(never)]
fn stack_position() -> usize {
    let marker = 0_u8;
    std::hint::black_box(&raw const marker).addr()
}
