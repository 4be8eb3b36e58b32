//! The short way through a search, for a warm pattern and an ordinary input.
//!
//! On a line of text, deciding what to do can cost more than doing it. So the plan holds the
//! decision, and a typical call is one vector scan, or that and one greedy attempt. Nothing here
//! allocates or calls libc, which is why only the other ways need to protect `errno`.

use super::Matcher;
use super::plan::Plan;
use crate::base::error::Fallible;
use crate::base::utf8;
use crate::engine::backtrack::{Outcome, search_greedily};
use crate::engine::input::Input;
use crate::engine::prefilter::Screen;
use crate::vector::with_lanes;

/// A pattern that can only match at the start scans no longer a subject than this for its factor.
const MAX_SCREENED_LEN: usize = 512;

/// How a search opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opening {
    /// With the prefilter.
    Screened,
    /// A match can only start at the start of the text.
    AtStart,
    /// It can only end at the end of the text, and is short.
    NearEnd,
    Unscreened,
    /// There is no short way.
    InEarnest,
}

impl Matcher {
    /// Searches text that the engines can read as it is.
    #[inline(always)]
    pub(super) fn search_as_is(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        let is_ordinary = input.last_start == input.stop
            && !input.text.get(input.stop).is_some_and(|&byte| utf8::is_trail(byte));
        let Some(plan) = self.plan.get().filter(|_| is_ordinary) else {
            return self.search_in_earnest(None, input, true, slots);
        };
        let (text, start) = (&input.text[..input.stop], input.start);
        match (plan.openings[usize::from(input.lines.newline_anchor)], &plan.prefilter) {
            (Opening::Screened, Some(prefilter)) => {
                match with_lanes!(self.tuning.isa, |lanes| Screen::in_text(
                    lanes, prefilter, text, start
                )) {
                    Some(mut screen) => self.search_quickly(plan, Some(&mut screen), input, slots),
                    None => Ok(false),
                }
            }
            (Opening::AtStart, prefilter) => {
                if start > 0
                    || text.len() < self.program.min_len
                    || !self.program.can_start(input.text)
                {
                    return Ok(false);
                }
                if let Some(prefilter) = prefilter
                    && plan.screens_one_start(slots)
                    && text.len() <= MAX_SCREENED_LEN
                    && with_lanes!(self.tuning.isa, |lanes| Screen::in_text(
                        lanes, prefilter, text, start
                    ))
                    .is_none()
                {
                    return Ok(false);
                }
                self.search_quickly(plan, None, &Input { last_start: 0, ..*input }, slots)
            }
            (Opening::NearEnd, _) => {
                let Some(last_start) = text.len().checked_sub(self.program.min_len) else {
                    return Ok(false);
                };
                let start = start.max(text.len().saturating_sub(self.max_len as usize));
                if start > last_start {
                    return Ok(false);
                }
                self.search_quickly(plan, None, &Input { start, last_start, ..*input }, slots)
            }
            (Opening::Unscreened, _) => self.search_quickly(plan, None, input, slots),
            _ => self.search_in_earnest(None, input, true, slots),
        }
    }

    #[inline(always)]
    fn search_quickly<'a>(
        &'a self,
        plan: &Plan,
        mut screen: Option<&mut Screen<'a>>,
        input: &Input<'a>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if !plan.starts_greedily(input, slots) {
            return self.search_in_earnest(screen.as_deref(), input, false, slots);
        }
        match search_greedily(
            self.tuning.isa,
            &self.tree,
            &self.program,
            input,
            screen.as_deref_mut(),
            slots,
        ) {
            Outcome::GaveUp { start } => {
                self.search_in_earnest(screen.as_deref(), &Input { start, ..*input }, false, slots)
            }
            outcome => Ok(outcome == Outcome::Match),
        }
    }
}
