//! Follows one path from step to step, for as long as the steps are common ones and the text is ASCII.
//!
//! The loop makes no call, so that its state stays in registers.

use super::step::{
    CONTESTED, Choice, FALLBACK, IN_SET, MAY_BE_IN_RUN, MAY_TIE, Marks, Op, STARTS_TEXT, Step,
};
use crate::base::graph::Linked;
use crate::base::hint::{likely, unlikely};
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::context;
use crate::engine::input::{Input, UNSET};
use crate::vector::{Cursor, Lanes, first_lanes};

/// A place in the program and in the text.
#[derive(Clone, Copy)]
pub(super) struct Path<'a> {
    pub step: &'a Linked<Step>,
    pub at: usize,
    pub marks: Marks,
}

impl Path<'_> {
    /// Goes on with the next step, at `at`.
    #[inline(always)]
    pub fn then(self, at: usize) -> Self {
        Self { step: self.step.next(), at, ..self }
    }
}

/// Why a path does not go on. It fills a word, or it would be packed into a path's position.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub(super) enum Stop {
    Matched,
    Failed,
    /// The step's text is passed, but its operation is left to the caller.
    Uncommon,
    GaveUp,
}

/// A place where the path could have gone another way.
#[derive(Clone, Copy)]
pub(super) struct ChoicePoint<'a> {
    pub path: Path<'a>,
    /// A bit for each way that a choice has left, or for each end of a run from the path's position on.
    pub ways: u64,
    /// The lowest end of a run, or the room in a lazy run.
    pub bound: usize,
}

/// Hears what a path does, in case the search has to turn back.
pub(super) trait Trail<'a> {
    fn push(&mut self, point: ChoicePoint<'a>) -> Result<(), Stop>;

    /// So many bytes were scanned, up to `reached`.
    fn scanned(&mut self, _bytes: usize, _reached: usize) {}

    fn passed_run(&mut self, _: &Run, _chars: usize, _end: usize) {}

    /// A loop begins a further iteration at `at`, which may write the slots from `first_slot` on.
    fn iterated(&mut self, _first_slot: usize, _at: usize) {}
}

pub(super) struct Follower<'s, L: Lanes, T> {
    pub cursor: Cursor<'s, L>,
    pub input: Input<'s>,
    pub slots: &'s mut [usize],
    pub trail: T,
}

