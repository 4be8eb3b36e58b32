//! What is decided about a pattern once it is in regular use.

use super::Matcher;
use super::backtrack::{FRUGAL, GENEROUS};
use super::quick::{MAX_SCREENED_LEN, Opening, Route};
use super::sample::{SAMPLE_LEN, Sample};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::engine::backtrack::{Anchor, Fused};
use crate::engine::input::Input;
use crate::engine::prefilter::{Frequencies, Prefilter, last_bytes};
use crate::tree::Kind;
use std::sync::atomic::Ordering::Relaxed;

/// What a call adds to a cold pattern's heat, besides the length of its subject.
const HEAT_PER_CALL: usize = 32;

/// Rough nanoseconds: for the backtracker to try a start, and for each branch that it passes over.
const ATTEMPT_COST: f32 = 20.0;
const BRANCH_COST: f32 = 2.0;

/// The same for a fused program, whatever the number of branches.
const FUSED_ATTEMPT_COST: f32 = 10.0;

/// Rough nanoseconds a byte for the DFA, if it answers alone and if further passes must follow.
const DFA_COST: [f32; 2] = [1.5, 4.0];

/// With more branches than this, the DFA is quicker even for a single start.
const MAX_BRANCHES_TRIED: usize = 32;

/// With more runs that may give back, or more choices, the DFA is quicker to say yes or no.
const MAX_UNCERTAIN_RUNS: usize = 3;
const MAX_CHOICES: usize = 7;

/// A pattern that ends at the end of the text is tried forwards if it has at most this many starts.
const MAX_STARTS_NEAR_END: usize = 8;

/// Bounds that add more states than this make the DFA's states large and many.
const MAX_COUNTED_SIZE: u32 = 200;

/// A factor that occurs more often than this only interrupts the DFA.
const MAX_RATE_FOR_DFA: f32 = 0.02;
const MAX_RATE_IF_ANCHORED: f32 = 0.04;
const MAX_RATE: f32 = 0.25;

/// A prefilter may read this far beyond what the range of starts calls for.
const FREE_LOOKAHEAD: usize = 512;

/// How much the caller wants to know.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Existence,
    Span,
    Groups,
}

pub(super) struct Plan {
    /// For each [`Detail`], without and with newlines as anchors.
    openings: [[Opening; 2]; 3],
    pub prefilter: Option<Prefilter>,
    pub fused: Option<Fused>,
    pub last_bytes: ByteSet,
    /// Whether the backtracker goes straight through the pattern, without trying things twice.
    is_straight: bool,
    /// Whether the prefilter is worth leaving the DFA for.
    pub prefilters_dfa: bool,
    /// Whether the backtracker goes first: for yes or no, and for a span.
    backtracks: [bool; 2],
    backtracks_one_start: bool,
    pub barriers: ByteSet,
}

impl Plan {
    fn new(matcher: &Matcher, sample: &[u8]) -> Fallible<Self> {
        let (tree, frequencies) = (&matcher.tree, Frequencies::sampled(sample));
        let first_rate = frequencies.of_set(&matcher.program.first_bytes());
        let program = &matcher.program;
        let is_anchored = program.start_anchor != Anchor::Anywhere;
        let fused = if matcher.tuning.patience > 0 {
            Fused::new(matcher.tuning.isa, tree, program)?
        } else {
            None
        };
        // One attempt covers a whole run.
        let attempt_rate =
            first_rate * if program.skips_leading_run() { 1.0 - first_rate } else { 1.0 };
        let prefilter =
            Prefilter::new(matcher.tuning.isa, tree, &frequencies)?.filter(|prefilter| {
                prefilter.rate()
                    <= match (is_anchored, prefilter.fixes_start()) {
                        (true, _) => MAX_RATE_IF_ANCHORED,
                        (_, true) if fused.is_some() && !program.skips_leading_run() => {
                            first_rate * 1.01
                        }
                        (_, true) => MAX_RATE.min(first_rate * 1.01),
                        (_, false) => {
                            (attempt_rate / 2.0).max(MAX_RATE_FOR_DFA.min(first_rate * 1.01))
                        }
                    }
            });
        let branches = tree.nodes.iter().map(|node| match node.kind {
            Kind::Alternate(first) => tree.siblings(first).count(),
            _ => 0,
        });
        let widest = branches.max().unwrap_or(0);
        let mut rate = prefilter.as_ref().map_or(first_rate, Prefilter::rate);
        if is_anchored {
            rate = rate.min(frequencies.of_set(&ByteSet::of(b'\n')));
        } else if program.skips_leading_run() {
            rate *= 1.0 - first_rate;
        }
        let cost = rate
            * if fused.is_some() {
                FUSED_ATTEMPT_COST
            } else {
                ATTEMPT_COST + BRANCH_COST * widest as f32
            };
        let is_narrow = widest <= MAX_BRANCHES_TRIED || !matcher.is_regular();
        let is_hesitant = program.uncertain_runs() > MAX_UNCERTAIN_RUNS
            || fused.as_ref().is_some_and(|fused| fused.choice_count > MAX_CHOICES);
        let ends_anywhere = program.end_anchor == Anchor::Anywhere;
        let mut plan = Self {
            openings: [[Opening::BLIND; 2]; 3],
            prefilters_dfa: prefilter
                .as_ref()
                .is_some_and(|prefilter| prefilter.rate() <= MAX_RATE_FOR_DFA),
            prefilter,
            fused,
            last_bytes: if ends_anywhere { ByteSet::ALL } else { last_bytes(tree)? },
            is_straight: program.uncertain_runs() == 0 && !program.has_loops(),
            backtracks: DFA_COST.map(|dfa_cost| {
                is_narrow
                    && (cost < dfa_cost && (dfa_cost > DFA_COST[0] || !is_hesitant)
                        || !matcher.is_regular()
                        || program.counted_size() > MAX_COUNTED_SIZE)
            }),
            backtracks_one_start: is_narrow,
            barriers: super::window::barriers(tree),
        };
        plan.openings = [Detail::Existence, Detail::Span, Detail::Groups].map(|detail| {
            [false, true].map(|newline_anchor| plan.choose_opening(matcher, newline_anchor, detail))
        });
        if let Some(prefilter) = &mut plan.prefilter
            && prefilter.fixes_start()
            && plan.fused.is_some()
            && plan.backtracks[0]
        {
            prefilter.accept_all_candidates();
        }
        Ok(plan)
    }

