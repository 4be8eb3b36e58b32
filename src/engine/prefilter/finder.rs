//! Finds the first occurrence of any of some needles.
//!
//! A vector scan tests the few positions that rule out the most text, and each candidate is then
//! checked in full. The costs are rough nanoseconds, and serve only to compare plans.

use super::Frequencies;
use super::frequency::and_also;
use super::needles::{MAX_LEN, Needle, Needles};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::vector::{BucketProbe, ByteProbe, Fingerprint, Lanes, SetProbe};
use smallvec::SmallVec;

/// For each byte of text.
const BYTE_PROBE_COST: f32 = 0.008;
const SET_PROBE_COST: f32 = 0.018;
/// For each candidate, mostly a mispredicted branch.
const CANDIDATE_COST: f32 = 12.0;

const BUCKETS: usize = 8;
const MAX_BUCKET_PROBES: usize = 6;

#[derive(Debug)]
pub(super) struct Finder {
    fingerprint: Fingerprint,
    /// The needles' sets, one needle after the other; none if the fingerprint is exact.
    sets: Vec<ByteSet>,
    /// Where each needle starts in `sets`, and where the last ends.
    bounds: Vec<u16>,
    needles_per_bucket: usize,
    /// The expected share of positions at which a needle occurs.
    pub rate: f32,
}

/// Positions that passed the fingerprint, as lanes of a block.
#[derive(Clone, Copy)]
pub(super) struct Candidates {
    block: usize,
    lanes: u64,
}

impl Candidates {
    pub const NONE: Self = Self { block: 0, lanes: 0 };

    #[inline(always)]
    pub fn first(self) -> usize {
        self.block + self.lanes.trailing_zeros() as usize
    }

    #[inline(always)]
    pub fn not_before(self, from: usize) -> Self {
        let passed = from.saturating_sub(self.block);
        Self { lanes: if passed < 64 { self.lanes & u64::MAX << passed } else { 0 }, ..self }
    }
}

/// The offsets to probe in a single needle.
struct Plan {
    offsets: SmallVec<[usize; MAX_LEN]>,
    by_bytes: bool,
    cost: f32,
}

impl Finder {
    /// The cost of the scan for each byte, and the rate of occurrences. Needles that are to be
    /// joined by others will be scanned for by buckets.
    pub fn estimate(
        needles: &Needles,
        joined: bool,
        frequencies: &Frequencies,
    ) -> Fallible<(f32, f32)> {
        let rate = |len: usize| needles.0.iter().map(|needle| needle.rate(len, frequencies)).sum();
        let scan = match &needles.0[..] {
            [needle] if !joined => plan(needle, frequencies)?.cost,
            all => {
                let (probes, crowding) = (needles.min_len().min(4), all.len().div_ceil(BUCKETS));
                let candidates: f32 = rate(probes) * (crowding * crowding) as f32;
                4.0 * SET_PROBE_COST + candidates * CANDIDATE_COST
            }
        };
        Ok((scan, rate(MAX_LEN)))
    }

    pub fn new(mut needles: Needles, frequencies: &Frequencies) -> Fallible<Self> {
        // Needles that begin alike then share a bucket.
        needles.0.sort_unstable_by(|left, right| left.sets().cmp(right.sets()));
        needles.0.dedup_by(|later, earlier| later.sets().starts_with(earlier.sets()));
        let needles_per_bucket = needles.0.len().div_ceil(BUCKETS);
        let (fingerprint, is_exact) = match &needles.0[..] {
            [needle] => single_fingerprint(needle, frequencies)?,
            _ => (bucket_fingerprint(&needles, needles_per_bucket, frequencies)?, false),
        };
        let (mut sets, mut bounds) = (Vec::new(), memory::filled(1, 0)?);
        for needle in needles.0.iter().filter(|_| !is_exact) {
            sets.try_extend(needle.sets())?;
            bounds.try_push(sets.len() as u16)?;
        }
        let rate = needles.0.iter().map(|needle| needle.rate(MAX_LEN, frequencies)).sum();
        Ok(Self { fingerprint, sets, bounds, needles_per_bucket, rate })
    }

    /// The first occurrence from `from` on, and the candidates after it in the same block.
    #[inline(always)]
    pub fn find<L: Lanes>(&self, lanes: L, text: &[u8], mut from: usize) -> Option<Candidates> {
        loop {
            let (block, lanes) = self.fingerprint.next_block(lanes, text, from)?;
            if let Some(found) = self.confirm(text, Candidates { block, lanes }) {
                return Some(found);
            }
            from = block + L::WIDTH;
        }
    }

    /// Drops the candidates before the first that is an occurrence.
    #[inline(always)]
    pub fn confirm(&self, text: &[u8], mut candidates: Candidates) -> Option<Candidates> {
        while candidates.lanes != 0 {
            if self.sets.is_empty() || self.occurs_at(text, candidates.first()) {
                return Some(candidates);
            }
            candidates.lanes &= candidates.lanes - 1;
        }
        None
    }

