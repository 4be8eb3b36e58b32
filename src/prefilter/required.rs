//! What the literals that every match holds are good for: a prefilter that costs next to nothing to
//! make, for a cold pattern, and one rare byte to look for in a C string.
//!
//! In `[a-z]+=...` every match has a `=`, and starts within the letters before one.

use super::finder::Finder;
use super::frequency::Frequencies;
use super::lead::Lead;
use super::plan::Prefilter;
use crate::base::byte_set::ByteSet;
use crate::tree::{Kind, Literal, Node, NodeId, Tree};
use crate::tuning::{MAX_FACTOR_ITEMS, MAX_NEEDLE_LEN, MAX_RARE_BYTE_RATE};
use crate::vector::{ByteProbe, Fingerprint, Isa};
use std::num::NonZeroU8;

impl Prefilter {
    /// Looks for the first literal that every match holds, by its first and its rarest byte.
    #[inline(always)]
    pub fn for_required_bytes(isa: Isa, tree: &Tree) -> Option<Self> {
        let (bytes, lead) = first_literal(tree)?;
        let bytes = &bytes[..bytes.len().min(MAX_NEEDLE_LEN)];
        let rate = |&offset: &usize| Frequencies::TYPICAL.of_byte(bytes[offset]);
        let rarest = (1..bytes.len()).min_by(|left, right| rate(left).total_cmp(&rate(right)));
        let probes = [0, rarest.unwrap_or(0)].map(|offset| ByteProbe {
            offset: offset as u8,
            byte: bytes[offset],
            ..ByteProbe::default()
        });
        let finder = Finder::unchecked(Fingerprint::of_bytes(isa, &probes, bytes.len()), rate(&0));
        Some(Self { finder, lead, repeats_first_char: false })
    }
}

/// The rarest byte that every match holds, if few lines have it. It is never NUL.
pub(crate) fn rare_byte(tree: &Tree, frequencies: &Frequencies<'_>) -> Option<NonZeroU8> {
    let bytes = pieces(tree).flat_map(|id| match tree[id].kind {
        Kind::Literal(literal @ Literal { fold: false, .. }) => tree.bytes(literal),
        _ => &[],
    });
    let rate = |byte: &NonZeroU8| frequencies.of_byte(byte.get());
    let bytes = bytes.take(MAX_FACTOR_ITEMS).filter_map(|&byte| NonZeroU8::new(byte));
    bytes
        .min_by(|left, right| rate(left).total_cmp(&rate(right)))
        .filter(|it| rate(it) <= MAX_RARE_BYTE_RATE)
}

/// The first pieces of the pattern, without the groups around them.
fn pieces(tree: &Tree) -> impl Iterator<Item = NodeId> {
    let all = tree.pieces(tree.without_groups(tree.root()));
    all.take(MAX_FACTOR_ITEMS).map(|id| tree.without_groups(id))
}

/// The first literal among the pieces of the pattern, and what comes before it.
fn first_literal(tree: &Tree) -> Option<(&[u8], Lead)> {
    let mut lead = Lead::NOTHING;
    for id in pieces(tree) {
        if let Kind::Literal(literal @ Literal { fold: false, .. }) = tree[id].kind {
            // The nodes of the earlier pieces are just those with a lower number.
            let bytes = |node: &Node| match node.kind {
                Kind::Set(set) => tree.sets[set].all_bytes(),
                Kind::Literal(_) | Kind::BackReference { .. } => ByteSet::ALL,
                _ => ByteSet::EMPTY,
            };
            lead.bytes =
                tree.nodes[..id.index()].iter().map(bytes).fold(lead.bytes, |all, some| all | some);
            return Some((tree.bytes(literal), lead));
        }
        lead = lead.then(Lead::of(tree, &tree[id], ByteSet::EMPTY));
    }
    None
}
