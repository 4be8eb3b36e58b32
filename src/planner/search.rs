//! One search of text that the engines can read as it is.
//!
//! The prefilter rules out most text. The backtracker usually answers for the rest, groups and all.
//! Where it is a poor fit or gives up, the DFA finds the span; the groups in that span then come
//! from the backtracker if it is sure of them, and otherwise from the general method.

use super::Matcher;
use super::plan::Plan;
use crate::base::error::{Exhausted, Fallible};
use crate::base::utf8;
use crate::engine::automata::Automata;
use crate::engine::backtrack::{Anchor, Backtracker, Fuel, Outcome};
use crate::engine::dfa::{Forward, Goal};
use crate::engine::input::{Input, Span};
use crate::engine::prefilter::Prefilter;
use crate::tree::{Kind, UNBOUNDED};
use crate::vector::{Lanes, enter, with_lanes};

/// A prefilter may read this far beyond what the range of starts calls for.
const FREE_LOOKAHEAD: usize = 512;

/// A prefilter in use: the text that it scans, and the next occurrence of its factor.
#[derive(Clone, Copy)]
pub(super) struct Screen<'a> {
    prefilter: &'a Prefilter,
    text: &'a [u8],
    hit: usize,
}

/// The backtracker's allowance: steps at first, and steps for each byte reached.
#[derive(Clone, Copy)]
pub(super) struct Allowance(pub u64, pub u32);

/// Building the automaton costs microseconds, so a cold pattern is given time.
const WHILE_COLD: Allowance = Allowance(4000, 24);
/// Otherwise it should not spend much more than the engines that would replace it.
const FOR_SPAN: Allowance = Allowance(160, 4);
const FOR_GROUPS: Allowance = Allowance(400, 16);

impl Matcher {
    #[inline(always)]
    pub(super) fn search_as_is(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        with_lanes!(self.tuning.isa, |lanes| {
            let Some(input) = self.narrow(input) else { return Ok(false) };
            let plan = self.plan_if_warm(&input)?;
            let mut screen = None;
            if let Some(prefilter) = plan.and_then(|plan| self.prefilter_for(plan, &input, slots)) {
                screen = Screen::new(lanes, prefilter, &input);
                if screen.is_none() {
                    return Ok(false);
                }
            }
            enter!(lanes, self.search_screened(lanes, plan, screen, &input, slots))
        })
    }

    #[inline(always)]
    pub(super) fn is_pinned(anchor: Anchor, input: &Input<'_>) -> bool {
        anchor == Anchor::Text || anchor == Anchor::Line && !input.lines.newline_anchor
    }

