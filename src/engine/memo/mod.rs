//! The exact engine for back references: a search of all choices that never repeats itself.
//!
//! What can still happen at a choice depends only on the node, the position, the spans of the
//! groups that are referred to, and the counts of the loops around it. Those make the key under
//! which its answer is remembered.
//!
//! The answer is the best way on, described by a score for each of the open nodes: a later end is
//! better, but an earlier one for a minimal repetition, and all are alike for a node that holds one.
//! All ways from a choice share their past, so POSIX ranks them by those scores alone, outermost node
//! first; on a tie the earlier option wins. In Perl style the first way that succeeds is the best.
//!
//! An empty iteration after others is a *last resort*, taken only if no other way gives the same
//! whole match. So if the best way has any, a second search of that span puts the fewest first.
//!
//! When the tables are full, the answers are forgotten. The open choices keep their best ways.

mod path;

use super::input::{Input, Span, UNSET};
use crate::base::error::{Exhausted, Fallible};
use crate::base::interner::Interner;
use crate::base::memory::{self, Grow};
use crate::tree::{NodeId, Tree};
use crate::tuning::{MEMO_BYTES, MEMO_BYTES_PER_BYTE, STEPS_PER_OPTION};
use path::{Choice, Path, Reached};

/// A linked list in [`Memo::cells`]. The rest of a list lies before its first cell.
type List = u32;
const END: List = u32::MAX;

/// A way from some place to the end of a match.
#[derive(Clone, Copy)]
struct Way {
    /// Those of the nodes that are open at that place, from the inner one out to the root.
    scores: List,
    /// The one to take at each choice.
    options: List,
    last_resorts: u32,
}

/// A choice whose options are being tried.
struct Frame {
    key: u32,
    choice: Choice,
    option: u32,
    /// Where the scores that the option passed on its way to the next choice start in `passed`.
    first_passed: usize,
    best: Option<Way>,
}

pub(crate) struct Memo<'a> {
    path: Path<'a>,
    keys: Interner,
    /// For each key, the best way on; `None` if the choice leads to no match.
    answers: Vec<Option<Way>>,
    cells: Vec<(u32, List)>,
    frames: Vec<Frame>,
    passed: Vec<u32>,
    /// The size at which the tables are full, and the most that it may be raised to.
    pub room: usize,
    max_room: usize,
    /// Whether to give up if the tables fill with old answers, since another engine can take over.
    is_optional: bool,
}

impl<'a> Memo<'a> {
    pub fn new(tree: &'a Tree, input: &'a Input<'a>, is_optional: bool) -> Fallible<Self> {
        let room = (input.stop - input.start).saturating_mul(MEMO_BYTES_PER_BYTE);
        Ok(Self {
            path: Path::new(tree, input)?,
            keys: Interner::default(),
            answers: Vec::new(),
            cells: Vec::new(),
            frames: Vec::new(),
            passed: Vec::new(),
            room: room.saturating_add(MEMO_BYTES).min(END as usize),
            max_room: room.saturating_mul(tree.nodes.len()).saturating_add(MEMO_BYTES),
            is_optional,
        })
    }

    /// Finds the best match at `start`, and takes what that cost from `work`. Answers carry over
    /// from one start to the next, but after an error the memo must be dropped.
    pub fn attempt(&mut self, start: usize, slots: &mut [usize], work: &mut u64) -> Fallible<bool> {
        if self.size() > self.room / 2 {
            self.forget()?;
        }
        let Some(way) = self.solve(start, slots.is_empty(), work)? else { return Ok(false) };
        self.retrace(start, way, slots)?;
        if way.last_resorts > 0 && slots.len() > 2 {
            self.forget()?;
            self.path.required_end = Some(self.path.at);
            let way = self.solve(start, false, work)?.ok_or(Exhausted)?;
            self.retrace(start, way, slots)?;
            self.path.required_end = None;
            self.forget()?;
        }
        Ok(true)
    }

    /// Drops all but what the open choices need: their keys, and the cells of their best ways.
    #[cold]
    fn forget(&mut self) -> Fallible<()> {
        let keys = std::mem::take(&mut self.keys);
        self.answers.truncate(self.frames.len());
        self.answers.fill(None);
        // For each cell that stays, first a mark and then its new place.
        let mut places = memory::filled(self.cells.len(), END)?;
        let mark =
            |places: &mut [List], list: List| places.get_mut(list as usize).map(|it| *it = 0);
        for frame in &mut self.frames {
            frame.key = self.keys.intern(keys.key(frame.key))?;
            for list in frame.best.iter().flat_map(|way| [way.scores, way.options]) {
                mark(&mut places, list);
            }
        }
        for (index, &(_, rest)) in self.cells.iter().enumerate().rev() {
            if places[index] != END {
                mark(&mut places, rest);
            }
        }
        let moved = |places: &[List], list: List| places.get(list as usize).map_or(END, |&it| it);
        let (mut index, mut kept) = (0, 0);
        self.cells.retain_mut(|(_, rest)| {
            let stays = places[index] != END;
            (*rest, places[index]) = (moved(&places, *rest), kept);
            (index, kept) = (index + 1, kept + List::from(stays));
            stays
        });
        for way in self.frames.iter_mut().filter_map(|frame| frame.best.as_mut()) {
            (way.scores, way.options) = (moved(&places, way.scores), moved(&places, way.options));
        }
        Ok(())
    }