    #[inline(never)]
    fn occurs_at(&self, text: &[u8], at: usize) -> bool {
        let is_here = |bounds: &[u16]| {
            let sets = &self.sets[bounds[0].into()..bounds[1].into()];
            let bytes = text.get(at..at + sets.len());
            bytes.is_some_and(|bytes| sets.iter().zip(bytes).all(|(set, &byte)| set.contains(byte)))
        };
        if self.bounds.len() == 2 {
            return is_here(&self.bounds);
        }
        let mut buckets = self.fingerprint.buckets(text, at);
        while buckets != 0 {
            let first = buckets.trailing_zeros() as usize * self.needles_per_bucket;
            if self.bounds[first..].windows(2).take(self.needles_per_bucket).any(is_here) {
                return true;
            }
            buckets &= buckets - 1;
        }
        false
    }
}

/// The probe for a set of one byte, or of two that differ in one bit, as the cases of a letter do.
fn byte_probe(offset: usize, set: &ByteSet) -> Option<ByteProbe> {
    let mut members = set.iter();
    let first = members.next()?;
    let ignored = members.next().map_or(0, |second| first ^ second);
    let probe = ByteProbe { offset: offset as u8, ignored, byte: first | ignored };
    (members.next().is_none() && ignored.count_ones() <= 1).then_some(probe)
}

/// Takes the rarest positions for as long as that pays, by bytes or by sets.
fn plan(needle: &Needle, frequencies: &Frequencies) -> Fallible<Plan> {
    let mut ranked = SmallVec::<[(f32, usize); MAX_LEN]>::new();
    for (offset, set) in needle.sets().iter().enumerate() {
        ranked.try_push((frequencies.of_set(set), offset))?;
    }
    ranked.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
    let mut best = Plan { offsets: SmallVec::new(), by_bytes: false, cost: f32::INFINITY };
    for (by_bytes, probe_cost, most) in
        [(true, BYTE_PROBE_COST, 3), (false, SET_PROBE_COST, MAX_LEN)]
    {
        let is_usable =
            |offset: usize| !by_bytes || byte_probe(0, &needle.sets()[offset]).is_some();
        let (mut offsets, mut rate) = (SmallVec::<[usize; MAX_LEN]>::new(), 1.0);
        for &(position, offset) in ranked.iter().filter(|ranked| is_usable(ranked.1)).take(most) {
            rate = if offsets.is_empty() { position } else { and_also(rate, position) };
            offsets.try_push(offset)?;
            // The scan by bytes always makes at least two probes.
            let probes = offsets.len().max(if by_bytes { 2 } else { 1 });
            let cost = probes as f32 * probe_cost + rate * CANDIDATE_COST;
            if cost < best.cost {
                best = Plan { offsets: offsets.clone(), by_bytes, cost };
            }
        }
    }
    Ok(best)
}

/// Also says whether the fingerprint tests the whole needle.
fn single_fingerprint(needle: &Needle, frequencies: &Frequencies) -> Fallible<(Fingerprint, bool)> {
    let (plan, sets) = (plan(needle, frequencies)?, needle.sets());
    let (mut bytes, mut probes) = (SmallVec::<[ByteProbe; 3]>::new(), Vec::new());
    for &offset in &plan.offsets {
        match byte_probe(offset, &sets[offset]).filter(|_| plan.by_bytes) {
            Some(probe) => bytes.try_push(probe)?,
            None => probes.try_push(SetProbe { offset: offset as u8, set: sets[offset] })?,
        }
    }
    let fingerprint = if plan.by_bytes {
        Fingerprint::of_bytes(&bytes, sets.len())
    } else {
        Fingerprint::of_sets(probes, sets.len())
    };
    Ok((fingerprint, plan.offsets.len() == sets.len()))
}

fn bucket_fingerprint(
    needles: &Needles,
    per_bucket: usize,
    frequencies: &Frequencies,
) -> Fallible<Fingerprint> {
    // Each offset's probe, with the share of bytes that it lets through for each bucket.
    let mut unused = memory::with_capacity(needles.min_len())?;
    for offset in 0..needles.min_len() {
        let mut probe = BucketProbe { offset: offset as u8, ..BucketProbe::default() };
        for (index, needle) in needles.0.iter().enumerate() {
            for byte in needle.sets()[offset].iter().map(usize::from) {
                probe.low[byte & 15] |= 1 << (index / per_bucket);
                probe.high[byte >> 4] |= 1 << (index / per_bucket);
            }
        }
        let passing =
            |bucket: usize| ByteSet::from_fn(|byte| probe.buckets(byte) >> bucket & 1 != 0);
        let rates: [f32; BUCKETS] =
            std::array::from_fn(|bucket| frequencies.of_set(&passing(bucket)));
        unused.try_push((probe, rates))?;
    }
    let (mut probes, mut rates) = (Vec::new(), [1.0; BUCKETS]);
    let total = |rates: &[f32; BUCKETS]| rates.iter().sum::<f32>();
    while probes.len() < MAX_BUCKET_PROBES {
        let with = |index: usize| {
            std::array::from_fn(|bucket| and_also(rates[bucket], unused[index].1[bucket]))
        };
        let by_rate =
            |&left: &usize, &right: &usize| total(&with(left)).total_cmp(&total(&with(right)));
        let Some(next) = (0..unused.len()).min_by(by_rate) else { break };
        if !probes.is_empty()
            && (total(&rates) - total(&with(next))) * CANDIDATE_COST < SET_PROBE_COST
        {
            break;
        }
        rates = with(next);
        probes.try_push(unused.swap_remove(next).0)?;
    }
    Ok(Fingerprint::of_buckets(probes, needles.min_len()))
}
