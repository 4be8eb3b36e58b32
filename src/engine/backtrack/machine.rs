//! The backtracker's interpreter: one attempt, from one start.

use super::program::{GiveBack, Loop, Op, Program, Run, Step};
use super::stack::{Frame, Stack};
use super::{Fuel, Outcome};
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::engine::input::{Input, Span, UNSET};
use crate::engine::{consume, context};
use crate::tree::{Preference, Tree, UNBOUNDED};
use crate::vector::{Cursor, Lanes, Spans};
use smallvec::SmallVec;

/// Bytes that a vector scan or a comparison covers for one step of fuel.
const BYTES_PER_STEP: usize = 32;

/// What a failure costs in fuel, besides the instructions that led to it.
const STEPS_PER_FAILURE: usize = 3;

/// The best match so far from the current start, while other paths are still being tried.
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

pub(super) struct Machine<'a, L: Lanes> {
    lanes: L,
    tree: &'a Tree,
    program: &'a Program,
    input: &'a Input<'a>,
    /// The text that may be consumed.
    text: &'a [u8],
    cursor: Cursor<'a, L>,
    /// The groups on the current path.
    slots: &'a mut [usize],
    /// How many of the slots the caller wants.
    pub wanted: usize,
    /// A match that ends before this is of no interest.
    pub min_end: usize,
    fuel: &'a mut Fuel,
    /// The end of the program's leading run in the latest attempt.
    leading_end: usize,
    registers: SmallVec<[usize; 8]>,
    stack: Stack,
    best: Option<Best>,
    best_slots: SmallVec<[usize; 24]>,
}

impl<'a, L: Lanes> Machine<'a, L> {
    #[inline(always)]
    pub fn new(
        lanes: L,
        tree: &'a Tree,
        program: &'a Program,
        input: &'a Input<'a>,
        slots: &'a mut [usize],
        fuel: &'a mut Fuel,
        start: usize,
    ) -> Self {
        let text = &input.text[..input.stop];
        Self {
            lanes,
            tree,
            program,
            input,
            text,
            cursor: Cursor::new(lanes, text, start),
            wanted: slots.len(),
            slots,
            min_end: 0,
            fuel,
            leading_end: 0,
            registers: SmallVec::new(),
            stack: Stack::new(),
            best: None,
            best_slots: SmallVec::new(),
        }
    }

    /// The next start that the failure of an attempt at `start` does not rule out.
    #[inline(always)]
    pub fn next_start(&mut self, start: usize) -> usize {
        let mut last_failing = start.max(self.leading_end);
        if self.program.starts_word {
            last_failing =
                last_failing.max(self.cursor.skip(&self.program.word_bytes, start, usize::MAX));
        }
        last_failing + 1
    }

