//! Walks the tree over the text from one choice to the next.

use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::{self, Grow};
use crate::engine::input::{Input, UNSET};
use crate::engine::{consume, context};
use crate::tree::{Bounds, Kind, NodeId, Preference, Tree, UNBOUNDED};

/// A repetition's options. An alternation's are the numbers of its branches' nodes.
const ITERATE: u32 = 0;
const LEAVE: u32 = 1;

/// A key holds the choice's node, the position, two words for each group that is referred to, and
/// one for each loop that is open. Positions count from the start of the search.
const NODE: usize = 0;
const POSITION: usize = 1;
const FIRST_SPAN: usize = 2;
const NO_POSITION: u32 = u32::MAX;

/// Set in a loop's word, beside its count, while the current iteration has consumed nothing.
const STILL_EMPTY: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub node: NodeId,
    pub first_option: u32,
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
}

pub(super) struct Path<'a> {
    pub tree: &'a Tree,
    input: &'a Input<'a>,
    links: Vec<Link>,
    key: Vec<u32>,
    first_loop: usize,
    pub at: usize,
    /// Work done since this was last collected.
    pub steps: u64,
}

impl<'a> Path<'a> {
    pub fn new(tree: &'a Tree, input: &'a Input<'a>) -> Fallible<Self> {
        if input.stop - input.start >= NO_POSITION as usize {
            return Err(Exhausted);
        }
        let mut links = memory::filled(tree.nodes.len(), Link { parent: None, depth: 0 })?;
        for id in (0..tree.nodes.len() as u32).rev().map(NodeId) {
            let link = Link { parent: Some(id), depth: links[id.index()].depth + 1 };
            match tree[id].kind {
                Kind::Group { child, .. } | Kind::Repeat { child, .. } => {
                    links[child.index()] = link
                }
                Kind::Concat(first) | Kind::Alternate(first) => {
                    tree.siblings(first).for_each(|child| links[child.index()] = link);
                }
                _ => {}
            }
        }
        let first_loop = FIRST_SPAN + 2 * tree.referenced.count_ones() as usize;
        Ok(Self { tree, input, links, key: Vec::new(), first_loop, at: 0, steps: 0 })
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

    pub fn option_after(&self, choice: Choice, option: u32) -> Option<u32> {
        match self.tree[choice.node].kind {
            Kind::Alternate(_) => self.tree[NodeId(option)].next.map(|branch| branch.0),
            _ => (option == choice.first_option).then_some(ITERATE + LEAVE - option),
        }
    }

    /// Goes from the start of the pattern to the first choice.
    pub fn begin(&mut self, start: usize, slots: &mut [usize]) -> Fallible<Reached> {
        self.at = start;
        self.key.clear();
        self.key.try_resize(self.first_loop, NO_POSITION)?;
        self.walk(Step::Enter(self.tree.root()), 0, &mut Vec::new(), slots)
    }

    /// Takes an option and goes to the next choice. Appends to `passed` the ends of those nodes,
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
            _ if option == ITERATE => Step::Iterate(choice.node),
            _ => Step::Leave(choice.node),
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
                        passed.try_push(self.position())?;
                    }
                    self.leave(node, slots)
                }
                Step::Stop(reached) => return Ok(reached),
            };
        }
    }

    fn enter(&mut self, node: NodeId, slots: &mut [usize]) -> Fallible<Step> {
        let (tree, text, at) = (self.tree, &self.input.text[..self.input.stop], self.at);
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
            Kind::Alternate(first) => return Ok(self.choice(node, first.0)),
            Kind::Repeat { bounds, .. } => {
                self.key.try_push(0)?;
                return Ok(self.decide(node, bounds, 0));
            }
        };
        let Some(end) = end else { return Ok(Step::Stop(Reached::Failure)) };
        if end > at {
            self.at = end;
            self.key[self.first_loop..].iter_mut().for_each(|word| *word &= !STILL_EMPTY);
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
            let tracked = (slots.len() / 2).max(u16::BITS as usize);
            for group in
                self.tree[child].groups.clone().take_while(|&group| (group as usize) < tracked)
            {
                [0, 1].into_iter().for_each(|side| self.save(group, side, None, slots));
            }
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
            return Step::Stop(Reached::Match);
        };
        match (self.tree[parent].kind, self.tree[node].next) {
            (Kind::Concat(_), Some(next)) => Step::Enter(next),
            (Kind::Repeat { bounds, .. }, _) => {
                let word = *self.loop_word();
                let count = (word & !STILL_EMPTY) + 1;
                if word & STILL_EMPTY != 0 && count >= bounds.min {
                    Step::Leave(parent)
                } else {
                    self.decide(parent, bounds, count)
                }
            }
            _ => Step::Leave(parent),
        }
    }

    fn decide(&mut self, node: NodeId, bounds: Bounds, count: u32) -> Step {
        // Counts that make no difference are merged, so that their keys are.
        *self.loop_word() =
            if bounds.max == UNBOUNDED { count.min(bounds.min.max(1)) } else { count };
        if count < bounds.min {
            return Step::Iterate(node);
        } else if count == bounds.max {
            return Step::Leave(node);
        }
        // In POSIX only an empty iteration can tie with leaving. It wins if it is the only one.
        let prefers_iterating = match self.tree.preference {
            Preference::Longest => count == 0,
            Preference::First => bounds.greedy,
        };
        self.choice(node, if prefers_iterating { ITERATE } else { LEAVE })
    }

    fn choice(&mut self, node: NodeId, first_option: u32) -> Step {
        (self.key[NODE], self.key[POSITION]) = (node.0, self.position());
        self.steps += self.key.len() as u64;
        Step::Stop(Reached::Choice(Choice { node, first_option }))
    }

    /// Records the start (`side` 0) or the end of a group.
    fn save(&mut self, group: u32, side: usize, at: Option<usize>, slots: &mut [usize]) {
        if let Some(slot) = slots.get_mut(2 * group as usize + side) {
            *slot = at.unwrap_or(UNSET);
        }
        if self.tree.is_referenced(&(group..group + 1)) {
            let word = self.span_word(group) + side;
            self.key[word] = at.map_or(NO_POSITION, |at| (at - self.input.start) as u32);
        }
    }

    fn span_word(&self, group: u32) -> usize {
        FIRST_SPAN + 2 * (self.tree.referenced & ((1 << group) - 1)).count_ones() as usize
    }

    fn loop_word(&mut self) -> &mut u32 {
        let innermost = self.key.len() - 1;
        &mut self.key[innermost]
    }

    fn position(&self) -> u32 {
        (self.at - self.input.start) as u32
    }
}
