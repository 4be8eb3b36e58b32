//! How the planner runs the backtracker, and how long it lets it try.

use super::Matcher;
use crate::base::error::Fallible;
use crate::engine::backtrack::{Backtracker, Fuel, FusedSearch, Outcome, Thrift};
use crate::engine::input::{Input, Span};
use crate::engine::prefilter::Screen;

/// Steps at first, and steps for each byte reached.
#[derive(Clone, Copy)]
pub(super) struct Allowance(pub u64, pub u32);

/// Building the automaton costs microseconds, so a cold pattern is given time.
pub(super) const WHILE_COLD: Allowance = Allowance(4000, 24);
/// Otherwise the backtracker should not spend much more than the engines that would replace it.
pub(super) const FOR_SPAN: Allowance = Allowance(160, 4);
pub(super) const FOR_GROUPS: Allowance = Allowance(400, 16);

/// For a fused program that is the best engine for the pattern, and for one that only might be.
pub(super) const GENEROUS: Thrift = Thrift { free: 2000, per_byte: 48 };
pub(super) const FRUGAL: Thrift = Thrift { free: 200, per_byte: 8 };

impl Matcher {
    #[inline(always)]
    pub(super) fn fuel(&self, Allowance(steps, per_byte): Allowance, start: usize) -> Fuel {
        let patience = self.tuning.patience;
        let steps = (steps + 4 * self.program.len() as u64) * u64::from(patience);
        // The automaton writes bounds out, and its cost for each byte can grow with them.
        Fuel::new(steps, (per_byte + self.program.counted_size() / 8) * patience, start)
    }

    #[inline(always)]
    pub(super) fn backtracker<'a>(
        &'a self,
        screen: Option<Screen<'a>>,
        input: &'a Input<'a>,
        fuel: Fuel,
    ) -> Backtracker<'a> {
        let Self { tree, program, tuning, .. } = self;
        Backtracker { isa: tuning.isa, tree, program, input, screen, min_end: 0, fuel }
    }

    #[inline(always)]
    pub(super) fn fused_search<'a>(&'a self, input: &'a Input<'a>) -> FusedSearch<'a> {
        let (tree, program, starts) = (&self.tree, &self.program, (input.start, input.last_start));
        FusedSearch { tree, program, input, starts, min_end: 0, thrift: &GENEROUS }
    }

    /// Fills the slots for the match that is known to cover `span`.
    #[inline]
    pub(super) fn report(
        &self,
        input: &Input<'_>,
        span: Span,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if slots.len() <= 2 {
            span.write(slots, 0);
            return Ok(true);
        }
        let input = &Input { start: span.start, last_start: span.start, stop: span.end, ..*input };
        if let Some(fused) = self.plan.get().and_then(|plan| plan.fused.as_ref())
            && fused.search(
                &FusedSearch { min_end: span.end, ..self.fused_search(input) },
                None,
                slots,
            ) == Outcome::Match
        {
            return Ok(true);
        }
        let backtracker = self.backtracker(None, input, self.fuel(FOR_GROUPS, span.start));
        let outcome = Backtracker { min_end: span.end, ..backtracker }.search(slots);
        if outcome == Outcome::Match { Ok(true) } else { self.general_groups(input, span, slots) }
    }

    #[inline(never)]
    pub(super) fn general_groups(
        &self,
        input: &Input<'_>,
        span: Span,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        self.with_automata(input, |automata| automata.groups(span, slots)).map(|()| true)
    }
}
