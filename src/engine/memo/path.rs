//! Walks the tree over the text from one choice to the next.

use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::{self, Grow};
use crate::engine::input::{Input, UNSET};
use crate::engine::{consume, context};
use crate::tree::{Bounds, Kind, NodeId, Preference, Tree, UNBOUNDED};
use smallvec::SmallVec;

/// A repetition's options. An alternation's are the numbers of its branches' nodes.
const ITERATE: u32 = 0;
const LEAVE: u32 = 1;
/// An empty iteration after others, in POSIX order.
const LAST_RESORT: u32 = 2;

/// A key holds the choice's node, the position, two words for each group that is referred to, and
/// one for each loop that is open. Positions count from the start of the search.
const NODE: usize = 0;
const POSITION: usize = 1;
const FIRST_SPAN: usize = 2;
const NO_POSITION: u32 = u32::MAX;

/// Set in a loop's word, beside its count, while the current iteration has consumed nothing.
const STILL_EMPTY: u32 = 1 << 31;
/// Set likewise during a [`LAST_RESORT`] iteration.
const STAYS_EMPTY: u32 = 1 << 30;
const COUNT: u32 = STAYS_EMPTY - 1;

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub node: NodeId,
    pub first_option: u32,
    has_last_resort: bool,
}

impl Choice {
    pub fn is_last_resort(self, option: u32) -> bool {
        self.has_last_resort && option == LAST_RESORT
    }
}

#[derive(Clone, Copy)]
pub(super) enum Reached {
    Choice(Choice),
    Match,
    Failure,
}

enum Step {
    Enter(NodeId),
    /// Another iteration of this repetition begins.
    Iterate(NodeId),
    /// The node has matched.
    Leave(NodeId),
    Stop(Reached),
}

#[derive(Clone, Copy)]
struct Link {
    parent: Option<NodeId>,
    depth: u32,
    /// A minimal repetition is open around the node.
    is_in_minimal: bool,
}

pub(super) struct Path<'a> {
    pub tree: &'a Tree,
    input: &'a Input<'a>,
    links: Vec<Link>,
    /// The groups that are referred to, in order.
    referenced: SmallVec<[u32; 10]>,
    key: Vec<u32>,
    first_loop: usize,
    pub at: usize,
    /// If this is set, only a match that ends there counts.
    pub required_end: Option<usize>,
    /// Work done since this was last collected.
    pub steps: u64,
}

impl<'a> Path<'a> {
    pub fn new(tree: &'a Tree, input: &'a Input<'a>) -> Fallible<Self> {
        if input.stop - input.start >= NO_POSITION as usize {
            return Err(Exhausted);
        }
        let root = Link { parent: None, depth: 0, is_in_minimal: false };
        let mut links = memory::filled(tree.nodes.len(), root)?;
        let mut referenced = SmallVec::new();
        for id in (0..tree.nodes.len() as u32).rev().map(NodeId) {
            let Link { depth, is_in_minimal, .. } = links[id.index()];
            let is_in_minimal = is_in_minimal || is_minimal(tree, id);
            let link = Link { parent: Some(id), depth: depth + 1, is_in_minimal };
            match tree[id].kind {
                Kind::Group { child, .. } | Kind::Repeat { child, .. } => {
                    links[child.index()] = link
                }
                Kind::Concat(first) | Kind::Alternate(first) => {
                    tree.siblings(first).for_each(|child| links[child.index()] = link);
                }
                Kind::BackReference { group, .. } => referenced.try_push(group)?,
                _ => {}
            }
        }
        referenced.sort_unstable();
        referenced.dedup();
        Ok(Self {
            tree,
            input,
            links,
            first_loop: FIRST_SPAN + 2 * referenced.len(),
            referenced,
            key: Vec::new(),
            at: 0,
            required_end: None,
            steps: 0,
        })
    }

    /// Everything that the future depends on, at a choice.
    pub fn key(&self) -> &[u32] {
        &self.key
    }

    pub fn restore(&mut self, key: &[u32]) -> Fallible<()> {
        self.at = self.input.start + key[POSITION] as usize;
        self.key.clear();
        self.key.try_extend(key)
    }

    /// How many nodes are open at a choice in `node`, itself included.
    pub fn open_nodes(&self, node: NodeId) -> u32 {
        self.links[node.index()].depth + 1
    }

