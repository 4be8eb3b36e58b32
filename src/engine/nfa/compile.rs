//! Lays the tree out as states. Sizes are known first, so fragments can be filled in any order.

use super::{Fragment, Label, Nfa, State, StateId, trie};
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::tree::{Bounds, Kind, NodeId, Preference, Tree, UNBOUNDED};

/// A back reference stands in the automaton as a copy of its group, if that is this small.
const MAX_STAND_IN_SIZE: u32 = 64;

/// The layout of a repetition: its child is copied once for each iteration that must be counted.
/// A copy that is optional has a split before it, and an endless last copy has one after it.
pub(super) struct Copies {
    bounds: Bounds,
    count: u32,
    /// 1 if each copy has a state on either side to notice empty iterations.
    guard: u32,
    /// The size of a copy with its guards.
    stride: u32,
}

impl Copies {
    pub fn new(tree: &Tree, child: NodeId, bounds: Bounds, sizes: &[u32]) -> Self {
        let guard = u32::from(tree.preference == Preference::First && tree[child].min_len == 0);
        let count = if bounds.max == UNBOUNDED { bounds.min.max(1) } else { bounds.max };
        Self { bounds, count, guard, stride: sizes[child.index()] + 2 * guard }
    }

    fn size(&self) -> u32 {
        let splits = self.count - self.bounds.min + u32::from(self.bounds.max == UNBOUNDED);
        self.count * self.stride + splits
    }

    /// Where the child's fragment for iteration `index` starts.
    pub fn offset(&self, index: u32) -> u32 {
        let copy = index.min(self.count - 1);
        copy * self.stride + (copy + 1).saturating_sub(self.bounds.min) + self.guard
    }
}

#[derive(Clone, Copy)]
struct Task {
    node: NodeId,
    entry: StateId,
    /// The copy stands in for a back reference, for which the group's assertions need not hold.
    stand_in: bool,
}

struct Compiler<'t> {
    tree: &'t Tree,
    nfa: Nfa,
    tasks: Vec<Task>,
    /// For each group that can be referred to, the node that can stand in for the reference.
    stand_ins: [Option<NodeId>; 16],
}

impl Nfa {
    pub fn new(tree: &Tree) -> Fallible<Self> {
        let nfa = Self {
            states: Vec::new(),
            sizes: memory::with_capacity(tree.nodes.len())?,
            source_starts: Vec::new(),
            sources: Vec::new(),
        };
        let mut compiler = Compiler { tree, nfa, tasks: Vec::new(), stand_ins: [None; 16] };
        for node in &tree.nodes {
            let size = compiler.measure(node.kind);
            compiler.nfa.sizes.try_push(size)?;
        }
        let size = compiler.nfa.sizes[tree.root().index()];
        compiler.nfa.states = memory::filled(size as usize + 1, State::Stop)?;
        compiler.tasks.try_push(Task { node: tree.root(), entry: 0, stand_in: false })?;
        while let Some(task) = compiler.tasks.pop() {
            compiler.emit(task)?;
        }
        let mut nfa = compiler.nfa;
        nfa.index_sources()?;
        Ok(nfa)
    }

    /// A counting sort of the edges that consume nothing, by their targets.
    fn index_sources(&mut self) -> Fallible<()> {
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
        self.sources = memory::filled(total as usize, 0)?;
        for id in ids {
            for target in self.targets(id).into_iter().flatten() {
                starts[target as usize] -= 1;
                self.sources[starts[target as usize] as usize] = id;
            }
        }
        self.source_starts = starts;
        Ok(())
    }
}