    /// Finds the best match at `start`. Running out of fuel is reported like running out of memory.
    #[inline(always)]
    pub fn attempt(&mut self, start: usize) -> Fallible<Outcome> {
        let (tree, program, text, steps) =
            (self.tree, self.program, self.text, &self.program.steps[..]);
        if program.has_optional_groups && self.slots.len() > 2 {
            self.slots.fill(UNSET);
            self.fuel.spend(self.slots.len() / 16);
        }
        let (mut pc, mut at) = (0, start);
        loop {
            let resumed = pc;
            // Leaving this loop is a failure of the current path.
            loop {
                let step = &steps[pc];
                match step.op {
                    Op::Byte(byte) if text.get(at) == Some(&byte) => at += 1,
                    Op::Byte(_) => break,
                    Op::Literal(literal) => {
                        let Some(end) = self.text(tree.bytes(literal), literal.fold, at) else {
                            break;
                        };
                        at = end;
                    }
                    Op::One(set) => {
                        let Some(end) = consume::one(tree, set, &step.set, text, at) else { break };
                        at = end;
                    }
                    Op::Run(ref run) => {
                        let origin = at;
                        let found = self.longest_run(step, run, limit(run.max), origin);
                        at = found.end;
                        if run.is_leading && found.chars < limit(run.max) {
                            self.leading_end = at;
                        }
                        if found.chars < run.min as usize {
                            break;
                        }
                        if run.give_back == GiveBack::Maybe
                            || run.give_back == GiveBack::IfWide && at - origin != found.chars
                        {
                            let floor = found.position_after(run.min as usize, text, origin);
                            let Some(end) = self.settle_run(pc, run.ordered, floor, at)? else {
                                break;
                            };
                            at = end;
                        }
                    }
                    Op::LazyRun(ref run) => {
                        let least = self.longest_run(step, run, run.min as usize, at);
                        if least.chars < run.min as usize {
                            break;
                        }
                        at = self.settle_lazy_run(pc, run, least.end, least.chars)?;
                    }
                    Op::Look(look) if context::holds(tree, self.input, look, at) => {}
                    Op::Look(_) => break,
                    Op::BackReference { group, fold } => {
                        // An unset group's range is outside the text.
                        let slot = 2 * group as usize;
                        let Some(wanted) = text.get(self.slots[slot]..self.slots[slot + 1]) else {
                            break;
                        };
                        let Some(end) = self.text(wanted, fold, at) else { break };
                        at = end;
                    }
                    Op::Save { slot, optional: true } => self.set_slot(slot, at)?,
                    Op::Save { slot, optional: false } => self.overwrite_slot(slot, at),
                    Op::Split { first, second, ordered } => {
                        pc = self.choose(first, second, ordered, at)?;
                        continue;
                    }
                    Op::Jump(target) => {
                        pc = target as usize;
                        continue;
                    }
                    Op::LoopEnter(index) => {
                        if self.registers.len() < program.register_count {
                            self.registers.try_resize(program.register_count, 0)?;
                        }
                        (pc, at) = self.decide(&program.loops[index as usize], 0, at)?;
                        continue;
                    }
                    Op::LoopBegin(index) => {
                        at = self.begin_iteration(&program.loops[index as usize], at)?
                    }
                    Op::LoopEnd(index) => {
                        let Some(thread) =
                            self.end_iteration(&program.loops[index as usize], at)?
                        else {
                            break;
                        };
                        (pc, at) = thread;
                        continue;
                    }
                    Op::Match if at < self.min_end => break,
                    Op::Match
                        if self.best.is_none()
                            && (self.stack.depth == 0 || self.is_unbeatable(at)) =>
                    {
                        Span { start, end: at }.write(self.slots, 0);
                        return Ok(Outcome::Match);
                    }
                    Op::Match => {
                        self.record(at)?;
                        break;
                    }
                }
                let tail = &step.tail;
                if tail.needs_undo && self.stack.depth > 0 {
                    pc += 1;
                    continue;
                }
                self.overwrite_slot(tail.saves[0], at);
                if let Some(byte) = tail.byte {
                    if text.get(at) != Some(&byte) {
                        break;
                    }
                    at += 1;
                }
                self.overwrite_slot(tail.saves[1], at);
                pc = tail.next as usize;
            }
            self.fuel.spend(pc.saturating_sub(resumed) + STEPS_PER_FAILURE);
            self.check_fuel(at)?;
            match (self.backtrack()?, self.best) {
                (Some(thread), _) => (pc, at) = thread,
                (None, None) => return Ok(Outcome::NoMatch),
                (None, Some(best)) => return Ok(self.conclude(start, best)),
            }
        }
    }

    /// Whether no open choice can improve on the first match, which ends at `end`.
    #[inline(always)]
    fn is_unbeatable(&mut self, end: usize) -> bool {
        if self.wanted == 0 || self.tree.preference == Preference::First {
            return true;
        }
        self.min_end = end;
        self.stack.frames().iter().all(|&frame| self.cannot_beat(frame, end))
    }

    /// Whether a choice on the path of a match that ends at `end` leads to nothing better.
    #[inline(always)]
    fn cannot_beat(&self, frame: Frame, end: usize) -> bool {
        let cannot_tie = |ordered: bool| end == self.text.len() && (ordered || self.wanted == 2);
        match frame {
            Frame::Branch { pc, at, ordered } => cannot_tie(ordered) || !self.is_viable(pc, at),
            Frame::Shorten { pc, ordered, .. } => {
                cannot_tie(ordered) || self.program.steps[pc as usize + 1].outlook.is_chain
            }
            _ => true,
        }
    }

    #[inline(never)]
    fn record(&mut self, end: usize) -> Fallible<()> {
        let groups = &self.slots[2..self.wanted];
        self.fuel.spend(groups.len() / 8);
        match &mut self.best {
            Some(best) if end == best.end => {
                best.ambiguous |=
                    !best.wins_ties && !groups.is_empty() && *groups != *self.best_slots;
                Ok(())
            }
            _ => {
                let depth = self.stack.depth;
                self.best = Some(Best { end, depth, wins_ties: false, ambiguous: false });
                self.min_end = end;
                self.best_slots.clear();
                self.best_slots.try_extend(groups)
            }
        }
    }

