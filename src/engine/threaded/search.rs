//! Runs threaded code from one start after another. It allocates nothing.

use super::code::ThreadedCode;
use super::runner::{History, Runner};
use crate::engine::backtrack::starts::{Attempts, Scanner, try_starts, with_nameable_slots};
use crate::engine::backtrack::{Outcome, Search};
use crate::prefilter::Candidates;
use crate::vector::{Cursor, Lanes, Padding};

/// Where a search finds its starts. A caller that knows this at compile time gets a far smaller loop.
pub(crate) enum Starts<'a, 't> {
    /// The input has only one.
    One,
    All,
    /// Each candidate stands for one start.
    Fixed(&'a mut Candidates<'t>),
    Loose(&'a mut Candidates<'t>),
}

impl ThreadedCode {
    /// Answers as the backtracker does.
    #[inline(always)]
    pub fn search<L: Lanes>(
        &self,
        lanes: L,
        search: Search<'_>,
        starts: Starts<'_, '_>,
        slots: &mut [usize],
    ) -> Outcome {
        let (scanner, wanted) = (Scanner::new(search), slots.len());
        with_nameable_slots(
            search,
            slots,
            #[inline(always)]
            |slots| {
                let padding = &mut Padding::new();
                let runner = &mut Runner {
                    cursor: Cursor::new(lanes, scanner.text, padding),
                    input: *search.input,
                    slots,
                    trail: &mut History::new(self, scanner, search.budget, wanted),
                };
                let (start, lines) = (search.input.start, search.input.lines);
                let outcome = match starts {
                    Starts::One => runner.explore(self.first_step(start, lines), start),
                    Starts::All => try_starts(lanes, runner, None),
                    Starts::Fixed(candidates) => runner.try_each(candidates),
                    Starts::Loose(candidates) => try_starts(lanes, runner, Some(candidates)),
                };
                outcome.unwrap_or(Outcome::NoMatch)
            },
        )
    }
}

impl<L: Lanes> Runner<'_, '_, L> {
    #[inline(always)]
    fn try_each(&mut self, candidates: &mut Candidates<'_>) -> Option<Outcome> {
        loop {
            let (Scanner { input, text, .. }, start) = (self.trail.scanner, candidates.start());
            if start > input.last_start {
                return None;
            } else if self.trail.code.can_start_at(text, start)
                && candidates.is_plausible()
                && start >= input.start
                && self.trail.scanner.ceil_boundary(start) == start
                && let outcome @ Some(_) = self.attempt(start)
            {
                return outcome;
            }
            candidates.pass_start(self.trail.scanner.leading_end)?;
        }
    }
}

impl<'a, L: Lanes> Attempts<'a> for Runner<'a, '_, L> {
    #[inline(always)]
    fn scanner(&mut self) -> &mut Scanner<'a> {
        &mut self.trail.scanner
    }

    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Option<Outcome> {
        match self.explore(self.trail.code.steps.first(), start) {
            None if !self.trail.can_fail(start) => Some(Outcome::GaveUp { start }),
            outcome => outcome,
        }
    }
}
