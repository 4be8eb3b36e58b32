//! A compiled pattern, and the entry points for searching with it.

use super::pattern::{Pattern, Settings};
use super::plan::Plan;
use super::question::{Question, Wanted};
use super::search::narrow;
use super::strategy::Strategy;
use super::trace::Route;
use super::warming::Plans;
use crate::base::byte_set::ByteSet;
use crate::base::errno::keeping_errno;
use crate::base::error::Fallible;
use crate::base::hint::{cold_path, likely, unlikely};
use crate::base::limits::Budgets;
use crate::base::utf8;
use crate::engine::dfa::Goal;
use crate::engine::input::{Input, Lines};
use crate::subject::{
    Converted, Direct, Extent, Unmeasured, WINDOW_MARGIN, WindowSearcher, search_in_windows,
};
use crate::tree::Tree;
use crate::tuning::{FIRST_WINDOW, WINDOW_GROWTH};
use crate::vector::{Spans, with_lanes};

/// It is `Send` and `Sync`, and may be moved. No search changes `errno`.
///
/// Every search reports through `slots`, which holds a start and an end for the whole match and
/// then for each group, as many as the caller wants: none for yes or no, and no more than the
/// pattern has. They mean something only after `Ok(true)`.
pub(crate) struct Matcher {
    plans: Plans,
    /// A C string that is shorter than this is searched as it is. It is 0 in a legacy encoding.
    direct_below: usize,
    pattern: Pattern,
}

impl Matcher {
    #[inline(always)]
    pub fn new(tree: Tree, budgets: Budgets) -> Fallible<Self> {
        Self::with_settings(tree, budgets, Settings::standard())
    }

    #[inline(always)]
    pub fn with_settings(mut tree: Tree, budgets: Budgets, settings: Settings) -> Fallible<Self> {
        tree.use_perl_order_if_equal();
        tree.drop_needless_iterations();
        Ok(Self {
            plans: Plans::new(),
            direct_below: if tree.locale.is_legacy() { 0 } else { settings.first_window },
            pattern: Pattern::new(tree, budgets, settings)?,
        })
    }

    pub fn tree(&self) -> &Tree {
        &self.pattern.tree
    }

    /// A superset of the bytes that a match can start with; all of them if it can be empty.
    pub fn first_bytes(&self) -> ByteSet {
        match self.pattern.program.first_bytes() {
            _ if self.can_match_empty() => ByteSet::ALL,
            bytes if self.is_legacy() => bytes | ByteSet::HIGH,
            bytes => bytes,
        }
    }

    pub fn can_match_empty(&self) -> bool {
        self.pattern.program.min_len == 0
    }

    /// Finds the match that starts first.
    #[inline(always)]
    pub fn search(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        if unlikely(slots.is_empty() && input.last_start < input.stop) {
            return self.search_translated(input, None, slots);
        }
        if unlikely(self.is_legacy()) && !self.is_direct(input.text, self.first_window()) {
            return self.search_converted(input.text, Extent::from(&{ *input }), None, slots);
        }
        self.search_direct(input, slots)
    }

    /// For text that the engines can read as it is.
    #[inline(always)]
    fn search_direct(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        match self.plans.warm(Question::of(slots, input.lines)) {
            Some(plan) => plan.search(&self.pattern, *input, slots),
            None => {
                cold_path();
                self.search_cold_measured(&{ *input }, slots)
            }
        }
    }

    /// The warm plan for a search that fills `spans` spans, if there is one yet.
    #[inline(always)]
    pub fn warm(&self, spans: usize, lines: Lines) -> Option<Warm<'_>> {
        let plan = self.plans.warm(Question::for_spans(spans, lines))?;
        Some(Warm { plan })
    }

    /// Searches a whole subject, measuring little more of it than the answer needs. [`Warm`] does it faster.
    #[inline(always)]
    pub fn search_unmeasured<'t>(
        &self,
        mut subject: impl Unmeasured<'t>,
        lines: Lines,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        keeping_errno(
            #[inline(always)]
            || match subject.prefix(self.first_window()) {
                text if self.is_direct(text, self.first_window()) => {
                    self.plans.search_cold(&self.pattern, Input::new(text, 0, lines), slots)
                }
                _ => self.search_long(subject, (lines, self.first_window()), slots),
            },
        )
    }

    /// Finds the match that starts first, with each byte of the subject mapped through `table`.
    #[inline(never)]
    pub fn search_translated(
        &self,
        input: &Input<'_>,
        table: Option<&[u8; 256]>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        // The simplified pattern that answers yes or no may start later than the whole one does.
        let span = &mut [0; 2];
        let slots = if slots.is_empty() && input.last_start < input.stop { span } else { slots };
        match table {
            Some(_) => self.search_converted(input.text, input.into(), table, slots),
            None => self.search(input, slots),
        }
    }

    /// For a subject that is longer than a window, or in a legacy encoding. It measures
    /// `window` bytes at first.
    #[inline(never)]
    fn search_long<'t>(
        &self,
        subject: impl Unmeasured<'t>,
        (lines, window): (Lines, usize),
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if self.is_legacy() {
            return self.search_converted(subject, Extent::whole(lines), None, slots);
        }
        Route::WINDOWS.trace();
        let first = (Extent::whole(lines), window);
        keeping_errno(|| search_in_windows(self, &mut Direct::new(subject), first, slots))
    }

    #[inline(never)]
    fn search_converted<'t>(
        &self,
        subject: impl Unmeasured<'t>,
        extent: Extent,
        table: Option<&[u8; 256]>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        Route::CONVERTED.trace();
        // Converting is dearer than measuring, and the window must have room for two characters.
        let first_window = self.first_window() / 2 + 2 * utf8::MAX_LEN;
        keeping_errno(|| {
            let view = &mut Converted::new(subject, self.tree().locale, table);
            search_in_windows(self, view, (extent, first_window), slots)
        })
    }

    /// Whether `text` is shorter than `window`, and needs no conversion. ASCII is the same in every
    /// legacy encoding. Only a short text is checked, since callers walk long ones match by match.
    #[inline(always)]
    fn is_direct(&self, text: &[u8], window: usize) -> bool {
        text.len() < window && (likely(!self.is_legacy()) || utf8::is_ascii(text))
    }

    #[inline(always)]
    fn is_legacy(&self) -> bool {
        self.direct_below == 0
    }

    #[inline(always)]
    fn first_window(&self) -> usize {
        self.pattern.settings.first_window
    }

    #[inline(never)]
    fn search_cold_measured(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        self.plans.search_cold(&self.pattern, *input, slots)
    }
}