    /// Goes the way once more, this time noting every group.
    fn retrace(&mut self, start: usize, way: Way, slots: &mut [usize]) -> Fallible<()> {
        slots.fill(UNSET);
        let (mut reached, mut options) = (self.path.begin(start, slots)?, way.options);
        while let Reached::Choice(choice) = reached {
            let option;
            (option, options) = self.cells[options as usize];
            self.passed.clear();
            reached = self.path.take(choice, option, &mut self.passed, slots)?;
        }
        Span { start, end: self.path.at }.write(slots, 0);
        Ok(())
    }

    /// Finds the best way from `start`, or any way if `takes_any`, and answers the choices on it.
    fn solve(&mut self, start: usize, takes_any: bool, work: &mut u64) -> Fallible<Option<Way>> {
        self.passed.clear();
        let mut reached = self.path.begin(start, &mut [])?;
        loop {
            // The way on from where the path stands, and how many nodes are open there.
            let mut way = match reached {
                Reached::Failure => None,
                Reached::Match => Some((Way { scores: END, options: END, last_resorts: 0 }, 0)),
                Reached::Choice(choice) => {
                    let key = self.keys.intern(self.path.key())?;
                    if let Some(answer) = self.answers.get(key as usize) {
                        answer.map(|way| (way, self.path.open_nodes(choice.node)))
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
                let Some(mut frame) = self.frames.pop() else { return Ok(way.map(|(way, _)| way)) };
                if let Some(way) = way {
                    self.consider(&mut frame, way, work)?;
                }
                self.passed.truncate(frame.first_passed);
                let is_settled = frame.best.is_some_and(|best| {
                    takes_any || self.path.is_in_order(frame.choice) && self.penalty(best) == 0
                });
                match self.path.option_after(frame.choice, frame.option).filter(|_| !is_settled) {
                    Some(option) => {
                        self.path.restore(self.keys.key(frame.key))?;
                        let choice = frame.choice;
                        self.frames.try_push(Frame { option, ..frame })?;
                        break self.try_option(choice, option, work)?;
                    }
                    None => {
                        self.answers[frame.key as usize] = frame.best;
                        way =
                            frame.best.map(|best| (best, self.path.open_nodes(frame.choice.node)));
                    }
                }
            };
        }
    }

    fn try_option(&mut self, choice: Choice, option: u32, work: &mut u64) -> Fallible<Reached> {
        let reached = self.path.take(choice, option, &mut self.passed, &mut [])?;
        let cost = STEPS_PER_OPTION + std::mem::take(&mut self.path.steps);
        *work = work.checked_sub(cost).ok_or(Exhausted)?;
        if self.size() > self.room {
            self.forget()?;
            self.room = self.room.max(self.size().saturating_mul(2));
            let is_wasteful = self.is_optional && self.size() < self.room / 4;
            if is_wasteful || self.room > self.max_room.min(END as usize) {
                return Err(Exhausted);
            }
        }
        Ok(reached)
    }

    /// Weighs the frame's current option, which leads to a way with scores for `len` open nodes.
    fn consider(
        &mut self,
        frame: &mut Frame,
        (Way { mut scores, options, last_resorts }, len): (Way, u32),
        work: &mut u64,
    ) -> Fallible<()> {
        let (node, passed): (NodeId, _) = (frame.choice.node, &self.passed[frame.first_passed..]);
        let still_open = self.path.open_nodes(node) - passed.len() as u32;
        *work = work.saturating_sub(len.into());
        for _ in still_open..len {
            scores = self.cells[scores as usize].1;
        }
        for &score in passed.iter().rev() {
            self.cells.try_push((score, scores))?;
            scores = self.cells.len() as List - 1;
        }
        let last_resorts = last_resorts + u32::from(frame.choice.is_last_resort(frame.option));
        let way = Way { scores, options: self.cells.len() as List, last_resorts };
        if frame.best.is_none_or(|best| self.is_better(way, best)) {
            self.cells.try_push((frame.option, options))?;
            frame.best = Some(way);
        }
        Ok(())
    }

    /// Last resorts count against a way only once the whole match is known.
    fn penalty(&self, way: Way) -> u32 {
        if self.path.required_end.is_some() { way.last_resorts } else { 0 }
    }

    /// Compares two ways from one choice, by the outermost score in which they differ.
    fn is_better(&self, way: Way, rival: Way) -> bool {
        if self.penalty(way) != self.penalty(rival) {
            return self.penalty(way) < self.penalty(rival);
        }
        let (mut left, mut right, mut is_better) = (way.scores, rival.scores, false);
        while left != right {
            let ((left_score, left_rest), (right_score, right_rest)) =
                (self.cells[left as usize], self.cells[right as usize]);
            if left_score != right_score {
                is_better = left_score > right_score;
            }
            (left, right) = (left_rest, right_rest);
        }
        is_better
    }

    fn size(&self) -> usize {
        self.keys.size()
            + size_of_val(&self.answers[..])
            + size_of_val(&self.cells[..])
            + size_of_val(&self.frames[..])
    }
}
