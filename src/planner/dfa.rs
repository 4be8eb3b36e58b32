//! How the planner finds a span with the DFA.

use super::Matcher;
use crate::base::error::{Exhausted, Fallible};
use crate::base::utf8;
use crate::engine::automata::Automata;
use crate::engine::dfa::{Forward, Goal};
use crate::engine::input::{Input, Span};
use crate::engine::prefilter::Screen;

pub(super) struct DfaRun {
    /// The match starts here or later.
    origin: usize,
    pub end: Option<usize>,
    /// Text after this has no bearing on the answer.
    pub settled: usize,
}

impl Matcher {
    /// For a pattern whose matches all end at the end of the text.
    #[inline(never)]
    pub(super) fn search_from_end(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        let (goal, end) = (Goal::for_slots(slots), input.stop);
        match self.with_automata(input, |automata| automata.reverse(goal, input.start, end))? {
            Some(start) => self.report(input, Span { start, end }, slots),
            None => Ok(false),
        }
    }

    #[inline(never)]
    pub(super) fn search_by_dfa(
        &self,
        screen: Option<&mut Screen<'_>>,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let goal = Goal::for_slots(slots);
        let span = self.with_automata(input, |automata| {
            let run = self.run_dfa(automata, screen, input, goal)?;
            let Some(end) = run.end else { return Ok(None) };
            let start = if goal == Goal::Existence || run.origin == input.last_start {
                run.origin
            } else if self.program.min_len == self.max_len as usize {
                end - self.program.min_len
            } else {
                automata.reverse(goal, run.origin, end)?.ok_or(Exhausted)?
            };
            Ok(Some(Span { start, end }))
        })?;
        span.map_or(Ok(false), |span| self.report(input, span, slots))
    }

    /// Runs the DFA forwards, skipping with the prefilter whenever no thread is under way.
    #[inline]
    pub(super) fn run_dfa(
        &self,
        automata: &mut Automata<'_>,
        mut screen: Option<&mut Screen<'_>>,
        input: &Input<'_>,
        goal: Goal,
    ) -> Fallible<DfaRun> {
        let (mut origin, mut idle_after) = (input.start, None);
        let no_match = DfaRun { origin, end: None, settled: input.stop };
        loop {
            if let Some(screen) = &mut screen {
                let Some(starts) = screen.advance(self.tuning.isa, origin) else {
                    return Ok(no_match);
                };
                (origin, idle_after) = (starts.first, Some(starts.last));
                if self.tree.locale.is_multibyte() {
                    origin = utf8::ceil_boundary(input.text, origin);
                }
                if origin > input.last_start {
                    return Ok(no_match);
                }
            }
            match automata.forward(goal, origin, idle_after)? {
                Forward::Done { end, settled } => return Ok(DfaRun { origin, end, settled }),
                Forward::Idle(at) => origin = at,
            }
        }
    }

    /// The prefilter to use with the DFA, if any; or `None` if it shows that there is no match.
    pub(super) fn screen_for_dfa<'a>(
        &'a self,
        input: &Input<'a>,
        slots: &[usize],
    ) -> Fallible<Option<Option<Screen<'a>>>> {
        let plan = self.plan(input, slots)?;
        Ok(match plan.prefilter_for(input, slots).filter(|_| plan.prefilters_dfa) {
            Some(prefilter) => Screen::new(prefilter, input).map(Some),
            None => Some(None),
        })
    }
}
