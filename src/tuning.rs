//! Every threshold that trades one cost for another. None of them changes an answer.
//!
//! Each comment starts with the unit, and ends with the row of `make bench` that the threshold
//! governs: time that row when you change it. `[limit]` marks one that no row reaches, and that only
//! keeps a worst case in check. A *rate* is a share of the positions in a text.

#![allow(rustdoc::broken_intra_doc_links)]

use crate::base::limits::Budget;
use std::ops::RangeInclusive;

// Warming up. A search adds one to the heat for each start, and none if it is anchored.

/// Heat at which a pattern gets warm plans. [few/extended/version]
pub(crate) const WARM_AFTER: usize = 12 << 10;
/// Heat at which a cold plan gets a prefilter. [few/basic/phrase]
pub(crate) const SIMPLE_PREFILTER_AFTER: usize = 128;
/// Starts that earn a first search one, if the pattern opens with a set. [once/gnu/call]
pub(crate) const SIMPLE_PREFILTER_AFTER_IF_SET: usize = 24;
/// Heat that each call adds besides. [few/extended/assignment]
pub(crate) const HEAT_PER_CALL: usize = 32;
/// Starts that count as one, once a cold plan has a prefilter. [few/basic/phrase]
pub(crate) const PREFILTERED_BYTES_PER_HEAT: usize = 4;
/// Bytes of earlier subjects that a warm plan rests on. [test/extended/levels]
pub(crate) const SAMPLE_LEN: usize = 1536;
/// Pieces that are sampled from one long subject. [scan/basic/word]
pub(crate) const SAMPLE_PIECES: usize = 32;
/// Bytes in each of those pieces. [scan/basic/word]
pub(crate) const SAMPLE_PIECE_LEN: usize = 64;
/// Bytes of typical text that are mixed into each sample. [test/extended/levels]
pub(crate) const TYPICAL_WEIGHT: f32 = 256.0;
/// Rate of other bytes up to which a text counts as ASCII. [scan/extended/uuid]
pub(crate) const MAX_NON_ASCII_RATE: f32 = 0.005;

// Choosing engines

/// Pieces in a loop, up to which it is checked for needless iterations. [limit]
pub(crate) const MAX_ABSORBED_PIECES: usize = 8;
/// Nanoseconds for an attempt by threaded code that fails. [test/extended/classes-only]
pub(crate) const ATTEMPT_COST: f32 = 10.0;
/// Nanoseconds per byte for the DFA to say yes or no. [test/extended/classes-only]
pub(crate) const DFA_COST_FOR_YES_OR_NO: f32 = 1.5;
/// Nanoseconds per byte for the DFA to find both ends of a match. [scan/perl/numbers]
pub(crate) const DFA_COST_FOR_SPAN: f32 = 4.0;
/// Branches in one alternation, above which a DFA wins. [groups/extended/word-list]
pub(crate) const MAX_BRANCHES_TRIED: usize = 32;
/// Runs that may have to give text back, above which a DFA wins. [test/extended/near]
pub(crate) const MAX_UNCERTAIN_RUNS: usize = 3;
/// Choices in the pattern, above which a DFA wins. [test/extended/levels]
pub(crate) const MAX_CHOICES: usize = 7;
/// Bytes of a match for each loop, below which a DFA wins. [groups/extended/repeat-fields]
pub(crate) const MIN_LEN_PER_LOOP: usize = 24;
/// Copies that bounds make, above which a backtracker goes first. [groups/extended/bounded-context]
pub(crate) const MAX_COUNTED_SIZE: u32 = 200;
/// Starts before `$` that are tried, not found backwards. [test/extended/extension]
pub(crate) const MAX_STARTS_NEAR_END: usize = 8;
/// Bytes of subject from which the reverse DFA saves the tagged one time.
/// [groups/extended/repeat-settings]
pub(crate) const MIN_REVERSED_BEFORE_TAGGED: usize = 256;
/// Rate of first bytes above which a match is expected to cover its line.
/// [groups/extended/repeat-settings]
pub(crate) const STARTS_ANYWHERE_RATE: f32 = 0.5;
/// Rate of candidates up to which a DFA skips to the next. [test/extended/block-list]
pub(crate) const MAX_RATE_FOR_DFA: f32 = 0.02;
/// Rate of candidates up to which an anchored pattern has a prefilter. [test/extended/ignore-rule]
pub(crate) const MAX_RATE_IF_ANCHORED: f32 = 0.04;
/// Rate of candidates up to which any pattern has one. [scan/extended/keywords]
pub(crate) const MAX_PREFILTER_RATE: f32 = 0.25;
/// Bytes of subject up to which an anchored pattern uses it. [list/extended/ignore-rules]
pub(crate) const MAX_PREFILTERED_IF_ANCHORED: usize = 512;
/// Bytes past the last start that the prefilter may always scan. [limit]
pub(crate) const FREE_LOOKAHEAD: usize = 512;