/// One of a matcher's warm plans.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Warm<'a> {
    plan: &'a Plan,
}

impl Warm<'_> {
    /// Whether a whole subject can match if it starts with `byte`.
    #[inline(always)]
    pub fn can_start_with(self, byte: u8) -> bool {
        self.plan.can_start_with(byte) || {
            Route::QUICK_REJECT.trace();
            false
        }
    }

    /// As [`Matcher::search_unmeasured`], with the matcher, slots and lines that the plan is for.
    #[inline(always)]
    pub fn search_unmeasured<'t>(
        self,
        matcher: &Matcher,
        mut subject: impl Unmeasured<'t>,
        lines: Lines,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let plan = self.plan;
        // Looking for one byte takes libc no longer than measuring.
        if plan.rare_byte.is_some_and(|byte| !subject.contains(byte)) {
            Route::QUICK_REJECT.trace();
            return Ok(false);
        }
        // The first length is a constant, so that measuring need not wait for the plan to be read.
        let text = subject.prefix(FIRST_WINDOW);
        if likely(text.len() < matcher.direct_below) {
            plan.search(&matcher.pattern, Input::new(text, 0, lines), slots)
        } else {
            self.search_first_window(matcher, subject, lines, slots)
        }
    }

    #[inline(never)]
    fn search_first_window<'t>(
        self,
        matcher: &Matcher,
        mut subject: impl Unmeasured<'t>,
        lines: Lines,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let plan = self.plan;
        let text = subject.prefix(plan.window);
        let is_whole = matcher.is_direct(text, plan.window);
        // A long subject is searched as if it ended with its first window. That is right if the match
        // ends at a barrier, as it usually does for a caller that walks from match to match.
        if is_whole || plan.first_window.is_trusted() && !slots.is_empty() {
            let found = plan.search(&matcher.pattern, Input::new(text, 0, lines), slots)?;
            if is_whole {
                return Ok(found);
            } else if !found {
                return matcher.search_long(subject, (lines, WINDOW_GROWTH * plan.window), slots);
            }
            let is_settled = plan.ends_at_barrier(text, slots);
            plan.first_window.record(is_settled);
            if is_settled {
                return Ok(true);
            }
        }
        matcher.search_long(subject, (lines, plan.window), slots)
    }
}

impl WindowSearcher for Matcher {
    #[inline(always)]
    fn search(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        self.search_direct(input, slots)
    }

    #[inline(always)]
    fn last_barrier(&self, text: &[u8], input: &Input<'_>, slots: &[usize]) -> Option<usize> {
        let start = text.len().min(input.start + 1);
        let barriers = &self.plans.barriers(&self.pattern, Question::of(slots, input.lines));
        if barriers.is_empty() {
            return None;
        }
        with_lanes!(self.pattern.settings.isa, |lanes| lanes.find_back(barriers, text, start))
    }

    #[inline(never)]
    fn settled_within(&self, input: &Input<'_>) -> Fallible<Option<usize>> {
        let (pattern, program) = (&self.pattern, &self.pattern.program);
        let strategy = &Strategy::choose(
            pattern,
            Question { wanted: Wanted::Span, newline_anchor: input.lines.newline_anchor() },
            None,
        );
        // Large bounds and long literals make the DFA's states so large that measuring on is cheaper.
        let is_dear =
            program.min_len.max(program.counted_size as usize).saturating_pow(2) > input.stop;
        if is_dear
            || !pattern.is_regular()
            || strategy.is_anchored_at_end && !strategy.is_anchored_at_start
        {
            return Ok(None);
        }
        let Some(input) = &narrow(pattern, strategy, *input) else { return Ok(None) };
        let run = pattern.run_dfa(input, Goal::BestMatch)?;
        Ok((run.settled + WINDOW_MARGIN < input.stop).then_some(run.settled))
    }

    fn max_len(&self) -> usize {
        self.pattern.program.max_len
    }

    fn is_anchored(&self, lines: Lines) -> bool {
        self.pattern.is_anchored(lines)
    }
}
