//! The backtracker's instructions.

use crate::base::byte_set::ByteSet;
use crate::tree::{Bounds, Literal, Look, SetId};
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
    /// Records the position. A `conditional` one is not on every path, so it may need undoing.
    Save {
        slot: u32,
        conditional: bool,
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
    pub min: u32,
    pub max: u32,
    pub give_back: GiveBack,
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
    /// As for [`Run::ordered`].
    pub ordered: bool,
}

/// What can happen from an instruction on. It may promise too much, but never too little.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    /// The next bytes with which a match can go on.
    pub bytes: ByteSet,
    /// The match can end here, with no assertion in the way.
    pub can_finish: bool,
    /// Only text, runs and assertions are left.
    pub is_chain: bool,
}

/// Where every match starts, or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Anchor {
    Anywhere,
    /// Where POSIX's `^` or `$` matches.
    Line,
    Text,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(super) ops: Vec<Op>,
    /// One for each instruction.
    pub(super) outlooks: Vec<Outlook>,
    pub(super) loops: Vec<Loop>,
    /// The slots of all the groups, and then the loops' registers.
    pub(super) register_count: usize,
    /// An unbounded run that opens the pattern. If the rest fails after it, a start further
    /// inside the same run fails too.
    pub(super) leading_run: Option<usize>,
    pub(super) counted_size: u32,
    pub start_anchor: Anchor,
    pub end_anchor: Anchor,
}

impl Program {
    pub fn len(&self) -> usize {
        self.ops.len()
    }

    pub fn has_loops(&self) -> bool {
        !self.loops.is_empty()
    }

    pub fn skips_leading_run(&self) -> bool {
        self.leading_run.is_some()
    }

    /// How much larger the pattern would be with its bounds written out.
    pub fn counted_size(&self) -> u32 {
        self.counted_size
    }

    /// A superset of the bytes at which a match can start.
    pub fn first_bytes(&self) -> ByteSet {
        let outlook = &self.outlooks[0];
        if outlook.can_finish { ByteSet::ALL } else { outlook.bytes }
    }
}
