//! The scan of a text, compiled once for each kind and number of probes.

use super::{ByteProbe, Fingerprint, Hits, Scan};
use crate::vector::Lanes;
use crate::vector::flags::LaneFlags;

/// Up to a block of consecutive positions, each of which can be probed at every offset in use.
#[derive(Clone, Copy)]
pub(crate) struct Positions<L, const WHOLE: bool> {
    lanes: L,
    first: *const u8,
    count: usize,
}

impl<L: Lanes> Positions<L, true> {
    #[inline(always)]
    fn whole(lanes: L, text: &[u8], at: usize) -> Self {
        Self { lanes, first: text.as_ptr().wrapping_add(at), count: L::WIDTH }
    }
}

impl<L: Lanes, const WHOLE: bool> Positions<L, WHOLE> {
    #[inline(always)]
    fn at(self, offset: u8) -> L::Block {
        // SAFETY: only the scans of a `Kernel` make these values, from positions that have `reach`
        // bytes after them, and `checked` found no offset beyond that.
        unsafe {
            let from = self.first.add(offset.into());
            if WHOLE { self.lanes.load(from) } else { self.lanes.load_part(from, self.count) }
        }
    }

    /// Whether a byte outside ASCII is at one of the positions, or within `reach` after the last.
    #[inline(always)]
    fn has_high(self, reach: usize) -> bool {
        if self.count >= reach {
            return self.lanes.high(self.at(0)) | self.lanes.high(self.at(reach as u8)) != 0;
        }
        // SAFETY: as in `at`; the kernels pass their fingerprint's own reach.
        !unsafe { std::slice::from_raw_parts(self.first, self.count + reach) }.is_ascii()
    }
}

/// One kind and number of probes.
pub(crate) trait Kernel {
    /// Whether the probes are so cheap that the loop around them would show.
    const IS_UNROLLED: bool = false;

    fn passing<L: Lanes, const WHOLE: bool>(of: &Fingerprint, at: Positions<L, WHOLE>) -> L::Flags;

    #[inline(always)]
    fn scan<L: Lanes>(lanes: L, of: &Fingerprint, text: &[u8], from: usize) -> Hits {
        let end = text.len().saturating_sub(of.reach);
        if from >= end {
            return Hits::NONE;
        }
        let count = end - from;
        if count <= L::WIDTH {
            return Self::scan_last(lanes, of, text, from);
        }
        let hits = Self::passing(of, Positions::whole(lanes, text, from));
        if hits.any() {
            Hits { block: from, lanes: hits.mask() }
        } else if count <= 2 * L::WIDTH {
            Self::scan_last(lanes, of, text, from + L::WIDTH)
        } else {
            // Most lines end sooner, and need not pay for setting up the loops.
            lanes.enter_with(
                (of, text, from + L::WIDTH, (), ()),
                #[inline(always)]
                move |of, text, at, (), ()| Self::scan_long(lanes, of, text, at),
            )
        }
    }

    /// Only if a position is left from `at` on.
    #[inline(always)]
    fn scan_long<L: Lanes>(lanes: L, of: &Fingerprint, text: &[u8], mut at: usize) -> Hits {
        let end = text.len() - of.reach;
        let [last_pair, last_block] = [2, 1].map(|blocks| end.saturating_sub(blocks * L::WIDTH));
        while Self::IS_UNROLLED && at < last_pair {
            let first = Self::passing(of, Positions::whole(lanes, text, at));
            let second = Self::passing(of, Positions::whole(lanes, text, at + L::WIDTH));
            if first.or(second).any() {
                let (block, hits) = if first.any() { (at, first) } else { (at + L::WIDTH, second) };
                return Hits { block, lanes: hits.mask() };
            }
            at += 2 * L::WIDTH;
        }
        while at < last_block {
            let hits = Self::passing(of, Positions::whole(lanes, text, at));
            if hits.any() {
                return Hits { block: at, lanes: hits.mask() };
            }
            at += L::WIDTH;
        }
        Self::scan_last(lanes, of, text, at)
    }