// Giving up. A step is about one instruction of the backtracker.

/// Steps for the backtracker on a cold pattern. [once/extended/archive]
pub(crate) const COLD_BUDGET: Budget = Budget { steps: 150, per_byte: 1 };
/// Steps more for the backtracker with each of the subject's first bytes. [few/extended/version]
pub(crate) const EXTRA_STEPS_PER_BYTE: u64 = 3;
/// Bytes that earn those. In a longer subject a DFA repays its making. [limit]
pub(crate) const MAX_BYTES_WITH_EXTRA_STEPS: usize = 1024;
/// Steps in vain for an optimistic engine on a warm one. [groups/extended/definition]
pub(crate) const WARM_BUDGET: Budget = Budget { steps: 30, per_byte: 1 };
/// Steps before a start goes to the memo. [groups/basic/look-up-table]
pub(crate) const EASY_REFERENCES_BUDGET: Budget = Budget { steps: 4000, per_byte: 64 };
/// Steps that each instruction of the program adds to a budget. [groups/extended/log-rule]
pub(crate) const STEPS_PER_INSTRUCTION: u64 = 2;
/// Copies made by bounds that add one step per byte. [groups/extended/bounded-context]
pub(crate) const COUNTED_SIZE_PER_STEP: u32 = 8;
/// Steps that a path is charged for failing. [groups/basic/basename]
pub(crate) const STEPS_PER_FAILURE: usize = 3;
/// The same in threaded code, whose other steps go free. [limit]
pub(crate) const STEPS_PER_THREADED_FAILURE: usize = 12;
/// Times its usual budget that threaded code gets, if no quick DFA could take over.
/// [groups/extended/bounded-context]
pub(crate) const BUDGET_FACTOR_WITHOUT_DFA: u64 = 4;
/// Steps that the memo is charged for each option that it tries. [limit]
pub(crate) const STEPS_PER_OPTION: u64 = 24;
/// How many times as many steps the memo takes as the backtracker, for the same choices. [limit]
pub(crate) const MEMO_SLOWNESS: u64 = 8;
/// Steps that a comparison with a group's text is charged, besides those for its bytes. [limit]
pub(crate) const STEPS_PER_REFERENCE: usize = 3;
/// Bytes that a vector scan passes in one step. [groups/basic/basename]
pub(crate) const BYTES_PER_STEP: usize = 32;
/// Bytes that a backward search for a reference passes in one. [groups/basic/look-up-table]
pub(crate) const BYTES_PER_BACKWARD_STEP: usize = 8;
/// Characters outside ASCII that a run passes in one. [groups/extended/cyrillic-ends]
pub(crate) const MULTIBYTE_CHARS_PER_STEP: usize = 2;
/// Distrust that giving up adds. Each answer takes one away. [groups/extended/repeat-address]
pub(crate) const DISTRUST_PER_GIVE_UP: usize = 8;
/// Bytes of subject that add one more. [limit]
pub(crate) const BYTES_PER_DISTRUST: usize = 512;
/// Steps of the backtracker that add one, even if it answers. [few/extended/repeat-fields]
pub(crate) const STEPS_PER_DISTRUST: u64 = 24;
/// Distrust at which the optimistic engine is dropped for good: four give-ups in a row. [groups/extended/repeat-address]
pub(crate) const MAX_DISTRUST: usize = 32;
/// Searches by which successes or failures must lead, to end the trial of a shortcut.
/// [groups/extended/log-rule]
pub(crate) const TRIAL_LEAD: u8 = 16;

