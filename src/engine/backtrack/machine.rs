//! The backtracker's interpreter.

use super::program::{Anchor, GiveBack, Loop, Op, Program, Run};
use super::{Fuel, Outcome};
use crate::base::byte_set::ByteSet;
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::engine::input::{Input, Span, UNSET};
use crate::engine::{consume, context};
use crate::tree::{Preference, Tree, UNBOUNDED};
use crate::vector::{Lanes, Spans, enter};
use smallvec::SmallVec;

/// Beyond this many open choices, the engines that need no stack take over.
const MAX_FRAMES: usize = 1 << 16;

/// Bytes that a vector scan or a comparison covers for one step of fuel.
const BYTES_PER_STEP: usize = 32;

#[derive(Clone, Copy)]
enum Frame {
    /// The other side of a choice.
    Branch {
        pc: u32,
        at: usize,
        ordered: bool,
    },
    /// The run at `pc` ended at `at`, and may end anywhere down to `floor`.
    Shorten {
        pc: u32,
        at: usize,
        floor: usize,
        ordered: bool,
    },
    /// The lazy run at `pc` ended at `at`, after `chars` characters.
    Lengthen {
        pc: u32,
        at: usize,
        chars: usize,
    },
    Restore {
        register: u32,
        value: usize,
    },
}

/// The best match so far from the current start.
#[derive(Clone, Copy)]
struct Best {
    end: usize,
    /// Frames below this depth are choices on its own path.
    depth: usize,
    /// It wins a tie with the path that is being tried.
    wins_ties: bool,
    ambiguous: bool,
}

/// Where to go on: an instruction and a position.
type Thread = (usize, usize);

pub(crate) struct Backtracker<'a, L> {
    lanes: L,
    tree: &'a Tree,
    program: &'a Program,
    input: &'a Input<'a>,
    /// The text that may be consumed.
    text: &'a [u8],
    slots: &'a mut [usize],
    /// A match that ends before this is of no interest.
    min_end: usize,
    /// Slots from this one up are neither wanted nor referred to.
    tracked_slots: usize,
    registers: SmallVec<[usize; 32]>,
    /// A register was changed with no frame to undo it.
    stale: bool,
    frames: SmallVec<[Frame; 16]>,
    pub fuel: Fuel,
}

impl<'a, L: Lanes> Backtracker<'a, L> {
    #[inline(always)]
    pub fn new(
        lanes: L,
        tree: &'a Tree,
        program: &'a Program,
        input: &'a Input<'a>,
        slots: &'a mut [usize],
        fuel: Fuel,
    ) -> Self {
        let referenced_slots = 2 * (u16::BITS - tree.referenced.leading_zeros()) as usize;
        let tracked_slots = slots.len().max(referenced_slots);
        Self {
            lanes,
            tree,
            program,
            input,
            text: &input.text[..input.stop],
            slots,
            min_end: 0,
            tracked_slots,
            registers: SmallVec::new(),
            stale: tracked_slots > 2 || !program.loops.is_empty(),
            frames: SmallVec::new(),
            fuel,
        }
    }

    /// Tells the backtracker that the match is known to end at the input's stop.
    pub fn must_reach_stop(&mut self) {
        self.min_end = self.text.len();
    }

    /// Looks for the first match that starts from `first` to `last`.
    #[inline(always)]
    pub fn search(&mut self, first: usize, last: usize) -> Outcome {
        enter!(self.lanes, {
            let mut start = first;
            loop {
                start = self.next_plausible_start(start, last);
                if start > last {
                    return Outcome::NoMatch { next_start: start };
                }
                match self.attempt(start) {
                    Ok(Outcome::NoMatch { next_start }) => start = next_start,
                    Ok(outcome) => return outcome,
                    Err(Exhausted) => return Outcome::GaveUp { start },
                }
            }
        })
    }

    #[inline(always)]
    fn next_plausible_start(&self, mut start: usize, last: usize) -> usize {
        const NEWLINE: ByteSet = ByteSet::of(b'\n');
        if start > last {
            return start;
        }
        let (text, outlook) = (self.text, &self.program.outlooks[0]);
        if self.program.start_anchor == Anchor::Line {
            if start > 0 && text[start - 1] != b'\n' {
                start = self.lanes.find(&NEWLINE, &text[..last], start) + 1;
            }
            return start;
        }
        if !outlook.can_finish && start < text.len() && !outlook.bytes.contains(text[start]) {
            start = self.lanes.find(&outlook.bytes, &text[..text.len().min(last + 1)], start);
        }
        if self.tree.locale.is_multibyte() { utf8::ceil_boundary(text, start) } else { start }
    }