    /// Whether the first option at `choice` that leads to a match is the best. That is so if no
    /// later one can give an open node a better length.
    pub fn is_in_order(&self, choice: Choice) -> bool {
        self.tree.preference == Preference::First
            || self.tree[choice.node].has_minimal && !self.links[choice.node.index()].is_in_minimal
    }

    pub fn option_after(&self, choice: Choice, option: u32) -> Option<u32> {
        match self.tree[choice.node].kind {
            Kind::Alternate(_) => self.tree[NodeId(option)].next.map(|branch| branch.0),
            _ if option == choice.first_option => Some(ITERATE + LEAVE - option),
            _ => (choice.has_last_resort && option != LAST_RESORT).then_some(LAST_RESORT),
        }
    }

    /// Goes from the start of the pattern to the first choice.
    pub fn begin(&mut self, start: usize, slots: &mut [usize]) -> Fallible<Reached> {
        self.at = start;
        self.key.clear();
        self.key.try_resize(self.first_loop, NO_POSITION)?;
        self.walk(Step::Enter(self.tree.root()), 0, &mut Vec::new(), slots)
    }

    /// Takes an option and goes to the next choice. Appends to `passed` the scores of those nodes,
    /// open at `choice`, that are left on the way.
    pub fn take(
        &mut self,
        choice: Choice,
        option: u32,
        passed: &mut Vec<u32>,
        slots: &mut [usize],
    ) -> Fallible<Reached> {
        let step = match self.tree[choice.node].kind {
            Kind::Alternate(_) => Step::Enter(NodeId(option)),
            _ if option == LEAVE => Step::Leave(choice.node),
            _ => {
                *self.loop_word() |= if option == LAST_RESORT { STAYS_EMPTY } else { 0 };
                Step::Iterate(choice.node)
            }
        };
        self.walk(step, self.open_nodes(choice.node), passed, slots)
    }

    fn walk(
        &mut self,
        mut step: Step,
        mut still_open: u32,
        passed: &mut Vec<u32>,
        slots: &mut [usize],
    ) -> Fallible<Reached> {
        loop {
            self.steps += 2;
            step = match step {
                Step::Enter(node) => self.enter(node, slots)?,
                Step::Iterate(node) => self.iterate(node, slots),
                Step::Leave(node) => {
                    if self.open_nodes(node) == still_open {
                        still_open -= 1;
                        passed.try_push(self.score(node))?;
                    }
                    self.leave(node, slots)
                }
                Step::Stop(reached) => return Ok(reached),
            };
        }
    }

    /// How good it is for `node` to end here: the higher, the better.
    fn score(&self, node: NodeId) -> u32 {
        match (is_minimal(self.tree, node), self.tree[node].has_minimal) {
            (true, _) => !self.position(),
            (false, true) => 0,
            (false, false) => self.position(),
        }
    }

    fn enter(&mut self, node: NodeId, slots: &mut [usize]) -> Fallible<Step> {
        let (tree, at) = (self.tree, self.at);
        let text = &self.input.text[..self.required_end.unwrap_or(self.input.stop)];
        let end = match tree[node].kind {
            Kind::Empty => Some(at),
            Kind::Literal(literal) => self.compare(tree.bytes(literal), literal.fold, text),
            Kind::Set(set) => consume::one(tree, set, &tree.sets[set].bytes, text, at),
            Kind::Look(look) => context::holds(tree, self.input, look, at).then_some(at),
            Kind::BackReference { group, fold } => {
                let [start, end] = [0, 1].map(|side| self.key[self.span_word(group) + side]);
                let searched = &text[self.input.start..];
                let wanted = searched.get(start as usize..end as usize);
                wanted.and_then(|wanted| self.compare(wanted, fold, text))
            }
            Kind::Group { index, child } => {
                self.save(index, 1, None, slots);
                self.save(index, 0, Some(at), slots);
                return Ok(Step::Enter(child));
            }
            Kind::Concat(first) => return Ok(Step::Enter(first)),
            Kind::Alternate(first) => return Ok(self.choice(node, first.0, false)),
            Kind::Repeat { child, bounds } => {
                self.key.try_push(0)?;
                return Ok(self.decide(node, child, bounds, 0));
            }
        };
        let Some(end) = end else { return Ok(Step::Stop(Reached::Failure)) };
        if end > at {
            let loops = &mut self.key[self.first_loop..];
            if loops.iter().any(|word| word & STAYS_EMPTY != 0) {
                return Ok(Step::Stop(Reached::Failure));
            }
            loops.iter_mut().for_each(|word| *word &= !STILL_EMPTY);
            self.at = end;
        }
        Ok(Step::Leave(node))
    }

