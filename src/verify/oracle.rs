//! The rules of matching, written down as directly as possible.
//!
//! Both functions try every way to match in order of rank, and call `then` with the groups of each
//! until it accepts one. They take exponential time, and share only the tree with the engines.

// Clippy takes `a || b` for `b || a`, but here the order of trial is the point.
#![allow(clippy::if_same_then_else)]

use crate::engine::input::{Input, UNSET};
use crate::locale::Classes;
use crate::tree::{Bounds, Kind, Look, NodeId, Preference, Tree};
use std::cell::Cell;

type Slots = Vec<usize>;
type Then<'a> = &'a mut dyn FnMut(&Slots) -> bool;
type ThenAt<'a> = &'a mut dyn FnMut(usize, &Slots) -> bool;

const MAX_STEPS: u32 = 300_000;

pub struct TooSlow;

struct Oracle<'a> {
    tree: &'a Tree,
    input: &'a Input<'a>,
    steps: Cell<u32>,
}

/// The boundaries between the characters of `text`, from left to right.
pub fn boundaries(tree: &Tree, text: &[u8]) -> Vec<usize> {
    let next = |&at: &usize| (at < text.len()).then(|| at + tree.locale.decode(text, at).1);
    std::iter::successors(Some(0), next).collect()
}

/// The slots of the best match.
pub fn search(tree: &Tree, input: &Input<'_>) -> Result<Option<Slots>, TooSlow> {
    let boundaries = boundaries(tree, input.text);
    let stop = *boundaries.iter().rfind(|&&at| at <= input.stop).unwrap();
    let oracle = Oracle { tree, input: &Input { stop, ..*input }, steps: Cell::new(0) };
    let (unset, mut answer) = (vec![UNSET; 2 * (tree.group_count as usize + 1)], None);
    let starts = boundaries.into_iter().filter(|at| (input.start..=input.last_start).contains(at));
    for start in starts {
        let mut accept = |end: usize, slots: &Slots| {
            answer = Some(with_group(slots, 0, start, end));
            true
        };
        let found = match tree.preference {
            Preference::Longest => (start..=stop).rev().any(|end| {
                oracle.exactly(tree.root(), start, end, &unset, &mut |slots| accept(end, slots))
            }),
            Preference::First => oracle.in_order(tree.root(), start, &unset, &mut accept),
        };
        if found {
            break;
        }
    }
    if oracle.steps.get() > MAX_STEPS { Err(TooSlow) } else { Ok(answer) }
}

fn with_group(slots: &Slots, group: u32, start: usize, end: usize) -> Slots {
    let mut slots = slots.clone();
    slots[2 * group as usize..][..2].copy_from_slice(&[start, end]);
    slots
}

