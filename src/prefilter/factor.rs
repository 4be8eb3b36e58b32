//! Chooses the factor that should make the search cheapest.
//!
//! The pattern is flattened into a *spine* of items that every match passes through in order. A
//! factor may start at any item, in the last iterations of a repetition, or inside each branch of
//! an alternation at a place of that branch's own.
//!
//! In UTF-8 even `[0-9]` may hold longer characters, and then nothing after it has a fixed place. So
//! one more candidate is the start of the pattern as ASCII spells it, for text that is nearly all ASCII.

use super::finder::Finder;
use super::frequency::Frequencies;
use super::lead::Lead;
use super::needles::{Needles, Spelling};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::base::utf8;
use crate::tree::{Kind, NodeId, Tree};
use crate::tuning::*;
use crate::vector::Isa;

pub(super) struct Factor {
    pub needles: Needles,
    pub lead: Lead,
}

#[derive(Clone, Copy)]
enum Item {
    Char { c: u32, fold: bool },
    Node(NodeId),
}

struct Analysis<'a> {
    isa: Isa,
    tree: &'a Tree,
    frequencies: &'a Frequencies<'a>,
    /// For each node, the bytes that it can consume.
    bytes: Vec<ByteSet>,
    effort: u32,
}

/// The cheapest factor, with its cost in nanoseconds for each byte of text.
pub(super) fn best(
    isa: Isa,
    tree: &Tree,
    frequencies: &Frequencies<'_>,
) -> Fallible<Option<(f32, Factor)>> {
    let bytes = consumable_bytes(tree)?;
    Analysis { isa, tree, frequencies, bytes, effort: MAX_FACTOR_EFFORT }.best_in(tree.root(), 0)
}

/// The same cost for a scan for twins, which pass at this rate.
pub(super) fn cost_of_twins(rate: f32) -> f32 {
    Finder::TWINS_COST + (rate + PRESUMED_RATE) * FIXED_HIT_COST
}

fn consumable_bytes(tree: &Tree) -> Fallible<Vec<ByteSet>> {
    let mut all: Vec<ByteSet> = memory::with_capacity(tree.nodes.len())?;
    let of_char = |c: u32| tree.locale.case_bytes(c) | ByteSet::HIGH;
    for node in &tree.nodes {
        let union = |set: ByteSet, other: ByteSet| set | other;
        all.try_push(match node.kind {
            Kind::Empty | Kind::Look(_) => ByteSet::EMPTY,
            Kind::Literal(literal) if literal.fold => {
                tree.chars(literal).map(of_char).fold(ByteSet::EMPTY, union)
            }
            Kind::Literal(literal) => tree
                .bytes(literal)
                .iter()
                .map(|&byte| ByteSet::of(byte))
                .fold(ByteSet::EMPTY, union),
            Kind::Set(set) => Spelling::of_set(tree, set).all,
            Kind::BackReference { .. } => ByteSet::ALL,
            Kind::Group { child, .. } | Kind::Repeat { child, .. } => all[child.index()],
            Kind::Concat(first) | Kind::Alternate(first) => {
                tree.siblings(first).map(|child| all[child.index()]).fold(ByteSet::EMPTY, union)
            }
        })?;
    }
    Ok(all)
}

