//! Runs a plan's strategy. A search goes down this list, and never back:
//!
//! 1. A quick reject, by the subject's length and its last byte.
//! 2. The prefilter's first scan. Most lines that do not match end here.
//! 3. The first path of the threaded code, unless it has failed its trial.
//! 4. The optimistic engine, unless it has given up too often.
//! 5. The complete engine, from the start at which the optimistic one gave up.

use super::pattern::Pattern;
use super::plan::Plan;
use super::strategy::{Complete, Optimistic, Strategy};
use super::trace::Route;
use crate::base::errno::keeping_errno;
use crate::base::error::Fallible;
use crate::base::hint::{cold_path, likely, unlikely};
use crate::base::utf8;
use crate::engine::backtrack::{Outcome, backtrack};
use crate::engine::budget::Meter;
use crate::engine::input::Input;
use crate::engine::threaded::Starts;
use crate::prefilter::Candidates;
use crate::tuning::*;
use crate::vector::{Lanes, for_lanes};

/// What is left for the engines after stage 2.
struct Task<'a> {
    input: Input<'a>,
    /// `None` if the prefilter did not run.
    candidates: Option<Candidates<'a>>,
}

/// Calls a method of the plan in a function of its own, compiled for the instruction set.
macro_rules! enter_engine {
    ($plan:ident.$method:ident($pattern:ident, $task:ident, $slots:ident $(, $more:expr)?)) => {
        for_lanes!($pattern.settings.isa, |lanes| lanes.enter_with(
            ($plan, $pattern, $task, $slots, ()),
            #[inline(always)]
            move |plan, pattern, task, slots, ()| plan.$method(lanes, pattern, task, slots $(, $more)?),
        ))
    };
}

impl Plan {
    /// Stages 1 and 2 are compiled into the callers. On a line of text, a call and a stack frame
    /// would cost as much as they do. `whole` is the pattern before it was simplified.
    #[inline(always)]
    pub fn search(&self, whole: &Pattern, input: Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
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
        if likely(self.first_path.is_trusted()) {
            enter_engine!(self.run_first_path(pattern, task, slots))
        } else {
            self.run_engines(pattern, task, slots)
        }
    }

    #[inline(always)]
    fn run_engines(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        match self.strategy.optimistic {
            None => self.run_complete(pattern, task, slots),
            Some(_) if unlikely(self.distrust.get() >= MAX_DISTRUST) => {
                Route::DROPPED.trace();
                self.run_complete(pattern, task, slots)
            }
            Some(Optimistic::Backtracker) => self.run_backtracker(pattern, task, slots),
            Some(Optimistic::Threaded) => match task.candidates {
                _ if task.input.start == task.input.last_start => {
                    enter_engine!(self.run_threaded(pattern, task, slots, |_| Some(Starts::One)))
                }
                None => {
                    enter_engine!(self.run_threaded(pattern, task, slots, |_| Some(Starts::All)))
                }
                Some(_) if self.strategy.has_fixed_starts => {
                    enter_engine!(
                        self.run_threaded(pattern, task, slots, |all| all.map(Starts::Fixed))
                    )
                }
                Some(_) => enter_engine!(
                    self.run_threaded(pattern, task, slots, |all| all.map(Starts::Loose))
                ),
            },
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

    /// Follows one path of threaded code, from the first start that the prefilter leaves.
    #[inline(always)]
    fn run_first_path<L: Lanes>(
        &self,
        lanes: L,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        Route::FIRST_PATH.trace();
        let Input { text, mut start, last_start, stop, lines } = task.input;
        if self.strategy.has_fixed_starts
            && let Some(candidates) = &task.candidates
        {
            start = start.max(candidates.start());
        }
        let is_possible = start <= last_start
            && stop == text.len()
            && !text.get(start).is_some_and(|&byte| utf8::is_trail(byte));
        let found = match &self.threaded {
            Some(code) if likely(is_possible) => {
                code.try_first_path(lanes, (text, lines), start, slots)
            }
            _ => None,
        };
        match found {
            Some(found) if found || start == task.input.last_start => {
                self.first_path.record(true);
                Ok(found)
            }
            _ => self.run_after_first_path(pattern, task, slots),
        }
    }

    #[inline(never)]
    fn run_after_first_path(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        self.first_path.record(false);
        self.run_engines(pattern, task, slots)
    }

    #[inline(always)]
    fn run_threaded<L: Lanes>(
        &self,
        lanes: L,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
        starts: impl for<'a, 't> FnOnce(Option<&'a mut Candidates<'t>>) -> Option<Starts<'a, 't>>,
    ) -> Fallible<bool> {
        Route::THREADED.trace();
        let (Some(code), Some(starts)) = (&self.threaded, starts(task.candidates.as_mut())) else {
            return self.run_complete(pattern, task, slots);
        };
        let search = pattern.search(&task.input, &self.strategy.budget);
        let outcome = code.search(lanes, search, starts, slots);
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

    /// Stage 5. Each engine has a function of its own, and may allocate too.
    #[inline(always)]
    fn run_complete(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        match self.strategy.complete {
            Complete::Dfa => self.run_dfas::<false>(pattern, task, slots),
            Complete::TaggedDfa => self.run_dfas::<true>(pattern, task, slots),
            Complete::Substring(literal) => {
                Ok(pattern.search_substring(literal, &task.input, slots))
            }
            Complete::References => self.run_references(pattern, task, slots),
        }
    }

    #[inline(never)]
    fn run_dfas<const IS_TAGGED: bool>(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let candidates = task.candidates.as_mut().filter(|_| self.strategy.dfa_skips);
        keeping_errno(
            #[inline(always)]
            || {
                pattern.search_with_dfas(
                    (&self.strategy, IS_TAGGED),
                    candidates,
                    &mut task.input,
                    slots,
                )
            },
        )
    }

    #[inline(never)]
    fn run_references(
        &self,
        pattern: &Pattern,
        task: &mut Task<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        keeping_errno(|| pattern.search_with_references(task.candidates, &task.input, slots))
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
