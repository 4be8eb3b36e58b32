//! Follows the edges that consume nothing (the epsilon closure), with a stack on the heap.
//!
//! Where an empty iteration ends its loop or is forbidden, what a path can do also depends on how
//! many of the iterations around it have consumed nothing yet. That number is the `fresh` that goes
//! with a state.

use super::automaton::{Nfa, State, StateId};
use crate::base::error::Fallible;
use crate::base::hash::Map;
use crate::base::memory::{self, Grow};
use crate::tree::Context;

/// Added to `fresh` inside an iteration that must consume something and has not.
const MUST_CONSUME: u32 = 1 << 31;

/// A set of states that is emptied in constant time.
pub(crate) struct Visited {
    stamps: Vec<u32>,
    stamp: u32,
    while_fresh: Map<(StateId, u32), ()>,
}

impl Visited {
    pub fn clear(&mut self) {
        self.while_fresh.clear();
        self.stamp = self.stamp.checked_add(1).unwrap_or_else(|| {
            self.stamps.fill(0);
            1
        });
    }

    /// Returns whether the state is new.
    #[inline(always)]
    pub fn insert(&mut self, id: StateId) -> bool {
        std::mem::replace(&mut self.stamps[id as usize], self.stamp) != self.stamp
    }

    #[inline(always)]
    pub fn insert_fresh(&mut self, id: StateId, fresh: u32) -> Fallible<bool> {
        if fresh == 0 { Ok(self.insert(id)) } else { self.while_fresh.insert((id, fresh), ()) }
    }

    pub fn remove(&mut self, id: StateId) {
        self.stamps[id as usize] = 0;
    }
}

impl Nfa {
    /// The preferred way on from `id` that consumes nothing, with its count of fresh iterations.
    #[inline(always)]
    pub fn first_target(&self, id: StateId, fresh: u32) -> Option<(StateId, u32)> {
        match self.state(id) {
            State::IterationStart => Some((id + 1, fresh + 1)),
            State::NonEmptyIteration(body) => Some((body, MUST_CONSUME)),
            State::IterationEnd(_) if fresh == MUST_CONSUME => None,
            State::IterationEnd(exit) if fresh > 0 => Some((exit, fresh - 1)),
            _ => Some((self.targets(id)[0]?, fresh)),
        }
    }
}

pub(crate) struct Walker {
    pub visited: Visited,
    stack: Vec<(StateId, u32)>,
    /// The result of the latest walk.
    pub reached: Vec<StateId>,
}

impl Walker {
    pub fn new(nfa: &Nfa) -> Fallible<Self> {
        let stamps = memory::filled(nfa.len(), 0)?;
        let visited = Visited { stamps, stamp: 1, while_fresh: Map::default() };
        Ok(Self { visited, stack: Vec::new(), reached: Vec::new() })
    }

    /// Appends to `reached`, best first, the consuming and accepting states that `from` leads to
    /// and that are not visited yet.
    #[inline]
    pub fn forward(
        &mut self,
        nfa: &Nfa,
        from: StateId,
        (before, after): (Context, Context),
    ) -> Fallible<()> {
        let mut next = Some((from, 0));
        while let Some((id, fresh)) = next.take().or_else(|| self.stack.pop()) {
            match nfa.state(id) {
                State::Consume(_) | State::Accept if !self.visited.insert(id) => {}
                State::Consume(_) | State::Accept => self.reached.try_push(id)?,
                State::Look(look) if !look.holds(before, after) => {}
                _ if !self.visited.insert_fresh(id, fresh)? => {}
                State::Split { first, second, .. } => {
                    self.stack.try_push((second, fresh))?;
                    next = Some((first, fresh));
                }
                _ => next = nfa.first_target(id, fresh),
            }
        }
        Ok(())
    }

    /// Sets `reached` to `targets` and the states that lead to one of them without consuming.
    pub fn backward(
        &mut self,
        nfa: &Nfa,
        targets: &[StateId],
        (before, after): (Context, Context),
    ) -> Fallible<()> {
        let edges = nfa.reversed()?;
        self.visited.clear();
        self.reached.clear();
        for &target in targets {
            if self.visited.insert(target) {
                self.reached.try_push(target)?;
            }
        }
        let mut done = 0;
        while let Some(&id) = self.reached.get(done) {
            done += 1;
            for &source in edges.sources(id) {
                let is_open =
                    !matches!(nfa.state(source), State::Look(look) if !look.holds(before, after));
                if is_open && self.visited.insert(source) {
                    self.reached.try_push(source)?;
                }
            }
        }
        Ok(())
    }
}
