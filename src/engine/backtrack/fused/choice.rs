//! Picks among the branches of an alternation, or the ways out of a loop, by the bytes that come next.

use super::routines::Linked;
use super::runner::{Flow, Runner};
use super::{Marks, Op, StepId};
use crate::base::byte_table::ByteTable;

pub(super) const MAX_WAYS: usize = 8;

/// Ways to go on, in order of preference. A mask has a bit for each.
#[derive(Debug)]
pub(super) struct Choice {
    pub ways: [StepId; MAX_WAYS],
    /// The ways that can take each byte, and those that can go on with each byte after that.
    pub by_byte: ByteTable,
    pub by_second_byte: ByteTable,
    /// The ways that can end the match whatever comes next.
    pub finishing: u8,
    /// The ways that lead to a match if they can take the byte, and so beat the finishing ones.
    pub sure: u8,
    /// The ways that can end the match here.
    pub at_end: u8,
    /// For each way, those whose matches are not always too short to beat one of its own.
    pub rivals: [u8; MAX_WAYS],
    pub ordered: bool,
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
        (taking, taking | if taking & self.sure == 0 { self.finishing } else { 0 })
    }
}

impl<'a> Runner<'a> {
    #[inline(always)]
    pub fn choose(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let Op::Choose(choice) = &linked.step.op else { return Flow::GaveUp };
        match choice.viable(self.subject.text, at) {
            (_, 0) => Flow::Failed,
            viable => self.take_first(linked, choice, at, marks, viable),
        }
    }

    /// Takes the first of `ways`, and leaves a detour for the others.
    #[inline(always)]
    pub fn take_first(
        &mut self,
        linked: &'a Linked,
        choice: &Choice,
        at: usize,
        mut marks: Marks,
        (taking, ways): (u8, u8),
    ) -> Flow {
        let (first, others) = (ways.trailing_zeros() as usize % MAX_WAYS, ways & (ways - 1));
        if others != 0 {
            if !self.leave_detour(linked, at, marks, others.into()) {
                return Flow::GaveUp;
            }
            // A way that takes nothing cannot beat one that must take something.
            let rivals = others & choice.rivals[first];
            if rivals & taking != 0 || rivals != 0 && choice.at_end >> first & 1 != 0 {
                marks |= linked.step.contest;
            }
        }
        self.go(choice.ways[first], at, marks)
    }
}