    #[inline(never)]
    fn conclude(&mut self, start: usize, best: Best) -> Outcome {
        let span = Span { start, end: best.end };
        span.write(self.slots, 0);
        self.slots[2..self.wanted].copy_from_slice(&self.best_slots);
        if best.ambiguous { Outcome::Ambiguous(span) } else { Outcome::Match }
    }

    /// Resumes the latest choice that is still worth trying.
    #[inline(always)]
    fn backtrack(&mut self) -> Fallible<Option<Thread>> {
        while let Some(frame) = self.stack.pop() {
            if let Some(best) = self.best
                && self.stack.depth < best.depth
                && let Frame::Branch { ordered, .. } | Frame::Shorten { ordered, .. } = frame
            {
                self.best = Some(Best { depth: self.stack.depth, wins_ties: ordered, ..best });
                if self.cannot_beat(frame, best.end) {
                    continue;
                }
            }
            match frame {
                Frame::Branch { pc, at, .. } => return Ok(Some((pc as usize, at))),
                Frame::Shorten { pc, at, floor, ordered } => {
                    if let Some(end) = self.shorten(pc as usize, ordered, floor, at)? {
                        return Ok(Some((pc as usize + 1, end)));
                    }
                }
                Frame::Lengthen { pc, at, chars } => {
                    let (pc, step) = (pc as usize, &self.program.steps[pc as usize]);
                    if let Op::LazyRun(run) = &step.op
                        && let Some(next) =
                            consume::one(self.tree, run.set, &step.set, self.text, at)
                    {
                        return Ok(Some((pc + 1, self.settle_lazy_run(pc, run, next, chars + 1)?)));
                    }
                }
                Frame::RestoreSlot { slot, value } => self.overwrite_slot(slot, value),
                Frame::RestoreRegister { register, value } => {
                    self.registers[register as usize] = value
                }
            }
        }
        Ok(None)
    }

    /// Whether the instruction at `pc` might lead to a match of interest from `at`.
    #[inline(always)]
    fn is_viable(&self, pc: u32, at: usize) -> bool {
        let outlook = &self.program.steps[pc as usize].outlook;
        match self.text.get(at) {
            Some(&byte) => outlook.bytes.contains(byte) || outlook.can_finish && at >= self.min_end,
            None => outlook.can_stop,
        }
    }

    #[inline(always)]
    fn choose(&mut self, first: u32, second: u32, ordered: bool, at: usize) -> Fallible<usize> {
        if !self.is_viable(first, at) {
            return Ok(second as usize);
        }
        if self.is_viable(second, at) {
            self.stack.push(Frame::Branch { pc: second, at, ordered })?;
        }
        Ok(first as usize)
    }

    #[inline(always)]
    fn text(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        if wanted.len() >= BYTES_PER_STEP {
            return self.long_text(wanted, fold, at);
        }
        consume::text(self.tree.locale, wanted, fold, self.text, at)
    }

    /// Charges for a comparison in full unless it fails at once.
    #[inline(never)]
    fn long_text(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        let head = &wanted[..utf8::floor_boundary(wanted, BYTES_PER_STEP / 2)];
        consume::text(self.tree.locale, head, fold, self.text, at)?;
        self.fuel.spend(wanted.len() / if fold { 1 } else { BYTES_PER_STEP });
        consume::text(self.tree.locale, wanted, fold, self.text, at)
    }

    #[inline(always)]
    fn longest_run(&mut self, step: &Step, run: &Run, max: usize, at: usize) -> consume::Run {
        let end = self.cursor.skip(&step.set, at, max);
        let mut found = consume::Run { end, chars: end - at };
        if run.is_wide && self.text.get(end).is_some_and(|&byte| byte >= 0x80) {
            found = consume::extend_run(self.lanes, self.tree, run.set, max, self.text, found);
            self.fuel.spend(found.chars / 2);
        } else if found.chars >= 2 * BYTES_PER_STEP {
            self.fuel.spend(found.chars / BYTES_PER_STEP);
        }
        found
    }

    /// Chooses the first end to try for the run at `pc`, which may end from `floor` to `end`.
    #[inline(always)]
    fn settle_run(
        &mut self,
        pc: usize,
        ordered: bool,
        floor: usize,
        end: usize,
    ) -> Fallible<Option<usize>> {
        if end > floor {
            if !self.is_viable(pc as u32 + 1, end) {
                return self.shorten(pc, ordered, floor, end);
            }
            self.stack.push(Frame::Shorten { pc: pc as u32, at: end, floor, ordered })?;
        }
        Ok(Some(end))
    }

