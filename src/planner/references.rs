//! Searches for patterns that no automaton matches exactly: those with back references, and those
//! that spell part of a character.
//!
//! The backtracker answers for nearly all real ones. At a start that it finds hard, the DFA, which
//! accepts too much but never too little, may still show that nothing matches. If the ways to match
//! can explode, that start then goes to the memo. If the memo is no help, or runs out of memory or
//! of its half of the work budget, the backtracker gets all that is left.
//!
//! The memo also ranks the ways to match where the backtracker cannot: after a tie, and for minimal
//! repetition in POSIX's order. Only the memo can refer to a group past 9.

use super::pattern::Pattern;
use super::trace::Route;
use crate::base::error::{Exhausted, Fallible};
use crate::base::utf8;
use crate::engine::backtrack::{Outcome, backtrack};
use crate::engine::budget::{Budget, Meter};
use crate::engine::dfa::Goal;
use crate::engine::input::Input;
use crate::engine::memo::Memo;
use crate::prefilter::Candidates;
use crate::tuning::{EASY_REFERENCES_BUDGET, MEMO_SLOWNESS, STEPS_PER_INSTRUCTION};

impl Pattern {
    #[inline(never)]
    pub fn search_with_references(
        &self,
        candidates: Option<Candidates<'_>>,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        Route::REFERENCES.trace();
        if self.tree.has_late_reference() {
            return Ok(!self.is_ruled_out(input)?
                && self.search_with_memo(input, input.start, 0, slots)?);
        }
        let mut rest = *input;
        let steps =
            EASY_REFERENCES_BUDGET.steps + STEPS_PER_INSTRUCTION * self.program.len() as u64;
        let mut budget =
            Budget { steps: steps.min(self.budgets.work.least()), ..EASY_REFERENCES_BUDGET };
        let (mut memo, mut allowed, mut spent) = (None, None, 0);
        // The memo takes the hard starts until this is false.
        let mut is_memo_useful = self.program.can_explode();
        while rest.start <= rest.last_start {
            let (mut meter, search) = (Meter::default(), self.search(&rest, &budget));
            let outcome =
                backtrack(self.settings.isa, search, { candidates }.as_mut(), &mut meter, slots);
            spent += meter.spent;
            let start = match outcome {
                Outcome::GaveUp { start } => start,
                Outcome::Tie { start } => {
                    return self.search_with_memo(input, start, spent, slots);
                }
                Outcome::Match if self.tree.needs_memo() && !slots.is_empty() => {
                    return self.search_with_memo(input, slots[0], spent, slots);
                }
                _ => return Ok(outcome == Outcome::Match),
            };
            let is_alone = std::mem::replace(&mut rest.start, start) == start;
            if allowed.is_none() && self.is_ruled_out(&rest)? {
                return Ok(false);
            }
            let allowed = *allowed.get_or_insert_with(|| self.work_budget(input, 1));
            let left = allowed.checked_sub(spent).ok_or(Exhausted)?;
            if is_memo_useful && is_alone {
                Route::MEMO.trace();
                let engine = match &mut memo {
                    Some(engine) => engine,
                    none => none.insert(Memo::new(&self.tree, input, true)?),
                };
                let mut work = left / 2;
                match engine.attempt(start, slots, &mut work) {
                    Ok(true) => return Ok(true),
                    Ok(false) => rest.start = self.next_start(&rest),
                    Err(Exhausted) => (memo, is_memo_useful) = (None, false),
                }
                spent += left / 2 - work;
            } else if budget.per_byte == 0 {
                return Err(Exhausted);
            }
            if !is_memo_useful {
                budget = Budget { steps: allowed - spent, per_byte: 0 };
            }
        }
        Ok(false)
    }

    /// Searches with the memo alone from `start` on, after `spent` steps of the budget.
    fn search_with_memo(
        &self,
        input: &Input<'_>,
        start: usize,
        spent: u64,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        Route::MEMO.trace();
        let (mut memo, mut rest) =
            (Memo::new(&self.tree, input, false)?, Input { start, ..*input });
        let mut work = self.work_budget(input, MEMO_SLOWNESS).saturating_sub(spent);
        while rest.start <= rest.last_start && !memo.attempt(rest.start, slots, &mut work)? {
            rest.start = self.next_start(&rest);
        }
        Ok(rest.start <= rest.last_start)
    }

    fn is_ruled_out(&self, input: &Input<'_>) -> Fallible<bool> {
        Ok(!self.tree.splits_characters && self.run_dfa(input, Goal::AnyMatch)?.end.is_none())
    }

    fn work_budget(&self, input: &Input<'_>, slowness: u64) -> u64 {
        let size = self.program.len() as u64 + u64::from(self.program.counted_size);
        self.budgets.work.steps((input.stop - input.start) as u64, size * slowness)
    }

    /// The first position after the input's start at which a match can start.
    fn next_start(&self, input: &Input<'_>) -> usize {
        let (first_bytes, from) = (self.program.first_bytes(), input.start + 1);
        let Some(rest) = input.text.get(from..input.last_start) else { return from };
        let at = from + rest.iter().take_while(|&&byte| !first_bytes.contains(byte)).count();
        if self.tree.locale.is_multibyte() { utf8::ceil_boundary(input.text, at) } else { at }
    }
}
