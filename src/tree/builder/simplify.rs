//! Simpler forms of a pattern that give the same answers.
//!
//! For yes or no, a repetition at either end needs no more than its minimum, so `.*a+b[0-9]{2,}` occurs in a text
//! just when `ab[0-9]{2}` does. Groups go as well, and then `(a|b)*` is a run of one set.

use super::{Builder, Built};
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::{self, Grow};
use crate::tree::{Bounds, Item, Kind, Literal, Node, NodeId, Preference, SetId, Tree, UNBOUNDED};
use crate::tuning::MAX_ABSORBED_PIECES;

/// The sides of a node on which the rest of the pattern asks for nothing.
#[derive(Clone, Copy)]
struct Ends {
    first: bool,
    last: bool,
}

impl Ends {
    const NEITHER: Self = Self { first: false, last: false };

    fn any(self) -> bool {
        self.first || self.last
    }
}

impl Tree {
    /// A simpler tree that has a match wherever this one has, inside that match. `None` if there is
    /// nothing to simplify.
    pub fn simplified(&self) -> Fallible<Option<Self>> {
        if self.referenced != 0 || self.splits_characters {
            return Ok(None);
        }
        let kept = kept_nodes(self)?;
        let is_changed = |(node, ends): (&Node, &Option<Ends>)| match node.kind {
            Kind::Repeat { bounds, .. } => {
                ends.is_none_or(|ends| ends.any() && bounds.min < bounds.max)
            }
            Kind::Alternate(first) => is_list_of_bytes(self, first),
            _ => false,
        };
        if !self.nodes.iter().zip(&kept).any(is_changed) {
            return Ok(None);
        }
        rebuild(self, &kept).map(Some).map_err(|_| Exhausted)
    }

    /// Gives a pattern with minimal repetition Perl's order where that is provably the same, as in
    /// `"(.*?)"`. Every engine can rank matches in that order.
    #[inline]
    pub fn use_perl_order_if_equal(&mut self) {
        if self.preference == Preference::Longest
            && self[self.root()].has_minimal
            && self.referenced == 0
            && !self.splits_characters
            && self.nodes.iter().all(|node| ranks_as_in_perl(self, node))
        {
            self.preference = Preference::First;
        }
    }

    /// Ends a loop after one iteration if that can match whatever several can, as in `(.*/)*`.
    /// POSIX makes the first iteration as long as it can be, so no group changes.
    #[inline]
    pub fn drop_needless_iterations(&mut self) {
        for index in 0..self.nodes.len() {
            if let Kind::Repeat { child, bounds: bounds @ Bounds { min: 0..=1, max: 2.., .. } } =
                self.nodes[index].kind
                && self[child].max_len == UNBOUNDED
                && absorbs_its_repetitions(self, child)
            {
                self.nodes[index].kind =
                    Kind::Repeat { child, bounds: Bounds { max: 1, ..bounds } };
            }
        }
    }
}

/// Whether one piece of `body` is an endless run that can take all that the others can.
#[inline(never)]
fn absorbs_its_repetitions(tree: &Tree, body: NodeId) -> bool {
    let pieces = tree.pieces(tree.without_groups(body)).map(|piece| tree.without_groups(piece));
    let absorbs = |run: SetId, piece: NodeId| {
        let leaf = if let Kind::Repeat { child, .. } = tree[piece].kind { child } else { piece };
        match tree[leaf].kind {
            Kind::Literal(text) => !text.fold && tree.chars(text).all(|c| tree.contains(run, c)),
            Kind::Set(set) => tree.sets.is_subset(set, run),
            _ => false,
        }
    };
    let absorbs_all = |piece: NodeId| match tree[piece].kind {
        Kind::Repeat { child, bounds: Bounds { max: UNBOUNDED, .. } } => {
            matches!(tree[child].kind, Kind::Set(run) if pieces.clone().all(|other| absorbs(run, other)))
        }
        _ => false,
    };
    tree.preference == Preference::Longest
        && !tree[tree.root()].has_minimal
        && !tree.splits_characters
        && !tree.is_referenced(&tree[body].groups)
        && pieces.clone().nth(MAX_ABSORBED_PIECES).is_none()
        && pieces.clone().any(absorbs_all)
}

/// Whether the first way that Perl tries for `node` is POSIX's best, given that its parts' are.
fn ranks_as_in_perl(tree: &Tree, node: &Node) -> bool {
    match node.kind {
        Kind::Alternate(_) => node.has_minimal || node.min_len == node.max_len,
        Kind::Repeat { child, bounds } => {
            let body = &tree[child];
            // POSIX has its own rules for empty iterations, and resets the inner groups.
            let is_plain = body.min_len > 0
                && body.groups.len() <= usize::from(matches!(body.kind, Kind::Group { .. }));
            matches!(body.kind, Kind::Set(_)) || is_plain && body.has_minimal && bounds.greedy
        }
        _ => true,
    }
}

