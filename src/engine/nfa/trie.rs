//! Shares the prefixes of a long list of words.
//!
//! Without this, each step of a DFA's construction for `w1|w2|...|w50000` would visit every word.

use super::automaton::{Label, State, StateId};
use crate::base::error::Fallible;
use crate::base::hash::Map;
use crate::base::memory::{self, Grow};
use crate::tree::{Kind, Literal, NodeId, Preference, Tree};
use crate::tuning::MIN_TRIE_WORDS;

pub(super) fn labels(tree: &Tree, literal: Literal) -> impl Iterator<Item = Label> + '_ {
    tree.chars(literal).map(if literal.fold { Label::Folded } else { Label::Char })
}

fn pieces(tree: &Tree, branch: NodeId) -> impl Iterator<Item = Kind> + '_ {
    tree.pieces(branch).map(|piece| tree[piece].kind)
}

/// Whether the branch is a fixed sequence of characters and sets.
pub(super) fn is_word(tree: &Tree, branch: NodeId) -> bool {
    pieces(tree, branch).all(|kind| matches!(kind, Kind::Literal(_) | Kind::Set(_)))
}

/// A node of the trie, with the edge that leads to it. Node 0 is the root, so 0 also means none.
#[derive(Clone, Copy, Default)]
struct Node {
    /// `None` for the end of a word.
    label: Option<Label>,
    first_child: u32,
    last_child: u32,
    next_sibling: u32,
    /// Children with a lower number than this may not be shared any more.
    sealed_below: u32,
}

/// The branches of an alternation that are words.
pub(super) struct Trie {
    nodes: Vec<Node>,
    children: Map<(u32, Label), u32>,
}

impl Trie {
    /// `None` if there are too few words to matter, or if a trie would change which branch wins.
    pub fn of(tree: &Tree, alternation: NodeId, first: NodeId) -> Fallible<Option<Self>> {
        let words = tree.siblings(first).filter(|&branch| is_word(tree, branch));
        let is_ordered = tree.preference == Preference::First || tree[alternation].has_minimal;
        // Words that differ in a character never both match, so only prefixes have an order to keep.
        let are_all_text = |fold: bool| {
            let is_text = |id| matches!(tree[id].kind, Kind::Literal(text) if text.fold == fold);
            tree.siblings(first).all(is_text)
        };
        if words.clone().count() < MIN_TRIE_WORDS
            || !tree[alternation].groups.is_empty()
            || is_ordered && !are_all_text(false) && !are_all_text(true)
        {
            return Ok(None);
        }
        let mut trie =
            Self { nodes: memory::filled(1, Node::default())?, children: Map::default() };
        for word in words {
            let last = pieces(tree, word).try_fold(0, |node, piece| match piece {
                Kind::Literal(text) => {
                    labels(tree, text).try_fold(node, |node, label| trie.child(node, label))
                }
                Kind::Set(set) => trie.child(node, Label::Set(set.0)),
                _ => Ok(node),
            })?;
            let end = trie.add_child(last, None)?;
            if is_ordered {
                // A later word that goes on from here must rank after this one.
                trie.nodes[last as usize].sealed_below = end;
            }
        }
        Ok(Some(trie))
    }

    fn child(&mut self, parent: u32, label: Label) -> Fallible<u32> {
        let sealed_below = self.nodes[parent as usize].sealed_below;
        if let Some(child) = self.children.get((parent, label)).filter(|&it| it >= sealed_below) {
            return Ok(child);
        }
        let child = self.add_child(parent, Some(label))?;
        self.children.insert((parent, label), child)?;
        Ok(child)
    }

    fn add_child(&mut self, parent: u32, label: Option<Label>) -> Fallible<u32> {
        let child = self.nodes.len() as u32;
        self.nodes.try_push(Node { label, ..Node::default() })?;
        match std::mem::replace(&mut self.nodes[parent as usize].last_child, child) {
            0 => self.nodes[parent as usize].first_child = child,
            elder => self.nodes[elder as usize].next_sibling = child,
        }
        Ok(child)
    }

    /// Writes the trie, depth first, from `at` on. That takes fewer states than the words would.
    pub fn emit(
        &self,
        states: &mut [State],
        mut at: StateId,
        exit: StateId,
        depth: u32,
    ) -> Fallible<()> {
        // The siblings that are still to be written, each with the split that will lead to it.
        let mut pending: Vec<(u32, StateId)> = Vec::new();
        let mut next = self.nodes[0].first_child;
        loop {
            let node = self.nodes[next as usize];
            if node.next_sibling != 0 {
                pending.try_push((node.next_sibling, at))?;
                at += 1;
            }
            states[at as usize] = node.label.map_or(State::Jump(exit), State::Consume);
            (at, next) = (at + 1, node.first_child);
            if next == 0 {
                let Some((sibling, split)) = pending.pop() else { return Ok(()) };
                states[split as usize] = State::Split { first: split + 1, second: at, depth };
                next = sibling;
            }
        }
    }
}
