//! POSIX's groups, straight from the definition.
//!
//! Given a node and its span, each child in turn takes the longest match that still lets the node
//! end where it must. The child is run forwards through the node's live states only. A live thread
//! is sure to leave the child at some point, so the run dies exactly where the longest legal match
//! ends, having read nothing beyond. Then the same is done inside each piece that holds a wanted
//! group, the chosen branch, and the last iteration. A level of nesting costs one pass each way.

use super::liveness::LiveId;
use crate::base::error::{Exhausted, Fallible};
use crate::base::hash::Map;
use crate::base::interner::Interner;
use crate::base::memory::Grow;
use crate::engine::automata::Automata;
use crate::engine::input::Span;
use crate::engine::nfa::{Fragment, State, StateId};
use crate::tree::{Bounds, Kind, NodeId};
use smallvec::SmallVec;

type ThreadsId = u32;

/// The forward runs' sets of threads, each keyed with its fragment's exit first, and their steps.
pub(super) struct Threads {
    sets: Interner,
    /// `None` if no thread can go on.
    steps: Map<(ThreadsId, LiveId), Option<ThreadsId>>,
    /// Of the live sets that `steps` names.
    generation: u32,
    key: Vec<u32>,
    budget: usize,
}

impl Threads {
    pub fn new(budget: usize) -> Self {
        let (sets, steps) = (Interner::default(), Map::default());
        Self { sets, steps, generation: 0, key: Vec::new(), budget }
    }

    /// Interns `key`, and says whether the other sets are still there.
    fn intern(&mut self) -> Fallible<(ThreadsId, bool)> {
        let is_full = self.sets.size() + self.steps.size() > self.budget;
        if is_full {
            self.sets.clear();
            self.steps.clear();
        }
        Ok((self.sets.intern(&self.key)?, !is_full))
    }
}

/// A copy of a node, and the span that it is known to match.
#[derive(Clone, Copy)]
struct Task {
    node: NodeId,
    entry: StateId,
    span: Span,
}