    /// Only if from one position to a block of them are left from `at` on.
    #[inline(always)]
    fn scan_last<L: Lanes>(lanes: L, of: &Fingerprint, text: &[u8], at: usize) -> Hits {
        let end = text.len() - of.reach;
        let count = end - at;
        let lanes = if !L::HAS_MASKED_LOAD && end >= L::WIDTH {
            Self::passing(of, Positions::whole(lanes, text, end - L::WIDTH)).mask()
                >> (L::WIDTH - count)
        } else {
            let first = text.as_ptr().wrapping_add(at);
            Self::passing(of, Positions::<L, false> { lanes, first, count }).mask()
                & u64::MAX >> (64 - count)
        };
        Hits { block: at, lanes }
    }
}

/// An instruction set for which kernels are compiled.
pub(crate) trait CompileKernel: Lanes {
    /// The kernel, as a function of its own with the instruction set enabled.
    fn compile<K: Kernel>(self) -> Scan;
}

/// A number of probes that is read when the scan runs.
pub(super) const ANY: usize = 0;

pub(super) struct Bytes<const N: usize, const FOLDS: bool>;
pub(super) struct Ranges<const N: usize>;
pub(super) struct Sets<const N: usize>;
pub(super) struct Buckets<const N: usize>;
pub(super) struct Twins;
pub(super) struct AsciiOnly<K>(K);

impl<const N: usize, const FOLDS: bool> Kernel for Bytes<N, FOLDS> {
    const IS_UNROLLED: bool = true;

    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(of: &Fingerprint, at: Positions<L, WHOLE>) -> L::Flags {
        let mut hits = L::Flags::ALL;
        for probe in &of.bytes[..N] {
            let ignored = if FOLDS { probe.ignored } else { 0 };
            hits = hits.and(at.lanes.test_equal(at.at(probe.offset), ignored, probe.byte));
        }
        hits
    }
}

impl<const N: usize> Kernel for Ranges<N> {
    const IS_UNROLLED: bool = true;

    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(of: &Fingerprint, at: Positions<L, WHOLE>) -> L::Flags {
        let mut hits = L::Flags::ALL;
        for &ByteProbe { offset, ignored, byte, span } in &of.bytes[..N] {
            hits = hits.and(at.lanes.test_range(at.at(offset), ignored, byte, span));
        }
        hits
    }
}

impl<const N: usize> Kernel for Sets<N> {
    const IS_UNROLLED: bool = N == 1;

    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(of: &Fingerprint, at: Positions<L, WHOLE>) -> L::Flags {
        let mut hits = L::Flags::ALL;
        for probe in if N == ANY { &of.sets[..] } else { &of.sets[..N] } {
            hits = hits.and(at.lanes.test_members(at.at(probe.offset), &probe.set));
        }
        hits
    }
}

impl<const N: usize> Kernel for Buckets<N> {
    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(of: &Fingerprint, at: Positions<L, WHOLE>) -> L::Flags {
        let probes = if N == ANY { &of.buckets[..] } else { &of.buckets[..N] };
        let (lanes, first) = (at.lanes, &probes[0]);
        let mut buckets = lanes.look_up(at.at(first.offset), &first.low, &first.high);
        for probe in &probes[1..] {
            let allowed = lanes.look_up(at.at(probe.offset), &probe.low, &probe.high);
            buckets = lanes.and(buckets, allowed);
        }
        lanes.test_nonzero(buckets)
    }
}

impl Kernel for Twins {
    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(of: &Fingerprint, at: Positions<L, WHOLE>) -> L::Flags {
        let mut hits = at.lanes.test_members(at.at(0), &of.first);
        for [earlier, later] in of.twins {
            hits = hits.and(at.lanes.test_equal(
                at.lanes.xor(at.at(earlier), at.at(later)),
                0x20,
                0x20,
            ));
        }
        hits
    }
}

impl<K: Kernel> Kernel for AsciiOnly<K> {
    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(of: &Fingerprint, at: Positions<L, WHOLE>) -> L::Flags {
        if at.has_high(of.reach) {
            at.lanes.test_members(at.at(0), &of.first)
        } else {
            K::passing(of, at)
        }
    }
}