impl Analysis<'_> {
    fn best_in(&mut self, node: NodeId, depth: u32) -> Fallible<Option<(f32, Factor)>> {
        let (spine, mut lead) = (self.spine(node)?, Lead::NOTHING);
        let mut best: Option<(f32, Factor)> = None;
        for (index, &item) in spine.iter().enumerate() {
            let (own, rest) = (self.lead_of(item)?, &spine[index + 1..]);
            let needles = self.grow(Needles::new()?, &spine[index..])?;
            let from_here = |needles| Factor { needles, lead: Lead::NOTHING };
            let candidates = [
                needles.blended()?.map(from_here),
                Some(from_here(needles)),
                self.across_end(item, own, rest)?,
                self.inside(item, depth)?,
                if (index, depth) == (0, 0) { self.in_ascii(&spine)? } else { None },
            ];
            for factor in candidates.into_iter().flatten() {
                let factor = Factor { lead: lead.then(factor.lead), ..factor };
                let to_beat = best.as_ref().map_or(f32::INFINITY, |best| best.0);
                if let Some(cost) = self.cost_below(to_beat, &factor, depth)? {
                    best = Some((cost, factor));
                }
            }
            lead = lead.then(own);
            if self.effort == 0 {
                break;
            }
        }
        Ok(best)
    }

    /// Nanoseconds for each byte of text, if below `limit`. Only a whole factor's scan can be priced.
    fn cost_below(&self, limit: f32, factor: &Factor, depth: u32) -> Fallible<Option<f32>> {
        if factor.needles.min_len() == 0 {
            return Ok(None);
        }
        let (scan, rate) = Finder::estimate(&factor.needles, depth > 0, self.frequencies)?;
        let sample = if depth == 0 { self.frequencies.sample } else { &[] };
        // The larger the sample, the less the presumed rate counts.
        let trust = sample.len() as f32 / (sample.len() as f32 + 1.0 / PRESUMED_RATE);
        let least = scan + (rate + PRESUMED_RATE * (1.0 - trust)) * self.hit_cost(factor);
        if least >= limit {
            return Ok(None);
        }
        // The bytes of `GET ` are rare enough, yet it is in every line of a log.
        let cost = least + factor.needles.rate_in(self.isa, sample) * trust * self.hit_cost(factor);
        Ok(Some(cost).filter(|&cost| cost < limit))
    }

    fn hit_cost(&self, factor: &Factor) -> f32 {
        match factor.lead.is_fixed() {
            // A loose factor puts two conditions on a start, which pays where attempts are slow.
            true if self.tree[self.tree.root()].min_len != self.tree[self.tree.root()].max_len => {
                FIXED_HIT_COST + self.frequencies.high * MULTIBYTE_ATTEMPT_COST
            }
            true => FIXED_HIT_COST,
            false => LOOSE_HIT_COST,
        }
    }

    /// The first items that every match of `node` passes through.
    fn spine(&self, node: NodeId) -> Fallible<Vec<Item>> {
        let (tree, mut spine, mut pending) = (self.tree, Vec::new(), Vec::new());
        pending.try_push((node, false))?;
        while spine.len() < MAX_FACTOR_ITEMS
            && let Some((node, is_piece)) = pending.pop()
        {
            if is_piece && let Some(next) = tree[node].next {
                pending.try_push((next, true))?;
            }
            match tree[node].kind {
                Kind::Empty | Kind::Look(_) => {}
                Kind::Literal(literal) => {
                    let room = MAX_FACTOR_ITEMS - spine.len();
                    let mut chars = tree.chars(literal).take(room);
                    chars.try_for_each(|c| spine.try_push(Item::Char { c, fold: literal.fold }))?;
                }
                Kind::Group { child, .. } => pending.try_push((child, false))?,
                Kind::Concat(first) => pending.try_push((first, true))?,
                _ => spine.try_push(Item::Node(node))?,
            }
        }
        Ok(spine)
    }

    fn lead_of(&self, item: Item) -> Fallible<Lead> {
        Ok(match item {
            Item::Char { c, fold } => {
                let (spelling, len) =
                    (Spelling::of_char(self.tree, c, fold)?, self.tree.locale.encode(c).len());
                let (min_len, max_len) =
                    if spelling.is_fixed() { (len, len) } else { (1, utf8::MAX_LEN) };
                Lead {
                    min_len: min_len as u32,
                    max_len: max_len as u32,
                    max_chars: max_len as u32,
                    bytes: spelling.all,
                }
            }
            Item::Node(id) => Lead::of(self.tree, &self.tree[id], self.bytes[id.index()]),
        })
    }

    fn grow(&mut self, mut needles: Needles, items: &[Item]) -> Fallible<Needles> {
        for &item in items {
            if !needles.is_open() {
                break;
            }
            match item {
                Item::Char { c, fold } => {
                    needles.push_chars(&Spelling::of_char(self.tree, c, fold)?, 1)
                }
                Item::Node(node) => {
                    needles.push_node(self.tree, node, 0)?;
                    self.effort = self.effort.saturating_sub(self.tree[node].expanded_size);
                }
            }
            self.effort = self.effort.saturating_sub(needles.0.len() as u32);
        }
        Ok(needles)
    }

    /// The start of the pattern as ASCII spells it, if it has other spellings too.
    fn in_ascii(&mut self, spine: &[Item]) -> Fallible<Option<Factor>> {
        let is_multibyte = |bytes: &ByteSet| !(*bytes & ByteSet::HIGH).is_empty();
        if !self.tree.locale.is_multibyte()
            || !self.bytes.iter().any(is_multibyte)
            || !self.frequencies.is_nearly_ascii()
        {
            return Ok(None);
        }
        let mut needles = self.grow(Needles::assuming_ascii()?, spine)?;
        needles.blend();
        Ok(Some(Factor { needles, lead: Lead::NOTHING }))
    }

    /// The factor that starts with the last bytes of an item of varying length.
    fn across_end(&mut self, item: Item, own: Lead, rest: &[Item]) -> Fallible<Option<Factor>> {
        if own.min_len == own.max_len || own.min_len == 0 || rest.is_empty() {
            return Ok(None);
        }
        let (mut needles, len) = (Needles::new()?, own.min_len.min(MAX_NEEDLE_LEN as u32 / 2));
        match item {
            Item::Char { c, fold } => needles.push_set(Spelling::of_char(self.tree, c, fold)?.last),
            Item::Node(_) => (0..len).for_each(|_| needles.push_set(own.bytes)),
        }
        Ok(Some(Factor { needles: self.grow(needles, rest)?, lead: own.short_of(len) }))
    }

    /// The best factor of a repetition's first iteration, or the best of each branch together.
    fn inside(&mut self, item: Item, depth: u32) -> Fallible<Option<Factor>> {
        let (tree, Item::Node(node)) = (self.tree, item) else { return Ok(None) };
        match tree[node].kind {
            _ if depth == MAX_FACTOR_DEPTH || tree[node].min_len == 0 => Ok(None),
            Kind::Repeat { child, .. } if !matches!(tree[child].kind, Kind::Set(_)) => {
                Ok(self.best_in(child, depth + 1)?.map(|best| best.1))
            }
            Kind::Alternate(first) if tree.siblings(first).nth(MAX_NEEDLES / 2).is_none() => {
                let Some((_, mut all)) = self.best_in(first, depth + 1)? else { return Ok(None) };
                for branch in tree.siblings(first).skip(1) {
                    let Some((_, factor)) = self.best_in(branch, depth + 1)? else {
                        return Ok(None);
                    };
                    all.needles.absorb(&factor.needles.0)?;
                    all.lead = all.lead.or(factor.lead);
                }
                Ok(Some(all))
            }
            _ => Ok(None),
        }
    }
}
