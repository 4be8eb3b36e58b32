//! Searches for patterns that no automaton matches exactly: those with back references, and those
//! that spell part of a character.
//!
//! The backtracker answers for nearly all real ones. At a start that it finds hard, the automaton,
//! which accepts too much but never too little, may still show that nothing matches. Failing that
//! the start goes to the memoising engine. If that cannot help, or runs out of memory or of its half
//! of the work budget, the backtracker gets all that is left.

use super::Matcher;
use super::backtrack::Allowance;
use crate::base::error::{Exhausted, Fallible};
use crate::engine::backtrack::{Fuel, Outcome};
use crate::engine::dfa::Goal;
use crate::engine::input::{Input, Span};
use crate::engine::memo::Memo;
use crate::engine::prefilter::Screen;

/// The work budget grows by this many steps for each byte of the subject.
const WORK_PER_BYTE: u64 = 256;

/// What one start may take before it counts as hard. Without loops the backtracker's cost is
/// polynomial, and a memo seldom lowers it.
const WITH_LOOPS: Allowance = Allowance(4000, 64);
const WITHOUT_LOOPS: Allowance = Allowance(500_000, 64);

impl Matcher {
    #[inline(never)]
    pub(super) fn search_with_references(
        &self,
        mut screen: Option<Screen<'_>>,
        whole: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let earned = WORK_PER_BYTE.saturating_mul((whole.stop - whole.start) as u64);
        let mut work = self.budgets.work.saturating_add(earned);
        if self.tree.needs_memo() {
            return self.search_by_memo(whole, slots, work);
        }
        let Allowance(steps, per_byte) =
            if self.program.has_loops() { WITH_LOOPS } else { WITHOUT_LOOPS };
        let (mut input, mut memo, mut is_memo_done) = (*whole, None, false);
        let mut is_unchecked = !self.tree.splits_characters;
        loop {
            let fuel = if is_memo_done {
                Fuel::new(work, 0, input.start)
            } else {
                self.fuel(Allowance(steps.min(work), per_byte), input.start)
            };
            let mut backtracker = self.backtracker(screen, &input, fuel);
            let outcome = backtracker.search(slots);
            work = work.saturating_sub(backtracker.fuel.spent());
            let start = match outcome {
                Outcome::NoMatch => return Ok(false),
                Outcome::Match => return Ok(true),
                Outcome::Ambiguous(span) => return self.break_tie(whole, span, slots, work),
                Outcome::GaveUp { start } => start,
            };
            let was_alone = std::mem::replace(&mut input.start, start) == start;
            if std::mem::take(&mut is_unchecked) && !self.might_match(&input)? {
                return Ok(false);
            } else if is_memo_done || work == 0 {
                return Err(Exhausted);
            } else if was_alone && !self.has_merging_paths() {
                is_memo_done = true;
            } else if was_alone {
                let engine = match &mut memo {
                    Some(engine) => engine,
                    none => none.insert(Memo::new(&self.tree, whole)?),
                };
                let mut share = work / 2;
                work -= share;
                let outcome = engine.attempt(start, slots, &mut share);
                work += share;
                match outcome {
                    Ok(true) => return Ok(true),
                    Ok(false) => input.start += 1,
                    Err(Exhausted) => (memo, is_memo_done) = (None, true),
                }
            }
            let Some(narrowed) = self.narrow(&input) else { return Ok(false) };
            input = narrowed;
            if let Some(screen) = &mut screen
                && screen.advance(self.tuning.isa, input.start).is_none()
            {
                return Ok(false);
            }
        }
    }

    /// For the patterns that the backtracker cannot serve.
    fn search_by_memo(
        &self,
        input: &Input<'_>,
        slots: &mut [usize],
        mut work: u64,
    ) -> Fallible<bool> {
        let (mut memo, first_bytes) = (Memo::new(&self.tree, input)?, self.program.first_bytes());
        let (text, mut start) = (input.text, input.start);
        while start <= input.last_start {
            let may_start = text.get(start).is_none_or(|&byte| first_bytes.contains(byte));
            if (may_start || self.can_match_empty()) && memo.attempt(start, slots, &mut work)? {
                return Ok(true);
            }
            start += if start < text.len() { self.tree.locale.decode(text, start).1 } else { 1 };
        }
        Ok(false)
    }

    /// Whether two paths can come to one place with the same referenced groups, which is all that a
    /// memo saves. One run that may give back, and one for each such group, cannot.
    fn has_merging_paths(&self) -> bool {
        self.program.has_branches()
            || self.program.uncertain_runs()
                > 1 + self.program.uncertain_runs_in(self.tree.referenced)
    }

    fn might_match(&self, input: &Input<'_>) -> Fallible<bool> {
        self.with_automata(input, |automata| {
            Ok(self.run_dfa(automata, None, input, Goal::Existence)?.end.is_some())
        })
    }

    #[inline(never)]
    fn break_tie(
        &self,
        input: &Input<'_>,
        span: Span,
        slots: &mut [usize],
        mut work: u64,
    ) -> Fallible<bool> {
        let input = Input { start: span.start, last_start: span.start, stop: span.end, ..*input };
        Memo::new(&self.tree, &input)?.attempt(span.start, slots, &mut work)
    }
}