    /// Finds the best match at `start`. Running out of fuel is reported like running out of memory.
    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Fallible<Outcome> {
        if std::mem::take(&mut self.stale) {
            self.registers.clear();
            self.registers.try_resize(self.program.register_count, UNSET)?;
        }
        let (tree, program, text) = (self.tree, self.program, self.text);
        let mut next_start = start + 1;
        let mut best = None;
        let (mut pc, mut at) = (0, start);
        loop {
            self.fuel.left -= 1;
            let next: Option<Thread> = match program.ops[pc] {
                Op::Byte(byte) => (text.get(at) == Some(&byte)).then_some((pc + 1, at + 1)),
                Op::Literal(literal) => {
                    self.text(tree.bytes(literal), literal.fold, at).map(|end| (pc + 1, end))
                }
                Op::One(set) => consume::one(tree, set, text, at).map(|end| (pc + 1, end)),
                Op::Run(ref run) => {
                    let found = consume::run(self.lanes, tree, run.set, limit(run.max), text, at);
                    self.fuel.left -= (found.chars / BYTES_PER_STEP) as i64;
                    if program.leading_run == Some(pc) {
                        next_start = found.end + 1;
                    }
                    let origin = std::mem::replace(&mut at, found.end);
                    self.after_run(pc, run, origin, found)?
                }
                Op::LazyRun(ref run) => {
                    let least = consume::run(self.lanes, tree, run.set, run.min as usize, text, at);
                    self.fuel.left -= (least.chars / BYTES_PER_STEP) as i64;
                    if least.chars < run.min as usize {
                        None
                    } else {
                        self.lazy_run(pc, run, least.end, least.chars)?
                    }
                }
                Op::Look(look) => {
                    context::holds(tree, self.input, look, at).then_some((pc + 1, at))
                }
                Op::BackReference { group, fold } => {
                    let slot = 2 * group as usize;
                    // An unset group's range is outside the text.
                    let wanted = text.get(self.registers[slot]..self.registers[slot + 1]);
                    wanted.and_then(|wanted| self.text(wanted, fold, at)).map(|end| (pc + 1, end))
                }
                Op::Save { slot, conditional } => {
                    if (slot as usize) < self.tracked_slots {
                        if conditional {
                            self.assign(slot, at)?;
                        } else {
                            self.registers[slot as usize] = at;
                        }
                    }
                    Some((pc + 1, at))
                }
                Op::Split { first, second, ordered } => {
                    Some(self.choose(first, second, ordered, at)?)
                }
                Op::Jump(target) => Some((target as usize, at)),
                Op::LoopEnter(index) => Some(self.decide(&program.loops[index as usize], 0, at)?),
                Op::LoopBegin(index) => {
                    self.begin_iteration(&program.loops[index as usize], at)?;
                    Some((pc + 1, at))
                }
                Op::LoopEnd(index) => self.end_iteration(&program.loops[index as usize], at)?,
                Op::Match => {
                    self.record(&mut best, start, at);
                    if at >= self.min_end && self.is_final(at) {
                        self.frames.clear();
                    }
                    None
                }
            };
            if let Some(thread) = next {
                (pc, at) = thread;
                continue;
            }
            if !self.frames.is_empty() {
                self.check_fuel(at)?;
                if let Some(thread) = self.backtrack(&mut best)? {
                    (pc, at) = thread;
                    continue;
                }
            }
            return match best {
                Some(Best { ambiguous: false, .. }) => Ok(Outcome::Match),
                Some(Best { end, .. }) => Ok(Outcome::Ambiguous(Span { start, end })),
                None => self.check_fuel(at).map(|()| Outcome::NoMatch { next_start }),
            };
        }
    }

    /// Whether no other path can improve on a match that ends at `end`.
    #[inline(always)]
    fn is_final(&self, end: usize) -> bool {
        self.slots.is_empty()
            || self.tree.preference == Preference::First
            || self.slots.len() == 2 && end == self.text.len()
    }

