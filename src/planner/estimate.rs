//! Guesses, from a sample of a pattern's text, what each engine would cost.

use super::pattern::Pattern;
use super::question::Wanted;
use crate::base::byte_set::ByteSet;
use crate::engine::backtrack::Anchor;
use crate::engine::threaded::ThreadedCode;
use crate::prefilter::{Frequencies, Prefilter};
use crate::tree::Kind;
use crate::tuning::*;

pub(super) struct Estimate<'a> {
    pub pattern: &'a Pattern,
    pub frequencies: &'a Frequencies<'a>,
    pub threaded: Option<&'a ThreadedCode>,
    pub prefilter: Option<&'a Prefilter>,
}

impl Estimate<'_> {
    pub fn has_threaded_code(&self) -> bool {
        self.threaded.is_some()
    }

    /// Whether `prefilter` leaves fewer places to try than the first byte alone does.
    pub fn is_worthwhile(&self, prefilter: &Prefilter) -> bool {
        let program = &self.pattern.program;
        // The margin allows for rounding when the factor is that very byte.
        const MARGIN: f32 = 1.01;
        let first_rate = self.first_rate() * MARGIN;
        let highest = if program.start_anchor != Anchor::Anywhere {
            MAX_RATE_IF_ANCHORED
        } else if !prefilter.fixes_start() {
            (self.attempts_among(self.first_rate()) / 2.0).max(MAX_RATE_FOR_DFA.min(first_rate))
        } else if self.has_threaded_code() {
            STARTS_ANYWHERE_RATE.max(self.first_rate() / MARGIN)
        } else {
            MAX_PREFILTER_RATE.min(first_rate)
        };
        prefilter.rate() <= highest
    }

    pub fn starts_almost_anywhere(&self) -> bool {
        self.first_rate() > STARTS_ANYWHERE_RATE
    }

    pub fn has_rare_candidates(&self) -> bool {
        self.prefilter.is_some_and(|prefilter| prefilter.rate() <= MAX_RATE_FOR_DFA)
    }

    /// For a pattern that has only one start to try.
    pub fn prefilter_beats_one_attempt(&self, wanted: Wanted) -> bool {
        let program = &self.pattern.program;
        // Whoever asks for groups expects a match.
        let is_straight = program.uncertain_runs() == 0 && !program.has_loops();
        self.prefilter.is_some_and(|prefilter| !prefilter.is_prefix())
            && (wanted != Wanted::Groups || !is_straight && !self.is_mostly_loops())
    }

    pub fn threaded_beats_dfa(&self, wanted: Wanted, is_anchored: bool) -> bool {
        let (program, choices) =
            (&self.pattern.program, self.threaded.map_or(0, |it| it.choice_count));
        let plausible = match self.prefilter {
            _ if is_anchored => 0.0,
            Some(prefilter) if program.skips_leading_run() => prefilter.rate(),
            Some(prefilter) => prefilter.rate_of_starts(self.frequencies).min(self.first_rate()),
            None => self.first_rate(),
        };
        let cost = self.attempts_among(plausible) * ATTEMPT_COST;
        // One byte can match, and no assertion stands in its way.
        let seldom_fails = program.min_len <= 1 && self.pattern.tree.context.is_empty();
        let hesitates = program.uncertain_runs() > MAX_UNCERTAIN_RUNS || choices > MAX_CHOICES;
        // Among many lines, `^ +| +$` fails in both branches at almost every space.
        let has_line_branches =
            program.either_anchor > program.start_anchor.max(program.end_anchor);
        self.most_branches() <= MAX_BRANCHES_TRIED
            && !has_line_branches
            && match wanted {
                // The DFA stops at the first end, where greedy loops would run on.
                Wanted::YesOrNo if self.is_mostly_loops() => false,
                Wanted::YesOrNo => {
                    is_anchored || (cost < DFA_COST_FOR_YES_OR_NO || seldom_fails) && !hesitates
                }
                // From one start, the DFA finds the span in one pass.
                Wanted::Span if is_anchored => choices <= MAX_CHOICES,
                Wanted::Span => cost < DFA_COST_FOR_SPAN || seldom_fails,
                Wanted::Groups => !self.is_mostly_loops(),
            }
    }

    /// Whether the pattern has little fixed text beside its groups that repeat. Each iteration
    /// costs threaded code as much as a DFA takes for several bytes.
    fn is_mostly_loops(&self) -> bool {
        let program = &self.pattern.program;
        program.has_loops() && program.min_len < MIN_LEN_PER_LOOP * program.loops.len()
    }

    fn first_rate(&self) -> f32 {
        self.frequencies.of_set(&self.pattern.program.first_bytes())
    }

    /// The share of positions that are tried, if the share `plausible` might start a match.
    fn attempts_among(&self, plausible: f32) -> f32 {
        let program = &self.pattern.program;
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
        let tree = &self.pattern.tree;
        let branches = tree.nodes.iter().map(|node| match node.kind {
            Kind::Alternate(first) => tree.siblings(first).count(),
            _ => 0,
        });
        branches.max().unwrap_or(0)
    }
}
