//! Measures one run after another in the same block of text.
//!
//! Loading a block at each run's start makes every load wait for the previous run's end, some 25
//! cycles in all. With the block held, the tests for all the runs overlap, and only a shift and a
//! bit count stand between one end and the next.

use super::{Lanes, Spans, first_lanes};
use crate::base::byte_set::ByteSet;

pub(crate) struct Cursor<'t, L: Lanes> {
    lanes: L,
    text: &'t [u8],
    /// Where `block` starts.
    base: usize,
    block: L::Block,
    /// A bit for each position from `base` on that lies past the end of the text.
    unfilled: u64,
}

impl<'t, L: Lanes> Cursor<'t, L> {
    /// No block is loaded until one is needed.
    #[inline(always)]
    pub fn new(lanes: L, text: &'t [u8]) -> Self {
        Self { lanes, text, base: usize::MAX / 2, block: lanes.zero(), unfilled: 0 }
    }

    #[inline(always)]
    fn load(&mut self, at: usize) {
        let (len, all) = (self.text.len(), first_lanes(L::WIDTH));
        if !L::HAS_MASKED_LOAD && len >= L::WIDTH {
            // Piecing a block together is slow, so the last one overlaps what came before.
            self.base = at.min(len - L::WIDTH);
            self.block = self.lanes.block(&self.text[self.base..][..L::WIDTH]);
            self.unfilled = if self.base + L::WIDTH == len { !all } else { 0 };
        } else {
            let rest = self.text.get(at..).unwrap_or_default();
            (self.base, self.block) = (at, self.lanes.block(rest));
            self.unfilled = !first_lanes(rest.len());
        }
    }

    /// The last position from `floor` to before `end` whose byte is in `set`.
    #[inline(always)]
    pub fn find_back(&self, set: &ByteSet, floor: usize, mut end: usize) -> Option<usize> {
        if end.wrapping_sub(self.base) <= L::WIDTH {
            let members = self.lanes.members(self.block, set) & first_lanes(end - self.base);
            if let Some(lane) = members.checked_ilog2() {
                return Some(self.base + lane as usize).filter(|&at| at >= floor);
            } else if floor >= self.base {
                return None;
            }
            end = self.base;
        }
        self.lanes.find_back(set, &self.text[..end], floor)
    }

    /// [`Cursor::skip`], if one block that is cheap to load settles it.
    #[inline(always)]
    pub fn try_skip(&mut self, set: &ByteSet, from: usize, most: usize) -> Option<usize> {
        if from.wrapping_sub(self.base) >= L::WIDTH {
            if !L::HAS_MASKED_LOAD && self.text.len() < L::WIDTH {
                return None;
            }
            self.load(from);
        }
        let ahead = self.outsiders(set, from);
        (ahead != 0).then(|| from + most.min(ahead.trailing_zeros() as usize))
    }

    /// A bit for each position in the block from `at` on that would end a run of `set`.
    #[inline(always)]
    fn outsiders(&self, set: &ByteSet, at: usize) -> u64 {
        let outsiders = self.lanes.members(self.block, set) ^ first_lanes(L::WIDTH);
        (outsiders | self.unfilled) >> (at - self.base)
    }

    /// The first position from `from` on whose byte is not in `set`, but at most `from + most`.
    #[inline(always)]
    pub fn skip(&mut self, set: &ByteSet, from: usize, most: usize) -> usize {
        let mut at = from;
        if at.wrapping_sub(self.base) >= L::WIDTH {
            self.load(at);
        }
        loop {
            let ahead = self.outsiders(set, at);
            if ahead != 0 {
                return from + most.min(at - from + ahead.trailing_zeros() as usize);
            }
            at = self.base + L::WIDTH;
            if at - from >= most {
                return from + most;
            }
            self.load(at);
        }
    }
}
