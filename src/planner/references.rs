//! Searches for patterns that no automaton matches exactly: those with back references, and those
//! that spell part of a character.
//!
//! The backtracker answers for nearly all real ones. At a start that it finds hard, the DFA, which
//! accepts too much but never too little, may still show that nothing matches. If the ways to match
//! can explode, that start then goes to the memo. If the memo is no help, or runs out of memory or
//! of its half of the work budget, the backtracker gets all that is left.

use super::pattern::Pattern;
use super::trace::Route;
use crate::base::error::{Exhausted, Fallible};
use crate::base::limits::Work;
use crate::base::utf8;
use crate::engine::backtrack::{Outcome, backtrack};
use crate::engine::budget::{Budget, Meter};
use crate::engine::dfa::Goal;
use crate::engine::input::Input;
use crate::engine::memo::Memo;
use crate::prefilter::Candidates;
use crate::tuning::{EASY_REFERENCES_BUDGET, STEPS_PER_INSTRUCTION};

impl Pattern {
    #[inline(never)]
    pub fn search_with_references(
        &self,
        candidates: Option<Candidates<'_>>,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        Route::REFERENCES.trace();
        let mut rest = *input;
        let steps =
            EASY_REFERENCES_BUDGET.steps + STEPS_PER_INSTRUCTION * self.program.len() as u64;
        let mut budget =
            Budget { steps: steps.min(self.budgets.work.least()), ..EASY_REFERENCES_BUDGET };
        let (mut memo, mut work) = (None, None);
        // The memo takes the hard starts until this is false.
        let mut is_memo_useful = self.program.can_explode();
        while rest.start <= rest.last_start {
            let (mut meter, search) = (Meter::default(), self.search(&rest, &budget));
            let outcome = match self.tree.needs_memo() {
                true => Outcome::Tie { start: rest.start },
                false => {
                    backtrack(self.settings.isa, search, { candidates }.as_mut(), &mut meter, slots)
                }
            };
            let (Outcome::GaveUp { start } | Outcome::Tie { start }) = outcome else {
                return Ok(outcome == Outcome::Match);
            };
            let is_alone = std::mem::replace(&mut rest.start, start) == start;
            let is_tie = outcome == Outcome::Tie { start };
            let work = match &mut work {
                Some(work) => work,
                None if self.is_ruled_out(&rest)? => return Ok(false),
                none => none.insert(self.work_budget(input)),
            };
            *work = work.checked_sub(meter.spent).ok_or(Exhausted)?;
            if is_tie || is_memo_useful && is_alone {
                Route::MEMO.trace();
                let engine = match &mut memo {
                    Some(engine) => engine,
                    none => none.insert(Memo::new(&self.tree, input)?),
                };
                let kept = if is_tie { 0 } else { *work / 2 };
                *work -= kept;
                match engine.attempt(start, slots, work) {
                    Ok(true) => return Ok(true),
                    Ok(false) => rest.start = self.next_start(&rest),
                    Err(Exhausted) if is_tie => return Err(Exhausted),
                    Err(Exhausted) => (memo, is_memo_useful) = (None, false),
                }
                *work += kept;
            } else if budget.per_byte == 0 {
                return Err(Exhausted);
            }
            if !is_memo_useful {
                budget = Budget { steps: *work, per_byte: 0 };
            }
        }
        Ok(false)
    }

    fn is_ruled_out(&self, input: &Input<'_>) -> Fallible<bool> {
        Ok(!self.tree.splits_characters && self.run_dfa(input, Goal::AnyMatch)?.end.is_none())
    }

    fn work_budget(&self, input: &Input<'_>) -> u64 {
        let (len, size) = ((input.stop - input.start) as u64, self.program.len() as u64);
        Work::steps(self.budgets.work, len, size + u64::from(self.program.counted_size))
    }

    /// The first position after the input's start at which a match can start.
    fn next_start(&self, input: &Input<'_>) -> usize {
        let (first_bytes, from) = (self.program.first_bytes(), input.start + 1);
        let Some(rest) = input.text.get(from..input.last_start) else { return from };
        let at = from + rest.iter().take_while(|&&byte| !first_bytes.contains(byte)).count();
        if self.tree.locale.is_multibyte() { utf8::ceil_boundary(input.text, at) } else { at }
    }
}
