//! The backtracker's instructions.

use crate::base::byte_set::ByteSet;
use crate::tree::{Bounds, Literal, Look, SetId, UNBOUNDED};
use crate::tuning::MAX_MEMOIZED_RUNS;
use arrayvec::ArrayVec;
use std::ops::Range;

/// The slots of the whole match, and of the groups that the backtracker's references can name.
pub(super) const NAMEABLE_SLOTS: usize = 20;

/// Control passes to the next instruction unless the instruction says otherwise.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Byte(u8),
    Literal(Literal),
    One(SetId),
    /// A greedy repetition of one set.
    Run(Run),
    LazyRun(Run),
    Look(Look),
    BackReference {
        group: u32,
        fold: bool,
    },
    /// Records the position. An `optional` one is not on every path, so it may need undoing.
    Save {
        slot: u32,
        optional: bool,
    },
    /// Goes on at `first`, and later at `second`.
    Split {
        first: u32,
        second: u32,
        ordered: bool,
    },
    Jump(u32),
    /// The three instructions of a [`Loop`]: before it, and before and after each iteration.
    LoopEnter(u32),
    LoopBegin(u32),
    LoopEnd(u32),
    Match,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub set: SetId,
    pub min: usize,
    /// `usize::MAX` if there is none.
    pub max: usize,
    pub give_back: GiveBack,
    /// The set has members of several bytes.
    pub is_multibyte: bool,
    /// It opens the pattern. If the rest fails after it, a start further inside it fails too.
    pub is_leading: bool,
    /// How many back references repeat its text later in every match.
    pub repetitions: u8,
    /// Its place among the runs whose failed ends are remembered: see `references`.
    pub memo: Option<u8>,
    /// Of two matches of equal length that first differ here, POSIX prefers the one tried first.
    pub ordered: bool,
}

/// Whether a shorter run can help what follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GiveBack {
    Never,
    /// Only if the run holds a character of several bytes.
    IfMultibyte,
    Maybe,
}

/// A repetition of anything but one set.
#[derive(Clone, Debug)]
pub(crate) struct Loop {
    pub bounds: Bounds,
    /// The addresses of its `LoopBegin`, and of what follows its `LoopEnd`.
    pub begin: u32,
    pub exit: u32,
    /// The register that counts iterations, if the count matters.
    pub counter: Option<u32>,
    /// The register that holds where the iteration began, if an iteration can be empty.
    pub origin: Option<u32>,
    /// The slots that each iteration resets.
    pub resets: Range<u32>,
    /// An empty iteration may follow others: always in Perl style, or for a back reference.
    pub may_end_empty: bool,
    /// Bytes that can only be taken as iterations of their own, so that a scan can pass over them.
    pub plain_bytes: Option<ByteSet>,
    /// As for [`Run::ordered`].
    pub ordered: bool,
}

impl Loop {
    /// Where to go after `count` iterations, and where else if there is a choice.
    #[inline(always)]
    pub fn ways(&self, count: usize) -> (u32, Option<u32>) {
        if count < self.bounds.min as usize {
            (self.begin, None)
        } else if count == self.bounds.max as usize && self.bounds.max != UNBOUNDED {
            (self.exit, None)
        } else if self.bounds.greedy {
            (self.begin, Some(self.exit))
        } else {
            (self.exit, Some(self.begin))
        }
    }
}

/// What can come first from an instruction on. It may promise too much, but never too little.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FirstSet {
    /// The next bytes with which a match can go on.
    pub bytes: ByteSet,
    /// The match can end here, with no assertion in the way.
    pub can_finish: bool,
    /// The match can end here if the assertions in the way hold.
    pub can_stop: bool,
    /// Only text, runs and assertions are left.
    pub is_chain: bool,
}

impl FirstSet {
    pub const NOTHING: Self =
        Self { bytes: ByteSet::EMPTY, can_finish: false, can_stop: false, is_chain: false };

