//! A program rewritten for speed, which repays the work once a pattern is in regular use.
//!
//! Each step fuses the groups that it opens and closes, up to 16 bytes of fixed-length text, and
//! one further operation. Bounded loops are written out, jumps are gone, and an alternation picks
//! its branch with one look-up. So `([0-9]{4})-([0-9]{2})-([0-9]{2})` is a single step.
//!
//! Each step has a small routine made for its kind, which ends by jumping to the next step's. That
//! comes close to generated code, and needs no executable memory. An open choice is a routine that
//! waits for its call to return.
//!
//! The order of choices is the backtracker's, and so are the rules for dropping them. What differs
//! is that a bit mask says which slots the current path has set, so only loops have anything to undo.

mod compile;
mod repeats;
mod routines;
mod runner;
mod search;
mod verdicts;

pub(crate) use search::{Fused, FusedSearch, Thrift};

use super::program::{Outlook, Run};
use crate::base::byte_set::ByteSet;
use crate::tree::{Literal, Look, SetId};
use crate::vector::Template;
use verdicts::Verdicts;

type StepId = u16;

const MAX_SAVES: usize = 8;
const MAX_WAYS: usize = 8;
const MAX_SLOTS_IN_LOOP: usize = 12;

/// What the steps refer to by index.
#[derive(Default)]
struct Tables {
    choices: Vec<Choice>,
    verdicts: Vec<Verdicts>,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    /// In order of slot, and padded with slots that no search has.
    saves: [Save; MAX_SAVES],
    /// The same slots, as bits.
    saved: u64,
    text: Text,
    template: Template,
    /// Where to start again if the template stops at a byte outside ASCII, which may begin a
    /// character that the pattern takes.
    careful: Option<StepId>,
    op: Op,
    /// The one-byte members of the operation's set.
    set: ByteSet,
    /// What can happen after the operation.
    follow: Outlook,
    next: StepId,
}

/// Sets a slot to a position in the step's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Save {
    slot: u8,
    offset: u8,
}

#[derive(Clone, Copy, Debug)]
enum Text {
    None,
    Byte(u8),
    Template,
}

#[derive(Clone, Copy, Debug)]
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
    Choose(u16),
    /// Passes a loop's plain bytes, which are the step's set.
    SkipPlain,
    /// Begins a further iteration. It unsets the slots in `resets`, and may write to any of the
    /// `slot_count` from `first_slot` on.
    Again {
        resets: u64,
        first_slot: u8,
        slot_count: u8,
    },
    Match,
}

/// Ways to go on, in order of preference. A mask has a bit for each.
#[derive(Debug)]
struct Choice {
    ways: [StepId; MAX_WAYS],
    /// The ways that can take each byte.
    by_byte: [u8; 256],
    /// The ways that can end the match whatever comes next.
    finishing: u8,
    /// The ways that lead to a match if they can take the byte, and so beat the finishing ones.
    sure: u8,
    at_end: u8,
    ordered: bool,
}

impl Choice {
    #[inline(always)]
    fn viable(&self, text: &[u8], at: usize, may_finish: bool) -> u8 {
        match text.get(at) {
            Some(&byte) => {
                let taking = self.by_byte[usize::from(byte)];
                taking | if may_finish && taking & self.sure == 0 { self.finishing } else { 0 }
            }
            None => self.at_end,
        }
    }
}
