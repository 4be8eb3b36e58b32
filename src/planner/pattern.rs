//! A tree, with the forms of it that the engines run.

use super::pool::Pool;
use crate::base::error::{Exhausted, Fallible};
use crate::base::limits::Budgets;
use crate::base::once::OnceBox;
use crate::engine::automaton::{Automaton, Scratch};
use crate::engine::backtrack::{Program, Search};
use crate::engine::budget::Budget;
use crate::engine::dfa::{ForwardDfa, ReverseDfa};
use crate::engine::input::{Input, Lines};
use crate::engine::nfa::Nfa;
use crate::engine::tagged::TaggedDfa;
use crate::tree::Tree;
use crate::tuning::{FIRST_WINDOW, MAX_CACHE_MULTIPLE, NFA_STATES_PER_CACHE, WARM_AFTER};
use crate::vector::Isa;

/// Choices that never change an answer. The tests prove it by varying them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub isa: Isa,
    /// As for [`WARM_AFTER`].
    pub warm_after: usize,
    /// Whether the optimistic engines may run.
    pub is_optimistic: bool,
    /// As for [`FIRST_WINDOW`].
    pub first_window: usize,
}

impl Settings {
    #[inline]
    pub fn standard() -> Self {
        let (warm_after, first_window) = (WARM_AFTER, FIRST_WINDOW);
        Self { isa: Isa::best(), warm_after, is_optimistic: true, first_window }
    }
}

pub(super) struct Pattern {
    pub tree: Tree,
    pub program: Program,
    pub budgets: Budgets,
    pub settings: Settings,
    /// Built when a search first needs a DFA.
    nfa: OnceBox<Nfa>,
    caches: Pool<(Scratch, Dfas)>,
}

/// The states built so far. They belong to one pattern, and to one thread at a time.
pub(super) struct Dfas {
    pub forward: ForwardDfa,
    pub reverse: ReverseDfa,
    pub tagged: TaggedDfa,
    /// The latest search for a span found none at its first start.
    pub missed_first_start: bool,
}

impl Pattern {
    #[inline(always)]
    pub fn new(tree: Tree, budgets: Budgets, settings: Settings) -> Fallible<Self> {
        let program = Program::new(&tree)?;
        Ok(Self { tree, program, budgets, settings, nfa: OnceBox::new(), caches: Pool::new() })
    }

    /// Whether the NFA accepts exactly what the pattern matches.
    #[inline(always)]
    pub fn is_regular(&self) -> bool {
        self.tree.referenced == 0 && !self.tree.splits_characters
    }

    /// Whether a match can start only at the start of the subject.
    #[inline(always)]
    pub fn is_anchored(&self, lines: Lines) -> bool {
        self.program.start_anchor.is_at_edge(lines.newline_anchor())
    }

    #[inline(always)]
    pub fn search<'a>(&'a self, input: &'a Input<'a>, budget: &'a Budget) -> Search<'a> {
        Search { tree: &self.tree, program: &self.program, input, budget }
    }

    /// Builds the NFA if need be, and borrows a cache from the pool for the length of `work`.
    #[inline(always)]
    pub fn with_dfas<R>(
        &self,
        input: &Input<'_>,
        work: impl FnOnce(&mut Automaton<'_>, &mut Dfas) -> Fallible<R>,
    ) -> Fallible<R> {
        let nfa = self.nfa.get_or_try_init(|| Nfa::new(&self.tree))?;
        let mut lease = self.caches.lease()?;
        if lease.is_none() {
            self.fill_cache(nfa, &mut lease)?;
        }
        let (scratch, dfas) = lease.as_mut().ok_or(Exhausted)?;
        let result =
            work(&mut Automaton::new(self.settings.isa, &self.tree, nfa, input, scratch), dfas);
        if result.is_err() {
            // The cache may be half updated, and memory is short anyway.
            *lease = None;
        }
        result
    }

    /// A large NFA has more DFA states in regular use, and larger ones, so it gets a larger cache.
    #[cold]
    fn fill_cache(&self, nfa: &Nfa, cache: &mut Option<(Scratch, Dfas)>) -> Fallible<()> {
        let multiple = (nfa.len() / NFA_STATES_PER_CACHE).clamp(1, MAX_CACHE_MULTIPLE);
        let budget = self.caches.budget(self.budgets.cache_bytes.saturating_mul(multiple));
        let dfas = Dfas {
            forward: ForwardDfa::new(budget / 2),
            reverse: ReverseDfa::new(budget / 8),
            tagged: TaggedDfa::new(budget / 2),
            missed_first_start: false,
        };
        *cache = Some((Scratch::new(&self.tree, nfa)?, dfas));
        Ok(())
    }
}
