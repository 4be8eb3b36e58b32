//! The routines that run fused steps.
//!
//! The common ones make no call but the last, so they need no stack frame; whatever is rare or must
//! wait for an answer is a routine of its own. Nothing depends on the compiler turning the last call
//! into a jump: a path without a cycle is short, and every cycle checks the depth of the stack.

use super::{Choice, FusedSearch, MAX_WAYS, Op, Step, StepId, Tables, Text};
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::backtrack::starts::Subject;
use crate::engine::input::{Span, UNSET};
use crate::engine::{consume, context};
use crate::tree::{Look, Preference};
use crate::vector::{Lanes, Template};

/// Loops may take this many bytes of stack.
const MAX_STACK: usize = 12 << 10;

/// In the unit of [`super::Thrift`].
const FAILURE_COST: usize = 32;
const WIDE_CHARACTER_COST: usize = 8;

/// What became of all the paths from some point on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Failed,
    /// One is the best match so far, but an earlier choice may still lead to a better one.
    Found,
    Final,
    GaveUp,
}

/// Takes the position, and a bit for each slot that the path has set.
type Routine<L> = fn(&Linked<L>, &mut Runner<'_, L>, usize, u64) -> Flow;

pub(super) struct Linked<L: Lanes> {
    routine: Routine<L>,
    step: Step,
}

pub(super) struct Runner<'a, L: Lanes> {
    pub subject: Subject<'a, L>,
    steps: &'a [Linked<L>],
    tables: &'a Tables,
    search: &'a FusedSearch<'a>,
    slots: &'a mut [usize],
    start: usize,
    /// A match that ends before this is of no interest.
    min_end: usize,
    /// One more than the end of the best match so far, or 0.
    after_best: usize,
    work: usize,
    reached: usize,
    /// Counts the iterations that have overwritten groups.
    laps: u32,
    /// A choice was resumed after such an iteration, so its groups are lost.
    is_stale: bool,
    /// Another path has written to the slots since the best match.
    is_overwritten: bool,
    /// The first match that reaches `min_end` is known to be the best.
    is_settled: bool,
}

/// Calls a method in a function of its own, compiled for the instruction set.
macro_rules! apart {
    ($runner:ident.$method:ident($linked:expr, $at:expr, $saved:expr, $more:expr)) => {
        $runner.subject.lanes.enter_with(
            $linked,
            $runner,
            $at,
            $saved,
            $more,
            #[inline(always)]
            |linked, runner, at, saved, more| runner.$method(linked, at, saved, more),
        )
    };
}

/// The routine that matches a kind of text and then does `$action`.
macro_rules! routine {
    ($text:expr, $action:ident) => {
        match $text {
            Text::None => routine!(@no_text, $action),
            Text::Byte(_) => routine!(@byte, $action),
            Text::Template => routine!(@template, $action),
        }
    };
    (@$text:ident, $action:ident) => {
        |linked, runner, at, saved| {
            runner.subject.lanes.enter_with(
                linked,
                runner,
                at,
                saved,
                (),
                #[inline(always)]
                |linked, runner, at, saved, ()| match runner.$text(&linked.step, at) {
                    Ok(end) => {
                        runner.save(&linked.step, at);
                        runner.$action(linked, end, saved | linked.step.saved)
                    }
                    Err(Some(careful)) => runner.go(careful, at, saved),
                    Err(None) => Flow::Failed,
                },
            )
        }
    };
}

impl<L: Lanes> Linked<L> {
    pub fn new(step: Step) -> Self {
        let routine: Routine<L> = match step.op {
            Op::Nothing => routine!(step.text, proceed),
            Op::Run(Run { give_back: GiveBack::Maybe, .. }) => routine!(step.text, yielding_run),
            Op::Run(_) => routine!(step.text, firm_run),
            Op::Choose(_) => routine!(step.text, choose),
            Op::Look(Look::LineStart | Look::LineEnd) => routine!(step.text, line_edge),
            Op::Look(_) => routine!(step.text, look),
            Op::BackReference { .. } => routine!(step.text, back_reference),
            Op::Match => routine!(step.text, finish),
            Op::One(_) => routine!(step.text, one),
            Op::Literal(_) | Op::LazyRun(_) | Op::SkipPlain | Op::Again { .. } => {
                routine!(step.text, other)
            }
        };
        Self { routine, step }
    }
}