/// For each node, whether it matches the empty string wherever it stands.
fn vanishing_nodes(tree: &Tree) -> Fallible<Vec<bool>> {
    let mut all: Vec<bool> = memory::with_capacity(tree.nodes.len())?;
    for node in &tree.nodes {
        all.try_push(match node.kind {
            Kind::Empty | Kind::Repeat { bounds: Bounds { min: 0, .. }, .. } => true,
            Kind::Group { child, .. } | Kind::Repeat { child, .. } => all[child.index()],
            Kind::Concat(first) => tree.siblings(first).all(|piece| all[piece.index()]),
            Kind::Alternate(first) => tree.siblings(first).any(|branch| all[branch.index()]),
            _ => false,
        })?;
    }
    Ok(all)
}

/// `None` for the nodes that go.
fn kept_nodes(tree: &Tree) -> Fallible<Vec<Option<Ends>>> {
    let (vanishes, mut all) = (vanishing_nodes(tree)?, memory::filled(tree.nodes.len(), None)?);
    let fate = |id: NodeId, ends: Ends| (!ends.any() || !vanishes[id.index()]).then_some(ends);
    all[tree.root().index()] = fate(tree.root(), Ends { first: true, last: true });
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        let Some(ends) = all[index] else { continue };
        match node.kind {
            Kind::Group { child, .. } | Kind::Repeat { child, bounds: Bounds { min: 1, .. } } => {
                all[child.index()] = Some(ends);
            }
            Kind::Repeat { child, .. } => all[child.index()] = Some(Ends::NEITHER),
            Kind::Alternate(first) if is_list_of_bytes(tree, first) => {}
            Kind::Alternate(first) => {
                tree.siblings(first).for_each(|branch| all[branch.index()] = Some(ends));
            }
            Kind::Concat(first) => {
                let is_solid = |piece: &NodeId| !vanishes[piece.index()];
                let mut solid_left = tree.siblings(first).filter(is_solid).count();
                let mut is_first = ends.first;
                for piece in tree.siblings(first) {
                    solid_left -= usize::from(is_solid(&piece));
                    let last = ends.last && solid_left == 0;
                    all[piece.index()] = fate(piece, Ends { first: is_first, last });
                    is_first &= !is_solid(&piece);
                }
            }
            _ => {}
        }
    }
    Ok(all)
}

fn byte_of(tree: &Tree, id: NodeId) -> Option<u8> {
    match tree[id].kind {
        Kind::Literal(literal @ Literal { len: 1, fold: false, .. }) => {
            Some(tree.bytes(literal)[0]).filter(u8::is_ascii)
        }
        _ => None,
    }
}

fn is_list_of_bytes(tree: &Tree, first: NodeId) -> bool {
    tree.siblings(first).all(|branch| byte_of(tree, branch).is_some())
}

/// Children come before their parents, so each node finds its own on top of the builder's stack.
fn rebuild(tree: &Tree, kept: &[Option<Ends>]) -> Built<Tree> {
    let mut builder = Builder::new(tree.locale, tree.preference, tree.text.len())?;
    builder.tree.text.try_extend(&tree.text)?;
    builder.tree.lookahead.try_extend(&tree.lookahead)?;
    (builder.tree.sets, builder.tree.context) = (tree.sets.try_clone()?, tree.context);
    for (node, ends) in tree.nodes.iter().zip(kept) {
        let Some(ends) = ends else { continue };
        let children_start = |first: NodeId| {
            let count = tree.siblings(first).filter(|child| kept[child.index()].is_some()).count();
            builder.pending.len() - count
        };
        match node.kind {
            Kind::Group { .. } => {}
            Kind::Repeat { bounds: Bounds { min: 1, .. }, .. } if ends.any() => {}
            Kind::Repeat { bounds, .. } if ends.any() => {
                builder.repeat(Bounds { max: bounds.min, ..bounds })?;
            }
            Kind::Repeat { bounds, .. } => builder.repeat(bounds)?,
            Kind::Concat(first) => builder.join(children_start(first), Kind::Concat)?,
            Kind::Alternate(first) if is_list_of_bytes(tree, first) => {
                let mut draft = builder.sets().begin(false);
                for byte in tree.siblings(first).filter_map(|branch| byte_of(tree, branch)) {
                    builder.sets().add(
                        &mut draft,
                        Item::Range(byte.into(), byte.into()),
                        tree.locale,
                    )?;
                }
                let set = builder.sets().finish(draft, false, tree.locale)?;
                builder.set(set)?;
            }
            Kind::Alternate(first) => builder.join(children_start(first), Kind::Alternate)?,
            leaf => builder.push(leaf)?,
        }
    }
    builder.end().map(|()| builder.into_tree())
}
