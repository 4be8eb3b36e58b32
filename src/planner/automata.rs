//! Runs the complete engines for patterns without back references.

use super::pattern::{Dfas, Pattern};
use super::strategy::Strategy;
use super::trace::Route;
use crate::base::error::{Exhausted, Fallible};
use crate::base::utf8;
use crate::engine::automaton::{Automaton, Forward, Start};
use crate::engine::dfa::Goal;
use crate::engine::input::{Input, Span};
use crate::prefilter::Candidates;
use crate::tree::Literal;

/// What a DFA has found going forwards.
pub(super) struct Found {
    /// No match starts before this.
    origin: usize,
    pub end: Option<usize>,
    /// Text after this has no bearing on the answer.
    pub settled: usize,
}

impl Pattern {
    #[inline(never)]
    pub fn search_substring(
        &self,
        literal: Literal,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> bool {
        Route::SUBSTRING.trace();
        let (len, literal) = (literal.len as usize, self.tree.bytes(literal));
        let text = &input.text[input.start..input.stop.min(input.last_start + len)];
        let start = memchr::memmem::find(text, literal).map(|offset| input.start + offset);
        start.inspect(|&start| Span { start, end: start + len }.write(slots, 0)).is_some()
    }

    #[inline(always)]
    pub fn search_with_dfas(
        &self,
        (strategy, is_tagged): (&Strategy, bool),
        mut candidates: Option<&mut Candidates<'_>>,
        input: &mut Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let goal = Goal::for_slots(slots);
        // Starts that leave no room for a match do no harm, and save the DFA a pause.
        if input.last_start > 0 && input.stop - input.last_start <= self.program.min_len {
            input.last_start = input.stop;
        }
        if input.stop - input.start >= strategy.reverse_from && input.last_start == input.stop {
            // A branch that is anchored at the start comes before any that is anchored at the end.
            let first = &Input { last_start: 0, ..*input };
            if !strategy.is_anchored_at_end
                && input.start == 0
                && self.search_at_start(is_tagged, first, slots)?
            {
                return Ok(true);
            }
            Route::REVERSE_DFA.trace();
            let (floor, end) = (input.start, input.stop);
            let found = self.with_dfas(input, |automaton, dfas| {
                dfas.reverse.search(automaton, goal, floor, end)
            })?;
            let Some(start) = found else { return Ok(false) };
            if !is_tagged {
                Span { start, end }.write(slots, 0);
                return Ok(true);
            }
            (input.start, input.last_start, candidates) = (start, start, None);
        }
        self.search_forward(is_tagged, candidates, input, slots)
    }

    #[inline(never)]
    fn search_at_start(
        &self,
        is_tagged: bool,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        self.search_forward(is_tagged, None, input, slots)
    }

    /// Attempts from several starts multiply the states, and leave the start to be found backwards.
    /// So if the last match was at the first start, that start is tried alone before the others.
    #[inline(always)]
    fn search_forward(
        &self,
        is_tagged: bool,
        candidates: Option<&mut Candidates<'_>>,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        self.with_dfas(
            input,
            #[inline(always)]
            |automaton, dfas| {
                let has_choice = input.start < input.last_start;
                if !has_choice || !slots.is_empty() && !dfas.missed_first_start {
                    let first = &Input { last_start: input.start, ..*input };
                    let found =
                        self.run_dfas(is_tagged, (&mut automaton.over(first), dfas), None, slots)?;
                    if found || !has_choice {
                        return Ok(found);
                    }
                }
                self.search_all_starts(is_tagged, (automaton, dfas), candidates, slots)
            },
        )
    }

    #[inline(never)]
    fn search_all_starts(
        &self,
        is_tagged: bool,
        (automaton, dfas): (&mut Automaton<'_>, &mut Dfas),
        candidates: Option<&mut Candidates<'_>>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let found = self.run_dfas(is_tagged, (automaton, dfas), candidates, slots)?;
        dfas.missed_first_start = !found || slots.first() != Some(&automaton.input.start);
        Ok(found)
    }

    #[inline(always)]
    fn run_dfas(
        &self,
        is_tagged: bool,
        (automaton, dfas): (&mut Automaton<'_>, &mut Dfas),
        candidates: Option<&mut Candidates<'_>>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let (goal, input) = (Goal::for_slots(slots), automaton.input);
        if is_tagged {
            Route::TAGGED_DFA.trace();
            return Ok(self
                .run_forward(
                    candidates,
                    input,
                    #[inline(always)]
                    |start| dfas.tagged.search(automaton, start, slots),
                )?
                .end
                .is_some());
        }
        Route::FORWARD_DFA.trace();
        let Found { origin, end: Some(end), .. } = self.run_forward(
            candidates,
            input,
            #[inline(always)]
            |start| dfas.forward.search(automaton, goal, start),
        )?
        else {
            return Ok(false);
        };
        let start = if goal == Goal::AnyMatch || origin == input.last_start {
            origin
        } else if self.program.min_len == self.program.max_len {
            end - self.program.min_len
        } else {
            dfas.reverse.search(automaton, goal, origin, end)?.ok_or(Exhausted)?
        };
        Span { start, end }.write(slots, 0);
        Ok(true)
    }

    /// Runs the plain DFA forwards.
    pub fn run_dfa(&self, input: &Input<'_>, goal: Goal) -> Fallible<Found> {
        self.with_dfas(input, |automaton, dfas| {
            self.run_forward(None, input, |start| dfas.forward.search(automaton, goal, start))
        })
    }

    /// Runs either DFA forwards, and skips to the next candidate whenever no attempt is under way.
    #[inline(always)]
    fn run_forward(
        &self,
        mut candidates: Option<&mut Candidates<'_>>,
        input: &Input<'_>,
        mut forward: impl FnMut(Start) -> Fallible<Forward>,
    ) -> Fallible<Found> {
        let mut start = Start { at: input.start, idle_after: None };
        while start.at <= input.last_start {
            if let Some(candidates) = &mut candidates {
                let Some(starts) = candidates.advance(self.settings.isa, start.at) else { break };
                start = Start { at: starts.first, idle_after: Some(starts.last) };
                if self.tree.locale.is_multibyte() {
                    start.at = utf8::ceil_boundary(input.text, start.at);
                }
                if start.at > input.last_start {
                    break;
                }
            }
            match forward(start)? {
                Forward::Done { end, settled } => {
                    return Ok(Found { origin: start.at, end, settled });
                }
                Forward::Idle(at) if candidates.is_some() => start.at = at,
                Forward::Idle(_) => return Err(Exhausted),
            }
        }
        Ok(Found { origin: input.start, end: None, settled: input.stop })
    }
}