impl<'a, L: Lanes, T: Trail<'a>> Follower<'_, L, T> {
    /// Leaves `path` where it stops.
    #[inline(always)]
    pub fn follow(&mut self, path: &mut Path<'a>) -> Stop {
        loop {
            let step = path.step;
            let end = match self.text(step, path.at) {
                Ok(end) => end,
                Err(misfit) if self.falls_back(step, misfit) => {
                    path.step = step.successor(FALLBACK);
                    continue;
                }
                Err(_) => return Stop::Failed,
            };
            if step.saved != 0 {
                path.marks |= step.saved;
                for save in &step.saves {
                    let Some(slot) = self.slots.get_mut(usize::from(save.slot)) else { break };
                    *slot = path.at + usize::from(save.offset);
                }
            }
            path.at = end;
            match self.operate(*path) {
                Ok(next) => *path = next,
                Err(stop) => return stop,
            }
        }
    }

    /// Where the step's text ends, or else where it does not fit.
    #[inline(always)]
    fn text(&self, step: &Step, at: usize) -> Result<usize, usize> {
        let (text, len) = (self.cursor.text(), step.template.len());
        if len > 1 {
            match self.cursor.misfits(&step.template, at) {
                Some(0) => Ok(at + len),
                Some(misfits) => Err(at + misfits.trailing_zeros() as usize),
                // No other spelling is shorter.
                None => Err(text.len()),
            }
        } else if len == 0 {
            Ok(at)
        } else if likely(text.get(at).is_some_and(|&byte| step.bytes.has(STARTS_TEXT, byte))) {
            Ok(at + 1)
        } else {
            Err(at)
        }
    }

    #[inline(always)]
    fn falls_back(&self, step: &Step, misfit: usize) -> bool {
        step.has_fallback && unlikely(self.cursor.text().get(misfit) >= Some(&0x80))
    }

    #[inline(always)]
    fn operate(&mut self, path: Path<'a>) -> Result<Path<'a>, Stop> {
        let (Path { step, at, marks }, text) = (path, self.cursor.text());
        // A branch for each of the commonest costs less than a jump through a table.
        if let Op::Run(run) = &step.op {
            return self.run(run, path);
        } else if step.is_last {
            let holds = !step.ends_line || context::is_line_end(&self.input, at);
            return Err(if likely(holds) { Stop::Matched } else { Stop::Failed });
        }
        let end = match step.op {
            Op::Choose(ref choice) => return self.choose(choice, path),
            Op::Nothing => Some(at),
            Op::LineStart => context::is_line_start(&self.input, at).then_some(at),
            Op::LineEnd => context::is_line_end(&self.input, at).then_some(at),
            Op::WordEdge { holds, .. } => {
                let byte = |at: usize| self.input.text.get(at).copied().unwrap_or(b' ');
                let (before, after) = (byte(at.wrapping_sub(1)), byte(at));
                if before | after >= 0x80 {
                    return Err(Stop::Uncommon);
                }
                let is_word = |byte| u32::from(step.bytes.has(IN_SET, byte));
                (u32::from(holds) >> (2 * is_word(before) + is_word(after)) & 1 != 0).then_some(at)
            }
            Op::One(_) => match text.get(at) {
                Some(&byte) if step.bytes.has(IN_SET, byte) => Some(at + 1),
                Some(0x80..) => return Err(Stop::Uncommon),
                _ => None,
            },
            Op::SkipPlain => {
                // The last of them is matched in full, to set the groups.
                let end = self.cursor.skip_ascii(&step.set, at, usize::MAX).max(at + 1) - 1;
                self.trail.scanned(end - at, end);
                Some(end)
            }
            Op::Again { resets, first_slot } => {
                self.trail.iterated(first_slot, at);
                return Ok(Path { marks: marks & !resets, ..path.then(at) });
            }
            _ => return Err(Stop::Uncommon),
        };
        end.map(|end| path.then(end)).ok_or(Stop::Failed)
    }

    /// Picks among the branches of an alternation, or the ways out of a loop, by the bytes that come next.
    #[inline(always)]
    fn choose(&mut self, choice: &Choice, path: Path<'a>) -> Result<Path<'a>, Stop> {
        // Branches let the processor run ahead, where an index would make it wait for the text.
        match self
            .cursor
            .text()
            .get(path.at)
            .map(|&byte| choice.by_byte.sets_with(byte) | choice.finishing)
        {
            Some(0b01) => return Ok(Path { step: path.step.successor(0), ..path }),
            Some(0b10) => return Ok(Path { step: path.step.successor(1), ..path }),
            _ => {}
        }
        let (taking, mut ways) = choice.viable(self.cursor.text(), path.at);
        // A look at a way's text costs less than a path that fails.
        if ways & ways.wrapping_sub(1) != 0 {
            let way = ways.trailing_zeros() as usize;
            let first = path.step.successor(way);
            match self.text(first, path.at) {
                Ok(_) => ways &= !choice.excluded[way],
                Err(misfit) if self.falls_back(first, misfit) => {}
                Err(_) => ways &= ways - 1,
            }
        }
        if ways == 0 { Err(Stop::Failed) } else { self.take_first(choice, path, (taking, ways)) }
    }

    /// Takes the first of `ways`, and leaves a choice point for the others.
    #[inline(always)]
    pub fn take_first(
        &mut self,
        choice: &Choice,
        mut path: Path<'a>,
        (taking, ways): (u8, u8),
    ) -> Result<Path<'a>, Stop> {
        let (first, others) = (ways.trailing_zeros(), ways & (ways - 1));
        if others != 0 {
            self.trail.push(ChoicePoint { path, ways: others.into(), bound: 0 })?;
            // A way that takes nothing cannot beat one that must take something.
            if others & taking != 0 || u32::from(choice.at_end) >> first & 1 != 0 {
                path.marks |= path.step.contest;
            }
        }
        Ok(Path { step: path.step.successor(first as usize), ..path })
    }

    #[inline(always)]
    fn run(&mut self, run: &Run, path: Path<'a>) -> Result<Path<'a>, Stop> {
        let (Path { step, at, .. }, text) = (path, self.cursor.text());
        let mut end = at + self.cursor.stretch(&step.set, step.limit, at);
        let may_be_in_run = |&byte: &u8| step.bytes.has(MAY_BE_IN_RUN, byte);
        match text.get(end) {
            None => end = text.len(),
            Some(byte) if unlikely(may_be_in_run(byte)) => {
                end = self.cursor.skip_ascii(&step.set, end, at.saturating_add(run.max));
                self.trail.scanned(end - at, end);
                if text.get(end).is_some_and(|byte| !byte.is_ascii() && may_be_in_run(byte)) {
                    return Err(Stop::Uncommon);
                }
            }
            Some(_) => {}
        }
        self.trail.passed_run(run, end - at, end);
        if unlikely(end - at < run.min) {
            Err(Stop::Failed)
        } else if run.give_back != GiveBack::Maybe
            || step.ends_line && !self.input.lines.newline_anchor()
        {
            Ok(path.then(end))
        } else {
            self.end_greedy_run(path, at + run.min, end)
        }
    }

    /// Goes on from the last end, from `end` down to `floor`, that what follows might take.
    #[inline(always)]
    pub fn end_greedy_run(
        &mut self,
        path: Path<'a>,
        floor: usize,
        end: usize,
    ) -> Result<Path<'a>, Stop> {
        let ways = u64::from(path.step.may_go_on(self.cursor.text(), end));
        let mut point = ChoicePoint { path: Path { at: end, ..path }, ways, bound: floor };
        if self.has_end(&mut point) { self.take_end(point) } else { Err(Stop::Failed) }
    }

    /// Whether the choice point of a run has an end left that is worth trying. It looks a block further
    /// back whenever it knows of none.
    #[inline(always)]
    pub fn has_end(&self, point: &mut ChoicePoint<'a>) -> bool {
        let ChoicePoint { path: Path { step, at: base, .. }, ways: ends, bound: floor } = point;
        while *ends == 0 && base > floor {
            let top = std::mem::replace(base, base.saturating_sub(L::WIDTH).max(*floor));
            let window = self.cursor.window(*base);
            // The second byte after the last of these ends may lie outside the block.
            let seconds = window.members(&step.second_bytes) >> 1 | 1 << (top - 1 - *base);
            *ends = window.members(&step.after_shorter) & seconds & first_lanes(top - *base);
        }
        *ends != 0
    }

    /// Goes on from the last of the ends that `point` knows of, and leaves it for the others.
    #[inline(always)]
    pub fn take_end(&mut self, mut point: ChoicePoint<'a>) -> Result<Path<'a>, Stop> {
        let (mut path, lane) = (point.path, (point.ways | 1).ilog2());
        point.ways ^= 1 << lane;
        // A choice point that is dropped unseen costs less than working out whether it is needed.
        if path.step.contest == 0 || self.has_end(&mut point) {
            self.trail.push(point)?;
            path.marks |= path.step.contest;
        }
        Ok(path.then(path.at + lane as usize))
    }

    /// Whether none of the choice points that a path has left on its way to a match can beat it.
    #[inline(always)]
    pub fn is_unbeatable(&self, Path { at, marks, .. }: Path<'a>, wanted: usize) -> bool {
        likely(marks & CONTESTED == 0)
            || wanted == 0
            || at == self.cursor.text().len() && (marks & MAY_TIE == 0 || wanted == 2)
    }

    /// Completes the slots for a match from `start` to the position of `path`.
    #[inline(always)]
    pub fn conclude(&mut self, start: usize, path: Path<'a>) {
        if let [first, second, groups @ ..] = self.slots {
            (*first, *second) = (start, path.at);
            let mut unset = !(path.marks >> 2);
            while let Some(slot) = groups.get_mut(unset.trailing_zeros() as usize) {
                (*slot, unset) = (UNSET, unset & (unset - 1));
            }
        }
    }
}
