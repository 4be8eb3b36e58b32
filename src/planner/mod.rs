//! Chooses the engines for each search.
//!
//! A pattern starts *cold*: it has a tree and a backtracking program, and nothing else. Once it has
//! seen enough text to repay the work it gets a [`Plan`], with a prefilter and a choice of engine.
//! The automaton and its caches are built only when a search needs them.

mod backtrack;
mod backward;
mod convert;
mod dfa;
mod estimate;
mod opening;
mod plan;
mod pool;
mod quick;
mod references;
mod sample;
mod search;
mod sweep;
mod window;

#[cfg(all(feature = "capi", glibc))]
pub(crate) use quick::{Glance, Quick};
pub(crate) use window::Unmeasured;

use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::limits::Budgets;
use crate::base::once::OnceBox;
use crate::engine::automata::{Automata, Cache};
use crate::engine::backtrack::Program;
use crate::engine::input::Input;
use crate::engine::nfa::Nfa;
use crate::tree::Tree;
use crate::vector::Isa;
use plan::Plan;
use pool::Pool;
use sample::Sample;
use std::sync::atomic::AtomicUsize;

/// A subject that is shorter than this is measured and searched in one piece.
pub(crate) const FIRST_WINDOW: usize = 320;

/// The thresholds at which one way of searching hands over to another. They never change an
/// answer, and the tests prove it by varying them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub isa: Isa,
    /// Bytes of text after which a pattern gets its plan.
    pub warm_after: usize,
    /// Scales the backtracker's fuel; 0 makes it give up at once.
    pub patience: u32,
    /// Bytes of a subject that are measured or converted at first.
    pub first_window: usize,
}

impl Tuning {
    #[inline]
    pub fn standard() -> Self {
        Self { isa: Isa::best(), warm_after: 12 << 10, patience: 1, first_window: FIRST_WINDOW }
    }
}

/// A compiled pattern. It is `Send` and `Sync`, and may be moved.
///
/// Every search reports through `slots`, which holds a start and an end for the whole match and
/// then for each group, as many as the caller wants: none for yes or no, and no more than the
/// pattern has. They mean something only after `Ok(true)`.
pub(crate) struct Matcher {
    tree: Tree,
    program: Program,
    /// No match has more bytes.
    max_len: u32,
    budgets: Budgets,
    tuning: Tuning,
    /// Bytes searched while cold.
    heat: AtomicUsize,
    sample: OnceBox<Sample>,
    plan: OnceBox<Plan>,
    nfa: OnceBox<Nfa>,
    caches: Pool<Cache>,
}

impl Matcher {
    #[inline]
    pub fn new(tree: Tree, budgets: Budgets) -> Fallible<Self> {
        Self::tuned(tree, budgets, Tuning::standard())
    }

    #[inline]
    pub fn tuned(tree: Tree, budgets: Budgets, tuning: Tuning) -> Fallible<Self> {
        Ok(Self {
            program: Program::new(&tree)?,
            max_len: tree[tree.root()].max_len,
            tree,
            budgets,
            tuning,
            heat: AtomicUsize::new(0),
            sample: OnceBox::new(),
            plan: OnceBox::new(),
            nfa: OnceBox::new(),
            caches: Pool::new(),
        })
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// A superset of the bytes that a match can start with; all of them if it can be empty.
    pub fn first_bytes(&self) -> ByteSet {
        match self.program.first_bytes() {
            _ if self.can_match_empty() => ByteSet::ALL,
            bytes if self.tree.locale.is_legacy() => bytes | ByteSet::HIGH,
            bytes => bytes,
        }
    }

    pub fn can_match_empty(&self) -> bool {
        self.program.min_len == 0
    }

    /// Finds the match that starts first.
    #[inline(always)]
    pub fn search(&self, input: &Input<'_>, slots: &mut [usize]) -> Fallible<bool> {
        if self.tree.locale.is_legacy() {
            return self.search_converted(input.text, input.into(), None, slots);
        }
        self.search_as_is(input, slots)
    }

    /// Finds the match that starts first, with each byte of the subject mapped through `table`.
    pub fn search_translated(
        &self,
        input: &Input<'_>,
        table: &[u8; 256],
        slots: &mut [usize],
    ) -> Fallible<bool> {
        self.search_converted(input.text, input.into(), Some(table), slots)
    }

    /// Whether the automaton accepts exactly what the pattern matches.
    #[inline(always)]
    fn is_regular(&self) -> bool {
        self.tree.referenced == 0 && !self.tree.splits_characters && !self.tree.needs_memo()
    }

    /// Borrows a cache for the length of `work`.
    #[inline(always)]
    fn with_automata<R>(
        &self,
        input: &Input<'_>,
        work: impl FnOnce(&mut Automata<'_>) -> Fallible<R>,
    ) -> Fallible<R> {
        let nfa = self.nfa.get_or_try_init(|| Nfa::new(&self.tree))?;
        let mut lease = self.caches.lease()?;
        let cache = match &mut *lease {
            Some(cache) => cache,
            empty => empty.insert(Cache::new(
                &self.tree,
                nfa,
                self.caches.budget(self.budgets.cache_bytes),
            )?),
        };
        let result = work(&mut Automata::new(self.tuning.isa, &self.tree, nfa, input, cache));
        if result.is_err() {
            // It may be half updated, and memory is short anyway.
            *lease = None;
        }
        result
    }
}