impl Compiler<'_> {
    fn saves_groups(&self) -> bool {
        self.tree.preference == Preference::First
    }

    fn stand_in(&self, group: u32, fold: bool) -> Option<NodeId> {
        // Perl style can fold case in a reference but not in its group.
        self.stand_ins.get(group as usize)?.filter(|_| !(fold && self.saves_groups()))
    }

    fn measure(&mut self, kind: Kind) -> u32 {
        let (tree, sizes) = (self.tree, &self.nfa.sizes);
        let size = |id: NodeId| sizes[id.index()];
        match kind {
            Kind::Empty => 0,
            Kind::Literal(literal) => tree.chars(literal).count() as u32,
            Kind::Set(_) | Kind::Look(_) => 1,
            Kind::BackReference { group, fold } => self.stand_in(group, fold).map_or(3, size),
            Kind::Group { index, child } => {
                // A pattern of many references would multiply the cost of each.
                let is_cheap = tree[tree.root()].expanded_size <= 1 << 16;
                if let Some(stand_in) = self.stand_ins.get_mut(index as usize) {
                    *stand_in = (is_cheap && size(child) <= MAX_STAND_IN_SIZE).then_some(child);
                }
                size(child) + if self.saves_groups() { 2 } else { 0 }
            }
            Kind::Repeat { child, bounds } => Copies::new(tree, child, bounds, sizes).size(),
            Kind::Concat(first) => tree.siblings(first).map(size).sum(),
            Kind::Alternate(first) => tree.siblings(first).map(|branch| size(branch) + 2).sum(),
        }
    }

    fn emit(&mut self, task: Task) -> Fallible<()> {
        let tree = self.tree;
        let Fragment { entry, exit } = self.nfa.fragment(task.node, task.entry);
        match tree[task.node].kind {
            Kind::Empty => {}
            Kind::Literal(literal) => {
                for (id, label) in (entry..).zip(trie::labels(tree, literal)) {
                    self.set(id, State::Consume(label));
                }
            }
            Kind::Set(set) => self.set(entry, State::Consume(Label::Set(set.0))),
            Kind::Look(_) if task.stand_in => self.set(entry, State::Jump(exit)),
            Kind::Look(look) => self.set(entry, State::Look(look)),
            Kind::BackReference { group, fold } => match self.stand_in(group, fold) {
                Some(node) => self.tasks.try_push(Task { node, entry, stand_in: true })?,
                None => {
                    self.set(entry, State::Split(entry + 1, exit));
                    self.set(entry + 1, State::Consume(Label::Any));
                    self.set(entry + 2, State::Jump(entry));
                }
            },
            Kind::Group { index, child } if self.saves_groups() => {
                self.set(entry, State::Save(2 * index));
                self.set(exit - 1, State::Save(2 * index + 1));
                self.schedule(child, entry + 1, task)?;
            }
            Kind::Group { child, .. } => _ = self.schedule(child, entry, task)?,
            Kind::Repeat { child, bounds } => self.emit_repeat(child, bounds, exit, task)?,
            Kind::Concat(first) => {
                tree.siblings(first).try_fold(entry, |at, piece| self.schedule(piece, at, task))?;
            }
            Kind::Alternate(first) => self.emit_alternate(first, exit, task)?,
        }
        Ok(())
    }

    fn emit_repeat(
        &mut self,
        child: NodeId,
        bounds: Bounds,
        exit: StateId,
        task: Task,
    ) -> Fallible<()> {
        let copies = Copies::new(self.tree, child, bounds, &self.nfa.sizes);
        let choice = |again: StateId| {
            if bounds.greedy { State::Split(again, exit) } else { State::Split(exit, again) }
        };
        for index in 0..copies.count {
            let inner = task.entry + copies.offset(index);
            let (outer, after) = (inner - copies.guard, self.schedule(child, inner, task)?);
            if index >= bounds.min {
                self.set(outer - 1, choice(outer));
            }
            if copies.guard == 1 {
                let may_leave = index + 1 >= bounds.min;
                self.set(outer, if may_leave { State::IterationStart } else { State::Jump(inner) });
                self.set(
                    after,
                    if may_leave { State::IterationEnd(exit) } else { State::Jump(after + 1) },
                );
            }
            if bounds.max == UNBOUNDED && index + 1 == copies.count {
                self.set(exit - 1, choice(outer));
            }
        }
        Ok(())
    }

    fn emit_alternate(&mut self, first: NodeId, exit: StateId, task: Task) -> Fallible<()> {
        let tree = self.tree;
        // The group finder tells branches apart by their fragments, so those with groups keep them.
        let words =
            if tree[task.node].groups.is_empty() { trie::Words::of(tree, first)? } else { None };
        let mut at = task.entry;
        let mut branches = tree
            .siblings(first)
            .filter(|&branch| words.is_none() || !trie::is_word(tree, branch))
            .peekable();
        while let Some(branch) = branches.next() {
            let after = self.schedule(branch, at + 1, task)?;
            let is_last = branches.peek().is_none() && words.is_none();
            self.set(
                at,
                if is_last { State::Jump(at + 1) } else { State::Split(at + 1, after + 1) },
            );
            self.set(after, State::Jump(exit));
            at = after + 1;
        }
        words.map_or(Ok(()), |words| words.emit(&mut self.nfa.states, Fragment { entry: at, exit }))
    }

    /// Returns the exit of the fragment that will be made.
    fn schedule(&mut self, node: NodeId, entry: StateId, parent: Task) -> Fallible<StateId> {
        self.tasks.try_push(Task { node, entry, ..parent })?;
        Ok(self.nfa.fragment(node, entry).exit)
    }

    fn set(&mut self, id: StateId, state: State) {
        self.nfa.states[id as usize] = state;
    }
}