    #[inline(always)]
    fn record(&mut self, best: &mut Option<Best>, start: usize, end: usize) {
        let groups = 2..self.slots.len();
        self.fuel.left -= (groups.len() / 8) as i64;
        match best {
            _ if end < self.min_end => {}
            Some(best) if end == best.end => {
                best.ambiguous |= !best.wins_ties
                    && !groups.is_empty()
                    && self.slots[groups.clone()] != self.registers[groups];
            }
            _ => {
                let depth = self.frames.len();
                *best = Some(Best { end, depth, wins_ties: false, ambiguous: false });
                self.min_end = end;
                if let [start_slot, end_slot, rest @ ..] = self.slots {
                    (*start_slot, *end_slot) = (start, end);
                    if !rest.is_empty() {
                        rest.copy_from_slice(&self.registers[groups]);
                    }
                }
            }
        }
    }

    /// Resumes the latest choice that is still worth trying.
    #[inline(always)]
    fn backtrack(&mut self, best: &mut Option<Best>) -> Fallible<Option<Thread>> {
        while let Some(frame) = self.frames.pop() {
            self.fuel.left -= 1;
            if let Some(best) = best
                && self.frames.len() < best.depth
            {
                best.depth = self.frames.len();
                let (ordered, beaten) = match frame {
                    Frame::Branch { ordered, .. } => (ordered, false),
                    Frame::Shorten { pc, ordered, .. } => {
                        (ordered, self.program.outlooks[pc as usize + 1].is_chain)
                    }
                    Frame::Lengthen { .. } | Frame::Restore { .. } => (false, false),
                };
                best.wins_ties = ordered;
                if beaten || ordered && best.end == self.text.len() {
                    continue;
                }
            }
            let thread = match frame {
                Frame::Branch { pc, at, .. } => self.is_viable(pc, at).then_some((pc as usize, at)),
                Frame::Shorten { pc, at, floor, ordered } => {
                    self.shorten(pc, at, floor, ordered)?
                }
                Frame::Lengthen { pc, at, chars } => match &self.program.ops[pc as usize] {
                    Op::LazyRun(run) => match consume::one(self.tree, run.set, self.text, at) {
                        Some(next) => self.lazy_run(pc as usize, run, next, chars + 1)?,
                        None => None,
                    },
                    _ => None,
                },
                Frame::Restore { register, value } => {
                    self.registers[register as usize] = value;
                    None
                }
            };
            if thread.is_some() {
                return Ok(thread);
            }
        }
        Ok(None)
    }

    /// Whether the instruction at `pc` might lead to a match of interest from `at`.
    #[inline(always)]
    fn is_viable(&self, pc: u32, at: usize) -> bool {
        let outlook = &self.program.outlooks[pc as usize];
        self.text.get(at).is_none_or(|&byte| outlook.bytes.contains(byte))
            || outlook.can_finish && at >= self.min_end
    }

    #[inline(always)]
    fn choose(&mut self, first: u32, second: u32, ordered: bool, at: usize) -> Fallible<Thread> {
        if !self.is_viable(first, at) {
            return Ok((second as usize, at));
        }
        if self.is_viable(second, at) {
            self.push(Frame::Branch { pc: second, at, ordered })?;
        }
        Ok((first as usize, at))
    }

    #[inline(always)]
    fn text(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        if wanted.len() >= BYTES_PER_STEP {
            return self.long_text(wanted, fold, at);
        }
        consume::text(self.tree.locale, wanted, fold, self.text, at)
    }

    /// Charges for a comparison in full unless it fails at once.
    fn long_text(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        let head = &wanted[..utf8::floor_boundary(wanted, BYTES_PER_STEP / 2)];
        consume::text(self.tree.locale, head, fold, self.text, at)?;
        self.fuel.left -= (wanted.len() / if fold { 1 } else { BYTES_PER_STEP }) as i64;
        consume::text(self.tree.locale, wanted, fold, self.text, at)
    }

    #[inline(always)]
    fn after_run(
        &mut self,
        pc: usize,
        run: &Run,
        origin: usize,
        found: consume::Run,
    ) -> Fallible<Option<Thread>> {
        let (min, is_wide) = (run.min as usize, found.end - origin != found.chars);
        if is_wide {
            self.fuel.left -= found.chars as i64;
        }
        if found.chars < min {
            return Ok(None);
        }
        if run.give_back == GiveBack::Maybe || run.give_back == GiveBack::IfWide && is_wide {
            let (at, floor) = (found.end, found.position_after(min, self.text, origin));
            if at > floor {
                if !self.is_viable(pc as u32 + 1, at) {
                    return self.shorten(pc as u32, at, floor, run.ordered);
                }
                self.push(Frame::Shorten { pc: pc as u32, at, floor, ordered: run.ordered })?;
            }
        }
        Ok(Some((pc + 1, found.end)))
    }