    /// Keeps only the starts that anchors and lengths allow, and moves every position to a boundary
    /// between characters.
    #[inline(always)]
    pub(super) fn narrow<'t>(&self, input: &Input<'t>) -> Option<Input<'t>> {
        let mut input = *input;
        if Self::is_pinned(self.program.start_anchor, &input) {
            input.last_start = 0;
        }
        if Self::is_pinned(self.program.end_anchor, &input) {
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
        (input.start <= input.last_start && input.start + self.min_len <= input.stop)
            .then_some(input)
    }

    /// A search of few starts must not pay for a scan of a long subject.
    #[inline(always)]
    fn prefilter_for<'p>(
        &self,
        plan: &'p Plan,
        input: &Input<'_>,
        slots: &[usize],
    ) -> Option<&'p Prefilter> {
        let prefilter = plan.prefilter.as_ref()?;
        if input.last_start == input.stop {
            return Some(prefilter);
        }
        // Whoever asks for the groups at one start expects a match.
        let is_pointless =
            input.start == input.last_start && (slots.len() > 2 || prefilter.fixes_start());
        let allowed = input.last_start + 4 * (input.last_start - input.start) + FREE_LOOKAHEAD;
        (!is_pointless && prefilter.horizon(input) <= allowed).then_some(prefilter)
    }

    #[inline(always)]
    fn search_screened<L: Lanes>(
        &self,
        lanes: L,
        plan: Option<&Plan>,
        screen: Option<Screen<'_>>,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if !self.is_regular() {
            return enter!(lanes, self.search_with_references(lanes, screen, input, slots));
        }
        let allowance = match plan {
            None => WHILE_COLD,
            Some(_) if self.is_found_from_end(input) => {
                return enter!(lanes, self.search_from_end(lanes, input, slots));
            }
            Some(plan) if !plan.backtracks(input, slots) => {
                let screen = screen.filter(|_| plan.prefilters_dfa);
                return enter!(lanes, self.search_by_dfa(lanes, screen, input, slots));
            }
            Some(_) if slots.len() > 2 => FOR_GROUPS,
            Some(_) => FOR_SPAN,
        };
        let mut fuel = self.fuel(allowance, input.start);
        match self.backtrack(lanes, screen, input, slots, &mut fuel) {
            Outcome::NoMatch { .. } => Ok(false),
            Outcome::Match => Ok(true),
            Outcome::Ambiguous(span) => self.general_groups(input, span, slots),
            Outcome::GaveUp { start } => {
                enter!(lanes, self.take_over(lanes, &Input { start, ..*input }, slots))
            }
        }
    }

    #[inline(always)]
    pub(super) fn fuel(&self, Allowance(steps, per_byte): Allowance, start: usize) -> Fuel {
        let patience = self.tuning.patience;
        let steps = (steps + 4 * self.program.len() as u64) * u64::from(patience);
        // The automaton writes bounds out, and its cost for each byte can grow with them.
        Fuel::new(steps, (per_byte + self.program.counted_size() / 8) * patience, start)
    }

    /// Runs the backtracker on the starts that the prefilter leaves.
    #[inline(always)]
    pub(super) fn backtrack<L: Lanes>(
        &self,
        lanes: L,
        mut screen: Option<Screen<'_>>,
        input: &Input<'_>,
        slots: &mut [usize],
        fuel: &mut Fuel,
    ) -> Outcome {
        let mut backtracker =
            Backtracker::new(lanes, &self.tree, &self.program, input, slots, *fuel);
        let (mut from, last) = (input.start, input.last_start.min(input.stop - self.min_len));
        let outcome = loop {
            let Some(screen) = &mut screen else { break backtracker.search(from, last) };
            let starts = screen.prefilter.starts(lanes, screen.text, from, screen.hit);
            match backtracker.search(starts.first, starts.last.min(last)) {
                Outcome::NoMatch { next_start } => from = next_start.max(starts.last + 1),
                outcome => break outcome,
            }
            if from > last || !screen.advance(lanes, from) {
                break Outcome::NoMatch { next_start: last + 1 };
            }
        };
        *fuel = backtracker.fuel;
        outcome
    }

    /// Carries on where the backtracker gave up.
    #[inline(always)]
    fn take_over<L: Lanes>(
        &self,
        lanes: L,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        // The DFA's states can be as large as a literal is long, but a string search needs none.
        if let Kind::Literal(literal @ crate::tree::Literal { len: 2.., fold: false, .. }) =
            self.tree[self.tree.root()].kind
        {
            let text = &input.text[input.start..input.stop.min(input.last_start + self.min_len)];
            let found = memchr::memmem::find(text, self.tree.bytes(literal));
            let span = |start: usize| Span { start, end: start + self.min_len };
            return Ok(found.map(|offset| span(input.start + offset).write(slots, 0)).is_some());
        }
        if self.is_found_from_end(input) {
            return enter!(lanes, self.search_from_end(lanes, input, slots));
        }
        let Some(screen) = self.screen_for_dfa(lanes, input, slots)? else { return Ok(false) };
        enter!(lanes, self.search_by_dfa(lanes, screen, input, slots))
    }

    /// `None` if the prefilter shows that there is no match.
    #[inline(always)]
    pub(super) fn screen_for_dfa<'a, L: Lanes>(
        &'a self,
        lanes: L,
        input: &Input<'a>,
        slots: &[usize],
    ) -> Fallible<Option<Option<Screen<'a>>>> {
        let plan = self.plan(input)?;
        Ok(match self.prefilter_for(plan, input, slots).filter(|_| plan.prefilters_dfa) {
            Some(prefilter) => Screen::new(lanes, prefilter, input).map(Some),
            None => Some(None),
        })
    }

    /// Whether every match ends at the end of the text, and may start almost anywhere.
    #[inline(always)]
    fn is_found_from_end(&self, input: &Input<'_>) -> bool {
        Self::is_pinned(self.program.end_anchor, input)
            && input.last_start == input.stop
            && self.min_len != self.max_len as usize
    }

    #[inline(always)]
    fn search_from_end<L: Lanes>(
        &self,
        lanes: L,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let (goal, end) = (Goal::for_slots(slots), input.stop);
        let start = self.with_automata(
            input,
            #[inline(always)]
            |automata| automata.reverse(lanes, goal, input.start, end),
        )?;
        match start {
            Some(start) => self.report(lanes, input, Span { start, end }, slots),
            None => Ok(false),
        }
    }

    #[inline(always)]
    fn search_by_dfa<L: Lanes>(
        &self,
        lanes: L,
        screen: Option<Screen<'_>>,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let goal = Goal::for_slots(slots);
        let span = self.with_automata(
            input,
            #[inline(always)]
            |automata| {
                let run = self.run_dfa(lanes, automata, screen, input, goal)?;
                let Some(end) = run.end else { return Ok(None) };
                let start = if goal == Goal::Existence || run.origin == input.last_start {
                    run.origin
                } else if self.min_len == self.max_len as usize {
                    end - self.min_len
                } else {
                    automata.reverse(lanes, goal, run.origin, end)?.ok_or(Exhausted)?
                };
                Ok(Some(Span { start, end }))
            },
        )?;
        match span {
            Some(span) => self.report(lanes, input, span, slots),
            None => Ok(false),
        }
    }

    /// Runs the DFA forwards, skipping with the prefilter whenever no thread is under way.
    #[inline(always)]
    pub(super) fn run_dfa<L: Lanes>(
        &self,
        lanes: L,
        automata: &mut Automata<'_>,
        mut screen: Option<Screen<'_>>,
        input: &Input<'_>,
        goal: Goal,
    ) -> Fallible<DfaRun> {
        let (mut origin, mut idle_after) = (input.start, None);
        let no_match = DfaRun { origin, end: None, settled: input.stop };
        loop {
            if let Some(screen) = &screen {
                let starts = screen.prefilter.starts(lanes, screen.text, origin, screen.hit);
                (origin, idle_after) = (
                    if self.tree.locale.is_multibyte() {
                        utf8::ceil_boundary(input.text, starts.first)
                    } else {
                        starts.first
                    },
                    Some(starts.last),
                );
                if origin > input.last_start {
                    return Ok(no_match);
                }
            }
            match automata.forward(lanes, goal, origin, idle_after)? {
                Forward::Done { end, settled } => return Ok(DfaRun { origin, end, settled }),
                Forward::Idle(at) => origin = at,
            }
            if let Some(screen) = &mut screen
                && !screen.advance(lanes, origin)
            {
                return Ok(no_match);
            }
        }
    }

    /// Fills the slots for the match that covers `span`.
    #[inline(always)]
    fn report<L: Lanes>(
        &self,
        lanes: L,
        input: &Input<'_>,
        span: Span,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if slots.len() <= 2 {
            span.write(slots, 0);
            return Ok(true);
        }
        let input = Input { start: span.start, last_start: span.start, stop: span.end, ..*input };
        let fuel = self.fuel(FOR_GROUPS, span.start);
        let mut backtracker =
            Backtracker::new(lanes, &self.tree, &self.program, &input, slots, fuel);
        backtracker.must_reach_stop();
        let outcome = backtracker.search(span.start, span.start);
        drop(backtracker);
        if outcome == Outcome::Match { Ok(true) } else { self.general_groups(&input, span, slots) }
    }

    #[inline(never)]
    fn general_groups(&self, input: &Input<'_>, span: Span, slots: &mut [usize]) -> Fallible<bool> {
        self.with_automata(input, |automata| automata.groups(span, slots)).map(|()| true)
    }
}

pub(super) struct DfaRun {
    /// The match starts here or later.
    origin: usize,
    pub end: Option<usize>,
    /// Text after this has no bearing on the answer.
    pub settled: usize,
}

impl<'a> Screen<'a> {
    /// `None` if the factor does not occur.
    #[inline(always)]
    fn new<L: Lanes>(lanes: L, prefilter: &'a Prefilter, input: &Input<'a>) -> Option<Self> {
        let text = &input.text[..prefilter.horizon(input)];
        Some(Self { prefilter, text, hit: prefilter.find(lanes, text, input.start)? })
    }

    /// Moves to the first occurrence for a start from `from` on, and says whether there is one.
    #[inline(always)]
    pub fn advance<L: Lanes>(&mut self, lanes: L, from: usize) -> bool {
        let (prefilter, text) = (self.prefilter, self.text);
        let Some(hit) = enter!(lanes, prefilter.find(lanes, text, from)) else { return false };
        self.hit = hit;
        true
    }
}