    /// Whether the match might go on from `at`, or end there if that is of interest.
    #[inline(always)]
    pub fn admits(&self, text: &[u8], at: usize, may_finish: bool) -> bool {
        match text.get(at) {
            Some(&byte) => self.bytes.contains(byte) | (self.can_finish & may_finish),
            None => self.can_stop,
        }
    }
}

/// An instruction, with all that running it needs close at hand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub op: Op,

    /// The one-byte members of its set, if it has one.
    pub set: ByteSet,
    pub first_set: FirstSet,
}

/// Where every match starts, or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Anchor {
    Anywhere,
    /// Where POSIX's `^` or `$` matches.
    Line,
    Text,
}

impl Anchor {
    /// Whether it holds only at the very start, or end, of the text.
    #[inline(always)]
    pub fn is_at_edge(self, newline_anchor: bool) -> bool {
        self == Self::Text || self == Self::Line && !newline_anchor
    }
}

#[derive(Debug)]
pub(crate) struct Program {
    pub instructions: Vec<Instruction>,
    pub loops: Vec<Loop>,
    pub slot_count: usize,
    /// How many slots a search needs for its back references.
    pub nameable_slots: usize,
    /// For each run with a memo, a bit for each slot on which what follows the run depends.
    pub memo_keys: ArrayVec<u32, MAX_MEMOIZED_RUNS>,
    pub register_count: usize,
    pub has_optional_groups: bool,
    /// No match starts after a word character.
    pub starts_word: bool,
    pub word_bytes: ByteSet,
    /// No match has fewer bytes.
    pub min_len: usize,
    /// No match has more.
    pub max_len: usize,
    /// How much larger the pattern would be with its bounds written out.
    pub counted_size: u32,
    pub start_anchor: Anchor,
    pub end_anchor: Anchor,
    /// The anchor that every match has at one end or the other, as in `^ +| +$`.
    pub either_anchor: Anchor,
}

impl Program {
    pub fn len(&self) -> usize {
        self.instructions.len()
    }

    pub fn has_loops(&self) -> bool {
        !self.loops.is_empty()
    }

    pub fn opens_with_set(&self) -> bool {
        let first = self.instructions.iter().find(|inst| !matches!(inst.op, Op::Save { .. }));
        first.is_some_and(|inst| matches!(inst.op, Op::One(_) | Op::Run(_)))
    }

    pub fn skips_leading_run(&self) -> bool {
        self.starts_word || self.runs().take(1).any(|run| run.is_leading && run.max == usize::MAX)
    }

    /// The number of runs that may have to give characters back.
    pub fn uncertain_runs(&self) -> usize {
        self.runs().filter(|run| run.give_back == GiveBack::Maybe).count()
    }

    /// Whether the ways to match can multiply with each branch or iteration.
    pub fn can_explode(&self) -> bool {
        let is_uncertain = |inst: &Instruction| match inst.op {
            Op::Run(run) => run.give_back != GiveBack::Never,
            _ => false,
        };
        let has_choice = |it: &Loop| {
            it.origin.is_some() && it.may_end_empty
                || self.instructions[it.begin as usize..it.exit as usize].iter().any(is_uncertain)
        };
        self.loops.len() > 1
            || self.loops.iter().any(has_choice)
            || self
                .instructions
                .iter()
                .any(|inst| matches!(inst.op, Op::Split { .. } | Op::LazyRun(_)))
    }

    fn runs(&self) -> impl Iterator<Item = &Run> {
        self.instructions
            .iter()
            .filter_map(|inst| if let Op::Run(run) = &inst.op { Some(run) } else { None })
    }

    /// Whether a match might start at the start of `text`.
    #[inline(always)]
    pub fn can_start(&self, text: &[u8]) -> bool {
        self.instructions[0].first_set.admits(text, 0, true)
    }

    /// A superset of the bytes at which a match can start.
    pub fn first_bytes(&self) -> ByteSet {
        let first_set = &self.instructions[0].first_set;
        if first_set.can_finish { ByteSet::ALL } else { first_set.bytes }
    }
}
