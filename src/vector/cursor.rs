//! Loads the block at any position of a text, with one load and without a branch.
//!
//! Near the end of the text the block starts earlier, and the lanes that come too early are shifted
//! out of each mask. A text that is shorter than a block is first copied, with zeros after it. An
//! instruction set with masked loads needs neither.

use super::lanes::PADDED_LEN;
use super::{Lanes, Spans, Template};
use crate::base::byte_set::ByteSet;
use crate::tuning::MIN_HELD_AHEAD;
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
pub(crate) struct Cursor<'t, L: Lanes> {
    pub lanes: L,
    /// The text or its copy. Unless loads are masked, it has `last + PADDED_LEN` bytes.
    bytes: *const u8,
    len: usize,
    last: usize,
    /// The block of the latest stretch, and where it starts.
    held: Window<L>,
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
        let held = Window::new(lanes, &[], 0);
        Self {
            lanes,
            bytes,
            len: text.len(),
            last,
            held,
            base: usize::MAX / 2,
            lifetime: PhantomData,
        }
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
        Window::new(self.lanes, bytes, early)
    }

    /// How many ASCII members of `set` are at `at` within one block, up to the lowest bit in `limit`.
    /// Zeros after the end of the text may count as members.
    #[inline(always)]
    pub fn stretch(&mut self, set: &ByteSet, limit: u64, at: usize) -> usize {
        // A load that waits for the end of the run before takes some 25 cycles. A block of 64 bytes
        // holds so many runs that a branch to stay in it costs less.
        let members = if L::WIDTH >= 64 {
            if at.wrapping_sub(self.base) > L::WIDTH - MIN_HELD_AHEAD {
                (self.held, self.base) = (self.window(at), at);
            }
            self.held.ascii_members(set) >> (at - self.base)
        } else {
            self.window(at).ascii_members(set)
        };
        (!members | limit).trailing_zeros() as usize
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

    /// The lanes of `template` that the text does not fit at `at`, or `None` if it ends too soon.
    #[inline(always)]
    pub fn misfits(&self, template: &Template, at: usize) -> Option<u32> {
        let bytes = self.text().get(at..at + template.len())?;
        let (bytes, early) =
            if L::HAS_MASKED_LOAD { (bytes, 0) } else { self.overlapping(at, Template::LANES) };
        Some(self.lanes.misfits(template, bytes, early))
    }
}

/// A block. In its masks, bit 0 stands for the position that it was loaded for.
#[derive(Clone, Copy)]
pub(crate) struct Window<L: Lanes> {
    lanes: L,
    block: L::Block,
    row_bits: L::Block,
    /// The lanes before that position.
    early: usize,
}

impl<L: Lanes> Window<L> {
    #[inline(always)]
    fn new(lanes: L, bytes: &[u8], early: usize) -> Self {
        let block = lanes.block(bytes);
        Self { lanes, block, row_bits: lanes.row_bits(block), early }
    }

    #[inline(always)]
    pub fn members(self, set: &ByteSet) -> u64 {
        self.lanes.members(self.block, set) >> self.early
    }

    #[inline(always)]
    fn ascii_members(self, set: &ByteSet) -> u64 {
        self.lanes.ascii_members(self.block, self.row_bits, set) >> self.early
    }
}
