//! The backtracker's instructions.

use crate::base::byte_set::ByteSet;
use crate::tree::{Bounds, Literal, Look, SetId, UNBOUNDED};
use std::ops::Range;

/// Control passes to the next instruction unless the instruction says otherwise.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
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
    /// The three steps of a [`Loop`]: before it, and before and after each iteration.
    LoopEnter(u32),
    LoopBegin(u32),
    LoopEnd(u32),
    Match,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub set: SetId,
    pub min: usize,
    /// `usize::MAX` if there is none.
    pub max: usize,
    pub give_back: GiveBack,
    /// The set has members of several bytes.
    pub is_wide: bool,
    /// It opens the pattern. If the rest fails after it, a start further inside it fails too.
    pub is_leading: bool,
    /// A back reference repeats its text later in every match.
    pub is_echoed: bool,
    /// Of two matches of equal length that first differ here, POSIX prefers the one tried first.
    pub ordered: bool,
}

/// Whether a shorter run can help what follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum GiveBack {
    Never,
    /// Only if the run holds a character of several bytes.
    IfWide,
    Maybe,
}

/// A repetition of anything but one set.
#[derive(Clone, Debug)]
pub(super) struct Loop {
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

/// What can happen from an instruction on. It may promise too much, but never too little.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    /// The next bytes with which a match can go on.
    pub bytes: ByteSet,
    /// The match can end here, with no assertion in the way.
    pub can_finish: bool,
    /// The match can end here if the assertions in the way hold.
    pub can_stop: bool,
    /// Only text, runs and assertions are left.
    pub is_chain: bool,
}

impl Outlook {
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
pub(super) struct Step {
    pub op: Op,

    /// The one-byte members of its set, if it has one.
    pub set: ByteSet,
    pub outlook: Outlook,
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
    pub fn is_pinned(self, newline_anchor: bool) -> bool {
        self == Self::Text || self == Self::Line && !newline_anchor
    }
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(super) steps: Vec<Step>,
    pub(super) loops: Vec<Loop>,
    pub(super) slot_count: usize,
    pub(super) register_count: usize,
    pub(super) has_optional_groups: bool,
    /// No match starts after a word character.
    pub(super) starts_word: bool,
    pub(super) word_bytes: ByteSet,
    /// No match has fewer bytes.
    pub min_len: usize,
    pub(super) counted_size: u32,
    pub start_anchor: Anchor,
    pub end_anchor: Anchor,
}

impl Program {
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn has_loops(&self) -> bool {
        !self.loops.is_empty()
    }

    pub fn skips_leading_run(&self) -> bool {
        self.starts_word || self.runs().take(1).any(|run| run.is_leading && run.max == usize::MAX)
    }

    /// The number of runs that may have to give characters back.
    pub fn uncertain_runs(&self) -> usize {
        self.runs().filter(|run| run.give_back == GiveBack::Maybe).count()
    }

    /// The number of those that make up a whole group whose bit is set in `groups`.
    pub fn uncertain_runs_in(&self, groups: u16) -> usize {
        let is_whole_group = |steps: &&[Step]| match (steps[0].op, steps[1].op, steps[2].op) {
            (Op::Save { slot, .. }, Op::Run(run), Op::Save { slot: last, .. }) => {
                let is_chosen = groups.checked_shr(slot / 2).is_some_and(|bits| bits & 1 != 0);
                is_chosen && slot % 2 == 0 && last == slot + 1 && run.give_back == GiveBack::Maybe
            }
            _ => false,
        };
        self.steps.windows(3).filter(is_whole_group).count()
    }

    /// Whether anything but a greedy run makes a choice.
    pub fn has_branches(&self) -> bool {
        self.has_loops()
            || self.steps.iter().any(|step| matches!(step.op, Op::Split { .. } | Op::LazyRun(_)))
    }

    fn runs(&self) -> impl Iterator<Item = &Run> {
        self.steps
            .iter()
            .filter_map(|step| if let Op::Run(run) = &step.op { Some(run) } else { None })
    }

    /// How much larger the pattern would be with its bounds written out.
    pub fn counted_size(&self) -> u32 {
        self.counted_size
    }

    /// A superset of the bytes at which a match can start.
    pub fn first_bytes(&self) -> ByteSet {
        let outlook = &self.steps[0].outlook;
        if outlook.can_finish { ByteSet::ALL } else { outlook.bytes }
    }
}
