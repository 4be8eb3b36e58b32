//! The exact engine for back references: a search of all choices that never repeats itself.
//!
//! What can still happen at a choice depends only on the node, the position, the spans of the
//! groups that are referred to, and the counts of the loops around it. Those make the key under
//! which its answer is remembered.
//!
//! The answer is the best way on, described by where each of the open nodes will end. All ways from
//! a choice share their past, so POSIX ranks them by those ends alone, outermost node first; on a
//! tie the earlier option wins. In Perl style the first way that succeeds is the best.

mod path;

use super::input::{Input, Span, UNSET};
use crate::base::error::{Exhausted, Fallible};
use crate::base::interner::Interner;
use crate::base::memory::Grow;
use crate::tree::{NodeId, Preference, Tree};
use path::{Choice, Path, Reached};

/// Bytes that the memo may take.
const MAX_SIZE: usize = 48 << 20;

/// What trying one option costs, in the backtracker's steps.
const STEPS_PER_OPTION: u64 = 24;

/// A list of ends in [`Memo::cells`], from an inner node out to the root.
type Ends = u32;
const NO_ENDS: Ends = u32::MAX;

/// The best way on from a choice: its first option, and the ends of the nodes open at the choice.
#[derive(Clone, Copy)]
struct Answer {
    option: u32,
    ends: Ends,
}

/// A choice whose options are being tried.
struct Frame {
    key: u32,
    choice: Choice,
    option: u32,
    /// Where the ends that the option passed on its way to the next choice start in `passed`.
    first_passed: usize,
    best: Option<Answer>,
}

pub(crate) struct Memo<'a> {
    path: Path<'a>,
    keys: Interner,
    /// For each key; `None` if the choice leads to no match.
    answers: Vec<Option<Answer>>,
    cells: Vec<(u32, Ends)>,
    frames: Vec<Frame>,
    passed: Vec<u32>,
}

impl<'a> Memo<'a> {
    pub fn new(tree: &'a Tree, input: &'a Input<'a>) -> Fallible<Self> {
        Ok(Self {
            path: Path::new(tree, input)?,
            keys: Interner::default(),
            answers: Vec::new(),
            cells: Vec::new(),
            frames: Vec::new(),
            passed: Vec::new(),
        })
    }

    /// Finds the best match at `start`, and takes what that cost from `work`. Answers carry over
    /// from one start to the next, but after an error the memo must be dropped.
    pub fn attempt(&mut self, start: usize, slots: &mut [usize], work: &mut u64) -> Fallible<bool> {
        if self.size() > MAX_SIZE / 2 {
            self.keys.clear();
            self.answers.clear();
            self.cells.clear();
        }
        let takes_first = slots.is_empty() || self.path.tree.preference == Preference::First;
        self.passed.clear();
        let mut reached = self.path.begin(start, &mut [])?;
        if !self.solve(reached, takes_first, work)? {
            return Ok(false);
        }
        // Go the best way once more, this time noting every group.
        slots.fill(UNSET);
        reached = self.path.begin(start, slots)?;
        while let Reached::Choice(choice) = reached {
            let key = self.keys.get(self.path.key()).ok_or(Exhausted)?;
            let answer = self.answers[key as usize].ok_or(Exhausted)?;
            self.passed.clear();
            reached = self.path.take(choice, answer.option, &mut self.passed, slots)?;
        }
        Span { start, end: self.path.at }.write(slots, 0);
        Ok(true)
    }

    /// Answers the choice that the path has reached, and all that it leads to.
    fn solve(&mut self, mut reached: Reached, takes_first: bool, work: &mut u64) -> Fallible<bool> {
        loop {
            // The ends of the nodes open where the path stands, and how many those are.
            let mut way = match reached {
                Reached::Failure => None,
                Reached::Match => Some((NO_ENDS, 0)),
                Reached::Choice(choice) => {
                    let key = self.keys.intern(self.path.key())?;
                    if let Some(answer) = self.answers.get(key as usize) {
                        answer.map(|answer| (answer.ends, self.path.open_nodes(choice.node)))
                    } else {
                        self.answers.try_push(None)?;
                        let (option, first_passed) = (choice.first_option, self.passed.len());
                        self.frames.try_push(Frame {
                            key,
                            choice,
                            option,
                            first_passed,
                            best: None,
                        })?;
                        reached = self.try_option(choice, option, work)?;
                        continue;
                    }
                }
            };
            reached = loop {
                let Some(mut frame) = self.frames.pop() else { return Ok(way.is_some()) };
                if let Some(way) = way {
                    self.consider(&mut frame, way, work)?;
                }
                self.passed.truncate(frame.first_passed);
                let is_settled = takes_first && frame.best.is_some();
                match self.path.option_after(frame.choice, frame.option).filter(|_| !is_settled) {
                    Some(option) => {
                        self.path.restore(self.keys.key(frame.key))?;
                        let choice = frame.choice;
                        self.frames.try_push(Frame { option, ..frame })?;
                        break self.try_option(choice, option, work)?;
                    }
                    None => {
                        self.answers[frame.key as usize] = frame.best;
                        way = frame
                            .best
                            .map(|best| (best.ends, self.path.open_nodes(frame.choice.node)));
                    }
                }
            };
        }
    }

    fn try_option(&mut self, choice: Choice, option: u32, work: &mut u64) -> Fallible<Reached> {
        let reached = self.path.take(choice, option, &mut self.passed, &mut [])?;
        let cost = STEPS_PER_OPTION + std::mem::take(&mut self.path.steps);
        *work = work.checked_sub(cost).filter(|_| self.size() <= MAX_SIZE).ok_or(Exhausted)?;
        Ok(reached)
    }

    /// Weighs the frame's current option, which leads to `ends` for `len` open nodes.
    fn consider(
        &mut self,
        frame: &mut Frame,
        (mut ends, len): (Ends, u32),
        work: &mut u64,
    ) -> Fallible<()> {
        let (node, passed): (NodeId, _) = (frame.choice.node, &self.passed[frame.first_passed..]);
        let still_open = self.path.open_nodes(node) - passed.len() as u32;
        *work = work.saturating_sub(len.into());
        for _ in still_open..len {
            ends = self.cells[ends as usize].1;
        }
        for &end in passed.iter().rev() {
            self.cells.try_push((end, ends))?;
            ends = self.cells.len() as Ends - 1;
        }
        if frame.best.is_none_or(|best| self.is_longer(ends, best.ends)) {
            frame.best = Some(Answer { option: frame.option, ends });
        }
        Ok(())
    }

    /// Compares two lists of the same length by the outermost end in which they differ.
    fn is_longer(&self, mut left: Ends, mut right: Ends) -> bool {
        let mut is_longer = false;
        while left != right {
            let ((left_end, left_rest), (right_end, right_rest)) =
                (self.cells[left as usize], self.cells[right as usize]);
            if left_end != right_end {
                is_longer = left_end > right_end;
            }
            (left, right) = (left_rest, right_rest);
        }
        is_longer
    }

    fn size(&self) -> usize {
        self.keys.size()
            + size_of_val(&self.answers[..])
            + size_of_val(&self.cells[..])
            + size_of_val(&self.frames[..])
    }
}