    fn compare(&mut self, wanted: &[u8], fold: bool, text: &[u8]) -> Option<usize> {
        self.steps += (wanted.len() / if fold { 1 } else { 32 }) as u64;
        consume::text(self.tree.locale, wanted, fold, text, self.at)
    }

    fn iterate(&mut self, node: NodeId, slots: &mut [usize]) -> Step {
        let Kind::Repeat { child, .. } = self.tree[node].kind else {
            return Step::Stop(Reached::Failure);
        };
        *self.loop_word() |= STILL_EMPTY;
        if self.tree.preference == Preference::Longest {
            let groups = &self.tree[child].groups;
            let words = self.span_word(groups.start)..self.span_word(groups.end);
            self.key[words].fill(NO_POSITION);
            let slot = |group: u32| slots.len().min(2 * group as usize);
            let inside = slot(groups.start)..slot(groups.end);
            slots[inside].fill(UNSET);
        }
        Step::Enter(child)
    }

    fn leave(&mut self, node: NodeId, slots: &mut [usize]) -> Step {
        match self.tree[node].kind {
            Kind::Group { index, .. } => self.save(index, 1, Some(self.at), slots),
            Kind::Repeat { .. } => _ = self.key.pop(),
            _ => {}
        }
        let Some(parent) = self.links[node.index()].parent else {
            let counts = self.required_end.is_none_or(|end| end == self.at);
            return Step::Stop(if counts { Reached::Match } else { Reached::Failure });
        };
        match (self.tree[parent].kind, self.tree[node].next) {
            (Kind::Concat(_), Some(next)) => Step::Enter(next),
            (Kind::Repeat { bounds, .. }, _) => {
                let word = *self.loop_word();
                let count = (word & COUNT) + 1;
                if word & STILL_EMPTY == 0 || count < bounds.min {
                    self.decide(parent, node, bounds, count)
                } else if count <= bounds.min.max(1)
                    || word & STAYS_EMPTY != 0
                    || self.tree.preference == Preference::First
                {
                    Step::Leave(parent)
                } else {
                    Step::Stop(Reached::Failure)
                }
            }
            _ => Step::Leave(parent),
        }
    }

    fn decide(&mut self, node: NodeId, body: NodeId, bounds: Bounds, count: u32) -> Step {
        // Counts that make no difference are merged, so that their keys are.
        *self.loop_word() =
            if bounds.max == UNBOUNDED { count.min(bounds.min.max(1)) } else { count };
        if count < bounds.min {
            return Step::Iterate(node);
        } else if count == bounds.max {
            return Step::Leave(node);
        }
        let first_option = if bounds.greedy { ITERATE } else { LEAVE };
        self.choice(node, first_option, count > 0 && self.tree.has_last_resort(body))
    }

    fn choice(&mut self, node: NodeId, first_option: u32, has_last_resort: bool) -> Step {
        (self.key[NODE], self.key[POSITION]) = (node.0, self.position());
        self.steps += self.key.len() as u64;
        Step::Stop(Reached::Choice(Choice { node, first_option, has_last_resort }))
    }

    /// Records the start (`side` 0) or the end of a group.
    fn save(&mut self, group: u32, side: usize, at: Option<usize>, slots: &mut [usize]) {
        if let Some(slot) = slots.get_mut(2 * group as usize + side) {
            *slot = at.unwrap_or(UNSET);
        }
        if let Ok(index) = self.referenced.binary_search(&group) {
            self.key[FIRST_SPAN + 2 * index + side] =
                at.map_or(NO_POSITION, |at| (at - self.input.start) as u32);
        }
    }

    /// Where the key holds the first group from `group` on that is referred to.
    fn span_word(&self, group: u32) -> usize {
        FIRST_SPAN + 2 * self.referenced.partition_point(|&earlier| earlier < group)
    }

    fn loop_word(&mut self) -> &mut u32 {
        let innermost = self.key.len() - 1;
        &mut self.key[innermost]
    }

    fn position(&self) -> u32 {
        (self.at - self.input.start) as u32
    }
}

fn is_minimal(tree: &Tree, node: NodeId) -> bool {
    matches!(tree[node].kind, Kind::Repeat { bounds: Bounds { greedy: false, .. }, .. })
}
