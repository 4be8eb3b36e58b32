//! What is built and decided for one question about a pattern.
//!
//! A cold plan costs next to nothing to make. A warm one takes tens of microseconds, and rests on a
//! sample of the text.

use super::counter::Counter;
use super::estimate::Estimate;
use super::pattern::Pattern;
use super::question::{Question, Wanted};
use super::strategy::Strategy;
use super::trial::Trial;
use crate::base::byte_set::ByteSet;
use crate::base::byte_table::ByteTable;
use crate::base::error::Fallible;
use crate::base::memory;
use crate::base::once::OnceBox;
use crate::engine::threaded::ThreadedCode;
use crate::prefilter::{Frequencies, Prefilter, last_bytes, rare_byte};
use crate::subject::{WINDOW_MARGIN, barriers};
use crate::tuning::{FIRST_WINDOW, LARGE_WINDOW_FACTOR};
use std::num::NonZeroU8;

/// The sets in [`Plan::bytes`].
const FIRST: usize = 0;
const LAST: usize = 1;
const FIRST_OF_BRANCH: usize = 2;
const BARRIER: usize = 3;

pub(super) struct Plan {
    pub strategy: Strategy,
    /// Answers the question in the pattern's place.
    simplified: Option<Box<Pattern>>,
    /// A cold plan that is not anchored gets a simple one once that is worth its making.
    pub prefilter: OnceBox<Prefilter>,
    pub threaded: Option<ThreadedCode>,
    /// The bytes with which a matching subject can start and end, and the barriers.
    bytes: ByteTable,
    /// The bytes that no match has inside it. Only for a warm plan.
    pub barriers: ByteSet,
    /// Whether most matches in the first window of a long subject end at a barrier.
    pub first_window: Trial,
    /// Every match holds it, and most lines do not.
    pub rare_byte: Option<NonZeroU8>,
    /// The bytes of a C string that are measured at first.
    pub window: usize,
    /// Rises when the optimistic engine gives up, and falls when it answers.
    pub distrust: Counter,
    /// Whether the first path of the threaded code settles most searches.
    pub first_path: Trial,
}

impl Plan {
    #[inline(always)]
    pub fn cold(pattern: &Pattern, question: Question) -> Self {
        Self {
            strategy: Strategy::choose(pattern, question, None),
            simplified: None,
            prefilter: OnceBox::new(),
            threaded: None,
            bytes: ByteTable::FULL,
            barriers: ByteSet::EMPTY,
            first_window: Trial::failed(),
            rare_byte: None,
            window: 0,
            distrust: Counter::default(),
            first_path: Trial::failed(),
        }
    }

    /// Lets a cold plan rule a subject out by its last byte, as a warm one does.
    pub fn with_last_bytes(mut self, pattern: &Pattern) -> Fallible<Self> {
        if self.strategy.checks_last_byte && !self.strategy.is_anchored_at_start {
            self.bytes = byte_table(pattern, &self.strategy, &ByteSet::EMPTY)?;
        }
        Ok(self)
    }

    #[inline(never)]
    pub fn add_simple_prefilter(&self, pattern: &Pattern) -> Fallible<()> {
        if self.strategy.prefilter_below > 0
            && let Some(simple) = Prefilter::for_required_bytes(pattern.settings.isa, &pattern.tree)
        {
            self.prefilter.get_or_try_init(|| Ok(simple))?;
        }
        Ok(())
    }

