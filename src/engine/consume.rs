//! Matches the leaves of the tree against the text directly, without an automaton.
//!
//! Each function takes the text that may be consumed and a position in it, and returns the
//! position after what it matched.

use crate::base::byte_set::ByteSet;
use crate::base::utf8;
use crate::locale::Locale;
use crate::tree::{Multibyte, SetId, Tree};
use crate::vector::{Lanes, Spans, enter};

/// Matches `wanted` byte for byte, or under `fold` by the upper case of both sides.
#[inline(always)]
pub(crate) fn text(
    locale: &Locale,
    wanted: &[u8],
    fold: bool,
    text: &[u8],
    at: usize,
) -> Option<usize> {
    if fold {
        return folded(locale, wanted, text, at);
    }
    let found = text.get(at..at + wanted.len())?;
    // Calling memcmp costs more than comparing a short string.
    let same = match (wanted.first_chunk::<4>(), found.first_chunk::<4>()) {
        (Some(left), Some(right)) if left != right => false,
        (Some(_), _) if wanted.len() <= 8 => wanted.last_chunk::<4>() == found.last_chunk(),
        (Some(_), _) if wanted.len() <= 16 => {
            wanted.first_chunk::<8>() == found.first_chunk()
                && wanted.last_chunk::<8>() == found.last_chunk()
        }
        (Some(_), _) => wanted == found,
        (None, _) => wanted.iter().zip(found).all(|(left, right)| left == right),
    };
    same.then_some(at + wanted.len())
}

fn folded(locale: &Locale, wanted: &[u8], text: &[u8], mut at: usize) -> Option<usize> {
    let mut matched = 0;
    while matched < wanted.len() {
        text.get(at)?;
        let (expected, expected_len) = locale.decode(wanted, matched);
        let (found, found_len) = locale.decode(text, at);
        let upper = locale.upper(found);
        if upper != expected && upper != locale.upper(expected) {
            return None;
        }
        (matched, at) = (matched + expected_len, at + found_len);
    }
    Some(at)
}

/// The text that a back reference to `group` stands for, unless the group is unset.
#[inline(always)]
pub(crate) fn group_text<'t>(text: &'t [u8], slots: &[usize], group: u32) -> Option<&'t [u8]> {
    // An unset group's range is outside the text.
    text.get(slots[2 * group as usize]..slots[2 * group as usize + 1])
}

/// Matches one member of a set, whose one-byte members are `bytes`.
#[inline(always)]
pub(crate) fn one(
    tree: &Tree,
    id: SetId,
    bytes: &ByteSet,
    text: &[u8],
    at: usize,
) -> Option<usize> {
    match *text.get(at)? {
        byte if bytes.contains(byte) => Some(at + 1),
        0x80.. if tree.sets[id].multibyte != Multibyte::None => one_multibyte(tree, id, text, at),
        _ => None,
    }
}

#[inline(never)]
fn one_multibyte(tree: &Tree, id: SetId, text: &[u8], at: usize) -> Option<usize> {
    let (c, len) = utf8::decode(text, at);
    tree.contains(id, c).then_some(at + len)
}

/// The longest run of members of a set from some position.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub end: usize,
    pub chars: usize,
}

impl Run {
    /// The position after the first `chars` characters of the run, which began at `start`.
    #[inline(always)]
    pub fn position_after(self, chars: usize, text: &[u8], start: usize) -> usize {
        if self.end - start == self.chars {
            return start + chars;
        }
        (0..chars).fold(start, |at, _| at + (text[at].leading_ones() as usize).max(1))
    }

    /// Carries on for at most `max` characters in all, over those in `ascii` and the longer ones that
    /// `holds` accepts.
    #[inline(always)]
    pub fn extend<L: Lanes>(
        self,
        lanes: L,
        ascii: &ByteSet,
        max: usize,
        text: &[u8],
        holds: impl Fn(u32) -> bool,
    ) -> Self {
        let Self { mut end, mut chars } = self;
        loop {
            while chars < max
                && let Some(c) = utf8::decode_two(text, end)
            {
                if !holds(c) {
                    return Self { end, chars };
                }
                (end, chars) = (end + 2, chars + 1);
            }
            match text[end..] {
                _ if chars == max => break,
                [0x80..=0xff, ..] => {
                    let before = end;
                    while chars < max
                        && let Some(c) = utf8::decode_three(text, end)
                    {
                        if !holds(c) {
                            return Self { end, chars };
                        }
                        (end, chars) = (end + 3, chars + 1);
                    }
                    if end == before {
                        match utf8::decode(text, end) {
                            (c, len) if holds(c) => (end, chars) = (end + len, chars + 1),
                            _ => break,
                        }
                    }
                }
                [byte, ..] if !ascii.contains(byte) => break,
                [_, 0x80..=0xff, ..] => (end, chars) = (end + 1, chars + 1),
                [_, ..] => {
                    let window = &text[..text.len().min(end.saturating_add(max - chars))];
                    let next = lanes.skip(ascii, window, end);
                    (end, chars) = (next, chars + next - end);
                }
                [] => break,
            }
        }
        Self { end, chars }
    }

    /// The same if `holds` accepts all characters of two and three bytes, so that blocks can be skipped.
    #[inline(always)]
    fn extend_by_blocks<L: Lanes>(
        self,
        lanes: L,
        ascii: &ByteSet,
        max: usize,
        text: &[u8],
        holds: impl Fn(u32) -> bool,
    ) -> Self {
        let Self { mut end, mut chars } = self;
        while chars < max && end < text.len() {
            let (len, count) = lanes.skip_common_utf8(ascii, &text[end..], max - chars);
            (end, chars) = (end + len, chars + count);
            if len + 2 >= L::WIDTH {
                continue;
            }
            match text.get(end).filter(|_| chars < max).map(|_| utf8::decode(text, end)) {
                Some((c, len @ 2..)) if holds(c) => (end, chars) = (end + len, chars + 1),
                _ => break,
            }
        }
        Self { end, chars }
    }
}

/// Carries on a run of at most `max` members of a set, which has met a byte outside ASCII.
#[inline(always)]
pub(crate) fn extend_run<L: Lanes>(
    lanes: L,
    tree: &Tree,
    id: SetId,
    max: usize,
    text: &[u8],
    run: Run,
) -> Run {
    enter!(lanes, {
        let (set, holds) = (&tree.sets[id], |c| tree.contains(id, c));
        match set.multibyte {
            Multibyte::All => run.extend_by_blocks(lanes, &set.bytes, max, text, holds),
            _ => run.extend(lanes, &set.bytes, max, text, holds),
        }
    })
}