    /// Ends the run at `pc` at the last position before `end` from which the rest can go on.
    #[inline(always)]
    fn shorten(
        &mut self,
        pc: usize,
        ordered: bool,
        floor: usize,
        end: usize,
    ) -> Fallible<Option<usize>> {
        self.fuel.reach(end);
        let follow = &self.program.steps[pc + 1].outlook.bytes;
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
            self.stack.push(Frame::Shorten { pc: pc as u32, at, floor, ordered })?;
        }
        Ok(Some(at))
    }

    /// Ends the lazy run at `pc` at the first position from `at` on from which the rest can go on.
    #[inline(always)]
    fn settle_lazy_run(
        &mut self,
        pc: usize,
        run: &Run,
        at: usize,
        chars: usize,
    ) -> Fallible<usize> {
        let (steps, room) = (&self.program.steps, limit(run.max) - chars);
        let mut end = at;
        if !self.is_viable(pc as u32 + 1, at) {
            end = self.cursor.skip(&(steps[pc].set & !steps[pc + 1].outlook.bytes), at, room);
            self.fuel.spend((end - at) / BYTES_PER_STEP);
        }
        if end - at < room {
            self.stack.push(Frame::Lengthen { pc: pc as u32, at: end, chars: chars + end - at })?;
        }
        Ok(end)
    }

    /// Chooses between another iteration and leaving the loop, after `count` iterations.
    #[inline(always)]
    fn decide(&mut self, repeat: &Loop, count: usize, at: usize) -> Fallible<Thread> {
        if let Some(counter) = repeat.counter {
            self.set_register(counter, count)?;
        }
        let pc = if count < repeat.bounds.min as usize {
            repeat.begin as usize
        } else if count == limit(repeat.bounds.max) {
            repeat.exit as usize
        } else if repeat.bounds.greedy {
            self.choose(repeat.begin, repeat.exit, repeat.ordered, at)?
        } else {
            self.choose(repeat.exit, repeat.begin, false, at)?
        };
        Ok((pc, at))
    }

    /// Returns where the iteration begins, which is later if earlier ones could be skipped.
    #[inline(always)]
    fn begin_iteration(&mut self, repeat: &Loop, mut at: usize) -> Fallible<usize> {
        self.fuel.spend((repeat.exit - repeat.begin) as usize);
        self.check_fuel(at)?;
        if let Some(bytes) = &repeat.plain_bytes {
            // The last of them is matched in the usual way, to set the groups.
            let skipped = (self.cursor.skip(bytes, at, usize::MAX) - at).saturating_sub(1);
            self.fuel.spend(skipped / BYTES_PER_STEP);
            at += skipped;
        }
        if let Some(origin) = repeat.origin {
            self.set_register(origin, at)?;
        }
        for slot in repeat.resets.start..repeat.resets.end.min(self.slots.len() as u32) {
            self.set_slot(slot, UNSET)?;
        }
        Ok(at)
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

    #[inline(always)]
    fn overwrite_slot(&mut self, slot: u32, value: usize) {
        if let Some(place) = self.slots.get_mut(slot as usize) {
            *place = value;
        }
    }

    /// Sets a slot so that backtracking undoes it.
    #[inline(always)]
    fn set_slot(&mut self, slot: u32, value: usize) -> Fallible<()> {
        let Some(place) = self.slots.get_mut(slot as usize) else { return Ok(()) };
        let value = std::mem::replace(place, value);
        if self.stack.depth == 0 {
            Ok(())
        } else {
            self.stack.push(Frame::RestoreSlot { slot, value })
        }
    }

    #[inline(always)]
    fn set_register(&mut self, register: u32, value: usize) -> Fallible<()> {
        let value = std::mem::replace(&mut self.registers[register as usize], value);
        if self.stack.depth == 0 {
            Ok(())
        } else {
            self.stack.push(Frame::RestoreRegister { register, value })
        }
    }

    #[inline(always)]
    fn check_fuel(&mut self, at: usize) -> Fallible<()> {
        self.fuel.reach(at);
        if self.fuel.has_some() { Ok(()) } else { Err(Exhausted) }
    }
}

#[inline(always)]
fn limit(max: u32) -> usize {
    if max == UNBOUNDED { usize::MAX } else { max as usize }
}