// The backtracker and the memo

/// Frames that need no allocation. [once/extended/archive]
pub(crate) const INLINE_FRAMES: usize = 64;
/// Frames at which the backtracker gives up. [limit]
pub(crate) const MAX_FRAMES: usize = 1 << 16;
/// Frames more for each byte of the subject and each instruction, with back references. [limit]
pub(crate) const FRAMES_PER_BYTE: usize = 2;
/// Instructions that a shortcut looks ahead. [once/gnu/call]
pub(crate) const PEEPHOLE_LEN: usize = 4;
/// Instructions in a loop, up to which shortcuts are sought. [limit]
pub(crate) const MAX_SCANNED_LOOP_LEN: usize = 64;
/// Bytes in a run from which the reference after it is searched for. [groups/basic/look-up-table]
pub(crate) const MIN_SEARCHED_RUN: usize = if cfg!(any(test, fuzzing)) { 2 } else { 48 };
/// Runs whose failures are remembered. [test/basic/repeated-name]
pub(crate) const MAX_MEMOIZED_RUNS: usize = 6;
/// Bytes at which the memo forgets its answers. [limit]
pub(crate) const MEMO_BYTES: usize = 48 << 20;
/// Bytes more for each byte of the subject, so that a choice at each one fits. [limit]
pub(crate) const MEMO_BYTES_PER_BYTE: usize = 256;

// Threaded code

/// Instructions in a program that becomes threaded code. [limit]
pub(crate) const MAX_THREADED_INSTRUCTIONS: usize = 400;
/// Steps in the result. [limit]
pub(crate) const MAX_THREADED_STEPS: usize = 128;
/// Choice points at which it gives up. [limit]
pub(crate) const MAX_CHOICE_POINTS: usize = 48;
/// Loops with counters. [limit]
pub(crate) const MAX_COUNTERS: usize = 8;
/// Iterations of a bounded loop that are written out. [scan/extended/uuid]
pub(crate) const MAX_UNROLLED_COUNT: u32 = 64;
/// Instructions after a run whose lengths are compared, to spare it a second look. [limit]
pub(crate) const MAX_VARYING_REST: usize = 24;
/// Bytes of a block that must be left for a run to start in it. [groups/extended/log-rule]
pub(crate) const MIN_HELD_AHEAD: usize = 12;
/// Bytes in a literal that is shared out among steps. [limit]
pub(crate) const MAX_SPLIT_LITERAL: u32 = 128;
/// Sets that remember their characters outside ASCII. [scan/extended/cyrillic-names]
pub(crate) const MAX_MEMBERSHIP_CACHES: usize = 4;

// The automata

/// Words in an alternation from which they share their prefixes. [test/extended/block-list]
pub(crate) const MIN_TRIE_WORDS: usize = 4;
/// NFA states in a group, up to which a copy stands in for a back reference to it.
/// [groups/extended/element]
pub(crate) const MAX_STAND_IN_SIZE: u32 = 64;
/// NFA states in the pattern, up to which any group is copied so. [limit]
pub(crate) const MAX_SIZE_WITH_STAND_INS: u32 = 1 << 16;
/// Columns kept free for characters not met yet. [groups/extended/repeat-cyrillic]
pub(crate) const SPARE_CLASSES: usize = 3;
/// NFA states that earn a pattern one more share of cache. [test/extended/block-list]
pub(crate) const NFA_STATES_PER_CACHE: usize = 2048;
/// The most shares that a pattern gets. [limit]
pub(crate) const MAX_CACHE_MULTIPLE: usize = 16;
/// Bytes between looks at whether a state loops on itself. [groups/extended/repeat-folders]
pub(crate) const SAMPLE_INTERVALS: RangeInclusive<usize> =
    if cfg!(any(test, fuzzing)) { 1..=3 } else { 24..=4096 };
/// Bytes that a vector scan must skip to repay the DFA. [scan/extended/strings]
pub(crate) const ACCELERATION_PRICE: usize = 14;
/// The same for the tagged DFA. [groups/extended/repeat-fields]
pub(crate) const TAGGED_ACCELERATION_PRICE: usize = 20;
/// Bytes that a state's scans may fall short: at first, and at most. [groups/extended/repeat-folders]
pub(crate) const ACCELERATION_CREDIT: RangeInclusive<usize> = 64..=512;