/// Where a step's text ends; or else the step to try instead, if there is one.
type Passed = Result<usize, Option<StepId>>;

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
            laps: 0,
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
            Flow::Failed => {
                self.is_stale = false;
                Flow::Failed
            }
            Flow::Found if self.is_overwritten && self.search.wanted > 2 => self.retrace(),
            flow => flow,
        }
    }

    /// Going down the best path again is cheaper than keeping a copy of its slots.
    #[cold]
    fn retrace(&mut self) -> Flow {
        self.min_end = std::mem::take(&mut self.after_best) - 1;
        (self.is_settled, self.is_stale) = (true, false);
        self.go(0, self.start, 0)
    }

    #[inline(always)]
    fn go(&mut self, id: StepId, at: usize, saved: u64) -> Flow {
        match self.steps.get(usize::from(id)) {
            Some(linked) => (linked.routine)(linked, self, at, saved),
            None => Flow::GaveUp,
        }
    }

    /// Charges for a failure, and says whether the search may go on.
    #[inline(always)]
    fn can_fail(&mut self, at: usize) -> bool {
        self.work += FAILURE_COST;
        let (thrift, passed) = (self.search.thrift, self.reached.max(at) - self.search.starts.0);
        self.work <= thrift.free + thrift.per_byte * passed
    }

    #[inline(always)]
    fn charge(&mut self, cost: usize, reached: usize) {
        self.work += cost;
        self.reached = self.reached.max(reached);
    }

    #[inline(always)]
    fn save(&mut self, step: &Step, at: usize) {
        for save in &step.saves {
            let Some(slot) = self.slots.get_mut(usize::from(save.slot)) else { break };
            *slot = at + usize::from(save.offset);
        }
    }

    #[inline(always)]
    fn no_text(&self, _: &Step, at: usize) -> Passed {
        Ok(at)
    }

    #[inline(always)]
    fn byte(&self, step: &Step, at: usize) -> Passed {
        match (step.text, self.subject.text.get(at)) {
            (Text::Byte(wanted), Some(&found)) if wanted == found => Ok(at + 1),
            _ => Err(None),
        }
    }

    #[inline(always)]
    fn template(&self, step: &Step, at: usize) -> Passed {
        let rest = self.subject.text.get(at..).filter(|rest| rest.len() >= step.template.len());
        let rest = rest.ok_or(None)?;
        match self.subject.lanes.first_misfit(&step.template, rest) {
            Template::LANES.. => Ok(at + step.template.len()),
            misfit => Err(step.careful.filter(|_| rest.get(misfit) >= Some(&0x80))),
        }
    }

    #[inline(always)]
    fn proceed(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        self.go(linked.step.next, at, saved)
    }

    #[inline(always)]
    fn proceed_from(&mut self, linked: &Linked<L>, end: Option<usize>, saved: u64) -> Flow {
        end.map_or(Flow::Failed, |end| self.proceed(linked, end, saved))
    }

    #[inline(always)]
    fn firm_run(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        self.run::<false>(linked, at, saved)
    }

    #[inline(always)]
    fn yielding_run(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        self.run::<true>(linked, at, saved)
    }

    #[inline(always)]
    fn run<const GIVES_BACK: bool>(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::Run(run) = &linked.step.op else { return Flow::GaveUp };
        let end = self.subject.narrow_run(&linked.step.set, run.max, at);
        if self.subject.may_go_on_wide(run, end) {
            return apart!(self.wide_run(linked, at, saved, end));
        }
        self.charge(end - at, end);
        self.subject.note_run(run, end - at, end);
        match at + run.min {
            floor if end < floor => Flow::Failed,
            floor if GIVES_BACK && end > floor => apart!(self.give_back(linked, end, saved, floor)),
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
        let (mut flow, laps) = (Flow::Failed, self.laps);
        if !follow.admits(self.subject.text, end, true) {
            let Some(shorter) = self.subject.shorter_end(follow, floor, end) else { return flow };
            end = shorter;
        }
        loop {
            match self.proceed(linked, end, saved) {
                Flow::Failed => {}
                Flow::Found if !follow.is_chain && self.can_beat_best(run.ordered) => {
                    flow = Flow::Found
                }
                last => return last,
            }
            let Some(shorter) = self.subject.shorter_end(follow, floor, end) else { return flow };
            if !self.can_resume(laps, end) {
                return Flow::GaveUp;
            }
            end = shorter;
        }
    }

    #[inline(always)]
    fn choose(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::Choose(index) = linked.step.op else { return Flow::GaveUp };
        let Some(choice) = self.tables.choices.get(usize::from(index)) else { return Flow::GaveUp };
        match choice.viable(self.subject.text, at, at >= self.min_end) {
            0 => Flow::Failed,
            only if only.is_power_of_two() => self.take(choice, only, at, saved),
            ways => self.try_each(choice, at, saved, ways),
        }
    }

    #[inline(always)]
    fn take(&mut self, choice: &Choice, ways: u8, at: usize, saved: u64) -> Flow {
        self.go(choice.ways[ways.trailing_zeros() as usize % MAX_WAYS], at, saved)
    }

    #[inline(never)]
    fn try_each(&mut self, choice: &Choice, at: usize, saved: u64, mut ways: u8) -> Flow {
        let (mut flow, laps) = (Flow::Failed, self.laps);
        loop {
            match self.take(choice, ways, at, saved) {
                Flow::Failed => {}
                Flow::Found if self.can_beat_best(choice.ordered) => flow = Flow::Found,
                last => return last,
            }
            ways &= (ways - 1) & choice.viable(self.subject.text, at, at >= self.min_end);
            if ways == 0 {
                return flow;
            } else if !self.can_resume(laps, at) {
                return Flow::GaveUp;
            }
        }
    }

    /// Whether another way at a choice on the path of the best match might be better.
    #[inline(always)]
    fn can_beat_best(&mut self, ordered: bool) -> bool {
        let ties_matter = !ordered && self.search.wanted > 2;
        self.min_end = self.after_best - usize::from(ties_matter);
        self.min_end <= self.subject.text.len()
    }

    /// Prepares to take another way at a choice that was reached after `laps` iterations.
    #[inline(always)]
    fn can_resume(&mut self, laps: u32, at: usize) -> bool {
        self.is_stale |= self.laps != laps;
        self.is_overwritten = true;
        self.can_fail(at)
    }

    #[inline(always)]
    fn line_edge(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let holds = match linked.step.op {
            Op::Look(Look::LineStart) => context::is_line_start(self.subject.input, at),
            _ => context::is_line_end(self.subject.input, at),
        };
        self.proceed_from(linked, holds.then_some(at), saved)
    }

    #[inline(always)]
    fn look(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::Look(look) = linked.step.op else { return Flow::GaveUp };
        let Subject { tree, input, .. } = self.subject;
        match context::holds_between_ascii(tree, input.text, look, at) {
            Some(holds) => self.proceed_from(linked, holds.then_some(at), saved),
            None => apart!(self.uncommon(linked, at, saved, ())),
        }
    }

    #[inline(always)]
    fn one(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        match self.subject.text.get(at) {
            Some(&byte) if linked.step.set.contains(byte) => self.proceed(linked, at + 1, saved),
            Some(0x80..) => apart!(self.uncommon(linked, at, saved, ())),
            _ => Flow::Failed,
        }
    }

    #[inline(always)]
    fn back_reference(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::BackReference { group, fold } = linked.step.op else { return Flow::GaveUp };
        let text = self.subject.text;
        match consume::group_text(text, self.slots, group) {
            _ if saved >> (2 * group + 1) & 1 == 0 => Flow::Failed,
            Some([first, ..]) if !fold && text.get(at) != Some(first) => Flow::Failed,
            _ => apart!(self.uncommon(linked, at, saved, ())),
        }
    }

    #[inline(always)]
    fn other(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        apart!(self.uncommon(linked, at, saved, ()))
    }

    #[inline(always)]
    fn uncommon(&mut self, linked: &Linked<L>, at: usize, mut saved: u64, (): ()) -> Flow {
        let (step, Subject { tree, input, text, .. }) = (&linked.step, &self.subject);
        let end = match step.op {
            Op::Literal(literal) => self.text(tree.bytes(literal), literal.fold, at),
            Op::One(set) => consume::one(tree, set, &step.set, text, at),
            Op::Look(look) => context::holds(tree, input, look, at).then_some(at),
            Op::BackReference { group, fold } => consume::group_text(text, self.slots, group)
                .and_then(|wanted| self.text(wanted, fold, at)),
            Op::SkipPlain => {
                let end = self.subject.skip_plain_iterations(&step.set, at);
                self.charge(end - at, end);
                Some(end)
            }
            Op::Again { .. }
                if stack_position().abs_diff((&raw const *self).addr()) > MAX_STACK =>
            {
                return Flow::GaveUp;
            }
            Op::Again { resets, has_groups } => {
                self.charge(1, at);
                (self.laps, saved) = (self.laps.wrapping_add(has_groups.into()), saved & !resets);
                Some(at)
            }
            _ => return apart!(self.lazy_run(linked, at, saved, ())),
        };
        self.proceed_from(linked, end, saved)
    }

    #[inline(always)]
    fn text(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        self.work += wanted.len() * if fold { WIDE_CHARACTER_COST } else { 1 };
        consume::text(self.subject.tree.locale, wanted, fold, self.subject.text, at)
    }

    /// Only Perl style has lazy runs, and there the first match is final.
    #[inline(always)]
    fn lazy_run(&mut self, linked: &Linked<L>, from: usize, saved: u64, (): ()) -> Flow {
        let Step { op: Op::LazyRun(run), set, follow, .. } = &linked.step else {
            return Flow::GaveUp;
        };
        let (least, laps) = (self.subject.longest_run(set, run, run.min, from), self.laps);
        self.charge(least.end - from, least.end);
        if least.chars < run.min {
            return Flow::Failed;
        }
        let (mut at, mut room) = (least.end, run.max - least.chars);
        loop {
            let end = self.subject.lazy_end(set, follow, at, room, at >= self.min_end);
            self.charge(end - at, end);
            room -= end - at;
            let flow = self.proceed(linked, end, saved);
            if flow != Flow::Failed || room == 0 {
                return flow;
            }
            let Subject { tree, text, .. } = self.subject;
            let Some(next) = consume::one(tree, run.set, set, text, end) else { return flow };
            if !self.can_resume(laps, end) {
                return Flow::GaveUp;
            }
            (at, room) = (next, room - 1);
        }
    }

    #[inline(always)]
    fn finish(&mut self, _: &Linked<L>, end: usize, saved: u64) -> Flow {
        if end < self.min_end {
            return Flow::Failed;
        } else if self.search.wanted == 0 {
            return Flow::Final;
        } else if self.search.wanted > 2 {
            // The general engine judges a tie.
            if self.is_stale || self.after_best == end + 1 {
                return Flow::GaveUp;
            }
            let mut unset = !saved & !3;
            while let Some(slot) = self.slots.get_mut(unset.trailing_zeros() as usize) {
                (*slot, unset) = (UNSET, unset & (unset - 1));
            }
        }
        Span { start: self.start, end }.write(self.slots, 0);
        (self.after_best, self.is_overwritten) = (end + 1, false);
        let is_final = self.is_settled || self.subject.tree.preference == Preference::First;
        if is_final { Flow::Final } else { Flow::Found }
    }
}

/// The runner lives on the stack, so its distance from this is the depth of the calls under way.
#[inline(never)]
fn stack_position() -> usize {
    let marker = 0_u8;
    std::hint::black_box(&raw const marker).addr()
}
