//! The short way through a search, for a warm pattern and a search that runs to the end of the text.
//!
//! On a line of text, deciding what to do can cost more than doing it. So the plan holds the
//! decisions, and most calls end after a *glance*: a test of the line's ends, or one vector scan.

use super::Matcher;
use super::convert::Extent;
use super::opening::{Opening, Route};
use super::plan::Plan;
use crate::base::error::Fallible;
use crate::base::utf8;
use crate::engine::backtrack::{FusedSearch, Outcome};
use crate::engine::input::Input;
use crate::engine::prefilter::Screen;
use crate::vector::Candidates;

/// What a first look at a subject found.
#[derive(Clone, Copy)]
pub(crate) struct Glance<'m> {
    /// `None` while the pattern is cold.
    plan: Option<(&'m Plan, &'m Opening)>,
    /// Empty unless the text was scanned.
    candidates: Candidates,
}

impl Matcher {
    /// `None` if it is plain that nothing in `text` matches from `start` on. `spans` is the number
    /// that the caller wants.
    #[inline(always)]
    pub fn glance(
        &self,
        text: &[u8],
        start: usize,
        newline_anchor: bool,
        spans: usize,
    ) -> Option<Glance<'_>> {
        let mut glance = Glance { plan: None, candidates: Candidates::NONE };
        let Some(plan) = self.plan.get() else { return Some(glance) };
        let opening = plan.opening(newline_anchor, spans);
        if opening.checks_first
            && (text.len() < self.program.min_len || !self.program.can_start(text))
            || opening.checks_last
                && text.last().is_some_and(|&byte| !plan.last_bytes.contains(byte))
        {
            return None;
        }
        if let Some(prefilter) =
            plan.prefilter.as_ref().filter(|_| text.len() < opening.screens_below)
        {
            glance.candidates = prefilter.first_candidates(text, start);
            if glance.candidates.is_empty() {
                return None;
            }
        }
        Some(Glance { plan: Some((plan, opening)), ..glance })
    }

    /// Goes on from a glance at `input`, whose last start is its stop.
    #[inline(always)]
    pub fn search_after(
        &self,
        glance: Glance<'_>,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        match self.search_quickly(glance, input, slots) {
            Some(result) => result,
            None if self.tree.locale.is_legacy() => {
                self.search_converted(input.text, Extent::from(input), None, slots)
            }
            None => self.search_in_earnest(glance.screen(input).as_mut(), input, true, slots),
        }
    }

    /// Searches text that the engines can read as it is.
    #[inline(always)]
    pub(super) fn search_as_is(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        let Input { text, start, last_start, stop, lines } = *input;
        if last_start != stop || text.get(stop).is_some_and(|&byte| utf8::is_trail(byte)) {
            return self.search_in_earnest(None, input, true, slots);
        }
        let Some(glance) = self.glance(&text[..stop], start, lines.newline_anchor, slots.len() / 2)
        else {
            return Ok(false);
        };
        match self.search_quickly(glance, input, slots) {
            Some(result) => result,
            None => self.search_in_earnest(glance.screen(input).as_mut(), input, true, slots),
        }
    }

    /// `None` if there is no short way.
    #[inline(always)]
    fn search_quickly(
        &self,
        glance: Glance<'_>,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Option<Fallible<bool>> {
        let ((plan, opening), mut screen) = (glance.plan?, None);
        let starts = match opening.route {
            Route::Everywhere => {
                screen = glance.screen(input);
                (input.start, input.stop)
            }
            Route::AtStart => (input.start, 0),
            Route::NearEnd => {
                let first = input.start.max(input.stop.saturating_sub(self.max_len as usize));
                (first, input.stop.saturating_sub(self.program.min_len))
            }
            Route::Dfa | Route::DfaFromEnd
                if input.text.get(input.start).is_some_and(|&byte| utf8::is_trail(byte)) =>
            {
                return None;
            }
            Route::Dfa => {
                screen = glance.screen(input).filter(|_| plan.prefilters_dfa);
                return Some(self.search_by_dfa(screen.as_mut(), input, slots));
            }
            Route::DfaFromEnd if input.stop < input.text.len() => return Some(Ok(false)),
            Route::DfaFromEnd => return Some(self.search_from_end(input, slots)),
            Route::InEarnest => return None,
        };
        let search =
            FusedSearch { starts, thrift: &opening.thrift, ..self.fused_search(input, slots) };
        Some(match plan.fused.as_ref()?.search(&search, screen.as_mut(), slots) {
            Outcome::GaveUp { start } => {
                self.search_in_earnest(None, &Input { start, ..*input }, false, slots)
            }
            outcome => Ok(outcome == Outcome::Match),
        })
    }
}

impl<'m> Glance<'m> {
    #[inline(always)]
    fn screen(self, input: &Input<'m>) -> Option<Screen<'m>> {
        let prefilter = self.plan?.0.prefilter.as_ref().filter(|_| !self.candidates.is_empty())?;
        Some(Screen::resume(prefilter, &input.text[..input.stop], self.candidates))
    }
}