impl Oracle<'_> {
    fn is_too_slow(&self) -> bool {
        self.steps.set(self.steps.get().saturating_add(1));
        self.steps.get() > MAX_STEPS
    }

    /// POSIX: the ways in which `node` matches from `start` to `end`.
    fn exactly(
        &self,
        node: NodeId,
        start: usize,
        end: usize,
        slots: &Slots,
        then: Then<'_>,
    ) -> bool {
        if self.is_too_slow() {
            return true;
        }
        match self.tree[node].kind {
            Kind::Group { index, child } => self.exactly(child, start, end, slots, &mut |slots| {
                then(&with_group(slots, index, start, end))
            }),
            Kind::Concat(first) => self.pieces(first, start, end, slots, then),
            Kind::Alternate(first) => self
                .tree
                .siblings(first)
                .any(|branch| self.exactly(branch, start, end, slots, then)),
            Kind::Repeat { child, bounds } => {
                self.iterations((child, bounds, 0), start, end, slots, then)
            }
            leaf => self.leaf(leaf, start, slots) == Some(end) && then(slots),
        }
    }

    /// Each piece, from left to right, as long as it can be.
    fn pieces(
        &self,
        piece: NodeId,
        start: usize,
        end: usize,
        slots: &Slots,
        then: Then<'_>,
    ) -> bool {
        let Some(next) = self.tree[piece].next else {
            return self.exactly(piece, start, end, slots, then);
        };
        (start..=end).rev().any(|middle| {
            self.exactly(piece, start, middle, slots, &mut |slots| {
                self.pieces(next, middle, end, slots, then)
            })
        })
    }

    fn iterations(
        &self,
        (child, bounds, count): (NodeId, Bounds, u32),
        start: usize,
        end: usize,
        slots: &Slots,
        then: Then<'_>,
    ) -> bool {
        let reset = self.tree[child]
            .groups
            .clone()
            .fold(slots.clone(), |slots, group| with_group(&slots, group, UNSET, UNSET));
        let may_iterate = count < bounds.max;
        if start == end && count >= bounds.min {
            // One empty iteration is better than none at all. After others it is a last resort.
            let empty = |then: Then<'_>| may_iterate && self.exactly(child, end, end, &reset, then);
            return if count == 0 {
                empty(then) || then(slots)
            } else {
                then(slots) || empty(then)
            };
        }
        let shortest = if count < bounds.min { start } else { start + 1 };
        may_iterate
            && (shortest..=end).rev().any(|middle| {
                self.exactly(child, start, middle, &reset, &mut |slots| {
                    self.iterations((child, bounds, count + 1), middle, end, slots, then)
                })
            })
    }

    /// Perl style: the ways in which `node` matches from `at`.
    fn in_order(&self, node: NodeId, at: usize, slots: &Slots, then: ThenAt<'_>) -> bool {
        if self.is_too_slow() {
            return true;
        }
        match self.tree[node].kind {
            Kind::Group { index, child } => self.in_order(child, at, slots, &mut |end, slots| {
                then(end, &with_group(slots, index, at, end))
            }),
            Kind::Concat(first) => self.pieces_in_order(Some(first), at, slots, then),
            Kind::Alternate(first) => {
                self.tree.siblings(first).any(|branch| self.in_order(branch, at, slots, then))
            }
            Kind::Repeat { child, bounds } => {
                self.iterations_in_order((child, bounds, 0), at, slots, then)
            }
            leaf => self.leaf(leaf, at, slots).is_some_and(|end| then(end, slots)),
        }
    }

    fn pieces_in_order(
        &self,
        piece: Option<NodeId>,
        at: usize,
        slots: &Slots,
        then: ThenAt<'_>,
    ) -> bool {
        let Some(piece) = piece else { return then(at, slots) };
        self.in_order(piece, at, slots, &mut |end, slots| {
            self.pieces_in_order(self.tree[piece].next, end, slots, then)
        })
    }

    fn iterations_in_order(
        &self,
        (child, bounds, count): (NodeId, Bounds, u32),
        at: usize,
        slots: &Slots,
        then: ThenAt<'_>,
    ) -> bool {
        let iterate = |then: ThenAt<'_>| {
            count < bounds.max
                && self.in_order(child, at, slots, &mut |end, slots| {
                    if end == at && count + 1 >= bounds.min {
                        then(end, slots)
                    } else {
                        self.iterations_in_order((child, bounds, count + 1), end, slots, then)
                    }
                })
        };
        let leave = |then: ThenAt<'_>| count >= bounds.min && then(at, slots);
        if bounds.greedy { iterate(then) || leave(then) } else { leave(then) || iterate(then) }
    }

    fn leaf(&self, kind: Kind, at: usize, slots: &Slots) -> Option<usize> {
        let text = &self.input.text[..self.input.stop];
        match kind {
            Kind::Literal(literal) => self.text(self.tree.bytes(literal), literal.fold, at),
            Kind::Set(set) => {
                let (c, len) = (at < text.len()).then(|| self.tree.locale.decode(text, at))?;
                self.tree.contains(set, c).then_some(at + len)
            }
            Kind::Look(look) => self.holds(look, at).then_some(at),
            Kind::BackReference { group, fold } => {
                let [start, end] = [0, 1].map(|side| slots[2 * group as usize + side]);
                self.text(text.get(start..end)?, fold, at)
            }
            _ => Some(at),
        }
    }

    fn text(&self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        let (rest, locale) = (&self.input.text[at..self.input.stop], self.tree.locale);
        if !fold {
            return rest.starts_with(wanted).then_some(at + wanted.len());
        }
        let upper = |text: &[u8]| {
            let starts = boundaries(self.tree, text).into_iter().filter(|&at| at < text.len());
            starts.map(|at| locale.upper(locale.decode(text, at).0)).collect::<Vec<_>>()
        };
        let wanted = upper(wanted);
        let len = *boundaries(self.tree, rest).get(wanted.len())?;
        (upper(&rest[..len]) == wanted).then_some(at + len)
    }

    fn holds(&self, look: Look, at: usize) -> bool {
        let (locale, Input { text, lines, .. }) = (self.tree.locale, *self.input);
        let before = (at > 0).then(|| locale.decode_before(text, at).0);
        let after = (at < text.len()).then(|| locale.decode(text, at).0);
        let [word_before, word_after] =
            [before, after].map(|c| c.is_some_and(|c| locale.is_in(c, Classes::WORD)));
        let is_newline = |c: u32| c == 0x0a && lines.newline_anchor;
        let is_break =
            |c: u32| (before, after) != (Some(0x0d), Some(0x0a)) && locale.is_line_separator(c);
        match look {
            Look::TextStart => before.is_none(),
            Look::TextEnd => after.is_none(),
            Look::LineStart => before.map_or(!lines.not_bol, is_newline),
            Look::LineEnd => after.map_or(!lines.not_eol, is_newline),
            Look::FirstLineStart => before.is_none() && !lines.not_bol,
            Look::LastLineEnd => after.is_none() && !lines.not_eol,
            Look::AfterBreak => before.map_or(!lines.not_bol, is_break),
            Look::BeforeBreak => after.map_or(!lines.not_eol, is_break),
            Look::WordStart => !word_before && word_after,
            Look::WordEnd => word_before && !word_after,
            Look::WordBoundary => word_before != word_after,
            Look::NotWordBoundary => word_before == word_after,
            Look::NotBefore(index) => !after
                .is_some_and(|c| self.tree.contains(self.tree.lookahead[usize::from(index)], c)),
        }
    }
}
