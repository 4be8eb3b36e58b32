//! Lays the tree out as states.
//!
//! Each node gets a contiguous range of states, which is entered at the first of them and left to
//! the state after the last. One pass up the tree finds the sizes, so that the ranges can then be
//! filled in any order, without recursion.

use super::automaton::{Label, Nfa, State, StateId};
use super::trie;
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::tree::{Bounds, Kind, NodeId, Preference, Tree, UNBOUNDED};
use crate::tuning::{MAX_SIZE_WITH_STAND_INS, MAX_STAND_IN_SIZE};

#[derive(Clone, Copy)]
struct Measure {
    /// The number of states.
    size: u32,
    /// The node's matches may differ in their number of characters.
    varies: bool,
    /// The node is one repeated set, perhaps inside groups.
    is_run: bool,
}

#[derive(Clone, Copy)]
struct Task {
    node: NodeId,
    entry: StateId,
    depth: u32,
    /// The copy stands in for a back reference, for which the group's assertions need not hold.
    is_stand_in: bool,
}

/// The states that a repetition puts around the copies of its child.
struct Iterations {
    copies: u32,
    /// Each copy is between two states that notice if it is empty.
    is_guarded: bool,
    /// The slots that each copy unsets first.
    resets: Option<State>,
    /// Each copy ends in a [`State::Leave`].
    is_ranked: bool,
    /// The repetition as a whole ends in a minimal one.
    is_minimal: bool,
}

struct Compiler<'t> {
    tree: &'t Tree,
    measures: Vec<Measure>,
    states: Vec<State>,
    tasks: Vec<Task>,
    /// For the first groups, the node that can stand in for a reference.
    stand_ins: [Option<NodeId>; 10],
}

impl Nfa {
    pub fn new(tree: &Tree) -> Fallible<Self> {
        let measures = memory::with_capacity(tree.nodes.len())?;
        let (states, tasks) = (Vec::new(), memory::with_capacity(16)?);
        let mut compiler = Compiler { tree, measures, states, tasks, stand_ins: [None; _] };
        for id in 0..tree.nodes.len() as u32 {
            let measure = compiler.measure(NodeId(id));
            compiler.measures.try_push(measure)?;
        }
        let (root, is_ranked) = (tree.root(), compiler.is_ranked(tree.root()));
        let size = 1 + compiler.size(root, is_ranked) + 1;
        compiler.states = memory::filled(size as usize, State::Accept)?;
        compiler.set(0, State::Save(0));
        let outside = Task { node: root, entry: 0, depth: 0, is_stand_in: false };
        compiler.schedule(root, 1, is_ranked, outside)?;
        while let Some(task) = compiler.tasks.pop() {
            compiler.emit(task)?;
        }
        Ok(Self::from_states(compiler.states))
    }
}