    /// Ends the run at `pc` at the last position before `end` from which the rest can go on.
    #[inline(always)]
    fn shorten(
        &mut self,
        pc: u32,
        end: usize,
        floor: usize,
        ordered: bool,
    ) -> Fallible<Option<Thread>> {
        self.fuel.reached = self.fuel.reached.max(end);
        let follow = &self.program.outlooks[pc as usize + 1].bytes;
        let found = if follow.contains(self.text[end - 1]) {
            Some(end - 1)
        } else {
            self.lanes.find_back(follow, &self.text[..end], floor)
        };
        let Some(mut at) = found else { return Ok(None) };
        if self.tree.locale.is_multibyte() {
            at = utf8::floor_boundary(self.text, at);
        }
        if at > floor {
            self.push(Frame::Shorten { pc, at, floor, ordered })?;
        }
        Ok(Some((pc as usize + 1, at)))
    }

    /// Ends the lazy run at `pc` at the first position from `at` on from which the rest can go on.
    #[inline(always)]
    fn lazy_run(
        &mut self,
        pc: usize,
        run: &Run,
        mut at: usize,
        mut chars: usize,
    ) -> Fallible<Option<Thread>> {
        let (text, max) = (self.text, limit(run.max));
        if !self.is_viable(pc as u32 + 1, at) {
            let idle = self.tree.sets[run.set].bytes & !self.program.outlooks[pc + 1].bytes;
            let window = &text[..text.len().min(at.saturating_add(max - chars))];
            let skipped = self.lanes.skip(&idle, window, at) - at;
            self.fuel.left -= (skipped / BYTES_PER_STEP) as i64;
            (at, chars) = (at + skipped, chars + skipped);
        }
        if chars < max {
            self.push(Frame::Lengthen { pc: pc as u32, at, chars })?;
        }
        Ok(Some((pc + 1, at)))
    }

    /// Chooses between another iteration and leaving the loop, after `count` iterations.
    #[inline(always)]
    fn decide(&mut self, repeat: &Loop, count: usize, at: usize) -> Fallible<Thread> {
        if let Some(counter) = repeat.counter {
            self.assign(counter, count)?;
        }
        if count < repeat.bounds.min as usize {
            Ok((repeat.begin as usize, at))
        } else if count == limit(repeat.bounds.max) {
            Ok((repeat.exit as usize, at))
        } else if repeat.bounds.greedy {
            self.choose(repeat.begin, repeat.exit, repeat.ordered, at)
        } else {
            self.choose(repeat.exit, repeat.begin, false, at)
        }
    }

    #[inline(always)]
    fn begin_iteration(&mut self, repeat: &Loop, at: usize) -> Fallible<()> {
        self.check_fuel(at)?;
        if let Some(origin) = repeat.origin {
            self.assign(origin, at)?;
        }
        for slot in repeat.resets.start..repeat.resets.end.min(self.tracked_slots as u32) {
            self.fuel.left -= 1;
            self.assign(slot, UNSET)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn end_iteration(&mut self, repeat: &Loop, at: usize) -> Fallible<Option<Thread>> {
        let count = repeat.counter.map_or(0, |counter| self.registers[counter as usize]) + 1;
        let min = repeat.bounds.min as usize;
        let was_empty = repeat.origin.is_some_and(|origin| self.registers[origin as usize] == at);
        if was_empty && count >= min {
            let is_allowed = count <= min.max(1) || repeat.may_end_empty;
            return Ok(is_allowed.then_some((repeat.exit as usize, at)));
        }
        self.decide(repeat, count, at).map(Some)
    }

    /// Sets a register so that backtracking undoes it.
    #[inline(always)]
    fn assign(&mut self, register: u32, value: usize) -> Fallible<()> {
        let old = std::mem::replace(&mut self.registers[register as usize], value);
        if self.frames.is_empty() {
            self.stale |= (register as usize) < self.tracked_slots;
        } else if old != value {
            self.push(Frame::Restore { register, value: old })?;
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) -> Fallible<()> {
        if self.frames.len() == MAX_FRAMES { Err(Exhausted) } else { self.frames.try_push(frame) }
    }

    #[inline(always)]
    fn check_fuel(&mut self, at: usize) -> Fallible<()> {
        self.fuel.reached = self.fuel.reached.max(at);
        if self.fuel.left >= 0 || self.fuel.refill() { Ok(()) } else { Err(Exhausted) }
    }
}

#[inline(always)]
fn limit(max: u32) -> usize {
    if max == UNBOUNDED { usize::MAX } else { max as usize }
}