impl Automata<'_> {
    pub(super) fn longest_groups(&mut self, span: Span, slots: &mut [usize]) -> Fallible<()> {
        let (tree, wanted_groups) = (self.tree, slots.len() / 2);
        let is_wanted = |node: NodeId| {
            !tree[node].groups.is_empty() && (tree[node].groups.start as usize) < wanted_groups
        };
        let mut tasks = SmallVec::<[Task; 16]>::new();
        tasks.try_push(Task { node: tree.root(), entry: 0, span })?;
        while let Some(task) = tasks.pop() {
            if !is_wanted(task.node) {
                continue;
            }
            if let Kind::Group { index, child } = tree[task.node].kind {
                task.span.write(slots, index);
                tasks.try_push(Task { node: child, ..task })?;
                continue;
            }
            self.find_live_states(self.nfa.fragment(task.node, task.entry), task.span)?;
            match tree[task.node].kind {
                Kind::Concat(first) => {
                    let wanted = tree.siblings(first).filter(|&piece| is_wanted(piece));
                    let last = wanted.last().ok_or(Exhausted)?;
                    self.divide_among_pieces(first, last, task, &mut tasks)?;
                }
                Kind::Alternate(first) => tasks.try_push(self.chosen_branch(first, task)?)?,
                Kind::Repeat { child, bounds } => {
                    if let Some(iteration) = self.last_iteration(child, bounds, task)? {
                        tasks.try_push(iteration)?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn divide_among_pieces(
        &mut self,
        first: NodeId,
        last_wanted: NodeId,
        Task { mut entry, span, .. }: Task,
        tasks: &mut impl Grow<Task>,
    ) -> Fallible<()> {
        let mut start = span.start;
        for node in self.tree.siblings(first) {
            let fragment = self.nfa.fragment(node, entry);
            let end = match self.tree[node].next {
                Some(_) => self.longest_match(node, fragment, start, span.end)?,
                None => span.end,
            };
            tasks.try_push(Task { node, entry, span: Span { start, end } })?;
            if node == last_wanted {
                break;
            }
            (entry, start) = (fragment.exit, end);
        }
        Ok(())
    }

    fn chosen_branch(&mut self, first: NodeId, task: Task) -> Fallible<Task> {
        let live = self.live_at(task.span.start)?;
        let mut branches = self.nfa.branches(self.tree, first, task.entry);
        let (node, fragment) = branches
            .find(|(_, fragment)| self.cache.groups.liveness.contains(live, fragment.entry))
            .ok_or(Exhausted)?;
        Ok(Task { node, entry: fragment.entry, span: task.span })
    }

    fn last_iteration(
        &mut self,
        node: NodeId,
        bounds: Bounds,
        task: Task,
    ) -> Fallible<Option<Task>> {
        let (tree, nfa, span) = (self.tree, self.nfa, task.span);
        let copy = |index: u32| nfa.iteration(tree, node, bounds, task.entry, index);
        // A repetition that would match nothing at all takes one empty iteration if it can.
        let mut required = bounds.min;
        if span.start == span.end && bounds.min == 0 && bounds.max > 0 {
            let live = self.live_at(span.start)?;
            required = self.cache.groups.liveness.contains(live, copy(0).entry).into();
        }
        let (mut start, mut count, mut last) = (span.start, 0, None);
        while start < span.end || count < required {
            let fragment = copy(count);
            let end = self.longest_match(node, fragment, start, span.end)?;
            last = Some(Task { node, entry: fragment.entry, span: Span { start, end } });
            (start, count) = (end, count.saturating_add(1));
        }
        Ok(last)
    }

    /// Where the longest match of `fragment` from `start` ends, among those that stay live.
    fn longest_match(
        &mut self,
        node: NodeId,
        fragment: Fragment,
        start: usize,
        limit: usize,
    ) -> Fallible<usize> {
        if self.tree[node].min_len == self.tree[node].max_len {
            return Ok(start + self.tree[node].min_len as usize);
        }
        let threads = &mut self.cache.groups.threads;
        threads.key.clear();
        threads.key.try_extend(&[fragment.exit, fragment.entry])?;
        let (mut id, mut at) = (threads.intern()?.0, start);
        while at < limit {
            let live = self.live_at(at)?;
            let (threads, liveness) = (&mut self.cache.groups.threads, &self.cache.groups.liveness);
            if threads.generation != liveness.generation {
                threads.generation = liveness.generation;
                threads.steps.clear();
            }
            let next = match threads.steps.get((id, live)) {
                Some(next) => next,
                None => self.build_forward_step(id, live)?,
            };
            let Some(next) = next else { break };
            (id, at) = (next, at + self.tree.locale.decode(self.input.text, at).1);
        }
        Ok(at)
    }

    /// A live state's assertion holds and its character is there, so the text need not be read.
    #[cold]
    fn build_forward_step(&mut self, from: ThreadsId, live: LiveId) -> Fallible<Option<ThreadsId>> {
        let (threads, liveness) = (&mut self.cache.groups.threads, &self.cache.groups.liveness);
        let (walker, key) = (&mut self.cache.shared.walker, threads.sets.key(from));
        let (exit, states) = (key[0], &key[1..]);
        let passes = |id: StateId, _: State| id < exit && liveness.contains(live, id);
        walker.visited.clear();
        walker.reached.clear();
        states.iter().try_for_each(|&state| walker.forward(self.nfa, state, passes))?;
        if walker.reached.is_empty() {
            threads.steps.insert((from, live), None)?;
            return Ok(None);
        }
        threads.key.clear();
        threads.key.try_push(exit)?;
        walker.reached.iter().try_for_each(|&id| threads.key.try_push(id + 1))?;
        threads.key[1..].sort_unstable();
        let (next, kept_sets) = threads.intern()?;
        if kept_sets {
            threads.steps.insert((from, live), Some(next))?;
        }
        Ok(Some(next))
    }
}
