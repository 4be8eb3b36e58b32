//! How the planner runs the backtracker, and how long it lets it try.

use super::Matcher;
use super::screen::Screen;
use crate::base::error::Fallible;
use crate::engine::backtrack::{Backtracker, Fuel, Outcome};
use crate::engine::input::{Input, Span};
use crate::vector::with_lanes;

/// Steps at first, and steps for each byte reached.
#[derive(Clone, Copy)]
pub(super) struct Allowance(pub u64, pub u32);

/// Building the automaton costs microseconds, so a cold pattern is given time.
pub(super) const WHILE_COLD: Allowance = Allowance(4000, 24);
/// Otherwise the backtracker should not spend much more than the engines that would replace it.
pub(super) const FOR_SPAN: Allowance = Allowance(160, 4);
pub(super) const FOR_GROUPS: Allowance = Allowance(400, 16);

impl Matcher {
    #[inline(always)]
    pub(super) fn fuel(&self, Allowance(steps, per_byte): Allowance, start: usize) -> Fuel {
        let patience = self.tuning.patience;
        let steps = (steps + 4 * self.program.len() as u64) * u64::from(patience);
        // The automaton writes bounds out, and its cost for each byte can grow with them.
        Fuel::new(steps, (per_byte + self.program.counted_size() / 8) * patience, start)
    }

    /// Runs the backtracker on the starts that the prefilter leaves.
    #[inline(always)]
    pub(super) fn backtrack(
        &self,
        mut screen: Option<Screen<'_>>,
        input: &Input<'_>,
        slots: &mut [usize],
        fuel: &mut Fuel,
    ) -> Outcome {
        with_lanes!(self.tuning.isa, |lanes| {
            let mut backtracker =
                Backtracker::new(lanes, &self.tree, &self.program, input, slots, *fuel);
            let (mut from, last) = (input.start, input.last_start.min(input.stop - self.min_len));
            let outcome = loop {
                let Some(screen) = &mut screen else { break backtracker.search(from, last) };
                let starts = screen.starts(lanes, from);
                match backtracker.search(starts.first, starts.last.min(last)) {
                    Outcome::NoMatch { next_start } => from = next_start.max(starts.last + 1),
                    outcome => break outcome,
                }
                if from > last || !screen.advance(self.tuning.isa, from) {
                    break Outcome::NoMatch { next_start: last + 1 };
                }
            };
            *fuel = backtracker.fuel;
            outcome
        })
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
        let (fuel, borrowed) = (self.fuel(FOR_GROUPS, span.start), &mut *slots);
        let outcome = with_lanes!(self.tuning.isa, |lanes| {
            let mut backtracker =
                Backtracker::new(lanes, &self.tree, &self.program, input, borrowed, fuel);
            backtracker.must_reach_stop();
            backtracker.search(span.start, span.start)
        });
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
