//! A Thompson automaton over characters, from which the DFAs and the group finders are built.
//!
//! Each node of the tree owns a contiguous range of states, its *fragment*: it is entered at the
//! first of them and left to the state after the last. So any node can be run alone, forwards or
//! backwards. Bounds are written out, and a back reference becomes a fragment that matches
//! everything the reference could.

mod compile;
mod trie;
mod walk;

pub(crate) use walk::Walker;

use crate::tree::{Bounds, Look, NodeId, SetId, Tree};

pub(crate) type StateId = u32;

/// A state leads to the next one unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Consume(Label),
    Look(Look),
    /// Both targets. Perl style prefers the first.
    Split(StateId, StateId),
    Jump(StateId),
    /// Records a slot. Only Perl style has these and the next two.
    Save(u32),
    /// An iteration begins that could be empty.
    IterationStart,
    /// It ends. If it was empty, the loop is left for the given state.
    IterationEnd(StateId),
    /// The accepting state, which is the last, or padding that nothing leads to.
    Stop,
}

/// The characters that a state consumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Label {
    Char(u32),
    /// The characters with this upper case.
    Folded(u32),
    Set(u32),
    Any,
}

impl Label {
    #[inline]
    pub fn accepts(self, tree: &Tree, c: u32) -> bool {
        match self {
            Self::Char(wanted) => c == wanted,
            Self::Folded(upper) => tree.locale.upper(c) == upper,
            Self::Set(id) => tree.contains(SetId(id), c),
            Self::Any => true,
        }
    }
}

/// The states of one copy of a node: from `entry` up to, but not including, `exit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fragment {
    pub entry: StateId,
    pub exit: StateId,
}

#[derive(Debug)]
pub(crate) struct Nfa {
    states: Vec<State>,
    /// The number of states in each node's fragment.
    sizes: Vec<u32>,
    /// For each state, where its entries in `sources` start.
    source_starts: Vec<u32>,
    /// The states that lead to each state without consuming.
    sources: Vec<StateId>,
}

impl Nfa {
    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn whole(&self) -> Fragment {
        Fragment { entry: 0, exit: self.states.len() as u32 - 1 }
    }

    #[inline(always)]
    pub fn state(&self, id: StateId) -> State {
        self.states[id as usize]
    }

    /// The states that `id` leads to without consuming, the preferred one first.
    #[inline(always)]
    pub fn targets(&self, id: StateId) -> [Option<StateId>; 2] {
        match self.state(id) {
            State::Consume(_) | State::Stop => [None, None],
            State::Look(_) | State::Save(_) | State::IterationStart => [Some(id + 1), None],
            State::Split(first, second) => [Some(first), Some(second)],
            State::Jump(target) => [Some(target), None],
            State::IterationEnd(exit) => [Some(id + 1), Some(exit)],
        }
    }

    #[inline(always)]
    fn sources(&self, id: StateId) -> &[StateId] {
        let [start, end] = [id, id + 1].map(|id| self.source_starts[id as usize] as usize);
        &self.sources[start..end]
    }

    pub fn fragment(&self, node: NodeId, entry: StateId) -> Fragment {
        Fragment { entry, exit: entry + self.sizes[node.index()] }
    }

    /// The fragments of the branches of an alternation entered at `entry`. Each has a split before
    /// it and a jump after it. An alternation without groups may be laid out differently.
    pub fn branches<'a>(
        &'a self,
        tree: &'a Tree,
        first: NodeId,
        entry: StateId,
    ) -> impl Iterator<Item = (NodeId, Fragment)> + 'a {
        tree.siblings(first).scan(entry, |split, branch| {
            let fragment = self.fragment(branch, *split + 1);
            *split = fragment.exit + 1;
            Some((branch, fragment))
        })
    }

    /// The copy of `child` that serves iteration `index` of a repetition entered at `entry`.
    pub fn iteration(
        &self,
        tree: &Tree,
        child: NodeId,
        bounds: Bounds,
        entry: StateId,
        index: u32,
    ) -> Fragment {
        let layout = compile::Copies::new(tree, child, bounds, &self.sizes);
        self.fragment(child, entry + layout.offset(index))
    }
}