impl Compiler<'_> {
    fn is_posix(&self) -> bool {
        self.tree.preference == Preference::Longest
    }

    /// Whether POSIX wants the node as long as it can be, and that takes a [`State::Leave`]. A run
    /// needs none: it has one thread, which prefers to stay.
    fn is_ranked(&self, node: NodeId) -> bool {
        let Measure { varies, is_run, .. } = self.measures[node.index()];
        self.is_posix() && varies && !is_run && !self.tree[node].has_minimal
    }

    /// The same for a piece or a branch. One that ends with its parent is ranked by the parent's
    /// length, if the parent has a length to prefer.
    fn is_ranked_in(&self, parent: NodeId, child: NodeId) -> bool {
        let parent = &self.tree[parent];
        let is_inner = matches!(parent.kind, Kind::Concat(_)) && self.tree[child].next.is_some();
        self.is_ranked(child) && (is_inner || parent.has_minimal)
    }

    fn size(&self, node: NodeId, is_ranked: bool) -> u32 {
        self.measures[node.index()].size + u32::from(is_ranked)
    }

    /// A reference may ignore case where its group does not, and then the group is too narrow.
    fn stand_in(&self, group: u32, fold: bool) -> Option<NodeId> {
        self.stand_ins.get(group as usize).copied().flatten().filter(|_| !fold)
    }

    fn iterations(&self, child: NodeId, bounds: Bounds) -> Iterations {
        let body = &self.tree[child];
        // A group that is the whole body is set anew by every iteration.
        let first_inner = body.groups.start + u32::from(matches!(body.kind, Kind::Group { .. }));
        let must_reset = self.is_posix() && bounds.max > 1 && first_inner < body.groups.end;
        Iterations {
            copies: if bounds.max == UNBOUNDED { bounds.min.max(1) } else { bounds.max },
            is_guarded: if self.is_posix() { body.has_minimal } else { body.min_len == 0 },
            resets: must_reset.then_some(State::Reset(2 * first_inner, 2 * body.groups.end)),
            is_ranked: self.is_ranked(child),
            is_minimal: self.is_posix() && !bounds.greedy && self.measures[child.index()].varies,
        }
    }

    fn measure(&mut self, id: NodeId) -> Measure {
        let (tree, node) = (self.tree, &self.tree[id]);
        let fixed = |size: u32| Measure { size, varies: false, is_run: false };
        let varying = |size: u32, varies: bool| Measure { varies, ..fixed(size) };
        match node.kind {
            Kind::Empty => fixed(0),
            Kind::Literal(literal) => fixed(tree.chars(literal).count() as u32),
            Kind::Set(_) | Kind::Look(_) => fixed(1),
            Kind::BackReference { group, fold } => {
                fixed(self.stand_in(group, fold).map_or(3, |child| self.size(child, false)))
            }
            Kind::Group { index, child } => {
                let inner = self.measures[child.index()];
                let is_cheap = tree[tree.root()].expanded_size <= MAX_SIZE_WITH_STAND_INS;
                if let Some(stand_in) = self.stand_ins.get_mut(index as usize) {
                    *stand_in = (is_cheap && inner.size <= MAX_STAND_IN_SIZE).then_some(child);
                }
                Measure { size: inner.size + 2, ..inner }
            }
            Kind::Repeat { child, bounds } => {
                let Iterations { copies, is_guarded, resets, is_ranked, is_minimal } =
                    self.iterations(child, bounds);
                let around = 2 * u32::from(is_guarded) + u32::from(resets.is_some());
                let way_back = u32::from(bounds.max == UNBOUNDED) * (1 + u32::from(is_guarded));
                let own = copies - bounds.min + way_back + u32::from(is_minimal);
                Measure {
                    size: copies * (self.size(child, is_ranked) + around) + own,
                    varies: bounds.min != bounds.max || self.measures[child.index()].varies,
                    is_run: matches!(tree[child].kind, Kind::Set(_)),
                }
            }
            Kind::Concat(first) | Kind::Alternate(first) => {
                let children = tree.siblings(first);
                let size = |child| self.size(child, self.is_ranked_in(id, child));
                let varies = children.clone().any(|child| self.measures[child.index()].varies);
                if let Kind::Concat(_) = node.kind {
                    return varying(children.map(size).sum(), varies);
                }
                let varies = varies || node.min_len != node.max_len || tree.locale.is_multibyte();
                varying(children.map(|branch| size(branch) + 2).sum(), varies)
            }
        }
    }

    fn emit(&mut self, task: Task) -> Fallible<()> {
        let (tree, Task { node, entry, depth, .. }) = (self.tree, task);
        let exit = entry + self.size(node, false);
        match tree[node].kind {
            Kind::Empty => {}
            Kind::Literal(literal) => {
                for (id, label) in (entry..).zip(trie::labels(tree, literal)) {
                    self.set(id, State::Consume(label));
                }
            }
            Kind::Set(set) => self.set(entry, State::Consume(Label::Set(set.0))),
            Kind::Look(_) if task.is_stand_in => self.set(entry, State::Jump(exit)),
            Kind::Look(look) => self.set(entry, State::Look(look)),
            Kind::BackReference { group, fold } => match self.stand_in(group, fold) {
                Some(node) => self.tasks.try_push(Task { node, is_stand_in: true, ..task })?,
                None => {
                    self.set(entry, State::Split { first: entry + 1, second: exit, depth });
                    self.set(entry + 1, State::Consume(Label::Any));
                    self.set(entry + 2, State::Jump(entry));
                }
            },
            Kind::Group { index, child } => {
                self.set(entry, State::Save(2 * index));
                self.set(exit - 1, State::Save(2 * index + 1));
                self.schedule(child, entry + 1, false, task)?;
            }
            Kind::Repeat { child, bounds } => self.emit_repeat(child, bounds, exit, task)?,
            Kind::Concat(first) => {
                tree.siblings(first).try_fold(entry, |at, piece| {
                    self.schedule(piece, at, self.is_ranked_in(node, piece), task)
                })?;
            }
            Kind::Alternate(first) => self.emit_alternate(first, exit, task)?,
        }
        Ok(())
    }

    /// The child is copied once for each iteration that must be counted. An optional copy has a
    /// split before it, and an endless last copy has one after it.
    fn emit_repeat(
        &mut self,
        child: NodeId,
        bounds: Bounds,
        mut exit: StateId,
        mut task: Task,
    ) -> Fallible<()> {
        let (layout, is_posix) = (self.iterations(child, bounds), self.is_posix());
        if layout.is_minimal {
            (exit, task.depth) = (exit - 1, task.depth + 1);
            self.set(exit, State::Leave { depth: task.depth, is_minimal: true });
        }
        let choice = |again: StateId, prefers_again: bool| {
            let (first, second) = if prefers_again { (again, exit) } else { (exit, again) };
            State::Split { first, second, depth: task.depth }
        };
        // POSIX takes no needless empty iteration, so leaving must get to the exit before one can.
        // It waits there, and longer matches still rank first.
        let may_tie = is_posix && !layout.is_guarded && self.tree[child].min_len == 0;
        let (mut at, mut body) = (task.entry, task.entry);
        for count in 1..=layout.copies {
            if count > bounds.min {
                at = self.put(at, choice(at + 1, bounds.greedy && (count == 1 || !may_tie)));
            }
            let guard = |state, at| if count < bounds.min { State::Jump(at + 1) } else { state };
            if layout.is_guarded && is_posix && count > bounds.min.max(1) {
                at = self.put(at, State::NonEmptyIteration(at + 1));
            } else if layout.is_guarded {
                at = self.put(at, guard(State::IterationStart, at));
            }
            body = at;
            at = layout.resets.map_or(at, |resets| self.put(at, resets));
            at = self.schedule(child, at, layout.is_ranked, task)?;
            if layout.is_guarded {
                at = self.put(at, guard(State::IterationEnd(exit), at));
            }
        }
        if bounds.max == UNBOUNDED && layout.is_guarded {
            self.set(at, choice(at + 1, bounds.greedy));
            let again =
                if is_posix { State::NonEmptyIteration(body) } else { State::Jump(body - 1) };
            self.set(at + 1, again);
        } else if bounds.max == UNBOUNDED {
            self.set(at, choice(body, bounds.greedy));
        }
        Ok(())
    }

    fn emit_alternate(&mut self, first: NodeId, exit: StateId, task: Task) -> Fallible<()> {
        let (tree, depth, mut at) = (self.tree, task.depth, task.entry);
        let trie = trie::Trie::of(tree, task.node, first)?;
        let is_apart = |&branch: &NodeId| trie.is_none() || !trie::is_word(tree, branch);
        let mut branches = tree.siblings(first).filter(is_apart).peekable();
        while let Some(branch) = branches.next() {
            let is_ranked = self.is_ranked_in(task.node, branch);
            let after = self.schedule(branch, at + 1, is_ranked, task)?;
            let is_last = branches.peek().is_none() && trie.is_none();
            let split = State::Split { first: at + 1, second: after + 1, depth };
            self.set(at, if is_last { State::Jump(at + 1) } else { split });
            at = self.put(after, State::Jump(exit));
        }
        trie.map_or(Ok(()), |trie| trie.emit(&mut self.states, at, exit, depth))
    }

    /// Has `node` laid out from `entry` on, and returns the state after it.
    fn schedule(
        &mut self,
        node: NodeId,
        entry: StateId,
        is_ranked: bool,
        parent: Task,
    ) -> Fallible<StateId> {
        let (depth, end) = (parent.depth + u32::from(is_ranked), entry + self.size(node, false));
        self.tasks.try_push(Task { node, entry, depth, ..parent })?;
        Ok(if is_ranked { self.put(end, State::Leave { depth, is_minimal: false }) } else { end })
    }

    fn set(&mut self, id: StateId, state: State) {
        self.states[id as usize] = state;
    }

    /// Sets a state, and returns the next one.
    fn put(&mut self, id: StateId, state: State) -> StateId {
        self.set(id, state);
        id + 1
    }
}
