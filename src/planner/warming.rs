//! The plans that a pattern keeps, and when each is made.
//!
//! A pattern starts *cold*, since many are used only once. Each search adds to its *heat*, by the
//! starts that it may have to try. Once that would repay the work, each question that the pattern is
//! asked gets a warm plan.

use super::counter::Counter;
use super::pattern::Pattern;
use super::plan::Plan;
use super::question::Question;
use super::sample::Sample;
use super::trace::Route;
use crate::base::byte_set::ByteSet;
use crate::base::errno::keeping_errno;
use crate::base::error::Fallible;
use crate::base::once::OnceBox;
use crate::engine::input::Input;
use crate::subject::barriers;
use crate::tuning::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(super) struct Plans {
    /// For each [`Question`].
    warm: [OnceBox<Plan>; Question::COUNT],
    /// The first search keeps nothing, since it is often the last.
    has_searched: AtomicBool,
    cold: OnceBox<Cold>,
}

/// What a pattern keeps from its second search until it is warm.
struct Cold {
    plans: [OnceBox<Plan>; Question::COUNT],
    sample: OnceBox<Sample>,
    heat: Counter,
    barriers: ByteSet,
}

impl Plans {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            warm: [const { OnceBox::new() }; _],
            has_searched: AtomicBool::new(false),
            cold: OnceBox::new(),
        }
    }

    #[inline(always)]
    pub fn warm(&self, question: Question) -> Option<&Plan> {
        self.warm[question.index()].get()
    }

    /// The bytes that no match has inside it.
    #[inline(always)]
    pub fn barriers(&self, pattern: &Pattern, question: Question) -> ByteSet {
        match (self.warm(question), self.cold.get()) {
            (Some(Plan { barriers, .. }), _) | (None, Some(Cold { barriers, .. })) => *barriers,
            (None, None) => barriers(&pattern.tree),
        }
    }

    /// A search for a question that has no warm plan yet.
    #[inline(always)]
    pub fn search_cold(
        &self,
        pattern: &Pattern,
        input: Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let question = Question::of(slots, input.lines);
        let is_anchored = pattern.is_anchored(input.lines);
        let starts = if is_anchored { 0 } else { input.last_start - input.start };
        let first_plan;
        let plan = if self.has_searched.load(Relaxed) || starts >= pattern.settings.warm_after {
            self.warm_up(pattern, &input.text[input.start..], question, starts)?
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
        plan.search(pattern, input, slots)
    }

    /// Adds a search of so many `starts` in `text` to the heat, and returns the plan that goes with
    /// the result.
    #[inline(always)]
    fn warm_up(
        &self,
        pattern: &Pattern,
        text: &[u8],
        question: Question,
        starts: usize,
    ) -> Fallible<&Plan> {
        let build = |gain| keeping_errno(|| self.build_plans(pattern, text, question, gain));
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
            (cold.heat.get(), pattern.settings.warm_after.saturating_sub(2 * SAMPLE_LEN));
        if heat < SIMPLE_PREFILTER_AFTER || gain > sample_from.saturating_sub(heat) {
            return build(gain);
        }
        cold.heat.set(heat + gain);
        Ok(plan)
    }

    /// Adds `gain` to the heat, and builds what is then due.
    #[inline(never)]
    fn build_plans(
        &self,
        pattern: &Pattern,
        text: &[u8],
        question: Question,
        gain: usize,
    ) -> Fallible<&Plan> {
        let cold = self.cold.get_or_try_init(|| {
            Ok(Cold {
                plans: [const { OnceBox::new() }; _],
                sample: OnceBox::new(),
                heat: Counter::default(),
                barriers: barriers(&pattern.tree),
            })
        })?;
        let heat = cold.heat.get().saturating_add(gain);
        let is_prefilter_due = (cold.heat.get()..heat).contains(&SIMPLE_PREFILTER_AFTER);
        cold.heat.set(heat);
        let missing = pattern.settings.warm_after.saturating_sub(heat);
        if missing == 0 {
            return self.warm[question.index()].get_or_try_init(|| {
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