// Subjects of unknown length

/// Bytes of a C string that are measured at first. [walk/extended/identifiers]
pub(crate) const FIRST_WINDOW: usize = 320;
/// Times as many, if the search is not likely to be settled that soon. [limit]
pub(crate) const LARGE_WINDOW_FACTOR: usize = 8;
/// Factor by which each window is longer than the last. [walk/extended/amounts]
pub(crate) const WINDOW_GROWTH: usize = 6;
/// Bytes by which a window moves on after a barrier. [walk/extended/amounts]
pub(crate) const MAX_WINDOW_STRIDE: usize = 4096;
/// Rate of a required byte up to which a C string is searched for it, unmeasured. [test/basic/phrase]
pub(crate) const MAX_RARE_BYTE_RATE: f32 = 0.005;
/// Bytes in the longest match, up to which windows overlap by that much. [limit]
pub(crate) const MAX_WINDOW_OVERLAP: usize = 1024;
/// Bytes that are measured before a DFA is asked whether more matter. [limit]
pub(crate) const MAX_MEASURED_UNASKED: usize = 2500;

// The prefilter

/// Bytes in a needle. [test/basic/phrase]
pub(crate) const MAX_NEEDLE_LEN: usize = 12;
/// Needles that are sought at once. [scan/extended/keywords]
pub(crate) const MAX_NEEDLES: usize = 64;
/// Levels of the tree that needles are taken from. [limit]
pub(crate) const MAX_NEEDLE_DEPTH: u32 = 8;
/// Pieces of a concatenation among which a factor is sought. [test/extended/ignore-rule]
pub(crate) const MAX_FACTOR_ITEMS: usize = 48;
/// Levels of alternation in which one is sought. [limit]
pub(crate) const MAX_FACTOR_DEPTH: u32 = 2;
/// Nodes visited in that search. [limit]
pub(crate) const MAX_FACTOR_EFFORT: u32 = 1 << 16;
/// Offsets that are tested for several needles. [test/extended/levels]
pub(crate) const BUCKET_PROBES: RangeInclusive<usize> = 3..=6;
/// Nanoseconds per byte for testing an offset for one byte. [scan/basic/word]
pub(crate) const BYTE_PROBE_COST: f32 = 0.008;
/// Nanoseconds per byte for testing it for some bits of one. [scan/extended/uuid]
pub(crate) const MASKED_PROBE_COST: f32 = 0.011;
/// Nanoseconds per byte for testing it for a range. [scan/perl/numbers]
pub(crate) const RANGE_PROBE_COST: f32 = 0.013;
/// Nanoseconds per byte for testing it for a set. [scan/extended/uuid]
pub(crate) const SET_PROBE_COST: f32 = 0.018;
/// Nanoseconds per byte for noticing bytes outside ASCII. [scan/extended/uuid]
pub(crate) const ASCII_TEST_COST: f32 = 0.03;
/// Nanoseconds for checking a place that passes the probes. [scan/extended/suffix]
pub(crate) const CANDIDATE_COST: f32 = 12.0;
/// Nanoseconds for a hit at a known distance from the start. [test/extended/levels]
pub(crate) const FIXED_HIT_COST: f32 = 25.0;
/// Nanoseconds for a hit at an unknown distance. [groups/extended/address]
pub(crate) const LOOSE_HIT_COST: f32 = 50.0;
/// Nanoseconds for an attempt at a character outside ASCII. [test/extended/cyrillic-case]
pub(crate) const MULTIBYTE_ATTEMPT_COST: f32 = 60.0;
/// Bytes that a run before the factor is expected to take at most. [scan/extended/suffix]
pub(crate) const MAX_EXPECTED_LEAD: f32 = 40.0;
/// Rate of a needle that the sample does not hold. [test/basic/phrase]
pub(crate) const PRESUMED_RATE: f32 = 0.002;
/// Rate at which two bytes of a text are equal. [test/basic/repeated-name]
pub(crate) const COINCIDENCE_RATE: f32 = 0.06;
