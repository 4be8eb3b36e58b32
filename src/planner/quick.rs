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

/// A warm pattern, ready for one kind of call.
#[derive(Clone, Copy)]
pub(crate) struct Quick<'m> {
    pub matcher: &'m Matcher,
    pub(super) plan: &'m Plan,
    opening: &'m Opening,
}

/// What a first look at a subject found: nothing, unless the text was scanned.
#[derive(Clone, Copy)]
pub(crate) struct Glance(Candidates);

impl Matcher {
    /// `None` while the pattern is cold. `spans` is the number that the caller wants.
    #[inline(always)]
    pub fn quick(&self, newline_anchor: bool, spans: usize) -> Option<Quick<'_>> {
        let plan = self.plan.get()?;
        Some(Quick { matcher: self, plan, opening: plan.opening(newline_anchor, spans) })
    }

    /// Searches text that the engines can read as it is.
    #[inline(always)]
    pub(super) fn search_as_is(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        let Input { text, start, last_start, stop, lines } = *input;
        let is_whole =
            last_start == stop && !text.get(stop).is_some_and(|&byte| utf8::is_trail(byte));
        if !is_whole || self.tree.locale.is_legacy() {
            return self.search_in_earnest(None, input, true, slots);
        }
        let (spans, text) = (slots.len() / 2, &text[..stop]);
        let matcher = self.for_spans(spans);
        if let Some(sweeper) = matcher.sweeper(spans)
            && let Some(found) = sweeper.find(text, start).report(slots)
        {
            return Ok(found);
        }
        match matcher.quick(lines.newline_anchor, spans) {
            Some(quick) => quick.glance(text, start).map_or(
                Ok(false),
                #[inline(always)]
                |glance| quick.search(glance, input, slots),
            ),
            None => self.search_in_earnest(None, input, true, slots),
        }
    }
}

impl<'m> Quick<'m> {
    /// Whether the first byte of a subject, or its terminator, shows that nothing in it matches.
    #[cfg(all(feature = "capi", glibc))]
    #[inline(always)]
    pub fn is_ruled_out_by(self, first: u8) -> bool {
        self.opening.checks_first && !self.plan.can_start_with(first)
    }

    /// `None` if it is plain that nothing in `text` matches from `start` on.
    #[inline(always)]
    pub fn glance(self, text: &[u8], start: usize) -> Option<Glance> {
        let Self { plan, opening, .. } = self;
        if text.len() < opening.min_len
            || opening.checks_last && text.last().is_some_and(|&byte| !plan.can_end_with(byte))
        {
            return None;
        }
        match &plan.prefilter {
            Some(prefilter) if text.len() < opening.screens_below => {
                let candidates = prefilter.first_candidates(text, start);
                (!candidates.is_empty()).then_some(Glance(candidates))
            }
            _ => Some(Glance(Candidates::NONE)),
        }
    }

    /// Goes on from a glance at `input`, whose last start is its stop.
    #[inline(always)]
    pub fn search(self, glance: Glance, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        let Self { matcher, plan, opening } = self;
        let (Some(fused), true) = (&plan.fused, opening.is_inline) else {
            return matcher.search_by_route(plan, opening, glance, input, slots);
        };
        let search =
            |starts| FusedSearch { starts, thrift: &opening.thrift, ..matcher.fused_search(input) };
        let outcome = if opening.route != Route::AtStart {
            fused.search_inline(
                search(opening.starts(input)),
                glance.screen(plan, input).as_mut(),
                slots,
            )
        } else if input.start == 0 {
            fused.search_inline(search((0, 0)), None, slots)
        } else {
            Outcome::NoMatch
        };
        matcher.go_on_from(outcome, input, slots)
    }
}

impl Matcher {
    #[inline(never)]
    fn search_by_route(
        &self,
        plan: &Plan,
        opening: &Opening,
        glance: Glance,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let is_on_boundary = !input.text.get(input.start).is_some_and(|&byte| utf8::is_trail(byte));
        let mut screen = glance.screen(plan, input);
        let fused = match (opening.route, &plan.fused) {
            (Route::Dfa, _) if is_on_boundary => {
                return self.search_by_dfa(
                    screen.filter(|_| plan.prefilters_dfa).as_mut(),
                    input,
                    slots,
                );
            }
            (Route::DfaFromEnd, _) if input.stop < input.text.len() => return Ok(false),
            (Route::DfaFromEnd, _) if is_on_boundary => return self.search_from_end(input, slots),
            (Route::Everywhere | Route::NearEnd, Some(fused)) => fused,
            (Route::AtStart, Some(fused)) => {
                screen = None;
                fused
            }
            _ if self.tree.locale.is_legacy() => {
                return self.search_converted(input.text, Extent::from(input), None, slots);
            }
            _ => return self.search_in_earnest(screen.as_mut(), input, true, slots),
        };
        let (starts, thrift) = (opening.starts(input), &opening.thrift);
        let search = &FusedSearch { starts, thrift, ..self.fused_search(input) };
        self.go_on_from(fused.search(search, screen.as_mut(), slots), input, slots)
    }

    #[inline(always)]
    fn go_on_from(
        &self,
        outcome: Outcome,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        match outcome {
            Outcome::GaveUp { start } => {
                self.search_in_earnest(None, &Input { start, ..*input }, false, slots)
            }
            outcome => Ok(outcome == Outcome::Match),
        }
    }
}

impl Glance {
    #[inline(always)]
    fn screen<'a>(self, plan: &'a Plan, input: &Input<'a>) -> Option<Screen<'a>> {
        let prefilter = plan.prefilter.as_ref().filter(|_| !self.0.is_empty())?;
        Some(Screen::resume(prefilter, &input.text[..input.stop], self.0))
    }
}
