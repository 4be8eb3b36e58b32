//! When a pattern is swept, and how a sweep goes through a subject whose end is not known yet.

use super::Matcher;
use super::plan::Plan;
use super::window::{MAX_STRIDE, Unmeasured};
use crate::base::error::Fallible;
use crate::base::memory;
use crate::engine::backtrack::{Fused, Sweep, Swept};
use crate::engine::prefilter::{Frequencies, Prefilter};

/// The first window for a pattern that is expected to match several times in so few bytes.
const SMALL_WINDOW: usize = 96;

pub(super) struct SweepPlan {
    sweep: Sweep,
    first_window: usize,
}

impl SweepPlan {
    /// `None` if the pattern cannot be swept, or that would not pay.
    pub fn new(
        matcher: &Matcher,
        fused: Option<&Fused>,
        prefilter: Option<&Prefilter>,
        frequencies: &Frequencies<'_>,
    ) -> Fallible<Option<Box<Self>>> {
        let Matcher { tree, tuning, .. } = matcher;
        let (Some(fused), Some(prefilter)) = (fused, prefilter) else { return Ok(None) };

        let Some(sweep) = Sweep::new(tree, fused, prefilter)
            .filter(|it| it.pays(frequencies) && !tree.locale.is_legacy())
        else {
            return Ok(None);
        };
        let is_dense = prefilter.rate() * SMALL_WINDOW as f32 > 4.0;
        let first_window =
            tuning.first_window.min(if is_dense { SMALL_WINDOW } else { usize::MAX });
        memory::boxed(Self { sweep, first_window }).map(Some)
    }
}

/// A warm pattern that can be swept.
#[derive(Clone, Copy)]
pub(crate) struct Sweeper<'m> {
    plan: &'m SweepPlan,
    prefilter: &'m Prefilter,
}

impl Matcher {
    /// For a caller that wants `spans` spans. A sweep knows no groups.
    #[inline(always)]
    pub fn sweeper(&self, spans: usize) -> Option<Sweeper<'_>> {
        let Plan { sweep: Some(plan), prefilter: Some(prefilter), .. } = self.plan.get()? else {
            return None;
        };
        (spans <= 1 || self.tree.group_count == 0).then_some(Sweeper { plan, prefilter })
    }
}

impl Sweeper<'_> {
    /// The first match in `text` from `from` on.
    #[inline(always)]
    pub fn find(self, text: &[u8], from: usize) -> Swept {
        self.plan.sweep.find(self.prefilter, text, from)
    }

    /// The first match in a subject, of which it measures little more than it needs.
    #[inline(always)]
    pub fn find_unmeasured<'t>(self, mut subject: impl Unmeasured<'t>) -> Swept {
        let (mut from, mut len) = (0, self.plan.first_window);
        loop {
            let text = subject.prefix(len);
            from = match self.find(text, from) {
                Swept::Nothing if text.len() == len => len.saturating_sub(self.plan.sweep.reach),
                Swept::Found(span) if span.end == len => span.start,
                swept => return swept,
            };
            len += (3 * len).min(MAX_STRIDE).max(len - from);
        }
    }
}
