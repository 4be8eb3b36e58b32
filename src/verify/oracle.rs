//! The rules of matching, written down as directly as possible.
//!
//! The functions try every way to match in order of rank, and call `then` with the groups of each
//! until it accepts one. They take exponential time, and share only the tree with the engines.

// Clippy takes `a || b` for `b || a`, but here the order of trial is the point.
#![allow(clippy::if_same_then_else)]

use crate::engine::input::{Input, UNSET};
use crate::locale::Classes;
use crate::tree::{Bounds, Kind, Look, NodeId, Preference, Tree};
use std::cell::Cell;
use std::ops::RangeInclusive;

type Slots = Vec<usize>;
type Then<'a> = &'a mut dyn FnMut(&Slots) -> bool;
type ThenAt<'a> = &'a mut dyn FnMut(usize, &Slots) -> bool;

const MAX_STEPS: u32 = 300_000;

pub struct TooSlow;

struct Oracle<'a> {
    tree: &'a Tree,
    input: &'a Input<'a>,
    steps: Cell<u32>,
    /// How many more empty iterations the current way may take for the sake of back references.
    last_resorts: Cell<u32>,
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
    let (input, steps, last_resorts) = (&Input { stop, ..*input }, Cell::new(0), Cell::new(0));
    let oracle = Oracle { tree, input, steps, last_resorts };
    let mut starts =
        boundaries.into_iter().filter(|at| (input.start..=input.last_start).contains(at));
    let answer = starts.find_map(|start| {
        // Any way may decide the whole match. The groups come from one with the fewest last resorts.
        let end = oracle.best(start, start..=stop, u32::MAX)?[1];
        (0..).find_map(|last_resorts| oracle.best(start, end..=end, last_resorts))
    });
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

    fn best(&self, start: usize, ends: RangeInclusive<usize>, last_resorts: u32) -> Option<Slots> {
        let (unset, mut best) = (vec![UNSET; 2 * (self.tree.group_count as usize + 1)], None);
        self.last_resorts.set(last_resorts);
        let stopped = self.ways(self.tree.root(), start, ends, &unset, &mut |end, slots| {
            best = Some(with_group(slots, 0, start, end));
            true
        });
        // Running out of steps stops the search too, and then the slots do not matter.
        stopped.then(|| best.unwrap_or_else(|| vec![start; 2]))
    }

    /// The ways in which `node` matches from `start` to one of `ends`.
    fn ways(
        &self,
        node: NodeId,
        start: usize,
        mut ends: RangeInclusive<usize>,
        slots: &Slots,
        then: ThenAt<'_>,
    ) -> bool {
        let mut until = |end| self.exactly(node, start, end, slots, &mut |slots| then(end, slots));
        match (self.tree.preference, self.tree[node].kind) {
            (Preference::Longest, _) if !self.tree[node].has_minimal => ends.rev().any(until),
            (Preference::Longest, Kind::Repeat { bounds, .. }) if !bounds.greedy => {
                ends.any(&mut until)
            }
            _ => self.in_order(node, start, slots, &mut |end, slots| {
                ends.contains(&end) && then(end, slots)
            }),
        }
    }

    /// For a node that is ranked by its length: the ways in which it matches from `start` to `end`.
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
        let may_iterate = count < bounds.max;
        if start == end && count >= bounds.min {
            if count > 0 {
                return then(slots) || may_iterate && self.last_resort(child, end, slots, then);
            }
            // One empty iteration is better than none at all, unless the repetition is minimal.
            let empty = |then: Then<'_>| {
                may_iterate && self.ways(child, end, end..=end, slots, &mut |_, slots| then(slots))
            };
            return if bounds.greedy {
                empty(then) || then(slots)
            } else {
                then(slots) || empty(then)
            };
        }
        let shortest = if count < bounds.min { start } else { start + 1 };
        may_iterate
            && self.ways(
                child,
                start,
                shortest..=end,
                &self.reset(child, slots),
                &mut |at, slots| {
                    if at == start && count + 1 >= bounds.min {
                        at == end && then(slots)
                    } else {
                        self.iterations((child, bounds, count + 1), at, end, slots, then)
                    }
                },
            )
    }

    /// An empty iteration after others, which only a back reference can need.
    fn last_resort(&self, body: NodeId, at: usize, slots: &Slots, then: Then<'_>) -> bool {
        let left = self.last_resorts.get();
        if left == 0 {
            return false;
        }
        self.last_resorts.set(left - 1);
        let is_accepted =
            self.ways(body, at, at..=at, &self.reset(body, slots), &mut |_, slots| then(slots));
        self.last_resorts.set(left);
        is_accepted
    }

    /// The groups as an iteration of `body` finds them.
    fn reset(&self, body: NodeId, slots: &Slots) -> Slots {
        let groups = self.tree[body].groups.clone();
        groups
            .filter(|_| self.tree.preference == Preference::Longest)
            .fold(slots.clone(), |slots, group| with_group(&slots, group, UNSET, UNSET))
    }

    /// The ways in which `node` matches from `at`, wherever they end.
    fn onwards(&self, node: NodeId, at: usize, slots: &Slots, then: ThenAt<'_>) -> bool {
        self.ways(node, at, at..=self.input.stop, slots, then)
    }

    /// For a node that is ranked by its parts: any in Perl style, and in POSIX order one that holds
    /// a minimal repetition.
    fn in_order(&self, node: NodeId, at: usize, slots: &Slots, then: ThenAt<'_>) -> bool {
        if self.is_too_slow() {
            return true;
        }
        match self.tree[node].kind {
            Kind::Group { index, child } => self.onwards(child, at, slots, &mut |end, slots| {
                then(end, &with_group(slots, index, at, end))
            }),
            Kind::Concat(first) => self.pieces_in_order(Some(first), at, slots, then),
            Kind::Alternate(first) => {
                self.tree.siblings(first).any(|branch| self.onwards(branch, at, slots, then))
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
        self.onwards(piece, at, slots, &mut |end, slots| {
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
        let may_be_empty = self.tree.preference == Preference::First || count < bounds.min.max(1);
        let iterate = |then: ThenAt<'_>| {
            count < bounds.max
                && self.onwards(child, at, &self.reset(child, slots), &mut |end, slots| {
                    if end == at && count + 1 >= bounds.min {
                        may_be_empty && then(end, slots)
                    } else {
                        self.iterations_in_order((child, bounds, count + 1), end, slots, then)
                    }
                })
        };
        let leave = |then: ThenAt<'_>| count >= bounds.min && then(at, slots);
        let last_resort = |then: ThenAt<'_>| {
            !may_be_empty
                && count < bounds.max
                && self.last_resort(child, at, slots, &mut |slots| then(at, slots))
        };
        if bounds.greedy {
            iterate(then) || leave(then) || last_resort(then)
        } else {
            leave(then) || iterate(then)
        }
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
        let is_newline = |c: u32| c == 0x0a && lines.newline_anchor();
        let is_break =
            |c: u32| (before, after) != (Some(0x0d), Some(0x0a)) && locale.is_line_separator(c);
        match look {
            Look::TextStart => before.is_none(),
            Look::TextEnd => after.is_none(),
            Look::LineStart => before.map_or(!lines.not_bol(), is_newline),
            Look::LineEnd => after.map_or(!lines.not_eol(), is_newline),
            Look::FirstLineStart => before.is_none() && !lines.not_bol(),
            Look::LastLineEnd => after.is_none() && !lines.not_eol(),
            Look::AfterBreak => before.map_or(!lines.not_bol(), is_break),
            Look::BeforeBreak => after.map_or(!lines.not_eol(), is_break),
            Look::WordStart => !word_before && word_after,
            Look::WordEnd => word_before && !word_after,
            Look::WordBoundary => word_before != word_after,
            Look::NotWordBoundary => word_before == word_after,
            Look::NotBefore(index) => !after
                .is_some_and(|c| self.tree.contains(self.tree.lookahead[usize::from(index)], c)),
        }
    }
}
