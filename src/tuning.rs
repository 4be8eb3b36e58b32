//! Every threshold that trades one cost for another. None of them changes an answer.
//!
//! Each has its unit, and names in brackets the row of `make bench` that is most sensitive to it.
//! *Bound* marks one that no row is sensitive to, and that only keeps a worst case in check.

use crate::base::limits::Budget;
use std::ops::RangeInclusive;

// Warming up

/// Heat at which a pattern gets warm plans, in bytes searched. [few/extended/*]
pub(crate) const WARM_AFTER: usize = 12 << 10;
/// Heat at which a cold plan gets a simple prefilter, in bytes. [once/extended/assignment]
pub(crate) const SIMPLE_PREFILTER_AFTER: usize = 128;
/// What a call adds to the heat besides its subject, in bytes. [few/extended/*]
pub(crate) const HEAT_PER_CALL: usize = 32;
/// Bytes of text that a plan rests on. [test/extended/status]
pub(crate) const SAMPLE_LEN: usize = 1536;

// Choosing engines

pub(crate) const ATTEMPT_COST: f32 = 10.0;
pub(crate) const DFA_COST_FOR_YES_OR_NO: f32 = 1.5;
pub(crate) const DFA_COST_FOR_SPAN: f32 = 4.0;
pub(crate) const MAX_BRANCHES_TRIED: usize = 32;
pub(crate) const MAX_UNCERTAIN_RUNS: usize = 3;
pub(crate) const MAX_CHOICES: usize = 7;
pub(crate) const MIN_LEN_PER_LOOP: usize = 24;
pub(crate) const MAX_COUNTED_SIZE: u32 = 200;
pub(crate) const MAX_STARTS_NEAR_END: usize = 8;
pub(crate) const MIN_REVERSED_BEFORE_TAGGED: usize = 256;
pub(crate) const MAX_RATE_FOR_DFA: f32 = 0.02;
pub(crate) const MAX_RATE_IF_ANCHORED: f32 = 0.04;
pub(crate) const MAX_PREFILTER_RATE: f32 = 0.25;
pub(crate) const MAX_PREFILTERED_IF_ANCHORED: usize = 512;
pub(crate) const FREE_LOOKAHEAD: usize = 512;
pub(crate) const DISTRUST_PER_GIVE_UP: usize = 8;
pub(crate) const MAX_DISTRUST: usize = 32;
pub(crate) const COLD_BUDGET: Budget = Budget { steps: 150, per_byte: 4 };
pub(crate) const WARM_BUDGET: Budget = Budget { steps: 30, per_byte: 1 };
pub(crate) const EASY_REFERENCES_BUDGET: Budget = Budget { steps: 4000, per_byte: 64 };
pub(crate) const STEPS_PER_INSTRUCTION: u64 = 2;
pub(crate) const COUNTED_SIZE_PER_STEP: u32 = 8;
pub(crate) const STEPS_PER_FAILURE: usize = 3;
pub(crate) const STEPS_PER_OPTION: u64 = 24;
pub(crate) const BYTES_PER_STEP: usize = 32;
pub(crate) const BYTES_PER_BACKWARD_STEP: usize = 8;
pub(crate) const MULTIBYTE_CHARS_PER_STEP: usize = 2;
pub(crate) const MAX_FRAMES: usize = 1 << 16;
pub(crate) const FRAMES_PER_BYTE: usize = 8;
pub(crate) const INLINE_FRAMES: usize = 64;
pub(crate) const PEEPHOLE_LEN: usize = 4;
pub(crate) const MAX_SCANNED_LOOP_LEN: usize = 64;
pub(crate) const MIN_SEARCHED_RUN: usize = if cfg!(any(test, fuzzing)) { 2 } else { 48 };
pub(crate) const MAX_MEMOIZED_RUNS: usize = 6;
/// Bytes that the memo may take, and more for each byte of the subject, so that a match which makes
/// a choice at each character fits. [bound]
pub(crate) const MEMO_BYTES: usize = 48 << 20;
pub(crate) const MEMO_BYTES_PER_BYTE: usize = 256;
pub(crate) const MAX_THREADED_INSTRUCTIONS: usize = 400;
pub(crate) const MAX_THREADED_STEPS: usize = 128;
pub(crate) const MAX_CHOICE_POINTS: usize = 96;
pub(crate) const MAX_COUNTERS: usize = 8;
pub(crate) const MAX_UNROLLED_COUNT: u32 = 64;
pub(crate) const MAX_SLOTS_IN_LOOP: usize = 12;
pub(crate) const MAX_MEMBERSHIP_CACHES: usize = 4;
pub(crate) const MAX_STAND_IN_SIZE: u32 = 64;
pub(crate) const MAX_SIZE_WITH_STAND_INS: u32 = 1 << 16;
pub(crate) const MIN_TRIE_WORDS: usize = 4;
pub(crate) const SPARE_CLASSES: usize = 3;
pub(crate) const NFA_STATES_PER_CACHE: usize = 2048;
pub(crate) const MAX_CACHE_MULTIPLE: usize = 16;
pub(crate) const SAMPLE_INTERVALS: RangeInclusive<usize> =
    if cfg!(any(test, fuzzing)) { 1..=3 } else { 24..=4096 };
pub(crate) const ACCELERATION_CREDIT: RangeInclusive<usize> = 64..=512;
pub(crate) const ACCELERATION_PRICE: usize = 14;
pub(crate) const FIRST_WINDOW: usize = 320;
pub(crate) const WINDOW_GROWTH: usize = 6;
pub(crate) const MAX_WINDOW_STRIDE: usize = 4096;
pub(crate) const MAX_MEASURED_UNASKED: usize = 2500;
pub(crate) const MAX_NEEDLE_LEN: usize = 12;
pub(crate) const MAX_NEEDLES: usize = 64;
pub(crate) const MAX_NEEDLE_DEPTH: u32 = 8;
pub(crate) const MAX_FACTOR_ITEMS: usize = 48;
pub(crate) const MAX_FACTOR_DEPTH: u32 = 2;
pub(crate) const MAX_FACTOR_EFFORT: u32 = 1 << 16;
pub(crate) const FIXED_HIT_COST: f32 = 25.0;
pub(crate) const LOOSE_HIT_COST: f32 = 50.0;
pub(crate) const MULTIBYTE_ATTEMPT_COST: f32 = 60.0;
pub(crate) const PRESUMED_RATE: f32 = 0.002;
pub(crate) const BYTE_PROBE_COST: f32 = 0.008;
pub(crate) const SET_PROBE_COST: f32 = 0.018;
pub(crate) const ASCII_TEST_COST: f32 = 0.03;
pub(crate) const CANDIDATE_COST: f32 = 12.0;
pub(crate) const BUCKET_PROBES: RangeInclusive<usize> = 3..=6;
pub(crate) const MAX_EXPECTED_LEAD: f32 = 40.0;
pub(crate) const COINCIDENCE_RATE: f32 = 0.06;
pub(crate) const SAMPLE_PIECES: usize = 32;
pub(crate) const SAMPLE_PIECE_LEN: usize = 64;
pub(crate) const TYPICAL_WEIGHT: f32 = 256.0;
pub(crate) const MAX_NON_ASCII_RATE: f32 = 0.005;
pub(crate) const TAGGED_ACCELERATION_PRICE: usize = 32;
pub(crate) const BYTES_PER_DISTRUST: usize = 512;
pub(crate) const PREFILTERED_BYTES_PER_HEAT: usize = 4;