    fn choose_opening(&self, matcher: &Matcher, newline_anchor: bool, detail: Detail) -> Opening {
        let program = &matcher.program;
        let is_pinned =
            |anchor| anchor == Anchor::Text || anchor == Anchor::Line && !newline_anchor;
        let (checks_first, checks_last) =
            (is_pinned(program.start_anchor), is_pinned(program.end_anchor));
        let (screens_below, route, backtracks) = if checks_first {
            let screens = self.screens_one_start(detail == Detail::Groups);
            (if screens { MAX_SCREENED_LEN } else { 0 }, Route::AtStart, self.backtracks_one_start)
        } else if checks_last && matcher.max_len as usize <= program.min_len + MAX_STARTS_NEAR_END {
            (0, Route::NearEnd, self.backtracks_one_start)
        } else if checks_last && matcher.is_regular() {
            (0, Route::DfaFromEnd, false)
        } else {
            (
                usize::MAX,
                Route::Everywhere,
                self.backtracks[usize::from(detail != Detail::Existence)],
            )
        };
        // A glance would see the text before it is converted.
        if matcher.tree.locale.is_legacy() {
            return Opening::BLIND;
        }
        // If one byte can match, attempts seldom fail, and the DFA's passes cost more than they save.
        let is_worth_a_try =
            route == Route::Everywhere && detail != Detail::Existence && program.min_len <= 1;
        let route = match route {
            Route::Everywhere if !(backtracks || is_worth_a_try && self.fused.is_some()) => {
                Route::Dfa
            }
            Route::AtStart | Route::NearEnd if !backtracks => Route::InEarnest,
            _ => route,
        };
        let thrift = if backtracks { GENEROUS } else { FRUGAL };
        Opening { checks_first, checks_last, screens_below, route, thrift }
    }

    #[inline(always)]
    pub fn opening(&self, newline_anchor: bool, spans: usize) -> &Opening {
        &self.openings[spans.min(2)][usize::from(newline_anchor)]
    }

    /// Whoever asks for the groups at one start expects a match, and an attempt that does not
    /// backtrack fails as quickly as a scan.
    #[inline(always)]
    fn screens_one_start(&self, wants_groups: bool) -> bool {
        (!wants_groups || !self.is_straight)
            && self.prefilter.as_ref().is_some_and(|prefilter| !prefilter.is_prefix())
    }

    /// A search of few starts must not pay for a scan of a long subject.
    #[inline(always)]
    pub fn prefilter_for(&self, input: &Input<'_>, slots: &[usize]) -> Option<&Prefilter> {
        let prefilter = self.prefilter.as_ref()?;
        if input.last_start == input.stop {
            return Some(prefilter);
        }
        let is_pointless =
            input.start == input.last_start && !self.screens_one_start(slots.len() > 2);
        let allowed = input.last_start + 4 * (input.last_start - input.start) + FREE_LOOKAHEAD;
        (!is_pointless && prefilter.horizon(input) <= allowed).then_some(prefilter)
    }

    #[inline(always)]
    pub fn backtracks(&self, input: &Input<'_>, slots: &[usize]) -> bool {
        if input.start == input.last_start {
            self.backtracks_one_start
        } else {
            self.backtracks[usize::from(!slots.is_empty())]
        }
    }
}

impl Matcher {
    /// The plan, unless the pattern is still cold after counting this input.
    #[inline(always)]
    pub(super) fn plan_if_warm(&self, input: &Input<'_>) -> Fallible<Option<&Plan>> {
        if let Some(plan) = self.plan.get() {
            return Ok(Some(plan));
        }
        // Threads may lose each other's updates, which only delays the plan.
        let heat = self.heat.load(Relaxed) + (input.last_start - input.start) + HEAT_PER_CALL;
        if heat < self.tuning.warm_after {
            self.heat.store(heat, Relaxed);
            if self.tuning.warm_after - heat < 2 * SAMPLE_LEN {
                self.sample.get_or_try_init(|| Ok(Sample::new()))?.add(&input.text[input.start..]);
            }
            return Ok(None);
        }
        self.plan(input).map(Some)
    }

    #[inline(always)]
    pub(super) fn plan(&self, input: &Input<'_>) -> Fallible<&Plan> {
        self.plan.get_or_try_init(|| {
            let (earlier, text) = (self.sample.get().map(Sample::text), &input.text[input.start..]);
            Plan::new(self, earlier.as_deref().filter(|it| it.len() > text.len()).unwrap_or(text))
        })
    }
}
