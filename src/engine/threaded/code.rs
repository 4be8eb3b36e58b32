//! A program's steps, and what a search needs to know about them.

use super::compile;
use super::membership::MembershipCache;
use super::step::{Op, Step};
use crate::base::byte_set::ByteSet;
use crate::base::byte_table::ByteTable;
use crate::base::error::Fallible;
use crate::base::graph::{Graph, Linked};
use crate::engine::backtrack::{Anchor, Program};
use crate::engine::input::Lines;
use crate::tree::{SetId, Tree};

pub(crate) struct ThreadedCode {
    pub(super) steps: Graph<Step>,
    memberships: Vec<MembershipCache>,
    /// The first step is a `^` and nothing else.
    opens_line: bool,
    /// Its one set has the bytes after which no match starts.
    no_start_after: ByteTable,
    pub choice_count: usize,
}

impl ThreadedCode {
    /// `None` if the program is too large, or has a loop that is not simple.
    pub fn new(tree: &Tree, program: &Program) -> Fallible<Option<Self>> {
        let Some((steps, memberships)) = compile::steps(tree, program)? else { return Ok(None) };
        let choice_count = steps.iter().filter(|step| matches!(step.op, Op::Choose(_))).count();
        let opens_line = steps[0].template.len() == 0
            && matches!(steps[0], Step { saved: 0, op: Op::LineStart, .. });
        let no_start_after = ByteTable::new([&match program.start_anchor {
            Anchor::Anywhere if program.starts_word => program.word_bytes,
            Anchor::Anywhere => ByteSet::EMPTY,
            Anchor::Line | Anchor::Text => !ByteSet::of(b'\n'),
        }]);
        let steps = Graph::new(steps, |step| step.successors.map(usize::from))?;
        Ok(Some(Self { steps, memberships, opens_line, no_start_after, choice_count }))
    }

    /// The step with which an attempt at `start` begins.
    #[inline(always)]
    pub(super) fn first_step(&self, start: usize, lines: Lines) -> &Linked<Step> {
        let is_open = self.opens_line && start == 0 && !lines.not_bol();
        if is_open { self.steps.first().next() } else { self.steps.first() }
    }

    /// Whether the byte before `start` allows a match there.
    #[inline(always)]
    pub(super) fn can_start_at(&self, text: &[u8], start: usize) -> bool {
        text.get(start.wrapping_sub(1)).is_none_or(|&byte| !self.no_start_after.has(0, byte))
    }

    #[inline(always)]
    pub(super) fn membership_of(&self, set: SetId) -> Option<&MembershipCache> {
        self.memberships.iter().find(|cache| cache.set == set)
    }
}
