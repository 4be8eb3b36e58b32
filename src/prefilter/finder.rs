//! Finds the first occurrence of any of some needles.
//!
//! A vector scan tests the few positions that rule out the most text, and each candidate is then
//! checked in full. The costs are rough nanoseconds, and serve only to compare plans.

use super::frequency::{Frequencies, and_also};
use super::needles::{Needle, Needles};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::base::utf8;
use crate::tuning::*;
use crate::vector::{BucketProbe, ByteProbe, Fingerprint, Isa, Lanes, SetProbe, Spans, Template};
use smallvec::SmallVec;

/// The bits in a byte of a [`BucketProbe`].
const BUCKETS: usize = 8;

#[derive(Debug)]
pub(super) struct Finder {
    pub fingerprint: Fingerprint,
    /// One for each needle; none if candidates need no check.
    templates: Vec<Template>,
    needles_per_bucket: usize,
    /// The expected share of positions at which a needle occurs.
    pub rate: f32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ProbeKind {
    Set,
    /// Only the bits in which all the members agree. That is exact for one byte, or the cases of a letter.
    Bits,
    /// All from the lowest member to the highest, perhaps in either case.
    Range,
}

/// The offsets to probe in a single needle.
struct Plan {
    offsets: SmallVec<[usize; MAX_NEEDLE_LEN]>,
    kind: ProbeKind,
    cost: f32,
}

impl Finder {
    pub const TWINS_COST: f32 = 3.0 * SET_PROBE_COST + ASCII_TEST_COST;
    /// The cost of the scan for each byte, and the rate of occurrences. Needles that are to be
    /// joined by others will be scanned for by buckets.
    pub fn estimate(
        needles: &Needles,
        joined: bool,
        frequencies: &Frequencies<'_>,
    ) -> Fallible<(f32, f32)> {
        let rate = |len: usize| needles.0.iter().map(|needle| needle.rate(len, frequencies)).sum();
        let scan = match &needles.0[..] {
            [needle] if needles.assumes_ascii() => {
                plan(needle, frequencies)?.cost + ASCII_TEST_COST
            }
            [needle] if !joined => plan(needle, frequencies)?.cost,
            all => {
                let (probes, crowding) = (needles.min_len().min(4), all.len().div_ceil(BUCKETS));
                let candidates: f32 = rate(probes) * (crowding * crowding) as f32;
                4.0 * SET_PROBE_COST + candidates * CANDIDATE_COST
            }
        };
        Ok((scan, rate(MAX_NEEDLE_LEN)))
    }

    pub fn new(isa: Isa, mut needles: Needles, frequencies: &Frequencies<'_>) -> Fallible<Self> {
        // Needles that begin alike then share a bucket.
        needles.0.sort_unstable_by(|left, right| left.sets().cmp(right.sets()));
        needles.0.dedup_by(|later, earlier| later.sets().starts_with(earlier.sets()));
        let needles_per_bucket = needles.0.len().div_ceil(BUCKETS);
        let (fingerprint, is_unchecked) = match &needles.0[..] {
            [needle] if needles.assumes_ascii() => {
                let (fingerprint, _) = single_fingerprint(isa, needle, frequencies)?;
                (fingerprint.for_ascii_only(isa, needle.sets()[0] | utf8::LEADS), true)
            }
            [needle] => single_fingerprint(isa, needle, frequencies)?,
            _ => (bucket_fingerprint(isa, &needles, needles_per_bucket, frequencies)?, false),
        };
        let mut templates = memory::with_capacity(if is_unchecked { 0 } else { needles.0.len() })?;
        for needle in needles.0.iter().filter(|_| !is_unchecked) {
            templates.try_push(Template::covering(needle.sets()))?;
        }
        let rate = needles.0.iter().map(|needle| needle.rate(MAX_NEEDLE_LEN, frequencies)).sum();
        Ok(Self { fingerprint, templates, needles_per_bucket, rate })
    }

    /// A finder that takes every position that passes `fingerprint`.
    #[inline(always)]
    pub fn unchecked(fingerprint: Fingerprint, rate: f32) -> Self {
        Self { fingerprint, templates: Vec::new(), needles_per_bucket: 1, rate }
    }

    pub fn accept_all_candidates(&mut self) {
        self.templates = Vec::new();
    }

