//! A stand-in for the prefilter that costs nothing to prepare, for a pattern's first searches.
//!
//! In `[a-z]+=...` every match has a `=`, and starts within the letters before one.

use super::program::{Op, Program};
use crate::base::byte_set::ByteSet;
use crate::tree::Tree;
use crate::vector::{Lanes, Spans};

/// Instructions that are looked at.
const MAX_LEAD: usize = 12;

pub(super) struct Landmark {
    byte: ByteSet,
    /// What can lie between the start of a match and the byte.
    lead: ByteSet,
}

impl Landmark {
    /// The first fixed byte, if sets and nothing else come before it.
    #[inline]
    pub fn of(tree: &Tree, program: &Program) -> Option<Self> {
        let mut lead = ByteSet::EMPTY;
        for step in program.steps.iter().take(MAX_LEAD) {
            let set = match step.op {
                Op::Save { .. } | Op::Look(_) => continue,
                Op::One(set) => set,
                Op::Run(run) | Op::LazyRun(run) => run.set,
                Op::Byte(_) | Op::Literal(_) if !lead.is_empty() => {
                    return Some(Self { byte: step.outlook.bytes, lead });
                }
                _ => return None,
            };
            lead |= tree.sets[set].all_bytes();
        }
        None
    }

    /// The first and last start from `from` on that the next occurrence of the byte allows.
    #[inline(always)]
    pub fn next_starts<L: Lanes>(
        &self,
        lanes: L,
        text: &[u8],
        from: usize,
    ) -> Option<(usize, usize)> {
        let hit = lanes.find(&self.byte, text, from);
        (hit < text.len()).then(
            #[inline(always)]
            || (lanes.skip_back(&self.lead, &text[..hit], from), hit),
        )
    }
}
