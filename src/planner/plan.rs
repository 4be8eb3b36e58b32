//! What is decided about a pattern once it is in regular use.

use super::estimate::{Backtracks, Estimate, MAX_RATE_FOR_DFA};
use super::opening::Opening;
use super::sample::{SAMPLE_LEN, Sample};
use super::sweep::SweepPlan;
use super::{FIRST_WINDOW, Matcher};
use crate::base::byte_set::ByteSet;
use crate::base::byte_table::ByteTable;
use crate::base::error::Fallible;
use crate::base::memory;
use crate::engine::backtrack::{Anchor, Fused};
use crate::engine::input::Input;
use crate::engine::prefilter::{Frequencies, Prefilter, last_bytes};

use std::sync::atomic::Ordering::Relaxed;

/// What a call adds to a cold pattern's heat, besides the length of its subject.
const HEAT_PER_CALL: usize = 32;

/// A prefilter may read this far beyond what the range of starts calls for.
const FREE_LOOKAHEAD: usize = 512;

pub(super) struct Plan {
    /// For yes or no, a span and groups; without and with newlines as anchors.
    openings: [[Opening; 2]; 3],
    pub prefilter: Option<Prefilter>,
    pub fused: Option<Fused>,
    pub sweep: Option<Box<SweepPlan>>,
    /// Answers yes or no in the pattern's place. It is made only if that was the question at the time.
    essence: Option<Box<Matcher>>,
    bytes: ByteTable,
    /// Whether the backtracker goes straight through the pattern, without trying things twice.
    is_straight: bool,
    /// Whether the prefilter is worth leaving the DFA for.
    pub prefilters_dfa: bool,
    pub backtracks: Backtracks,
    pub barriers: ByteSet,
    /// Whether a first window can be expected to hold a barrier.
    pub has_near_barriers: bool,
}

impl Plan {
    fn new(matcher: &Matcher, sample: &[u8]) -> Fallible<Self> {
        let Matcher { tree, program, tuning, .. } = matcher;
        let fuses = tuning.patience > 0 && !tree.needs_memo();
        let fused = if fuses { Fused::new(tuning.isa, tree, program)? } else { None };
        let frequencies = &Frequencies::sampled(sample);
        let estimate = Estimate { matcher, frequencies, fused: fused.as_ref() };
        let mut prefilter = Prefilter::new(tuning.isa, tree, frequencies)?
            .filter(|prefilter| estimate.is_worthwhile(prefilter));
        let backtracks = estimate.backtracks(prefilter.as_ref());
        let prefilters_dfa = prefilter.as_ref().is_some_and(|it| it.rate() <= MAX_RATE_FOR_DFA);
        if let Some(prefilter) = &mut prefilter
            && prefilter.fixes_start()
            && fused.is_some()
            && (backtracks.for_existence || !prefilters_dfa)
        {
            prefilter.accept_all_candidates();
        }
        let ends_anywhere = program.end_anchor == Anchor::Anywhere;
        let last_bytes = if ends_anywhere { ByteSet::ALL } else { last_bytes(tree)? };
        let barriers = super::window::barriers(tree);
        let sweep = SweepPlan::new(matcher, fused.as_ref(), prefilter.as_ref(), frequencies)?;
        let mut plan = Self {
            sweep,
            essence: None,
            openings: [[Opening::BLIND; 2]; 3],
            prefilters_dfa,
            prefilter,
            fused,
            bytes: ByteTable::new([
                &(program.first_bytes() | ByteSet::of(0)),
                &last_bytes,
                &barriers,
            ]),
            is_straight: program.uncertain_runs() == 0 && !program.has_loops(),
            backtracks,
            barriers,
            has_near_barriers: !tree.locale.is_legacy()
                && frequencies.of_set(&barriers) * FIRST_WINDOW as f32 > 1.0,
        };
        plan.openings = [0, 1, 2].map(|spans| {
            [false, true]
                .map(|newline_anchor| Opening::choose(matcher, &plan, newline_anchor, spans))
        });
        Ok(plan)
    }

    #[inline(always)]
    pub fn opening(&self, newline_anchor: bool, spans: usize) -> &Opening {
        &self.openings[spans.min(2)][usize::from(newline_anchor)]
    }

    /// NUL stands for the end of the text as well.
    #[cfg(all(feature = "capi", glibc))]
    #[inline(always)]
    pub fn can_start_with(&self, byte: u8) -> bool {
        self.bytes.has(0, byte)
    }

    #[inline(always)]
    pub fn can_end_with(&self, byte: u8) -> bool {
        self.bytes.has(1, byte)
    }

    #[inline(always)]
    pub fn is_barrier(&self, byte: u8) -> bool {
        self.bytes.has(2, byte)
    }

    /// Whoever asks for the groups at one start expects a match, and an attempt that does not
    /// backtrack fails as quickly as a scan.
    #[inline(always)]
    pub fn screens_one_start(&self, wants_groups: bool) -> bool {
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
            self.backtracks.at_one_start
        } else {
            self.backtracks.at_any_start(slots.len() / 2)
        }
    }
}

impl Matcher {
    /// The plan, unless the pattern is still cold after counting this input.
    #[inline(always)]
    pub(super) fn plan_if_warm(
        &self,
        input: &Input<'_>,
        slots: &[usize],
    ) -> Fallible<Option<&Plan>> {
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
        self.plan(input, slots).map(Some)
    }

    #[inline(always)]
    pub(super) fn plan(&self, input: &Input<'_>, slots: &[usize]) -> Fallible<&Plan> {
        self.plan.get_or_try_init(|| {
            let (earlier, text) = (self.sample.get().map(Sample::text), &input.text[input.start..]);
            let sample = earlier.as_deref().filter(|it| it.len() > text.len()).unwrap_or(text);
            let essence = if slots.is_empty() { self.warm_essence(sample)? } else { None };
            Ok(Plan { essence, ..Plan::new(self, sample)? })
        })
    }

    fn warm_essence(&self, sample: &[u8]) -> Fallible<Option<Box<Self>>> {
        let Some(tree) = self.tree.essence()? else { return Ok(None) };
        let essence = memory::boxed(Self::tuned(tree, self.budgets, self.tuning)?)?;
        essence.plan.get_or_try_init(|| Plan::new(&essence, sample))?;
        Ok(Some(essence))
    }

    /// The matcher for a search that wants `spans` spans, and may start anywhere up to its stop.
    #[inline(always)]
    pub fn for_spans(&self, spans: usize) -> &Self {
        let plan = if spans == 0 { self.plan.get() } else { None };
        plan.and_then(|plan| plan.essence.as_deref()).unwrap_or(self)
    }
}
