//! Perl style's groups: one thread that takes, at each choice, the first way that is live.

use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::engine::automata::Automata;
use crate::engine::input::Span;
use crate::engine::nfa::{State, StateId};

/// A way that has not been tried, and how many of the saves so far lie before it.
type Untried = ((StateId, u32), usize);

impl Automata<'_> {
    pub(super) fn first_groups(&mut self, span: Span, slots: &mut [usize]) -> Fallible<()> {
        self.find_live_states(self.nfa.whole(), span)?;
        let (mut untried, mut saves) = (Vec::new(), Vec::new());
        let (mut state, mut at) = (0, span.start);
        loop {
            state = self.first_live_way(state, at, &mut untried, &mut saves)?;
            for &slot in &saves {
                slots.get_mut(slot as usize).into_iter().for_each(|slot| *slot = at);
            }
            if self.nfa.state(state) == State::Stop {
                return Ok(());
            }
            (state, at) = (state + 1, at + self.tree.locale.decode(self.input.text, at).1);
        }
    }

    /// Goes from `from` to a state that consumes or accepts, and leaves the slots on the way in
    /// `saves`. Only the rule for empty iterations can make a live way a dead end.
    fn first_live_way(
        &mut self,
        from: StateId,
        at: usize,
        untried: &mut Vec<Untried>,
        saves: &mut Vec<u32>,
    ) -> Fallible<StateId> {
        let live = self.live_at(at)?;
        let (liveness, visited) =
            (&self.cache.groups.liveness, &mut self.cache.shared.walker.visited);
        visited.clear();
        untried.clear();
        untried.try_push(((from, 0), 0))?;
        while let Some(((id, fresh), saved)) = untried.pop() {
            if !liveness.contains(live, id) || !visited.insert_fresh(id, fresh)? {
                continue;
            }
            saves.truncate(saved);
            match self.nfa.state(id) {
                State::Consume(_) | State::Stop => return Ok(id),
                State::Save(slot) => saves.try_push(slot)?,
                _ => {}
            }
            for way in self.nfa.ordered_targets(id, fresh).into_iter().rev().flatten() {
                untried.try_push((way, saves.len()))?;
            }
        }
        Err(Exhausted)
    }
}
