//! A compiled pattern, and the entry points for searching with it.
//!
//! A pattern starts *cold*, since many are used only once. Each search adds to its *heat*, by the
//! starts that it may have to try. Once that would repay the work, each question that the pattern is
//! asked gets a warm plan.

use super::counter::Counter;
use super::pattern::{Pattern, Settings};
use super::plan::Plan;
use super::question::{Question, Wanted};
use super::sample::Sample;
use super::search::narrow;
use super::strategy::Strategy;
use super::trace::Route;
use crate::base::byte_set::ByteSet;
use crate::base::errno::keeping_errno;
use crate::base::error::Fallible;
use crate::base::hint::{cold_path, likely, unlikely};
use crate::base::limits::Budgets;
use crate::base::once::OnceBox;
use crate::base::utf8;
use crate::engine::dfa::Goal;
use crate::engine::input::{Input, Lines};
use crate::subject::{
    Converted, Direct, Extent, Unmeasured, WINDOW_MARGIN, WindowSearcher, barriers,
    search_in_windows,
};
use crate::tree::Tree;
use crate::tuning::*;
use crate::vector::{Spans, with_lanes};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// It is `Send` and `Sync`, and may be moved. No search changes `errno`.
///
/// Every search reports through `slots`, which holds a start and an end for the whole match and
/// then for each group, as many as the caller wants: none for yes or no, and no more than the
/// pattern has. They mean something only after `Ok(true)`.
pub(crate) struct Matcher {
    /// For each [`Question`].
    warm_plans: [OnceBox<Plan>; Question::COUNT],
    /// A C string that is shorter than this is searched as it is. It is 0 in a legacy encoding,
    /// where only text in ASCII needs no conversion.
    direct_below: usize,
    pattern: Pattern,
    /// The first search keeps nothing, since it is often the last.
    has_searched: AtomicBool,
    cold: OnceBox<Cold>,
}

