//! Where a stretch of bytes from one set ends, forwards and backwards.

use super::flags::{LaneFlags, first_lanes};
use super::{Lanes, Template};
use crate::base::byte_set::ByteSet;

pub(crate) trait Spans: Lanes {
    /// The first position from `from` on whose byte is not in `set`, or the end of `text`.
    #[inline(always)]
    fn skip(self, set: &ByteSet, text: &[u8], from: usize) -> usize {
        first::<Self, false>(self, set, text, from)
    }

    /// The first position from `from` on whose byte is in `set`, or the end of `text`.
    #[inline(always)]
    fn find(self, set: &ByteSet, text: &[u8], from: usize) -> usize {
        first::<Self, true>(self, set, text, from)
    }

    /// The lowest position, not below `floor`, from which all of `text` is in `set`.
    #[inline(always)]
    fn skip_back(self, set: &ByteSet, text: &[u8], floor: usize) -> usize {
        last::<Self, false>(self, set, text, floor).map_or(floor, |outsider| outsider + 1)
    }

    /// The last position, not below `floor`, whose byte is in `set`.
    #[inline(always)]
    fn find_back(self, set: &ByteSet, text: &[u8], floor: usize) -> Option<usize> {
        last::<Self, true>(self, set, text, floor)
    }

    /// The number of places in `text` where each of `sets` in turn holds a byte.
    #[inline(always)]
    fn count(self, sets: &[ByteSet], text: &[u8]) -> usize {
        let (places, mut count) = ((text.len() + 1).saturating_sub(sets.len()), 0);
        for at in (0..places).step_by(Self::WIDTH) {
            let (mut passing, mut probes) =
                (first_lanes(Self::WIDTH.min(places - at)), (at..).zip(sets));
            while passing != 0
                && let Some((at, set)) = probes.next()
            {
                passing &= self.members(self.block(&text[at..]), set);
            }
            count += passing.count_ones() as usize;
        }
        count
    }

    /// The bytes and the characters, up to `most`, in a stretch at the start of `text` that is made of
    /// members of `ascii` and of valid characters of two or three bytes. It looks at one block, and
    /// leaves alone the lead bytes that need a closer look.
    #[inline(always)]
    fn skip_common_utf8(self, ascii: &ByteSet, text: &[u8], most: usize) -> (usize, usize) {
        const LEADS_OF_TWO: ByteSet = ByteSet::range(0xc2, 0xdf);
        const LEADS_OF_THREE: ByteSet = {
            let mut leads = ByteSet::range(0xe1, 0xef);
            leads.remove(0xed);
            leads
        };
        let block = self.block(text);
        let (trails, one) = (self.equal(block, 0x3f, 0xbf), self.members(block, ascii));
        let two = self.members(block, &LEADS_OF_TWO) & trails >> 1;
        let three = self.members(block, &LEADS_OF_THREE) & trails >> 1 & trails >> 2;
        let starts = one | two | three;
        let covered = starts | (two | three) << 1 | three << 2;
        let len = text.len().min(covered.trailing_ones() as usize);
        let mut starts = starts & first_lanes(len);
        let count = starts.count_ones() as usize;
        if count <= most {
            return (len, count);
        }
        (0..most).for_each(|_| starts &= starts - 1);
        (starts.trailing_zeros() as usize, most)
    }

    /// Whether `text` fits `template` at `at`.
    #[inline(always)]
    fn fits(self, template: &Template, text: &[u8], at: usize) -> bool {
        let Some(bytes) = text.get(at..at + template.len()) else { return false };
        if Self::HAS_MASKED_LOAD {
            return self.misfits(template, bytes, 0) == 0;
        }
        let base = at.min(text.len().saturating_sub(Template::LANES));
        self.misfits(template, &text[base..], at - base) == 0
    }

    /// The first bytes of `text`, as many as there are lanes. Lanes past its end are zero.
    #[inline(always)]
    fn block(self, text: &[u8]) -> Self::Block {
        // SAFETY: neither load reads more than the length of `text`.
        unsafe {
            if !Self::HAS_MASKED_LOAD && text.len() >= Self::WIDTH {
                self.load(text.as_ptr())
            } else {
                self.load_part(text.as_ptr(), text.len().min(Self::WIDTH))
            }
        }
    }
}

impl<L: Lanes> Spans for L {}

/// The lanes whose byte is in `set` if `MEMBER`, or else those whose byte is not.
#[inline(always)]
fn wanted<L: Lanes, const MEMBER: bool>(lanes: L, block: L::Block, set: &ByteSet) -> L::Flags {
    let members = lanes.test_members(block, set);
    if MEMBER { members } else { members.inverted(L::WIDTH) }
}

#[inline(always)]
fn first<L: Lanes, const MEMBER: bool>(lanes: L, set: &ByteSet, text: &[u8], from: usize) -> usize {
    let mut at = from;
    while text.len().saturating_sub(at) > L::WIDTH {
        // SAFETY: more than a block is left at `at`.
        let hits = wanted::<L, MEMBER>(lanes, unsafe { lanes.load(text.as_ptr().add(at)) }, set);
        if hits.any() {
            return at + hits.mask().trailing_zeros() as usize;
        }
        at += L::WIDTH;
    }
    let rest = &text[at..];
    if !L::HAS_MASKED_LOAD && text.len() >= L::WIDTH {
        let mask =
            wanted::<L, MEMBER>(lanes, lanes.block(&text[text.len() - L::WIDTH..]), set).mask();
        return at + rest.len().min((mask >> (L::WIDTH - rest.len())).trailing_zeros() as usize);
    }
    // SAFETY: `rest` is readable, and no longer than a block.
    let block = unsafe { lanes.load_part(rest.as_ptr(), rest.len()) };
    at + rest.len().min(wanted::<L, MEMBER>(lanes, block, set).mask().trailing_zeros() as usize)
}

#[inline(always)]
fn last<L: Lanes, const MEMBER: bool>(
    lanes: L,
    set: &ByteSet,
    text: &[u8],
    floor: usize,
) -> Option<usize> {
    let mut rest = &text[floor..];
    while rest.len() > L::WIDTH {
        let (earlier, block) = rest.split_at(rest.len() - L::WIDTH);
        // SAFETY: `block` is exactly one block long.
        let hits = wanted::<L, MEMBER>(lanes, unsafe { lanes.load(block.as_ptr()) }, set);
        if hits.any() {
            return Some(floor + earlier.len() + hits.mask().checked_ilog2()? as usize);
        }
        rest = earlier;
    }
    let end = floor + rest.len();
    if !L::HAS_MASKED_LOAD && text.len() >= L::WIDTH {
        let base = end.saturating_sub(L::WIDTH);
        let mask = wanted::<L, MEMBER>(lanes, lanes.block(&text[base..][..L::WIDTH]), set).mask();
        return Some(
            floor + ((mask & first_lanes(end - base)) >> (floor - base)).checked_ilog2()? as usize,
        );
    }
    // SAFETY: `rest` is readable, and no longer than a block.
    let block = unsafe { lanes.load_part(rest.as_ptr(), rest.len()) };
    let mask = wanted::<L, MEMBER>(lanes, block, set).mask() & first_lanes(rest.len());
    Some(floor + mask.checked_ilog2()? as usize)
}
