//! A search with every engine at hand.
//!
//! The prefilter rules out most text. The backtracker usually answers for the rest, groups and all.
//! Where it is a poor fit or gives up, the DFA finds the span; the groups in that span then come
//! from the backtracker if it is sure of them, and otherwise from the general method.

use super::Matcher;
use super::backtrack::{FOR_GROUPS, FOR_SPAN, WHILE_COLD};
use crate::base::error::Fallible;
use crate::base::utf8;
use crate::engine::backtrack::Outcome;
use crate::engine::input::{Input, Span};
use crate::engine::prefilter::Screen;
use crate::tree::{Kind, Literal, UNBOUNDED};

impl Matcher {
    /// Keeps only the starts that anchors and lengths allow, and moves every position to a boundary
    /// between characters.
    #[inline(always)]
    pub(super) fn narrow<'t>(&self, input: &Input<'t>) -> Option<Input<'t>> {
        let mut input = *input;
        if self.program.start_anchor.is_pinned(input.lines.newline_anchor) {
            input.last_start = 0;
        }
        if self.program.end_anchor.is_pinned(input.lines.newline_anchor) {
            if input.stop < input.text.len() {
                return None;
            } else if self.max_len != UNBOUNDED {
                input.start = input.start.max(input.stop.saturating_sub(self.max_len as usize));
            }
        }
        if self.tree.locale.is_multibyte() {
            input.start = utf8::ceil_boundary(input.text, input.start);
            if input.last_start < input.text.len() {
                input.stop = utf8::floor_boundary(input.text, input.stop);
                input.last_start = utf8::floor_boundary(input.text, input.last_start);
            }
        }
        (input.start <= input.last_start && input.start + self.program.min_len <= input.stop)
            .then_some(input)
    }

    /// `screen` is given if the caller has begun one. `is_untried` is false if the fused program has
    /// given up.
    #[inline(never)]
    pub(super) fn search_in_earnest<'a>(
        &'a self,
        screen: Option<&mut Screen<'a>>,
        input: &Input<'a>,
        is_untried: bool,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let narrowed = self.narrow(input);
        // A pattern that turns every subject away at once is in use too.
        let plan = self.plan_if_warm(
            &narrowed.unwrap_or(Input { last_start: input.start, ..*input }),
            slots,
        )?;
        let Some(mut input) = narrowed else { return Ok(false) };
        let mut screen = screen.map(|screen| *screen);
        if screen.is_none()
            && (is_untried || input.start < input.last_start)
            && let Some(prefilter) = plan.and_then(|plan| plan.prefilter_for(&input, slots))
        {
            screen = Screen::new(prefilter, &input);
            if screen.is_none() {
                return Ok(false);
            }
        }
        if let Some(plan) = plan
            && let Some(fused) = &plan.fused
            && is_untried
            && plan.backtracks(&input, slots)
            && !(self.is_regular() && self.is_found_from_end(&input))
        {
            // It uses up the candidate at which it gives up.
            let mut copy = screen;
            match fused.search(&self.fused_search(&input), copy.as_mut(), slots) {
                Outcome::GaveUp { start } => input.start = start,
                outcome => return Ok(outcome == Outcome::Match),
            }
        }
        let input = &input;
        if !self.is_regular() {
            return self.search_with_references(screen, input, slots);
        }
        let allowance = match plan {
            None => WHILE_COLD,
            Some(_) if self.is_found_from_end(input) => return self.search_from_end(input, slots),
            Some(plan) if !plan.backtracks(input, slots) => {
                return self.search_by_dfa(
                    screen.as_mut().filter(|_| plan.prefilters_dfa),
                    input,
                    slots,
                );
            }
            Some(_) if slots.len() > 2 => FOR_GROUPS,
            // The backtracker would only repeat what the fused program did.
            Some(plan) if plan.fused.is_some() && self.program.counted_size() == 0 => {
                return self.take_over(input, slots);
            }
            Some(_) => FOR_SPAN,
        };
        match self.backtracker(screen, input, self.fuel(allowance, input.start)).search(slots) {
            Outcome::NoMatch => Ok(false),
            Outcome::Match => Ok(true),
            Outcome::Ambiguous(span) => self.general_groups(input, span, slots),
            Outcome::GaveUp { start } => self.take_over(&Input { start, ..*input }, slots),
        }
    }

    /// Carries on where the backtracker gave up.
    #[cold]
    fn take_over(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        // The DFA's states can be as large as a literal is long, but a string search needs none.
        if let Kind::Literal(literal @ Literal { len: 2.., fold: false, .. }) =
            self.tree[self.tree.root()].kind
        {
            let text =
                &input.text[input.start..input.stop.min(input.last_start + self.program.min_len)];
            let found = memchr::memmem::find(text, self.tree.bytes(literal));
            let span = |start: usize| Span { start, end: start + self.program.min_len };
            return Ok(found.map(|offset| span(input.start + offset).write(slots, 0)).is_some());
        }
        if self.is_found_from_end(input) {
            return self.search_from_end(input, slots);
        }
        let screen = self.screen_for_dfa(input, slots)?;
        screen.map_or(Ok(false), |mut screen| self.search_by_dfa(screen.as_mut(), input, slots))
    }

    /// Whether every match ends at the end of the text, and may start almost anywhere.
    #[inline(always)]
    fn is_found_from_end(&self, input: &Input<'_>) -> bool {
        self.program.end_anchor.is_pinned(input.lines.newline_anchor)
            && input.last_start == input.stop
            && self.program.min_len != self.max_len as usize
    }
}