/// What a pattern keeps from its second search until it is warm.
struct Cold {
    plans: [OnceBox<Plan>; Question::COUNT],
    sample: OnceBox<Sample>,
    heat: Counter,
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
            warm_plans: [const { OnceBox::new() }; _],
            direct_below: if tree.locale.is_legacy() { 0 } else { settings.first_window },
            pattern: Pattern::new(tree, budgets, settings)?,
            has_searched: AtomicBool::new(false),
            cold: OnceBox::new(),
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
        // Only a short text is checked for ASCII, since callers walk long ones match by match.
        if unlikely(self.is_legacy())
            && (input.text.len() > self.first_window() || !input.text.is_ascii())
        {
            return self.search_converted(input.text, Extent::from(&{ *input }), None, slots);
        }
        self.search_direct::<true>(input, slots)
    }

    /// For text that the engines can read as it is. `INLINE` is as for [`Plan::search`].
    #[inline(always)]
    fn search_direct<const INLINE: bool>(
        &self,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        match self.warm_plan(Question::of(slots, input.lines)) {
            Some(plan) => plan.search::<INLINE>(&self.pattern, *input, slots),
            None => {
                cold_path();
                self.search_cold_measured(&{ *input }, slots)
            }
        }
    }

    /// Searches a whole subject, measuring little more of it than the answer needs.
    #[inline(always)]
    pub fn search_unmeasured<'t>(
        &self,
        mut subject: impl Unmeasured<'t>,
        lines: Lines,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let Some(plan) = self.warm_plan(Question::of(slots, lines)) else {
            cold_path();
            return self.search_cold_unmeasured(subject, lines, slots);
        };
        // Looking for one byte takes libc no longer than measuring.
        if !plan.can_start_with(subject.first_byte())
            || plan.rare_byte.is_some_and(|byte| !subject.contains(byte))
        {
            Route::QUICK_REJECT.trace();
            return Ok(false);
        }
        // The first length is a constant, so that measuring need not wait for the plan to be read.
        let mut text = subject.prefix(FIRST_WINDOW);
        let mut is_whole = text.len() < self.direct_below;
        if unlikely(!is_whole) {
            text = subject.prefix(plan.window.max(FIRST_WINDOW));
            is_whole = text.len() < plan.window && (!self.is_legacy() || text.is_ascii());
        }
        // A long subject is searched as if it ended with its first window. That is right if a barrier
        // follows the match, as one usually does for a caller that walks from match to match.
        if is_whole || plan.has_near_barriers && !slots.is_empty() {
            let found = plan.search::<true>(&self.pattern, Input::new(text, 0, lines), slots)?;
            if likely(is_whole)
                || found && text.get(slots[1]).is_some_and(|&byte| plan.is_barrier(byte))
            {
                return Ok(found);
            }
            return self.search_long(subject, (lines, WINDOW_GROWTH * plan.window), slots);
        }
        self.search_long(subject, (lines, plan.window), slots)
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

    #[inline(never)]
    fn search_cold_unmeasured<'t>(
        &self,
        mut subject: impl Unmeasured<'t>,
        lines: Lines,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        keeping_errno(
            #[inline(always)]
            || match subject.prefix(FIRST_WINDOW) {
                text if likely(text.len() < self.direct_below)
                    || text.len() < self.first_window() && text.is_ascii() =>
                {
                    self.search_cold(Input::new(text, 0, lines), slots)
                }
                _ => self.search_long(subject, (lines, self.first_window()), slots),
            },
        )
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

    #[inline(always)]
    fn is_legacy(&self) -> bool {
        self.direct_below == 0
    }

    #[inline(always)]
    fn first_window(&self) -> usize {
        self.pattern.settings.first_window
    }

    #[inline(always)]
    fn warm_plan(&self, question: Question) -> Option<&Plan> {
        self.warm_plans[question.index()].get()
    }

    /// A search for a question that has no warm plan yet.
    #[inline(always)]
    fn search_cold(&self, input: Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        let (pattern, question) = (&self.pattern, Question::of(slots, input.lines));
        let is_anchored = self.is_anchored(input.lines);
        let starts = if is_anchored { 0 } else { input.last_start - input.start };
        let first_plan;
        let plan = if self.has_searched.load(Relaxed) || starts >= pattern.settings.warm_after {
            self.warm_up(&input.text[input.start..], question, starts)?
        } else {
            self.has_searched.store(true, Relaxed);
            first_plan = Plan::cold(pattern, question);
            // Without a prefilter, a pattern that opens with a set makes an attempt in every word.
            if starts >= SIMPLE_PREFILTER_AFTER
                || starts >= SIMPLE_PREFILTER_AFTER_IF_SET && pattern.program.opens_with_set()
            {
                keeping_errno(|| first_plan.add_simple_prefilter(pattern))?;
            }
            &first_plan
        };
        // A cold plan has no table of first bytes.
        if is_anchored && !pattern.program.can_start(&input.text[..input.stop]) {
            Route::QUICK_REJECT.trace();
            return Ok(false);
        }
        plan.search::<false>(pattern, input, slots)
    }

    #[inline(never)]
    fn search_cold_measured(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        self.search_cold(*input, slots)
    }

    /// Adds a search of so many `starts` in `text` to the heat, and returns the plan that goes with
    /// the result.
    #[inline(always)]
    fn warm_up(&self, text: &[u8], question: Question, starts: usize) -> Fallible<&Plan> {
        let build = |gain| keeping_errno(|| self.build_plans(text, question, gain));
        let Some((cold, plan)) =
            self.cold.get().and_then(|cold| Some((cold, cold.plans[question.index()].get()?)))
        else {
            return build(starts + HEAT_PER_CALL);
        };
        // The better the cold plan does, the less a warm one has to gain.
        let is_filtered = plan.prefilter.get().is_some();
        let gain =
            HEAT_PER_CALL + if is_filtered { starts / PREFILTERED_BYTES_PER_HEAT } else { starts };
        let (heat, sample_from) =
            (cold.heat.get(), self.pattern.settings.warm_after.saturating_sub(2 * SAMPLE_LEN));
        if heat < SIMPLE_PREFILTER_AFTER || gain > sample_from.saturating_sub(heat) {
            return build(gain);
        }
        cold.heat.set(heat + gain);
        Ok(plan)
    }

    /// Adds `gain` to the heat, and builds what is then due.
    #[inline(never)]
    fn build_plans(&self, text: &[u8], question: Question, gain: usize) -> Fallible<&Plan> {
        let pattern = &self.pattern;
        let cold = self.cold.get_or_try_init(|| {
            Ok(Cold {
                plans: [const { OnceBox::new() }; _],
                sample: OnceBox::new(),
                heat: Counter::default(),
            })
        })?;
        let heat = cold.heat.get().saturating_add(gain);
        let is_prefilter_due = (cold.heat.get()..heat).contains(&SIMPLE_PREFILTER_AFTER);
        cold.heat.set(heat);
        let missing = pattern.settings.warm_after.saturating_sub(heat);
        if missing == 0 {
            return self.warm_plans[question.index()].get_or_try_init(|| {
                let earlier = cold.sample.get().map(Sample::text);
                let sample = earlier.as_deref().filter(|it| it.len() > text.len()).unwrap_or(text);
                Plan::warm(pattern, question, sample)
            });
        } else if missing < 2 * SAMPLE_LEN {
            cold.sample.get_or_try_init(|| Ok(Sample::new()))?.add(text);
        }
        let plan = cold.plans[question.index()]
            .get_or_try_init(|| Plan::cold(pattern, question).with_last_bytes(pattern))?;
        if is_prefilter_due {
            plan.add_simple_prefilter(pattern)?;
        }
        Ok(plan)
    }
}

impl WindowSearcher for Matcher {
    #[inline(always)]
    fn search(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        self.search_direct::<false>(input, slots)
    }

    #[inline(always)]
    fn last_barrier(&self, input: &Input<'_>, slots: &[usize]) -> Option<usize> {
        let (known, text, start) = (
            self.warm_plan(Question::of(slots, input.lines)).and_then(|plan| plan.barriers),
            input.text,
            input.start,
        );
        let barriers = &known.unwrap_or_else(|| barriers(self.tree()));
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
        self.pattern.program.start_anchor.is_at_edge(lines.newline_anchor())
    }
}
