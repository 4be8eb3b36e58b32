//! Finds the positions where the bytes at a few fixed offsets all pass a test.
//!
//! Each *probe* loads a block at its own offset and tests every lane; a position is a candidate
//! when all the probes agree. The three kinds of probe trade cost for reach: one byte, any set of
//! bytes, or eight buckets of alternatives at once (the method known as Teddy).

use super::{Lanes, first_lanes};
use crate::base::byte_set::ByteSet;

/// Passes the bytes that equal `byte` apart from the bits in `ignored`, which `byte` has set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteProbe {
    pub offset: u8,
    pub ignored: u8,
    pub byte: u8,
}

#[derive(Clone, Copy, Debug)]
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

#[derive(Clone, Debug)]
enum Probes {
    TwoBytes([ByteProbe; 2]),
    ThreeBytes([ByteProbe; 3]),
    Sets(Vec<SetProbe>),
    Buckets(Vec<BucketProbe>),
}

#[derive(Clone, Debug)]
pub(crate) struct Fingerprint {
    probes: Probes,
    /// Bytes that a candidate needs; more than any probe's offset.
    len: usize,
}

impl Fingerprint {
    /// Takes one to three probes.
    pub fn of_bytes(probes: &[ByteProbe], len: usize) -> Self {
        assert!(probes.iter().all(|probe| usize::from(probe.offset) < len));
        let probes = match *probes {
            [first, second, third] => Probes::ThreeBytes([first, second, third]),
            _ => Probes::TwoBytes([probes[0], probes[probes.len() - 1]]),
        };
        Self { probes, len }
    }

    pub fn of_sets(probes: Vec<SetProbe>, len: usize) -> Self {
        assert!(!probes.is_empty() && probes.iter().all(|probe| usize::from(probe.offset) < len));
        Self { probes: Probes::Sets(probes), len }
    }

    pub fn of_buckets(probes: Vec<BucketProbe>, len: usize) -> Self {
        assert!(!probes.is_empty() && probes.iter().all(|probe| usize::from(probe.offset) < len));
        Self { probes: Probes::Buckets(probes), len }
    }

    /// The buckets that pass at `at`, a candidate; all of them if the probes have none.
    #[inline(always)]
    pub fn buckets(&self, text: &[u8], at: usize) -> u8 {
        let Probes::Buckets(probes) = &self.probes else { return u8::MAX };
        let passing = |probe: &BucketProbe| probe.buckets(text[at + usize::from(probe.offset)]);
        probes.iter().fold(u8::MAX, |buckets, probe| buckets & passing(probe))
    }

    /// The first block from `from` on that holds candidates: its position, and their lanes.
    #[inline(always)]
    pub fn next_block<L: Lanes>(&self, lanes: L, text: &[u8], from: usize) -> Option<(usize, u64)> {
        let end = (text.len() + 1).saturating_sub(self.len);
        // SAFETY: the constructors checked that every offset is below `len`, so a probe of any
        // position below `end` reads inside `text`.
        unsafe {
            match &self.probes {
                Probes::TwoBytes(probes) => scan(lanes, probes, text, from, end),
                Probes::ThreeBytes(probes) => scan(lanes, probes, text, from, end),
                Probes::Sets(probes) => scan(lanes, &probes[..], text, from, end),
                Probes::Buckets(probes) => scan(lanes, &probes[..], text, from, end),
            }
        }
    }
}

/// Up to a block of consecutive positions, each of which can be probed at every offset in use.
#[derive(Clone, Copy)]
struct Positions<L, const WHOLE: bool> {
    lanes: L,
    first: *const u8,
    count: usize,
}

impl<L: Lanes, const WHOLE: bool> Positions<L, WHOLE> {
    #[inline(always)]
    fn at(self, offset: u8) -> L::Block {
        // SAFETY: `scan` alone makes these values, and its caller vouches for the offsets.
        unsafe {
            let from = self.first.add(offset.into());
            if WHOLE { self.lanes.load(from) } else { self.lanes.load_part(from, self.count) }
        }
    }
}

trait Test {
    fn passing<L: Lanes, const WHOLE: bool>(&self, positions: Positions<L, WHOLE>) -> u64;
}

impl<const N: usize> Test for [ByteProbe; N] {
    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(&self, positions: Positions<L, WHOLE>) -> u64 {
        let mut mask = u64::MAX;
        for probe in self {
            mask &= positions.lanes.equal(positions.at(probe.offset), probe.ignored, probe.byte);
        }
        mask
    }
}

impl Test for [SetProbe] {
    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(&self, positions: Positions<L, WHOLE>) -> u64 {
        let mut mask = u64::MAX;
        for probe in self {
            mask &= positions.lanes.members(positions.at(probe.offset), &probe.set);
        }
        mask
    }
}

impl Test for [BucketProbe] {
    #[inline(always)]
    fn passing<L: Lanes, const WHOLE: bool>(&self, positions: Positions<L, WHOLE>) -> u64 {
        let (lanes, first) = (positions.lanes, &self[0]);
        let mut buckets = lanes.look_up(positions.at(first.offset), &first.low, &first.high);
        for probe in &self[1..] {
            let allowed = lanes.look_up(positions.at(probe.offset), &probe.low, &probe.high);
            buckets = lanes.and(buckets, allowed);
        }
        lanes.nonzero(buckets)
    }
}

/// # Safety
/// Any position below `end`, plus the offset of any probe, must be inside `text`.
#[inline(always)]
unsafe fn scan<L: Lanes, T: Test + ?Sized>(
    lanes: L,
    test: &T,
    text: &[u8],
    from: usize,
    end: usize,
) -> Option<(usize, u64)> {
    let mut at = from;
    while end.saturating_sub(at) > L::WIDTH {
        let first = text.as_ptr().wrapping_add(at);
        let mask = test.passing(Positions::<L, true> { lanes, first, count: L::WIDTH });
        if mask != 0 {
            return Some((at, mask));
        }
        at += L::WIDTH;
    }
    if at >= end {
        return None;
    }
    let (first, count) = (text.as_ptr().wrapping_add(at), end - at);
    let mask = test.passing(Positions::<L, false> { lanes, first, count }) & first_lanes(count);
    (mask != 0).then_some((at, mask))
}
