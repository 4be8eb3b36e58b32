//! Guesses which engines will pay. A bad guess costs time, never a wrong answer.

use super::Matcher;
use crate::base::byte_set::ByteSet;
use crate::engine::backtrack::{Anchor, Fused, Sweep};
use crate::engine::prefilter::{Frequencies, Prefilter};
use crate::tree::Kind;

/// Rough nanoseconds: for the backtracker to try a start, and for each branch that it passes over.
const ATTEMPT_COST: f32 = 20.0;
const BRANCH_COST: f32 = 2.0;

/// The same for a fused program, whatever the number of branches.
const FUSED_ATTEMPT_COST: f32 = 10.0;

/// Rough nanoseconds a byte for the DFA, if it answers alone and if further passes must follow.
const DFA_COST_ALONE: f32 = 1.5;
const DFA_COST_FOR_SPAN: f32 = 4.0;

/// With more branches than this, the DFA is quicker even for a single start.
const MAX_BRANCHES_TRIED: usize = 32;

/// With more runs that may give back, or more choices, the DFA is quicker to say yes or no.
const MAX_UNCERTAIN_RUNS: usize = 3;
const MAX_CHOICES: usize = 7;

/// Bounds that add more states than this make the DFA's states large and many.
const MAX_COUNTED_SIZE: u32 = 200;

/// A factor that occurs more often than this only interrupts the DFA.
pub(super) const MAX_RATE_FOR_DFA: f32 = 0.02;
const MAX_RATE_IF_ANCHORED: f32 = 0.04;
const MAX_RATE: f32 = 0.25;

/// Whether a backtracker goes before the DFA.
#[derive(Clone, Copy)]
pub(super) struct Backtracks {
    pub at_one_start: bool,
    pub for_existence: bool,
    pub for_span: bool,
}

impl Backtracks {
    #[inline(always)]
    pub fn at_any_start(self, spans: usize) -> bool {
        if spans == 0 { self.for_existence } else { self.for_span }
    }
}

pub(super) struct Estimate<'a> {
    pub matcher: &'a Matcher,
    pub frequencies: &'a Frequencies<'a>,
    pub fused: Option<&'a Fused>,
}

impl Estimate<'_> {
    /// Whether the prefilter leaves fewer places to try than the first byte alone does.
    pub fn is_worthwhile(&self, prefilter: &Prefilter) -> bool {
        let program = &self.matcher.program;
        // The margin allows for rounding when the factor is that very byte.
        let first_rate = self.first_rate() * 1.01;
        let highest = if program.start_anchor != Anchor::Anywhere {
            MAX_RATE_IF_ANCHORED
        } else if !prefilter.fixes_start() {
            (self.attempts_among(self.first_rate()) / 2.0).max(MAX_RATE_FOR_DFA.min(first_rate))
        } else if self.fused.is_some_and(|fused| {
            !program.skips_leading_run()
                || Sweep::new(&self.matcher.tree, fused, prefilter)
                    .is_some_and(|it| it.pays(self.frequencies))
        }) {
            first_rate
        } else {
            MAX_RATE.min(first_rate)
        };
        prefilter.rate() <= highest
    }

    pub fn backtracks(&self, prefilter: Option<&Prefilter>) -> Backtracks {
        let (program, widest) = (&self.matcher.program, self.most_branches());
        let plausible = match prefilter {
            Some(prefilter) if program.skips_leading_run() => prefilter.rate(),
            Some(prefilter) => prefilter.rate_of_starts(self.frequencies).min(self.first_rate()),
            None => self.first_rate(),
        };
        let each = match self.fused {
            Some(_) => FUSED_ATTEMPT_COST,
            None => ATTEMPT_COST + BRANCH_COST * widest as f32,
        };
        let cost = self.attempts_among(plausible) * each;
        let is_hesitant = program.uncertain_runs() > MAX_UNCERTAIN_RUNS
            || self.fused.is_some_and(|fused| fused.choice_count > MAX_CHOICES);
        let at_one_start = widest <= MAX_BRANCHES_TRIED || !self.matcher.is_regular();
        let defeats_dfa = !self.matcher.is_regular() || program.counted_size() > MAX_COUNTED_SIZE;
        Backtracks {
            at_one_start,
            for_existence: at_one_start && (defeats_dfa || cost < DFA_COST_ALONE && !is_hesitant),
            for_span: at_one_start && (defeats_dfa || cost < DFA_COST_FOR_SPAN),
        }
    }

    fn first_rate(&self) -> f32 {
        self.frequencies.of_set(&self.matcher.program.first_bytes())
    }

    /// The share of positions that are tried, if the share `plausible` might start a match.
    fn attempts_among(&self, plausible: f32) -> f32 {
        let program = &self.matcher.program;
        if program.start_anchor != Anchor::Anywhere {
            plausible.min(self.frequencies.of_set(&ByteSet::of(b'\n')))
        } else if program.skips_leading_run() {
            // One attempt covers a whole run.
            plausible * (1.0 - self.first_rate())
        } else {
            plausible
        }
    }

    fn most_branches(&self) -> usize {
        let tree = &self.matcher.tree;
        let branches = tree.nodes.iter().map(|node| match node.kind {
            Kind::Alternate(first) => tree.siblings(first).count(),
            _ => 0,
        });
        branches.max().unwrap_or(0)
    }
}
