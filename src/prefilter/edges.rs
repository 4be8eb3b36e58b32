//! The bytes with which a match can end, for patterns that are anchored at the end of the text.

use super::needles::Spelling;
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::tree::{Kind, NodeId, Tree};

/// A superset of the last bytes of matches; all bytes if a match can be empty.
pub(crate) fn last_bytes(tree: &Tree) -> Fallible<ByteSet> {
    let mut of: Vec<ByteSet> = memory::with_capacity(tree.nodes.len())?;
    for node in &tree.nodes {
        let either = |earlier: ByteSet, id: NodeId| earlier | of[id.index()];
        let then = |earlier: ByteSet, id: NodeId| {
            either(if tree[id].min_len == 0 { earlier } else { ByteSet::EMPTY }, id)
        };
        let last = match node.kind {
            Kind::Empty | Kind::Look(_) => ByteSet::EMPTY,
            Kind::Literal(literal) => match tree.chars(literal).last() {
                Some(c) => Spelling::of_char(tree, c, literal.fold)?.last,
                None => ByteSet::EMPTY,
            },
            Kind::Set(set) => Spelling::of_set(tree, set).last,
            Kind::BackReference { .. } => ByteSet::ALL,
            Kind::Group { child, .. } | Kind::Repeat { child, .. } => of[child.index()],
            Kind::Concat(first) => tree.siblings(first).fold(ByteSet::EMPTY, then),
            Kind::Alternate(first) => tree.siblings(first).fold(ByteSet::EMPTY, either),
        };
        of.try_push(last)?;
    }
    Ok(if tree[tree.root()].min_len == 0 { ByteSet::ALL } else { of[tree.root().index()] })
}
