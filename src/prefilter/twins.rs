//! Finds the places near the start of a match that a back reference forces to hold the same byte.
//!
//! `(.)\1\1` has no factor, yet few positions begin three equal bytes. The places are counted as in
//! ASCII text, and the scan trusts them nowhere else.

use super::frequency::Frequencies;
use crate::base::byte_set::ByteSet;
use crate::tree::{Kind, NodeId, Tree};
use crate::tuning::{COINCIDENCE_RATE, MAX_NEEDLE_DEPTH, MAX_NEEDLE_LEN};
use arrayvec::ArrayVec;
use std::ops::Range;

pub(super) struct Twins {
    /// A superset of the bytes that a match can start with.
    pub first: ByteSet,
    /// Offsets from the start of the match.
    pub pairs: ArrayVec<[u8; 2], 2>,
    /// The first two characters are exactly the same, which is easy to check outside ASCII too.
    pub repeats_first_char: bool,
}

/// A walk through the part of a pattern that has a fixed length.
struct Walk<'t> {
    tree: &'t Tree,
    twins: Twins,
    offset: usize,
    /// The places of the groups that have been passed.
    groups: [Range<usize>; 10],
}

impl Twins {
    pub fn of(tree: &Tree) -> Option<Self> {
        let twins = Self { first: ByteSet::ALL, pairs: ArrayVec::new(), repeats_first_char: false };
        let mut walk = Walk { tree, twins, offset: 0, groups: Default::default() };
        walk.pass(tree.root(), 0);
        Some(walk.twins).filter(|twins| !twins.pairs.is_empty())
    }

    /// The expected share of positions that pass.
    pub fn rate(&self, frequencies: &Frequencies<'_>) -> f32 {
        let passes = |bytes: &&[u8]| {
            let are_equal =
                |pair: &[u8; 2]| bytes[usize::from(pair[0])] == bytes[usize::from(pair[1])];
            self.first.contains(bytes[0]) && self.pairs.iter().all(are_equal)
        };
        // Tables and padding repeat their bytes far more often than chance would.
        let counted = frequencies.sample.windows(MAX_NEEDLE_LEN).filter(passes).count() as f32;
        let guess =
            frequencies.of_set(&self.first) * COINCIDENCE_RATE.powi(self.pairs.len() as i32);
        guess.max(counted / (frequencies.sample.len() + 1) as f32)
    }
}

impl Walk<'_> {
    /// `None` if what follows the node has no fixed place, or is too far on.
    fn pass(&mut self, node: NodeId, depth: u32) -> Option<()> {
        let (tree, start) = (self.tree, self.offset);
        match tree[node].kind {
            _ if depth > MAX_NEEDLE_DEPTH || start >= MAX_NEEDLE_LEN => return None,
            Kind::Empty | Kind::Look(_) => {}
            Kind::Literal(literal) if tree.bytes(literal).is_ascii() => {
                self.offset += literal.len as usize;
            }
            Kind::Set(set) => {
                if start == 0 {
                    self.twins.first = tree.sets[set].first_bytes();
                }
                self.offset += 1;
            }
            Kind::BackReference { group, fold } => {
                let places = self.groups.get(group as usize).filter(|it| !it.is_empty())?.clone();
                self.twins.repeats_first_char |= !fold && start == 1 && places == (0..1);
                self.offset += places.len();
                for (earlier, later) in places.zip(start..MAX_NEEDLE_LEN) {
                    self.twins.pairs.try_push([earlier as u8, later as u8]).ok()?;
                }
            }
            Kind::Group { index, child } => {
                self.pass(child, depth + 1)?;
                *self.groups.get_mut(index as usize)? = start..self.offset;
            }
            Kind::Repeat { child, bounds } if tree[child].groups.is_empty() => {
                let copies = bounds.min.min(MAX_NEEDLE_LEN as u32);
                (0..copies).try_for_each(|_| self.pass(child, depth + 1))?;
                return (copies == bounds.max).then_some(());
            }
            Kind::Concat(first) => {
                tree.siblings(first).try_for_each(|piece| self.pass(piece, depth + 1))?;
            }
            _ => return None,
        }
        Some(())
    }
}
