//! Follows the edges that consume nothing, forwards or backwards, with a stack on the heap.

use super::{Fragment, Nfa, State, StateId};
use crate::base::error::Fallible;
use crate::base::hash::Map;
use crate::base::memory::{self, Grow};
use crate::tree::{Context, Tree};

/// A set of states that is emptied in constant time.
///
/// In Perl style an empty iteration ends its loop, so where a path can go also depends on how many
/// of the iterations around it are still empty. That number is the `fresh` beside a state.
pub(crate) struct Visited {
    stamps: Vec<u32>,
    stamp: u32,
    while_fresh: Map<(StateId, u32), ()>,
}

impl Visited {
    pub fn new(nfa: &Nfa) -> Fallible<Self> {
        Ok(Self { stamps: memory::filled(nfa.len(), 0)?, stamp: 1, while_fresh: Map::default() })
    }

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
}

impl Nfa {
    /// Like [`Nfa::targets`], but keeps count of the empty iterations, and ends their loops.
    #[inline(always)]
    pub fn ordered_targets(&self, id: StateId, fresh: u32) -> [Option<(StateId, u32)>; 2] {
        match self.state(id) {
            State::IterationStart => [Some((id + 1, fresh + 1)), None],
            State::IterationEnd(_) if fresh == 0 => [Some((id + 1, 0)), None],
            State::IterationEnd(exit) => [Some((exit, fresh - 1)), None],
            _ => self.targets(id).map(|target| Some((target?, fresh))),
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
        Ok(Self { visited: Visited::new(nfa)?, stack: Vec::new(), reached: Vec::new() })
    }

    /// Appends to `reached`, best first, the consuming and accepting states that `from` leads to
    /// and that are not visited yet. `passes` says which other states are open.
    #[inline]
    pub fn forward(
        &mut self,
        nfa: &Nfa,
        from: StateId,
        passes: impl Fn(StateId, State) -> bool,
    ) -> Fallible<()> {
        self.stack.clear();
        let mut next = Some((from, 0));
        while let Some((id, fresh)) = next.take().or_else(|| self.stack.pop()) {
            let state = nfa.state(id);
            if !passes(id, state) {
                continue;
            }
            if let State::Consume(_) | State::Stop = state {
                if self.visited.insert(id) {
                    self.reached.try_push(id)?;
                }
            } else if self.visited.insert_fresh(id, fresh)? {
                let [first, second] = nfa.ordered_targets(id, fresh);
                second.map_or(Ok(()), |second| self.stack.try_push(second))?;
                next = first;
            }
        }
        Ok(())
    }

    /// Sets `reached` to `seeds` and the states of `fragment` that lead to one without consuming.
    pub fn backward(
        &mut self,
        nfa: &Nfa,
        fragment: Fragment,
        seeds: &[StateId],
        (before, after): (Context, Context),
    ) -> Fallible<()> {
        self.visited.clear();
        self.reached.clear();
        for &seed in seeds {
            if self.visited.insert(seed) {
                self.reached.try_push(seed)?;
            }
        }
        let mut done = 0;
        while let Some(&id) = self.reached.get(done) {
            done += 1;
            for &source in nfa.sources(id) {
                let is_open =
                    !matches!(nfa.state(source), State::Look(look) if !look.holds(before, after));
                if (fragment.entry..fragment.exit).contains(&source)
                    && is_open
                    && self.visited.insert(source)
                {
                    self.reached.try_push(source)?;
                }
            }
        }
        Ok(())
    }
}

impl Nfa {
    /// Appends to `sources` the states from `lowest` up that lead to one of `states` by `c`.
    pub fn step_back(
        &self,
        tree: &Tree,
        states: &[StateId],
        lowest: StateId,
        c: u32,
        sources: &mut Vec<StateId>,
    ) -> Fallible<()> {
        for &id in states.iter().filter(|&&id| id > lowest) {
            if matches!(self.state(id - 1), State::Consume(label) if label.accepts(tree, c)) {
                sources.try_push(id - 1)?;
            }
        }
        Ok(())
    }
}
