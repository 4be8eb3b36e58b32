//! The one place where engines are chosen. A bad choice costs time, never a wrong answer.

use super::estimate::Estimate;
use super::pattern::Pattern;
use super::question::{Question, Wanted};
use crate::engine::budget::Budget;
use crate::prefilter::Prefilter;
use crate::tree::{Kind, Literal, Preference};
use crate::tuning::*;

/// An engine that is usually the quickest, but may give up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Optimistic {
    Backtracker,
    Threaded,
}

/// An engine that always answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Complete {
    /// A substring search, for a pattern that is one literal. DFA states would be as large as it is.
    Substring(Literal),
    /// The DFA, forwards for the end of the match and backwards for its start.
    Dfa,
    TaggedDfa,
    /// For back references, the backtracker and the memo.
    References,
}

/// The stages of a search, in the order in which `search` runs them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strategy {
    /// No match has fewer bytes.
    pub min_len: usize,
    /// Every match starts at the start of the text, or ends at its end.
    pub is_anchored_at_start: bool,
    pub is_anchored_at_end: bool,
    /// Every match ends at the end of the text or starts at its start, as for `^ +| +$`, so the
    /// bytes there can rule it out.
    pub checks_last_byte: bool,
    /// The prefilter scans subjects that are shorter than this.
    pub prefilter_below: usize,
    /// Each of its candidates stands for one start, which threaded code checks.
    pub has_fixed_starts: bool,
    /// The first path of the threaded code goes on trial, whichever engines follow.
    pub tries_first_path: bool,
    pub optimistic: Option<Optimistic>,
    pub budget: Budget,
    pub complete: Complete,
    /// In subjects at least this long, the reverse DFA first finds the start from the end.
    pub reverse_from: usize,
    /// Whether the prefilter's candidates are so rare that a DFA should skip to the next one.
    pub dfa_skips: bool,
}

impl Strategy {
    /// `estimate` is `None` while the pattern is cold, and has neither threaded code nor a sample
    /// of its text.
    #[inline(always)]
    pub fn choose(
        pattern: &Pattern,
        Question { wanted, newline_anchor }: Question,
        estimate: Option<&Estimate<'_>>,
    ) -> Self {
        let (tree, program) = (&pattern.tree, &pattern.program);
        let root = &tree[tree.root()];
        let is_anchored_at_start = program.start_anchor.is_at_edge(newline_anchor);
        let is_anchored_at_end = program.end_anchor.is_at_edge(newline_anchor);
        let has_anchor = program.either_anchor.is_at_edge(newline_anchor);
        let is_found_from_end = has_anchor && !is_anchored_at_start && pattern.is_regular();

        // Only the tagged DFA and the memo rank minimal repetition in POSIX's order.
        let has_minimal = tree.preference == Preference::Longest && root.has_minimal;
        let ranks_minimal = has_minimal && wanted != Wanted::YesOrNo;
        let complete = match root.kind {
            _ if !pattern.is_regular() => Complete::References,
            Kind::Literal(text @ Literal { len: 2.., fold: false, .. }) => {
                Complete::Substring(text)
            }
            _ if wanted == Wanted::Groups || ranks_minimal => Complete::TaggedDfa,
            _ => Complete::Dfa,
        };

        // A DFA writes bounds out, so large ones make each of its steps dear.
        let dfa_is_slow = program.counted_size > MAX_COUNTED_SIZE;
        let has_threaded = estimate.is_some_and(Estimate::has_threaded_code);
        let optimistic = match estimate {
            _ if ranks_minimal || !pattern.settings.is_optimistic => None,
            _ if complete == Complete::References => has_threaded.then_some(Optimistic::Threaded),
            // Building tables costs microseconds, which a cold pattern may never repay.
            None => Some(Optimistic::Backtracker),
            Some(_)
                if is_found_from_end
                    && !(is_anchored_at_end
                        && program.max_len - program.min_len <= MAX_STARTS_NEAR_END) =>
            {
                None
            }
            Some(_) if !has_threaded => dfa_is_slow.then_some(Optimistic::Backtracker),
            Some(estimate) => {
                let is_anchored = is_anchored_at_start || is_anchored_at_end;
                (dfa_is_slow || estimate.threaded_beats_dfa(wanted, is_anchored))
                    .then_some(Optimistic::Threaded)
            }
        };
        let Budget { steps, per_byte } = match estimate {
            None => COLD_BUDGET,
            Some(_) if complete == Complete::References => EASY_REFERENCES_BUDGET,
            Some(_) => WARM_BUDGET,
        };
        let has_slow_rival = dfa_is_slow || complete == Complete::References;
        let is_patient = optimistic == Some(Optimistic::Threaded) && has_slow_rival;
        let factor = if is_patient { BUDGET_FACTOR_WITHOUT_DFA } else { 1 };
        let budget = Budget {
            steps: factor * (steps + STEPS_PER_INSTRUCTION * program.len() as u64),
            per_byte: factor * (per_byte + u64::from(program.counted_size / COUNTED_SIZE_PER_STEP)),
        };

        let prefilter_below = if is_anchored_at_start {
            // One attempt that goes straight through fails as quickly as a scan.
            let pays = estimate.is_some_and(|it| it.prefilter_beats_one_attempt(wanted));
            if pays { MAX_PREFILTERED_IF_ANCHORED } else { 0 }
        } else if is_found_from_end && estimate.is_some() {
            0
        } else {
            usize::MAX
        };
        let reverse_from = match complete {
            _ if !is_found_from_end => usize::MAX,
            // Such a match tends to cover its line, and the tagged DFA has to pass it anyway.
            Complete::TaggedDfa
                if program.has_loops()
                    || estimate.is_some_and(Estimate::starts_almost_anywhere) =>
            {
                MIN_REVERSED_BEFORE_TAGGED
            }
            _ => 0,
        };
        Self {
            min_len: program.min_len,
            is_anchored_at_start,
            is_anchored_at_end,
            checks_last_byte: is_anchored_at_end || is_found_from_end,
            prefilter_below,
            has_fixed_starts: optimistic == Some(Optimistic::Threaded)
                && !is_anchored_at_start
                && estimate.and_then(|it| it.prefilter).is_some_and(Prefilter::fixes_start),
            tries_first_path: has_threaded && !ranks_minimal && pattern.settings.is_optimistic,
            optimistic,
            budget,
            complete,
            reverse_from,
            dfa_skips: estimate.is_some_and(Estimate::has_rare_candidates),
        }
    }
}
