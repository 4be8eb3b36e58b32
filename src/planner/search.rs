//! Runs a plan's strategy. A search goes down this list, and never back:
//!
//! 1. A quick reject, by the subject's length and its last byte.
//! 2. The prefilter's first scan. Most lines that do not match end here.
//! 3. The optimistic engine, unless it has given up too often.
//! 4. The complete engine, from the start at which the optimistic one gave up.

use super::pattern::Pattern;
use super::plan::Plan;
use super::strategy::{Complete, Optimistic, Strategy};
use super::trace::Route;
use crate::base::errno::keeping_errno;
use crate::base::error::Fallible;
use crate::base::hint::{cold_path, unlikely};
use crate::base::utf8;
use crate::engine::backtrack::{Outcome, backtrack};
use crate::engine::budget::Meter;
use crate::engine::input::Input;
use crate::prefilter::Candidates;
use crate::tuning::*;

/// What is left for the engines after stage 2.
struct Task<'a> {
    input: Input<'a>,
    /// `None` if the prefilter did not run.
    candidates: Option<Candidates<'a>>,
}

impl Plan {
    /// Stages 1 and 2 are compiled into the callers. On a line of text, a call and a stack frame
    /// would cost as much as they do. With `INLINE`, so is the entry into threaded code.
    /// `whole` is the pattern before it was simplified.
    #[inline(always)]
    pub fn search<const INLINE: bool>(
        &self,
        whole: &Pattern,
        input: Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let (strategy, text) = (&self.strategy, &input.text[..input.stop]);
        if text.len() < strategy.min_len
            || strategy.checks_last_byte && self.is_ruled_out_by_ends(text)
        {
            Route::QUICK_REJECT.trace();
            return Ok(false);
        }
        let (mut candidates, horizon) = (None, self.horizon(&input));
        if horizon < strategy.prefilter_below
            && let Some(prefilter) = self.prefilter.get()
        {
            candidates = Candidates::find(prefilter, &text[..horizon], input.start);
            if candidates.is_none() {
                Route::PREFILTER_REJECT.trace();
                return Ok(false);
            }
        }
        let pattern = self.pattern(whole);
        let Some(input) = narrow(pattern, strategy, input) else { return Ok(false) };
        let task = &mut Task { input, candidates };
        match strategy.optimistic {
            None => self.run_complete(pattern, task, slots),
            Some(_) if unlikely(self.distrust.get() >= MAX_DISTRUST) => {
                Route::DROPPED.trace();
                self.run_complete(pattern, task, slots)
            }
            Some(Optimistic::Threaded) if INLINE => self.run_threaded(pattern, task, slots),
            Some(Optimistic::Threaded) => self.call_threaded(pattern, task, slots),
            Some(Optimistic::Backtracker) => self.run_backtracker(pattern, task, slots),
        }
    }

    /// How far the prefilter must scan, or `usize::MAX` if it should not: a search of few starts
    /// must not pay for a long subject.
    #[inline(always)]
    fn horizon(&self, input: &Input<'_>) -> usize {
        if input.last_start == input.stop {
            return input.stop;
        }
        let reach = self.prefilter.get().map_or(0, |prefilter| prefilter.reach());
        let beyond = reach.min(input.stop - input.last_start);
        let is_cheap = beyond.saturating_sub(FREE_LOOKAHEAD) / 4 <= input.last_start - input.start;
        if is_cheap { input.last_start + beyond } else { usize::MAX }
    }

    #[inline(never)]
    fn call_threaded(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        self.run_threaded(pattern, task, slots)
    }

    #[inline(always)]
    fn run_threaded(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        Route::THREADED.trace();
        let Some(code) = &self.threaded else { return self.run_complete(pattern, task, slots) };
        let search = pattern.search(&task.input, &self.strategy.budget);
        let outcome = code.search(search, task.candidates.as_mut(), slots);
        self.go_on_from(outcome, pattern, task, slots)
    }

