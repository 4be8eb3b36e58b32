//! Finds the positions where the bytes at a few fixed offsets all pass a test.
//!
//! Each *probe* loads a block at its own offset and tests every lane; a position is a candidate
//! when all the probes agree. The kinds of probe trade cost for reach: one byte, any set of bytes,
//! eight buckets of alternatives at once (the method known as Teddy), or the same byte as another probe.

mod kernels;

pub(super) use kernels::Kernel;

use super::{Isa, Lanes, first_lanes};
use crate::base::byte_set::ByteSet;
use arrayvec::ArrayVec;
use kernels::{ANY, AsciiOnly, Buckets, Bytes, Sets, Twins};

/// Passes the bytes that equal `byte` apart from the bits in `ignored`, which `byte` has set.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ByteProbe {
    pub offset: u8,
    pub ignored: u8,
    pub byte: u8,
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
    bytes: [ByteProbe; Self::MAX_BYTE_PROBES],
    byte_count: u8,
    sets: ArrayVec<SetProbe, { Self::MAX_PROBES }>,
    buckets: ArrayVec<BucketProbe, { Self::MAX_PROBES }>,
    twins: [[u8; 2]; 2],
    /// What the byte at a candidate must be if the probes are twins, or are not to be trusted.
    first: ByteSet,
}

/// Calling it is sound wherever there was a [`Lanes`] value to make it.
pub(super) type Scan = unsafe fn(&Fingerprint, &[u8], usize) -> Hits;

impl Fingerprint {
    pub const MAX_BYTE_PROBES: usize = 6;
    pub const MAX_PROBES: usize = 8;

    /// `len` is the number of bytes that a candidate needs.
    pub fn of_bytes(isa: Isa, probes: &[ByteProbe], len: usize) -> Self {
        let with = match (probes.len(), probes.iter().any(|probe| probe.ignored != 0)) {
            (1, false) => Self::with::<Bytes<1, false>>,
            (2, false) => Self::with::<Bytes<2, false>>,
            (3, false) => Self::with::<Bytes<3, false>>,
            (4, false) => Self::with::<Bytes<4, false>>,
            (_, false) => Self::with::<Bytes<6, false>>,
            (1 | 2, true) => Self::with::<Bytes<2, true>>,
            (3, true) => Self::with::<Bytes<3, true>>,
            (_, true) => Self::with::<Bytes<6, true>>,
        };
        let bytes = std::array::from_fn(|index| probes[index % probes.len()]);
        Self { bytes, byte_count: probes.len() as u8, ..with(isa, len) }.checked()
    }

    pub fn of_sets(isa: Isa, probes: &[SetProbe], len: usize) -> Self {
        let with = match probes.len() {
            1 => Self::with::<Sets<1>>,
            2 => Self::with::<Sets<2>>,
            3 => Self::with::<Sets<3>>,
            _ => Self::with::<Sets<ANY>>,
        };
        Self { sets: probes.iter().copied().collect(), ..with(isa, len) }.checked()
    }

    pub fn of_buckets(isa: Isa, probes: &[BucketProbe], len: usize) -> Self {
        let with = match probes.len() {
            2 => Self::with::<Buckets<2>>,
            3 => Self::with::<Buckets<3>>,
            4 => Self::with::<Buckets<4>>,
            _ => Self::with::<Buckets<ANY>>,
        };
        Self { buckets: probes.iter().copied().collect(), ..with(isa, len) }.checked()
    }

    /// In ASCII text, the bytes at each pair of offsets must be equal but for case. Near other text, as
    /// with [`Fingerprint::for_ascii_only`], only `first` counts.
    pub fn of_twins(isa: Isa, first: ByteSet, pairs: &[[u8; 2]]) -> Self {
        let twins = std::array::from_fn(|index| pairs[index % pairs.len()]);
        let reach = pairs.as_flattened().iter().max().map_or(0, |&last| usize::from(last));
        Self { twins, first, ..Self::with::<AsciiOnly<Twins>>(isa, reach + 1) }.checked()
    }

    /// Trusts the probes, which are bytes or sets, only where the text is ASCII. If a byte outside it
    /// is within reach, each position whose own byte is in `first` is a candidate.
    pub fn for_ascii_only(self, isa: Isa, first: ByteSet) -> Self {
        let with = match self.sets.len() {
            0 if self.byte_count <= 3 => Self::with::<AsciiOnly<Bytes<3, true>>>,
            0 => Self::with::<AsciiOnly<Bytes<6, true>>>,
            2 => Self::with::<AsciiOnly<Sets<2>>>,
            3 => Self::with::<AsciiOnly<Sets<3>>>,
            _ => Self::with::<AsciiOnly<Sets<ANY>>>,
        };
        Self { scan: with(isa, self.reach + 1).scan, first, ..self }
    }

    fn with<K: Kernel>(isa: Isa, len: usize) -> Self {
        fn facts<K: Kernel, L: Lanes>(lanes: L) -> (Scan, usize) {
            (lanes.compile::<K>(), L::WIDTH)
        }
        let (scan, width) = super::for_lanes!(isa, |lanes| facts::<K, _>(lanes));
        let (bytes, byte_count, sets, buckets, twins) = Default::default();
        Self {
            scan,
            width,
            reach: len - 1,
            bytes,
            byte_count,
            sets,
            buckets,
            twins,
            first: ByteSet::EMPTY,
        }
    }

    fn checked(self) -> Self {
        let is_inside = |offset: u8| usize::from(offset) <= self.reach;
        assert!(self.bytes.iter().all(|probe| is_inside(probe.offset)));
        assert!(self.sets.iter().all(|probe| is_inside(probe.offset)));
        assert!(self.buckets.iter().all(|probe| is_inside(probe.offset)));
        assert!(self.twins.as_flattened().iter().all(|&offset| is_inside(offset)));
        self
    }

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