    /// Checks a candidate. It may pass a little more than the needles.
    #[inline(always)]
    pub fn occurs_at<L: Lanes>(&self, lanes: L, text: &[u8], at: usize) -> bool {
        if self.templates.is_empty() {
            return true;
        }
        let mut buckets = self.fingerprint.buckets(text, at);
        while buckets != 0 {
            let first = buckets.trailing_zeros() as usize * self.needles_per_bucket;
            let Some(templates) = self.templates.get(first..) else { break };
            for template in templates.iter().take(self.needles_per_bucket) {
                if lanes.fits(template, text, at) {
                    return true;
                }
            }
            buckets &= buckets - 1;
        }
        false
    }
}

/// The probe for `set` unless it is tested as a set, and the bytes that pass.
fn byte_probe(kind: ProbeKind, offset: usize, set: &ByteSet) -> (ByteProbe, ByteSet) {
    let ignoring = |ignored: u8| {
        let ends =
            |(low, high): (u8, u8), byte: u8| (low.min(byte | ignored), high.max(byte | ignored));
        let (byte, last) = set.iter().fold((u8::MAX, 0), ends);
        let probe =
            ByteProbe { offset: offset as u8, ignored, byte, span: last.saturating_sub(byte) };
        (
            probe,
            if set.len() == 1 && ignored == 0 {
                *set
            } else {
                ByteSet::from_fn(|byte| probe.passes(byte))
            },
        )
    };
    match kind {
        ProbeKind::Set => (ByteProbe::default(), *set),
        ProbeKind::Bits => {
            let (any, all) =
                set.iter().fold((0, u8::MAX), |(any, all), byte| (any | byte, all & byte));
            ignoring(any & !all)
        }
        ProbeKind::Range => {
            std::cmp::min_by_key(ignoring(0), ignoring(0x20), |probe| probe.1.len())
        }
    }
}

/// Takes the rarest positions for as long as that pays, with the kind of probe that pays best.
fn plan(needle: &Needle, frequencies: &Frequencies<'_>) -> Fallible<Plan> {
    let mut best = Plan { offsets: SmallVec::new(), kind: ProbeKind::Set, cost: f32::INFINITY };
    let kinds: &[_] = match needle.sets().iter().map(ByteSet::len).max() {
        Some(1) => &[(ProbeKind::Bits, BYTE_PROBE_COST)],
        Some(2) => &[(ProbeKind::Set, SET_PROBE_COST), (ProbeKind::Bits, MASKED_PROBE_COST)],
        _ => &[
            (ProbeKind::Set, SET_PROBE_COST),
            (ProbeKind::Bits, MASKED_PROBE_COST),
            (ProbeKind::Range, RANGE_PROBE_COST),
        ],
    };
    for &(kind, probe_cost) in kinds {
        let mut ranked = SmallVec::<[(f32, usize); MAX_NEEDLE_LEN]>::new();
        for (offset, set) in needle.sets().iter().enumerate() {
            ranked.try_push((frequencies.of_set(&byte_probe(kind, offset, set).1), offset))?;
        }
        ranked.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
        let (mut offsets, mut rate) = (SmallVec::<[usize; MAX_NEEDLE_LEN]>::new(), 1.0);
        let most = if kind == ProbeKind::Range {
            Fingerprint::MAX_RANGES
        } else {
            Fingerprint::MAX_PROBES
        };
        for &(position, offset) in ranked.iter().take(most) {
            rate = if offsets.is_empty() { position } else { and_also(rate, position) };
            offsets.try_push(offset)?;
            // A second byte is nearly free, and guards against a bad guess about the first.
            let is_enough = kind != ProbeKind::Bits || offsets.len() >= ranked.len().min(2);
            let cost = offsets.len() as f32 * probe_cost + rate * CANDIDATE_COST;
            if is_enough && cost < best.cost {
                best = Plan { offsets: offsets.clone(), kind, cost };
            }
        }
    }
    Ok(best)
}

/// Also says whether the fingerprint tests the whole needle.
fn single_fingerprint(
    isa: Isa,
    needle: &Needle,
    frequencies: &Frequencies<'_>,
) -> Fallible<(Fingerprint, bool)> {
    let (plan, sets) = (plan(needle, frequencies)?, needle.sets());
    let (mut bytes, mut probes) = (Vec::new(), Vec::new());
    let mut is_whole = plan.offsets.len() == sets.len();
    for &offset in &plan.offsets {
        let (probe, passing) = byte_probe(plan.kind, offset, &sets[offset]);
        is_whole &= passing == sets[offset];
        bytes.try_push(probe)?;
        probes.try_push(SetProbe { offset: offset as u8, set: sets[offset] })?;
    }
    let fingerprint = if plan.kind != ProbeKind::Set {
        Fingerprint::of_bytes(isa, &bytes, sets.len())
    } else {
        Fingerprint::of_sets(isa, &probes, sets.len())
    };
    Ok((fingerprint, is_whole))
}

fn bucket_fingerprint(
    isa: Isa,
    needles: &Needles,
    per_bucket: usize,
    frequencies: &Frequencies<'_>,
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
    while probes.len() < *BUCKET_PROBES.end() {
        let with = |index: usize| {
            std::array::from_fn(|bucket| and_also(rates[bucket], unused[index].1[bucket]))
        };
        let by_rate =
            |&left: &usize, &right: &usize| total(&with(left)).total_cmp(&total(&with(right)));
        let Some(next) = (0..unused.len()).min_by(by_rate) else { break };
        if probes.len() >= *BUCKET_PROBES.start()
            && (total(&rates) - total(&with(next))) * CANDIDATE_COST < SET_PROBE_COST
        {
            break;
        }
        rates = with(next);
        probes.try_push(unused.swap_remove(next).0)?;
    }
    Ok(Fingerprint::of_buckets(isa, &probes, needles.min_len()))
}
