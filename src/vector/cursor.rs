//! Loads the block at any position of a text, with one load and without a branch.
//!
//! Near the end of the text the block starts earlier, and the lanes that come too early are shifted
//! out of each mask. A text that is shorter than a block is first copied, with zeros after it. An
//! instruction set with masked loads needs neither.

use super::lanes::PADDED_LEN;
use super::{Lanes, Spans, Template};
use crate::base::byte_set::ByteSet;
use crate::base::hint::cold_path;
use std::marker::PhantomData;
use std::mem::MaybeUninit;

/// Room for a padded copy of a short text.
pub(crate) struct Padding(MaybeUninit<[u8; PADDED_LEN]>);

impl Padding {
    #[inline(always)]
    pub fn new() -> Self {
        Self(MaybeUninit::uninit())
    }
}

/// Its methods take positions up to the end of the text.
pub(crate) struct Cursor<'t, L> {
    pub lanes: L,
    /// The text or its copy. Unless loads are masked, it has `last + PADDED_LEN` bytes.
    bytes: *const u8,
    len: usize,
    last: usize,
    /// Where the block of the latest stretch started.
    base: usize,
    lifetime: PhantomData<&'t [u8]>,
}

impl<'t, L: Lanes> Cursor<'t, L> {
    #[inline(always)]
    pub fn new(lanes: L, text: &'t [u8], padding: &'t mut Padding) -> Self {
        let (bytes, last) = match text.len().checked_sub(PADDED_LEN) {
            None if !L::HAS_MASKED_LOAD => (padding.0.write(lanes.padded(text)).as_ptr(), 0),
            last => (text.as_ptr(), last.unwrap_or(0)),
        };
        Self { lanes, bytes, len: text.len(), last, base: 0, lifetime: PhantomData }
    }

    #[inline(always)]
    pub fn text(&self) -> &'t [u8] {
        // SAFETY: the text and its copy both have this many bytes.
        unsafe { std::slice::from_raw_parts(self.bytes, self.len) }
    }

    /// The `len` bytes at `at`, or else the last ones and how many of them come before `at`.
    #[inline(always)]
    fn overlapping(&self, at: usize, len: usize) -> (&'t [u8], usize) {
        assert!(!L::HAS_MASKED_LOAD && len <= PADDED_LEN);
        let base = at.min(self.last + (PADDED_LEN - len));
        // SAFETY: `base + len` is at most `last + PADDED_LEN`.
        (unsafe { std::slice::from_raw_parts(self.bytes.add(base), len) }, at - base)
    }

    #[inline(always)]
    pub fn window(&self, at: usize) -> Window<L> {
        let (bytes, early) = match L::HAS_MASKED_LOAD {
            true => (&self.text()[at.min(self.len)..], 0),
            false => self.overlapping(at, L::WIDTH),
        };
        Window { lanes: self.lanes, block: self.lanes.block(bytes), early }
    }

    /// The ASCII members of `set` at `at` within one block, up to the lowest bit in `limit`. Zeros
    /// after the end of the text may count as members.
    #[inline(always)]
    pub fn stretch(&mut self, set: &ByteSet, limit: u64, at: usize) -> Stretch {
        // A load that waits for the end of the run before takes some 20 cycles. A block of 64 bytes
        // holds so many runs that a branch to stay in it costs less.
        let stays = L::WIDTH >= 64;
        if stays && at.wrapping_sub(self.base) >= L::WIDTH {
            self.base = at;
        }
        let base = if stays { self.base } else { at };
        let members = self.window(base).ascii_members(set) >> (at - base);
        let len = (!members | limit).trailing_zeros() as usize;
        Stretch { len, fills_block: len + (at - base) >= L::WIDTH }
    }

    /// The first position from `at` on whose byte is not an ASCII member of `set`, but at most `most`.
    #[inline(always)]
    pub fn skip_ascii(&self, set: &ByteSet, mut at: usize, most: usize) -> usize {
        let most = most.min(self.len);
        while at < most {
            let len = self.window(at).ascii_members(set).trailing_ones() as usize;
            if len < L::WIDTH {
                return most.min(at + len);
            }
            at += L::WIDTH;
        }
        most
    }

    /// As [`Lanes::misfits`].
    #[inline(always)]
    pub fn misfits(&self, template: &Template, at: usize) -> u16 {
        let lanes = self.lanes;
        if L::HAS_MASKED_LOAD {
            lanes.misfits(template, self.text(), at.min(self.len))
        } else if at <= self.last + (PADDED_LEN - Template::LANES) {
            lanes.misfits(template, self.overlapping(at, Template::LANES).0, 0)
        } else {
            // `black_box` keeps the compiler from working out the shift for every step.
            cold_path();
            let (bytes, early) = self.overlapping(at, Template::LANES);
            lanes.misfits(template, bytes, std::hint::black_box(early) % Template::LANES)
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub len: usize,
    /// The run may go on in the next block.
    pub fills_block: bool,
}

/// A block. In its masks, bit 0 stands for the position that it was loaded for.
#[derive(Clone, Copy)]
pub(crate) struct Window<L: Lanes> {
    lanes: L,
    block: L::Block,
    /// The lanes before that position.
    early: usize,
}

impl<L: Lanes> Window<L> {
    #[inline(always)]
    pub fn members(self, set: &ByteSet) -> u64 {
        self.lanes.members(self.block, set) >> self.early
    }

    #[inline(always)]
    fn ascii_members(self, set: &ByteSet) -> u64 {
        self.lanes.ascii_members(self.block, set) >> self.early
    }
}
