//! What the engines that run the automaton share during one search.

use super::alphabet::Alphabet;
use super::dfa::Table;
use super::groups::GroupCache;
use super::input::Input;
use super::nfa::{Nfa, Walker};
use crate::base::error::Fallible;
use crate::tree::Tree;
use crate::vector::Isa;

/// The states built so far. It belongs to one pattern, and to one thread at a time.
pub(crate) struct Cache {
    pub(super) shared: Shared,
    pub(super) forward: Table,
    pub(super) reverse: Table,
    pub(super) groups: GroupCache,
}

pub(super) struct Shared {
    pub alphabet: Alphabet,
    pub walker: Walker,
}

impl Cache {
    /// The tables are emptied as needed to stay near `budget` bytes in all. A large automaton has
    /// more states in regular use, and larger ones, so it gets a multiple.
    pub fn new(tree: &Tree, nfa: &Nfa, budget: usize) -> Fallible<Self> {
        let budget = budget.saturating_mul((nfa.len() / 2048).clamp(1, 16));
        Ok(Self {
            shared: Shared { alphabet: Alphabet::new(tree)?, walker: Walker::new(nfa)? },
            forward: Table::new(budget / 2),
            reverse: Table::new(budget / 8),
            groups: GroupCache::new(budget / 8),
        })
    }
}

/// A pattern's automaton with a cache, ready to search one input.
pub(crate) struct Automata<'a> {
    pub(super) isa: Isa,
    pub(super) tree: &'a Tree,
    pub(super) nfa: &'a Nfa,
    pub(super) input: &'a Input<'a>,
    pub(super) cache: &'a mut Cache,
}

impl<'a> Automata<'a> {
    #[inline(always)]
    pub fn new(
        isa: Isa,
        tree: &'a Tree,
        nfa: &'a Nfa,
        input: &'a Input<'a>,
        cache: &'a mut Cache,
    ) -> Self {
        cache.shared.alphabet.set_newline_anchor(input.lines.newline_anchor);
        Self { isa, tree, nfa, input, cache }
    }
}
