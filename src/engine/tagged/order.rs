//! One step of the tagged DFA: moves a list of threads over a character, and keeps them in order of
//! rank. This is where POSIX's rule for groups is kept.
//!
//! A Pike VM moves its threads one after another, best first, and drops a thread that arrives where
//! a better one already is. That gives Perl's order. POSIX's needs one more rule:
//!
//! > A thread may leave a subexpression only after every other thread inside it has moved.
//!
//! Those that stay then rank before the one that leaves, which makes the subexpression as long as it
//! can be. A minimal repetition is the mirror image: the thread that leaves goes first.
//!
//! "Inside it" means inside the same *instance*: one entry into the subexpression, at one position.
//! The threads of an instance are always neighbours in the list. So it is enough for a state to say,
//! with each thread, how many nested instances it shares with the thread before it.

use super::links::{Link, Links, MATCH};
use crate::base::error::Fallible;
use crate::base::memory::Grow;
use crate::engine::alphabet::Class;
use crate::engine::automaton::Automaton;
use crate::engine::nfa::{Nfa, State, StateId, Visited};
use crate::engine::table::Header;

/// A thread on its way through the states that consume nothing.
#[derive(Clone, Copy)]
struct Path {
    state: StateId,
    /// As for [`Nfa::first_target`].
    fresh: u32,
    /// How many instances it shares with the path before it. For a path that waits, the depth of
    /// the instance that it wants to leave.
    depth: u32,
    link: Link,
}

#[derive(Default)]
pub(super) struct Order {
    /// The paths that have yet to move, the best last.
    pending: Vec<Path>,
    /// At most one path for each open instance, the innermost last.
    waiting: Vec<Path>,
    /// The paths that have consumed the character, the best first.
    moved: Vec<Path>,
    /// How many instances have stayed open since the last path was added to `moved`.
    shared: u32,
}

impl Order {
    /// Appends to `next` the threads that follow those of `state` on `class`, and appends the
    /// transition's links to `links`. Returns whether a match ends before the character.
    pub fn step(
        &mut self,
        automaton: &mut Automaton<'_>,
        (state, class): (&[u32], Class),
        next: &mut Vec<u32>,
        links: &mut Links,
    ) -> Fallible<bool> {
        let header = Header::of(state);
        self.pending.clear();
        self.waiting.clear();
        self.moved.clear();
        self.shared = 0;
        if header.contains(Header::STARTS_HERE) {
            self.pending.try_push(Path {
                state: 0,
                fresh: 0,
                depth: 0,
                link: Link::NEW_ATTEMPT,
            })?;
        }
        for (index, &[state, depth]) in state[1..].as_chunks().0.iter().enumerate().rev() {
            let link = Link::from_thread(MATCH + 1 + index as u32);
            self.pending.try_push(Path { state, fresh: 0, depth, link })?;
        }
        let matched = self.move_all(automaton, header, class, links)?;
        links.push(matched.unwrap_or(Link::NONE))?;
        for path in &self.moved {
            next.try_extend(&[automaton.nfa.successor(path.state), path.depth])?;
            links.push(path.link)?;
        }
        Ok(matched.is_some())
    }

    /// Stops at a match and returns its link, since every path that is left ranks after it.
    fn move_all(
        &mut self,
        automaton: &mut Automaton<'_>,
        header: Header,
        class: Class,
        links: &mut Links,
    ) -> Fallible<Option<Link>> {
        let (tree, nfa) = (automaton.tree, automaton.nfa);
        let visited = &mut automaton.scratch.walker.visited;
        visited.clear();
        while let Some(mut path) = self.next_path(nfa, visited)? {
            loop {
                match nfa.state(path.state) {
                    State::Accept => return Ok(Some(path.link)),
                    State::Consume(label) => {
                        if class.sample.is_some_and(|c| label.accepts(tree, c))
                            && visited.insert(path.state)
                        {
                            let depth = std::mem::replace(&mut self.shared, u32::MAX);
                            self.moved.try_push(Path { depth, ..path })?;
                        }
                        break;
                    }
                    State::Look(look) if !look.holds(header.context(), class.context) => break,
                    _ if !visited.insert_fresh(path.state, path.fresh)? => break,
                    State::Leave { depth, .. } => {
                        self.waiting.try_push(Path { depth, ..path })?;
                        break;
                    }
                    State::Split { second, depth, .. } => {
                        self.pending.try_push(Path { state: second, depth, ..path })?;
                    }
                    State::Save(slot) => links.tag(&mut path.link, slot..slot + 1, true)?,
                    State::Reset(start, end) => links.tag(&mut path.link, start..end, false)?,
                    _ => {}
                }
                let Some(target) = nfa.first_target(path.state, path.fresh) else { break };
                (path.state, path.fresh) = target;
            }
        }
        Ok(None)
    }

    /// The path that moves next: one that waits if nothing is left inside its instance, and
    /// otherwise the best that is pending.
    #[inline(always)]
    fn next_path(&mut self, nfa: &Nfa, visited: &mut Visited) -> Fallible<Option<Path>> {
        let still_open = self.pending.last().map_or(0, |path| path.depth);
        let Some(leaver) = self.waiting.pop_if(|path| path.depth > still_open) else {
            self.shared = self.shared.min(still_open);
            return Ok(self.pending.pop());
        };
        let outer = leaver.depth - 1;
        if let State::Leave { is_minimal: true, .. } = nfa.state(leaver.state) {
            // The paths that stayed inside must rank after the leaver, so they move again later.
            while self.shared > outer
                && let Some(stayer) = self.moved.pop()
            {
                visited.remove(stayer.state);
                self.shared = stayer.depth;
                self.pending.try_push(Path { depth: stayer.depth.max(outer), ..stayer })?;
            }
        }
        self.shared = self.shared.min(outer);
        Ok(Some(Path { state: leaver.state + 1, ..leaver }))
    }
}
