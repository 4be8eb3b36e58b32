//! The steps of threaded code.

use crate::base::byte_set::ByteSet;
use crate::base::byte_table::ByteTable;
use crate::base::graph::MAX_SUCCESSORS;
use crate::engine::backtrack::program::{FirstSet, Run};
use crate::tree::{Literal, Look, SetId};
use crate::vector::Template;

pub(super) type StepId = u16;

pub(super) const MAX_SAVES: usize = 8;

/// What a path has done: a bit for each slot of a group that it has set. The first two slots are for the
/// whole match, and need none, so their bits hold [`CONTESTED`].
pub(super) type Marks = u64;

/// The path has left a choice point that may lead to a longer match, or to one as long with better groups.
pub(super) const MAY_BE_LONGER: Marks = 1;
pub(super) const MAY_TIE: Marks = 2;
pub(super) const CONTESTED: Marks = MAY_BE_LONGER | MAY_TIE;

#[derive(Debug)]
pub(super) struct Step {
    /// In order of slot, and padded with slots that no search has.
    pub saves: [Save; MAX_SAVES],
    /// The same slots.
    pub saved: Marks,
    pub template: Template,
    /// If the template stops at a byte outside ASCII, that may begin a character that the pattern
    /// takes, and the successor [`FALLBACK`] starts the step again.
    pub has_fallback: bool,
    pub op: Op,
    /// The one-byte members of the operation's set.
    pub set: ByteSet,
    /// A bit at the greatest length of a run, if a mask has room for it.
    pub limit: u64,
    /// The ways in which a choice point from here can beat a match.
    pub contest: Marks,
    /// The operation is [`Op::Match`].
    pub is_last: bool,
    /// A `$` follows the operation, or comes before [`Op::Match`].
    pub ends_line: bool,
    /// What can happen after the operation.
    pub follow: FirstSet,
    /// Supersets of the bytes that can come first and second after a run that gives some back.
    pub after_shorter: ByteSet,
    pub second_bytes: ByteSet,
    /// The next step, or the ways of a choice in order of preference.
    pub successors: [StepId; MAX_SUCCESSORS],
    pub bytes: ByteTable,
}

/// The successors before this one are the ways of a choice, which each have a bit in a mask.
pub(super) const FALLBACK: usize = u8::BITS as usize;

/// The sets in a step's table: what its text can start with, its operation's set, the bytes at
/// which what follows is worth trying, and those that may begin a character of a run.
pub(super) const STARTS_TEXT: usize = 0;
pub(super) const IN_SET: usize = 1;
pub(super) const MAY_FOLLOW: usize = 2;
pub(super) const MAY_BE_IN_RUN: usize = 3;

impl Step {
    /// Whether the match might go on from `at`, or end there, after the operation.
    #[inline(always)]
    pub fn may_go_on(&self, text: &[u8], at: usize) -> bool {
        text.get(at).map_or(self.follow.can_stop, |&byte| self.bytes.has(MAY_FOLLOW, byte))
    }
}

/// Sets a slot to a position in the step's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Save {
    pub slot: u8,
    pub offset: u8,
}

#[derive(Debug)]
#[repr(u8)]
pub(super) enum Op {
    Nothing,
    Literal(Literal),
    One(SetId),
    Run(Run),
    LazyRun(Run),
    LineStart,
    LineEnd,
    /// Between ASCII characters, `holds` has a bit for each way in which the two can be in the step's set.
    WordEdge {
        look: Look,
        holds: u8,
    },
    Look(Look),
    BackReference {
        group: u32,
        fold: bool,
    },
    Choose(Box<Choice>),
    /// Passes a loop's plain bytes, which are the step's set.
    SkipPlain,
    /// Begins a further iteration. It unsets the slots in `resets`, and may write from `first_slot` on.
    Again {
        resets: Marks,
        first_slot: usize,
    },
    Match,
}

/// Which ways to go on are worth trying. A mask has a bit for each.
#[derive(Debug)]
pub(super) struct Choice {
    /// The ways that can take each byte, and those that can go on with each byte after that.
    pub by_byte: ByteTable,
    pub by_second_byte: ByteTable,
    /// The ways that can end the match whatever comes next.
    pub finishing: u8,
    /// The ways that can end the match here.
    pub at_end: u8,
    pub way_count: usize,
    /// For each way, the later ones that must fail if its text fits.
    pub excluded: [u8; FALLBACK],
}

impl Choice {
    /// The ways that can take the text at `at`, and all those that are worth trying there.
    #[inline(always)]
    pub fn viable(&self, text: &[u8], at: usize) -> (u8, u8) {
        let Some(&byte) = text.get(at) else { return (0, self.at_end) };
        let mut taking = self.by_byte.sets_with(byte);
        if let Some(&second) = text.get(at + 1) {
            taking &= self.by_second_byte.sets_with(second);
        }
        (taking, taking | self.finishing)
    }
}
