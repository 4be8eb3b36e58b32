//! Picks among the branches of an alternation, or the ways out of a loop, by the bytes that come next.

use super::runner::{Flow, Linked, Runner};
use super::step::{Choice, MAX_WAYS, Marks, Op};

impl<'a> Runner<'a> {
    #[inline(always)]
    pub fn choose(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let Op::Choose(choice) = &linked.step.op else { return Flow::GaveUp };
        match choice.viable(self.scanner.text, at) {
            (_, 0) => Flow::Failed,
            viable => self.take_first(linked, choice, at, marks, viable),
        }
    }

    /// Takes the first of `ways`, and leaves a choice point for the others.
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
            if !self.push_choice_point(linked, at, marks, others.into()) {
                return Flow::GaveUp;
            }
            // A way that takes nothing cannot beat one that must take something.
            if others & taking != 0 || choice.at_end >> first & 1 != 0 {
                marks |= linked.step.contest;
            }
        }
        self.go(choice.ways[first], at, marks)
    }
}