    /// The backtracker may allocate, which may change `errno`.
    #[inline(never)]
    fn run_backtracker(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        Route::BACKTRACKER.trace();
        let (mut budget, len) = (self.strategy.budget, task.input.stop - task.input.start);
        budget.steps += EXTRA_STEPS_PER_BYTE * len.min(MAX_BYTES_WITH_EXTRA_STEPS) as u64;
        let (search, meter) = (pattern.search(&task.input, &budget), &mut Meter::default());
        let outcome = keeping_errno(|| {
            backtrack(pattern.settings.isa, search, task.candidates.as_mut(), meter, slots)
        });
        // Work that adds up to the making of a DFA counts against the backtracker, answer or not.
        if meter.spent >= STEPS_PER_DISTRUST && pattern.program.counted_size <= MAX_COUNTED_SIZE {
            self.distrust.set(self.distrust.get() + (meter.spent / STEPS_PER_DISTRUST) as usize);
        }
        self.go_on_from(outcome, pattern, task, slots)
    }

    /// Keeps count of how the optimistic engine fares, and hands over if it has given up.
    #[inline(always)]
    fn go_on_from(
        &self,
        outcome: Outcome,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if let Outcome::GaveUp { start } | Outcome::Tie { start } = outcome {
            return self.hand_over(start, pattern, task, slots);
        } else if let distrust @ 1.. = self.distrust.get() {
            cold_path();
            self.distrust.set(distrust - 1);
        }
        Ok(outcome == Outcome::Match)
    }

    #[cold]
    fn hand_over(
        &self,
        start: usize,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        Route::GAVE_UP.trace();
        // The waste grows with the subject.
        let len = task.input.stop - task.input.start;
        self.distrust.set(self.distrust.get() + DISTRUST_PER_GIVE_UP + len / BYTES_PER_DISTRUST);
        task.input.start = start;
        if let Some(candidates) = &mut task.candidates {
            candidates.rewind(start);
        }
        self.run_complete(pattern, task, slots)
    }

    /// Stage 4, which may allocate too.
    #[inline(never)]
    fn run_complete(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let (strategy, Task { input, candidates }) = (&self.strategy, task);
        keeping_errno(
            #[inline(always)]
            || match strategy.complete {
                Complete::Substring(literal) => Ok(pattern.search_substring(literal, input, slots)),
                Complete::References => pattern.search_with_references(*candidates, input, slots),
                Complete::Dfa | Complete::TaggedDfa => pattern.search_with_dfas(
                    strategy,
                    candidates.as_mut().filter(|_| strategy.dfa_skips),
                    input,
                    slots,
                ),
            },
        )
    }
}

/// Keeps only the starts that anchors and lengths allow, and moves every position to a boundary
/// between characters.
#[inline(always)]
pub(super) fn narrow<'t>(
    pattern: &Pattern,
    strategy: &Strategy,
    input: Input<'t>,
) -> Option<Input<'t>> {
    let (Input { text, mut start, mut last_start, mut stop, lines }, program) =
        (input, &pattern.program);
    let is_inside = |at: usize| at > 0 && text.get(at).is_some_and(|&byte| utf8::is_trail(byte));
    let is_multibyte = || pattern.tree.locale.is_multibyte();
    let mut may_be_inside = is_inside(start) || is_inside(last_start) || is_inside(stop);
    if strategy.is_anchored_at_start {
        last_start = 0;
    } else if strategy.is_anchored_at_end {
        start = start.max(stop.saturating_sub(program.max_len));
        last_start = last_start.min(stop.checked_sub(program.min_len)?);
        may_be_inside |= is_inside(start) || is_inside(last_start);
    }
    if may_be_inside && is_multibyte() {
        (start, last_start, stop) = on_boundaries(text, start, last_start, stop);
    }
    let is_possible = start <= last_start && !(strategy.is_anchored_at_end && stop < text.len());
    is_possible.then_some(Input { text, start, last_start, stop, lines })
}

#[cold]
#[inline(never)]
fn on_boundaries(
    text: &[u8],
    start: usize,
    last_start: usize,
    stop: usize,
) -> (usize, usize, usize) {
    let floor = |at| utf8::floor_boundary(text, at);
    (utf8::ceil_boundary(text, start), floor(last_start), floor(stop))
}
