//! The one tree that every notation is parsed into and every engine is built from.
//!
//! Nodes live in a flat array, children before their parents, so a forward loop works bottom-up,
//! a backward loop works top-down, and nothing recurses.

mod builder;
mod look;
mod set;

pub(crate) use builder::Builder;
pub(crate) use look::{Context, Look};
pub(crate) use set::{Item, Multibyte, SetDraft, SetId, Sets};

use crate::locale::Locale;
use std::ops::{Index, Range};

/// A repetition's maximum, or a node's greatest length, when there is none.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

/// The last bit of [`Tree::referenced`], which stands for all later groups too.
const LAST_REFERENCED_BIT: u32 = u16::BITS - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Which of several matches at the same start wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preference {
    /// POSIX: the longest, then each piece from left to right as long as it can be. A minimal
    /// repetition is as short as it can be instead, and a node that holds one is ranked by its parts.
    Longest,
    /// Perl: the first that a left-to-right trial of the choices finds.
    First,
}

/// Literal text, as a range of [`Tree::text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    pub start: u32,
    pub len: u32,
    /// The text is in upper case, and is compared with the upper case of the subject.
    pub fold: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub min: u32,
    pub max: u32,
    pub greedy: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Empty,
    Literal(Literal),
    Set(SetId),
    Look(Look),
    BackReference {
        group: u32,
        fold: bool,
    },
    Group {
        index: u32,
        child: NodeId,
    },
    Repeat {
        child: NodeId,
        bounds: Bounds,
    },
    /// Two or more pieces, from this first one on.
    Concat(NodeId),
    /// Two or more branches, from this first one on.
    Alternate(NodeId),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Kind,
    /// The next piece or branch of the parent.
    pub next: Option<NodeId>,
    /// No match of the node has fewer bytes.
    pub min_len: u32,
    /// No match of the node has more bytes.
    pub max_len: u32,
    /// Characters and operators once the bounds are written out.
    pub expanded_size: u32,
    /// The numbers of the groups inside the node, itself included.
    pub groups: Range<u32>,
    /// The node is a minimal repetition, or has one inside it.
    pub has_minimal: bool,
}

#[derive(Debug)]
pub(crate) struct Tree {
    pub nodes: Vec<Node>,
    pub text: Vec<u8>,
    pub sets: Sets,
    pub locale: &'static Locale,
    pub preference: Preference,
    pub group_count: u32,
    /// Bit n is set if a back reference names group n. The last bit stands for any later group too.
    pub referenced: u16,
    /// What the assertions need to know about the characters around them.
    pub context: Context,
    /// The sets that [`Look::NotBefore`] names.
    pub lookahead: Vec<SetId>,
    /// A literal holds a stray lead byte, which also matches the first byte of a whole character.
    pub splits_characters: bool,
}

impl Tree {
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// The node inside any groups that `id` consists of.
    pub fn without_groups(&self, mut id: NodeId) -> NodeId {
        while let Kind::Group { child, .. } = self[id].kind {
            id = child;
        }
        id
    }

    /// `first` and the siblings after it.
    pub fn siblings(&self, first: NodeId) -> impl Iterator<Item = NodeId> + Clone + '_ {
        std::iter::successors(Some(first), |&id| self[id].next)
    }

    #[inline(always)]
    pub fn bytes(&self, literal: Literal) -> &[u8] {
        &self.text[literal.start as usize..][..literal.len as usize]
    }

    pub fn chars(&self, literal: Literal) -> impl Iterator<Item = u32> + '_ {
        let (bytes, mut at) = (self.bytes(literal), 0);
        std::iter::from_fn(move || {
            let (c, len) = (at < bytes.len()).then(|| self.locale.decode(bytes, at))?;
            at += len;
            Some(c)
        })
    }

    #[inline(always)]
    pub fn contains(&self, set: SetId, c: u32) -> bool {
        self.sets.contains(set, c, self.locale)
    }

    /// The pieces of `node` if it is a concatenation, and otherwise the node itself.
    #[inline]
    pub fn pieces(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        let (first, count) = match self[node].kind {
            Kind::Concat(first) => (first, usize::MAX),
            _ => (node, 1),
        };
        self.siblings(first).take(count)
    }

    /// Whether a back reference may name one of `groups`. Up to group 14 the answer is exact.
    pub fn is_referenced(&self, groups: &Range<u32>) -> bool {
        let bit = |group: u32| group.min(LAST_REFERENCED_BIT);
        !groups.is_empty()
            && (bit(groups.start)..=bit(groups.end - 1)).any(|bit| self.referenced >> bit & 1 != 0)
    }

    /// Whether only a back reference could make a repetition of `body` end in an empty iteration
    /// after others. POSIX order takes that iteration only if nothing else gives the same match.
    pub fn has_last_resort(&self, body: NodeId) -> bool {
        self.preference == Preference::Longest
            && self[body].min_len == 0
            && self.is_referenced(&self[body].groups)
    }

    /// Whether a back reference names a group past 9.
    #[inline]
    pub fn has_late_reference(&self) -> bool {
        self.referenced >> 10 != 0
    }

    /// Whether only the memo can rank the matches: the pattern refers to a group past 9, or has a
    /// minimal repetition in POSIX order.
    #[inline]
    pub fn needs_memo(&self) -> bool {
        self.has_late_reference()
            || self.preference == Preference::Longest && self[self.root()].has_minimal
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    #[inline(always)]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}
