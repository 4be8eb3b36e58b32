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
    /// The lanes of `block` that hold text.
    filled: u64,
}

impl<'t, L: Lanes> Cursor<'t, L> {
    #[inline(always)]
    pub fn new(lanes: L, text: &'t [u8], base: usize) -> Self {
        let rest = &text[base..];
        Self {
            lanes,
            text,
            base,
            block: lanes.block(rest),
            filled: first_lanes(rest.len().min(L::WIDTH)),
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

    /// The first position from `from` on whose byte is not in `set`, but at most `from + most`.
    #[inline(always)]
    pub fn skip(&mut self, set: &ByteSet, from: usize, most: usize) -> usize {
        let mut at = from;
        if at.wrapping_sub(self.base) >= L::WIDTH {
            *self = Self::new(self.lanes, self.text, at);
        }
        loop {
            let outsiders =
                (self.lanes.members(self.block, set) & self.filled) ^ first_lanes(L::WIDTH);
            let ahead = outsiders >> (at - self.base);
            if ahead != 0 {
                return from + most.min(at - from + ahead.trailing_zeros() as usize);
            }
            at = self.base + L::WIDTH;
            if at - from >= most {
                return from + most;
            }
            *self = Self::new(self.lanes, self.text, at);
        }
    }
}
