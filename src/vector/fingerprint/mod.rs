//! Finds the positions where the bytes at a few fixed offsets all pass a test.
//!
//! Each *probe* loads a block at its own offset and tests every lane; a position is a candidate
//! when all the probes agree. The kinds of probe trade cost for reach: one byte, a range, any set of bytes,
//! eight buckets of alternatives at once (the method known as Teddy), or the same byte as another probe.

mod build;
mod kernels;

pub(super) use kernels::{CompileKernel, Kernel};

use super::flags::first_lanes;
use crate::base::byte_set::ByteSet;
use arrayvec::ArrayVec;

/// Passes the bytes that are at most `span` above `byte`, once the bits of `ignored` are set in them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ByteProbe {
    pub offset: u8,
    pub ignored: u8,
    pub byte: u8,
    pub span: u8,
}

impl ByteProbe {
    #[inline(always)]
    pub fn passes(self, byte: u8) -> bool {
        (byte | self.ignored).wrapping_sub(self.byte) <= self.span
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SetProbe {
    pub offset: u8,
    pub set: ByteSet,
}

/// For each value of a nibble, the buckets that allow it. One bucket must pass every probe.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BucketProbe {
    pub offset: u8,
    pub low: [u8; 16],
    pub high: [u8; 16],
}

impl BucketProbe {
    #[inline(always)]
    pub fn buckets(&self, byte: u8) -> u8 {
        self.low[usize::from(byte & 15)] & self.high[usize::from(byte >> 4)]
    }
}

/// Positions that passed, as lanes of a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hits {
    block: usize,
    lanes: u64,
}

impl Hits {
    pub const NONE: Self = Self { block: 0, lanes: 0 };

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.lanes == 0
    }

    #[inline(always)]
    pub fn first(self) -> usize {
        self.block + self.lanes.trailing_zeros() as usize
    }

    #[inline(always)]
    pub fn without_first(self) -> Self {
        Self { lanes: self.lanes & self.lanes.wrapping_sub(1), ..self }
    }

    #[inline(always)]
    pub fn not_before(self, from: usize) -> Self {
        Self { lanes: self.lanes & !first_lanes(from.saturating_sub(self.block)), ..self }
    }
}

/// Only one kind of probe is in use. They are not an enum, so that a scan need not ask which.
#[derive(Debug)]
pub(crate) struct Fingerprint {
    /// Compiled for one instruction set, and for the kind and number of the probes.
    scan: Scan,
    width: usize,
    /// No probe has a greater offset, and a candidate has at least this many bytes after it.
    reach: usize,
    /// They are repeated to fill the array, so that a kernel may read more than there are.
    bytes: [ByteProbe; Self::MAX_PROBES],
    byte_count: u8,
    sets: ArrayVec<SetProbe, { Self::MAX_PROBES }>,
    buckets: ArrayVec<BucketProbe, { Self::MAX_PROBES }>,
    twins: [[u8; 2]; 2],
    /// What the byte at a candidate must be if the probes are twins, or are not to be trusted.
    first: ByteSet,
}

/// Calling it is sound wherever there was a [`Lanes`](super::Lanes) value to make it.
pub(super) type Scan = unsafe fn(&Fingerprint, &[u8], usize) -> Hits;

impl Fingerprint {
    pub const MAX_PROBES: usize = 8;

    /// The buckets that pass at `at`, a candidate; all of them if the probes have none.
    #[inline(always)]
    pub fn buckets(&self, text: &[u8], at: usize) -> u8 {
        let passing = |probe: &BucketProbe| probe.buckets(text[at + usize::from(probe.offset)]);
        self.buckets.iter().fold(u8::MAX, |buckets, probe| buckets & passing(probe))
    }

    /// The candidates in the first block from `from` on that holds any.
    #[inline(always)]
    pub fn first_block(&self, text: &[u8], from: usize) -> Hits {
        // SAFETY: a `Lanes` value made the function.
        unsafe { (self.scan)(self, text, from) }
    }

    /// The same, but also after the block of `earlier`.
    #[inline(always)]
    pub fn next_block(&self, text: &[u8], from: usize, earlier: Hits) -> Hits {
        self.first_block(text, from.max(earlier.block + self.width))
    }
}