    pub fn warm(whole: &Pattern, question: Question, sample: &[u8]) -> Fallible<Self> {
        let tree = if question.wanted == Wanted::YesOrNo { whole.tree.simplified()? } else { None };
        let simplify = |tree| memory::boxed(Pattern::new(tree, whole.budgets, whole.settings)?);
        let simplified = tree.map(simplify).transpose()?;
        let pattern @ Pattern { tree, program, settings, .. } =
            simplified.as_deref().unwrap_or(whole);

        let can_thread = tree.referenced == 0 || !tree.needs_memo();
        let threaded = if can_thread { ThreadedCode::new(tree, program)? } else { None };
        let frequencies = &Frequencies::sampled(sample);
        let estimate =
            Estimate { pattern, frequencies, threaded: threaded.as_ref(), prefilter: None };
        let prefilter = Prefilter::new(settings.isa, tree, frequencies)?
            .filter(|prefilter| estimate.is_worthwhile(prefilter));
        let estimate = Estimate { prefilter: prefilter.as_ref(), ..estimate };
        let strategy = Strategy::choose(pattern, question, Some(&estimate));

        let threaded = threaded.filter(|_| strategy.tries_first_path);
        let kept_prefilter = OnceBox::new();
        if let Some(mut prefilter) = prefilter.filter(|_| strategy.prefilter_below > 0) {
            if strategy.has_fixed_starts {
                prefilter.accept_all_candidates();
            }
            kept_prefilter.get_or_try_init(|| Ok(prefilter))?;
        }
        let barriers = barriers(tree);
        let has_near_barriers =
            !tree.locale.is_legacy() && frequencies.of_set(&barriers) * FIRST_WINDOW as f32 > 1.0;
        let is_soon_settled =
            has_near_barriers || program.max_len < FIRST_WINDOW || tree.locale.is_legacy();
        Ok(Self {
            strategy,
            prefilter: kept_prefilter,
            first_path: if threaded.is_some() { Trial::new() } else { Trial::failed() },
            threaded,
            bytes: byte_table(pattern, &strategy, &barriers)?,
            barriers,
            first_window: if has_near_barriers { Trial::new() } else { Trial::failed() },
            // An anchored search must not read on past where it fails.
            rare_byte: rare_byte(tree, frequencies)
                .filter(|_| !strategy.is_anchored_at_start && !tree.locale.is_legacy()),
            window: settings.first_window * if is_soon_settled { 1 } else { LARGE_WINDOW_FACTOR },
            distrust: Counter::default(),
            simplified,
        })
    }

    /// The form of `whole` that the plan was made for.
    #[inline(always)]
    pub fn pattern<'a>(&'a self, whole: &'a Pattern) -> &'a Pattern {
        self.simplified.as_deref().unwrap_or(whole)
    }

    #[inline(always)]
    pub fn can_start_with(&self, byte: u8) -> bool {
        self.bytes.has(FIRST, byte)
    }

    /// Whether no match can end at the end of `text`, and no anchored branch start at its start.
    #[inline(always)]
    pub fn is_ruled_out_by_ends(&self, text: &[u8]) -> bool {
        let ends = text.first().zip(text.last());
        ends.is_some_and(|(&first, &last)| {
            !self.bytes.has(LAST, last) && !self.bytes.has(FIRST_OF_BRANCH, first)
        })
    }

    /// Whether the match in `slots` has a barrier at its end, so that no text after the window
    /// could change it. Only for a warm plan.
    #[inline(always)]
    pub fn ends_at_barrier(&self, window: &[u8], slots: &[usize]) -> bool {
        let (start, end) = (slots[0], slots[1]);
        let is_barrier = |at: usize| at > start && self.bytes.has(BARRIER, window[at]);
        end + WINDOW_MARGIN < window.len() && (is_barrier(end) || is_barrier(end.saturating_sub(1)))
    }
}

/// The table for [`Plan::bytes`].
fn byte_table(pattern: &Pattern, strategy: &Strategy, barriers: &ByteSet) -> Fallible<ByteTable> {
    let Pattern { tree, program, .. } = pattern;
    // NUL stands for the end of a C string. The first byte is read before any conversion.
    let unconverted = if tree.locale.is_legacy() { ByteSet::HIGH } else { ByteSet::EMPTY };
    let first = program.first_bytes() | ByteSet::of(0) | unconverted;
    let has_anchored_branches = strategy.checks_last_byte && !strategy.is_anchored_at_end;
    let first_of_branch = if has_anchored_branches { first } else { ByteSet::EMPTY };
    let first = if strategy.is_anchored_at_start { first } else { ByteSet::ALL };
    let last = if strategy.checks_last_byte { last_bytes(tree)? } else { ByteSet::ALL };
    Ok(ByteTable::new([&first, &last, &first_of_branch, barriers]))
}
