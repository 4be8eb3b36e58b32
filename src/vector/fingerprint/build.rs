//! Makes a [`Fingerprint`], with the kernel that suits the kind and number of its probes.

use super::kernels::{ANY, AsciiOnly, Buckets, Bytes, CompileKernel, Kernel, Ranges, Sets, Twins};
use super::{BucketProbe, ByteProbe, Fingerprint, Scan, SetProbe};
use crate::base::byte_set::ByteSet;
use crate::vector::{Isa, for_lanes};

fn has_ranges(probes: &[ByteProbe]) -> bool {
    probes.iter().any(|probe| probe.span != 0)
}

impl Fingerprint {
    /// Probes beyond this many are not tested if one is a range. More would take too long to set up.
    pub const MAX_RANGES: usize = 2;

    /// `len` is the number of bytes that a candidate needs.
    pub fn of_bytes(isa: Isa, probes: &[ByteProbe], len: usize) -> Self {
        let with = match (probes.len(), probes.iter().any(|probe| probe.ignored != 0)) {
            (1, _) if has_ranges(probes) => Self::with::<Ranges<1>>,
            (_, _) if has_ranges(probes) => Self::with::<Ranges<{ Self::MAX_RANGES }>>,
            (1, false) => Self::with::<Bytes<1, false>>,
            (2, false) => Self::with::<Bytes<2, false>>,
            (3, false) => Self::with::<Bytes<3, false>>,
            (4, false) => Self::with::<Bytes<4, false>>,
            (5 | 6, false) => Self::with::<Bytes<6, false>>,
            (1, true) => Self::with::<Bytes<1, true>>,
            (2, true) => Self::with::<Bytes<2, true>>,
            (3, true) => Self::with::<Bytes<3, true>>,
            (4..=6, true) => Self::with::<Bytes<6, true>>,
            _ => Self::with::<Bytes<8, true>>,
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
            0 if has_ranges(&self.bytes) => Self::with::<AsciiOnly<Ranges<{ Self::MAX_RANGES }>>>,
            0 if self.byte_count <= 3 => Self::with::<AsciiOnly<Bytes<3, true>>>,
            0 if self.byte_count <= 6 => Self::with::<AsciiOnly<Bytes<6, true>>>,
            0 => Self::with::<AsciiOnly<Bytes<8, true>>>,
            2 => Self::with::<AsciiOnly<Sets<2>>>,
            3 => Self::with::<AsciiOnly<Sets<3>>>,
            _ => Self::with::<AsciiOnly<Sets<ANY>>>,
        };
        Self { scan: with(isa, self.reach + 1).scan, first, ..self }
    }

    fn with<K: Kernel>(isa: Isa, len: usize) -> Self {
        fn facts<K: Kernel, L: CompileKernel>(lanes: L) -> (Scan, usize) {
            (lanes.compile::<K>(), L::WIDTH)
        }
        let (scan, width) = for_lanes!(isa, |lanes| facts::<K, _>(lanes));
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
}
