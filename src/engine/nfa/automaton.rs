//! The automaton's states, and the edges between them.

use crate::base::error::Fallible;
use crate::base::memory;
use crate::base::once::OnceBox;
use crate::tree::{Look, SetId, Tree};

pub(crate) type StateId = u32;

/// A state leads to the next one unless it says otherwise.
///
/// A `depth` counts the subexpressions around a state that end in a [`State::Leave`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Consume(Label),
    Look(Look),
    /// Both targets, of which `first` is preferred.
    Split {
        first: StateId,
        second: StateId,
        depth: u32,
    },
    Jump(StateId),
    /// Records the position in a slot.
    Save(u32),
    /// Unsets the slots from the first number up to the second.
    Reset(u32, u32),
    /// The end of a subexpression whose length is ranked: as long as it can be, or as short.
    Leave {
        depth: u32,
        is_minimal: bool,
    },
    /// An iteration begins that ends its loop if it turns out empty.
    IterationStart,
    /// An iteration begins, at the given state, that must not be empty.
    NonEmptyIteration(StateId),
    /// Either kind of iteration ends. The given state follows the loop.
    IterationEnd(StateId),
    /// The accepting state, which is the last, or padding that nothing leads to.
    Accept,
}

/// The characters that a state consumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

/// It starts at state 0.
pub(crate) struct Nfa {
    states: Vec<State>,
    /// Only a backward search needs these.
    reversed: OnceBox<ReversedEdges>,
}

/// For each state, the states that lead to it without consuming.
pub(super) struct ReversedEdges {
    /// Where each state's entries in `sources` start.
    starts: Vec<u32>,
    sources: Vec<StateId>,
}

impl ReversedEdges {
    #[inline(always)]
    pub fn sources(&self, id: StateId) -> &[StateId] {
        let [start, end] = [id, id + 1].map(|id| self.starts[id as usize] as usize);
        &self.sources[start..end]
    }
}

impl Nfa {
    pub(super) fn from_states(states: Vec<State>) -> Self {
        Self { states, reversed: OnceBox::new() }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn accepting_state(&self) -> StateId {
        self.states.len() as StateId - 1
    }

    #[inline(always)]
    pub fn state(&self, id: StateId) -> State {
        self.states[id as usize]
    }

    /// The state that follows the consuming state `id`. Passing over a few jumps gives branches
    /// that end alike the same successor, and so saves DFA states.
    #[inline]
    pub fn successor(&self, id: StateId) -> StateId {
        let past_jump = |id| if let State::Jump(target) = self.state(id) { target } else { id };
        past_jump(past_jump(past_jump(id + 1)))
    }

    /// The states that `id` leads to without consuming, the preferred one first.
    #[inline(always)]
    pub(super) fn targets(&self, id: StateId) -> [Option<StateId>; 2] {
        match self.state(id) {
            State::Consume(_) | State::Accept => [None, None],
            State::Split { first, second, .. } => [Some(first), Some(second)],
            State::Jump(target) | State::NonEmptyIteration(target) => [Some(target), None],
            State::IterationEnd(exit) => [Some(id + 1), Some(exit)],
            _ => [Some(id + 1), None],
        }
    }

    /// The edges that consume nothing, put in order of their targets by a counting sort.
    pub(super) fn reversed(&self) -> Fallible<&ReversedEdges> {
        self.reversed.get_or_try_init(|| {
            let ids = 0..self.states.len() as StateId;
            let mut starts = memory::filled(self.states.len() + 1, 0_u32)?;
            for target in ids.clone().flat_map(|id| self.targets(id)).flatten() {
                starts[target as usize] += 1;
            }
            let mut total = 0;
            for start in &mut starts {
                total += *start;
                *start = total;
            }
            let mut sources = memory::filled(total as usize, 0)?;
            for id in ids {
                for target in self.targets(id).into_iter().flatten() {
                    starts[target as usize] -= 1;
                    sources[starts[target as usize] as usize] = id;
                }
            }
            Ok(ReversedEdges { starts, sources })
        })
    }
}
