//! A program rewritten for speed, which repays the work once a pattern is in regular use.
//!
//! Each step fuses the groups that it opens and closes, up to 16 bytes of fixed-length text, and
//! one further operation. Bounded loops are written out, jumps are gone, and an alternation picks
//! its branch with one look-up. So `([0-9]{4})-([0-9]{2})-([0-9]{2})` is a single step.
//!
//! Each step has a small routine made for its kind, which ends by jumping to the next step's. That
//! comes close to generated code, and needs no executable memory. A routine that has to choose leaves
//! a *detour* on a stack, and `explore` comes back to it if the path fails or might be beaten.
//!
//! The order of choices is the backtracker's, and so are the rules for dropping them. What differs
//! is that a bit mask says which slots the current path has set, so only loops have anything to undo.

mod choice;
mod compile;
mod explore;
mod repeats;
mod routines;
mod runner;
mod search;
mod sweep;

mod trail;
mod verdicts;

pub(crate) use search::{Fused, FusedSearch, Thrift};
pub(crate) use sweep::{Sweep, Swept};

use super::program::{Outlook, Run};
use crate::base::byte_set::ByteSet;
use crate::base::byte_table::ByteTable;
use crate::tree::{Literal, Look, SetId};
use crate::vector::Template;
use choice::Choice;
use std::ops::Range;

type StepId = u16;

/// This also bounds the depth of calls, should the compiler not turn them into jumps.
const MAX_STEPS: usize = 128;
const MAX_SAVES: usize = 8;

/// What a path has done: a bit for each slot of a group that it has set, and [`CONTESTED`].
type Marks = u64;

/// The path has left a detour that may lead to a better match than its own.
const CONTESTED: Marks = 1;

#[derive(Debug)]
struct Step {
    /// In order of slot, and padded with slots that no search has.
    saves: [Save; MAX_SAVES],
    /// The same slots.
    saved: Marks,
    text: Text,
    template: Template,

    /// Where to start again if the template stops at a byte outside ASCII, which may begin a
    /// character that the pattern takes.
    careful: Option<StepId>,
    op: Op,
    /// The one-byte members of the operation's set.
    set: ByteSet,
    /// A bit at the greatest length of a run, if a mask has room for it.
    limit: u64,
    /// [`CONTESTED`], unless no detour from here can beat a match.
    contest: Marks,
    /// What can happen after the operation.
    follow: Outlook,
    next: StepId,
    bytes: ByteTable,
}

/// The sets in a step's table: what its text can start with, its operation's set, and the bytes at
/// which what follows is worth trying.
const STARTS_TEXT: usize = 0;
const IN_SET: usize = 1;
const MAY_FOLLOW: usize = 2;

impl Step {
    /// Whether the match might go on from `at`, or end there, after the operation.
    #[inline(always)]
    fn may_go_on(&self, text: &[u8], at: usize) -> bool {
        text.get(at).map_or(self.follow.can_stop, |&byte| self.bytes.has(MAY_FOLLOW, byte))
    }
}

/// Sets a slot to a position in the step's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Save {
    slot: u8,
    offset: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Text {
    None,
    Byte,
    /// One of several bytes.
    Member,
    Template,
}

#[derive(Debug)]
#[repr(u8)]
enum Op {
    Nothing,
    Literal(Literal),
    One(SetId),
    Run(Run),
    LazyRun(Run),
    Look(Look),
    BackReference {
        group: u32,
        fold: bool,
    },
    Choose(Box<Choice>),
    /// Passes a loop's plain bytes, which are the step's set.
    SkipPlain,
    /// Begins a further iteration. It unsets the slots in `resets`, and may write to `groups`.
    Again {
        resets: Marks,
        groups: Range<u8>,
    },
    Match,
    MatchAtLineEnd,
}
