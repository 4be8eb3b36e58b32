//! Measures one run after another in the same block of text.
//!
//! Loading a block at each run's start makes every load wait for the previous run's end, some 25
//! cycles in all. With the block held, the tests for all the runs overlap, and only a shift and a
//! bit count stand between one end and the next.

use super::{Lanes, Spans, first_lanes};
use crate::base::byte_set::ByteSet;
use std::mem::MaybeUninit;

pub(crate) struct Cursor<'t, L: Lanes> {
    lanes: L,
    text: &'t [u8],
    /// Where the block starts.
    base: usize,
    /// `SPAN` once `held` is set, and 0 before. Most searches are too short to pay for clearing it.
    width: usize,
    held: MaybeUninit<Held<L>>,
}

#[derive(Clone, Copy)]
struct Held<L: Lanes> {
    block: L::Block,
    row_bits: L::Block,
    /// The lanes that hold text.
    filled: u64,
    /// The bytes outside ASCII, and the lane after the block if the text goes on there.
    unsettled: u64,
}

/// A run of ASCII within one block.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub len: usize,
    /// What stopped it is not the end of the block, nor a byte outside ASCII.
    pub is_settled: bool,
}

impl<'t, L: Lanes> Cursor<'t, L> {
    /// The lanes in use. A mask has room for one more, so that every run stops.
    const SPAN: usize = if L::WIDTH < 64 { L::WIDTH } else { 63 };

    /// No block is loaded until one is needed.
    #[inline(always)]
    pub fn new(lanes: L, text: &'t [u8]) -> Self {
        Self { lanes, text, base: 0, width: 0, held: MaybeUninit::uninit() }
    }

    /// The block, if it holds the position `at`.
    #[inline(always)]
    pub fn holding(&self, at: usize) -> Option<Window<L>> {
        (at.wrapping_sub(self.base) < self.width).then(
            #[inline(always)]
            // SAFETY: `width` is not 0, so `load` has set the block.
            || Window {
                lanes: self.lanes,
                base: self.base,
                held: unsafe { self.held.assume_init() },
            },
        )
    }

    /// Loads a block in which a run can start at `at`, which is at most the length of the text.
    #[inline(always)]
    pub fn load(&mut self, at: usize) -> Window<L> {
        let (lanes, len) = (self.lanes, self.text.len());
        let (base, block, filled) = if !L::HAS_MASKED_LOAD && len >= L::WIDTH {
            // Piecing a block together is slow, so the last one overlaps what came before.
            let base = at.min(len - L::WIDTH);
            (base, lanes.block(&self.text[base..][..L::WIDTH]), first_lanes(L::WIDTH))
        } else {
            let rest = self.text.get(at..).unwrap_or_default();
            let rest = &rest[..rest.len().min(Self::SPAN)];
            (at, lanes.block(rest), first_lanes(rest.len()))
        };
        let goes_on = u64::from(base + Self::SPAN < len) << Self::SPAN;
        let (row_bits, unsettled) = (lanes.row_bits(block), lanes.high(block) | goes_on);
        let held = Held { block, row_bits, filled, unsettled };
        (self.base, self.width, self.held) = (base, Self::SPAN, MaybeUninit::new(held));
        Window { lanes, base, held }
    }

    /// The last position from `floor` to before `end` whose byte is in `set`.
    #[inline(always)]
    pub fn find_back(&self, set: &ByteSet, floor: usize, mut end: usize) -> Option<usize> {
        if let Some(Window { base, held, .. }) = self.holding(end.wrapping_sub(1)) {
            let members = self.lanes.members(held.block, set) & first_lanes(end - base);
            if let Some(lane) = members.checked_ilog2() {
                return Some(base + lane as usize).filter(|&at| at >= floor);
            } else if floor >= base {
                return None;
            }
            end = base;
        }
        self.lanes.find_back(set, &self.text[..end], floor)
    }

    /// The first position from `from` on whose byte is not in `set`, but at most `from + most`.
    #[inline(always)]
    pub fn skip(&mut self, set: &ByteSet, from: usize, most: usize) -> usize {
        let (mut at, mut window) = (from, self.holding(from));
        loop {
            let Window { base, held, .. } = match window.take() {
                Some(window) => window,
                None => self.load(at),
            };
            let members = self.lanes.members(held.block, set) & held.filled;
            at += (members >> (at - base)).trailing_ones() as usize;
            if at - from >= most {
                return from + most;
            } else if at < base + Self::SPAN || at >= self.text.len() {
                return at;
            }
        }
    }
}

/// A cursor's block. Its methods take positions from the one that it was asked for to its end.
#[derive(Clone, Copy)]
pub(crate) struct Window<L: Lanes> {
    lanes: L,
    base: usize,
    held: Held<L>,
}

impl<L: Lanes> Window<L> {
    /// Bit n is set if the byte at `from + n` is in the block, in ASCII and in `set`.
    #[inline(always)]
    pub fn ascii_members(&self, set: &ByteSet, from: usize) -> u64 {
        let Held { block, row_bits, filled, .. } = self.held;
        (self.lanes.ascii_members(block, row_bits, set) & filled) >> (from - self.base)
    }

    /// The ASCII members of `set` at `from`, up to the lowest bit in `limit`.
    #[inline(always)]
    pub fn stretch(&self, set: &ByteSet, from: usize, limit: u64) -> Stretch {
        let len = (!self.ascii_members(set, from) | limit).trailing_zeros() as usize;
        Stretch { len, is_settled: self.held.unsettled >> (from - self.base + len) & 1 == 0 }
    }
}
