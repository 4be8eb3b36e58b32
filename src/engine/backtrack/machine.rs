//! The backtracker's interpreter: one attempt, from one start.

use super::landmark::Landmark;
use super::program::{GiveBack, Loop, Op, Program, Run};
use super::stack::{Frame, Stack};
use super::starts::{Attempts, Subject, try_starts};
use super::{Fuel, Outcome, echo, with_nameable_slots};
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::engine::input::{Input, Span, UNSET};
use crate::engine::prefilter::Screen;
use crate::engine::{consume, context};
use crate::tree::{Preference, Tree};
use crate::vector::{Isa, Lanes, with_lanes};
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

/// One search by the backtracker. The input's positions are on boundaries between characters.
pub(crate) struct Backtracker<'a> {
    pub isa: Isa,
    pub tree: &'a Tree,
    pub program: &'a Program,
    pub input: &'a Input<'a>,
    pub screen: Option<Screen<'a>>,
    /// A match that ends before this is of no interest.
    pub min_end: usize,
    pub fuel: Fuel,
}

impl Backtracker<'_> {
    #[inline(always)]
    pub fn search(&mut self, slots: &mut [usize]) -> Outcome {
        let wanted = slots.len();
        let roams = self.screen.is_none() && self.input.last_start == self.input.stop;
        let landmark = &if roams { Landmark::of(self.tree, self.program) } else { None };
        with_nameable_slots(
            self.tree,
            self.program,
            slots,
            #[inline(always)]
            |slots| {
                with_lanes!(self.isa, |lanes| {
                    let mut machine = Machine {
                        lanes,
                        subject: Subject::new(self.tree, self.program, self.input),
                        slots,
                        wanted,
                        min_end: self.min_end,
                        fuel: &mut self.fuel,
                        registers: &mut SmallVec::new(),
                        stack: &mut Stack::new(),
                        best: None,
                        best_slots: &mut SmallVec::new(),
                    };
                    let (text, mut starts) =
                        (machine.subject.text, (self.input.start, self.input.last_start));
                    loop {
                        if let Some(landmark) = landmark {
                            let Some(next) = landmark.next_starts(lanes, text, starts.0) else {
                                break Outcome::NoMatch;
                            };
                            starts = next;
                        }
                        match try_starts(lanes, &mut machine, starts, self.screen.as_mut()) {
                            Outcome::NoMatch if landmark.is_some() => starts.0 = starts.1 + 1,
                            outcome => break outcome,
                        }
                    }
                })
            },
        )
    }
}

struct Machine<'a, L: Lanes> {
    lanes: L,
    subject: Subject<'a>,
    /// The groups on the current path.
    slots: &'a mut [usize],
    /// How many of the slots the caller wants.
    wanted: usize,
    /// A match that ends before this is of no interest.
    min_end: usize,
    fuel: &'a mut Fuel,
    registers: &'a mut SmallVec<[usize; 8]>,
    stack: &'a mut Stack,
    best: Option<Best>,
    best_slots: &'a mut SmallVec<[usize; 24]>,
}

impl<'a, L: Lanes> Attempts<'a> for Machine<'a, L> {
    #[inline(always)]
    fn subject(&mut self) -> &mut Subject<'a> {
        &mut self.subject
    }

    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Outcome {
        self.explore(start).unwrap_or(Outcome::GaveUp { start })
    }
}

impl<L: Lanes> Machine<'_, L> {
    /// Running out of fuel is reported like running out of memory.
    #[inline(always)]
    fn explore(&mut self, start: usize) -> Fallible<Outcome> {
        let Subject { tree, program, input, text, .. } = self.subject;
        let steps = &program.steps[..];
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
                        let (origin, found) =
                            (at, self.subject.longest_run(self.lanes, &step.set, run, run.max, at));
                        at = found.end;
                        self.fuel.spend(if at - origin == found.chars {
                            found.chars / BYTES_PER_STEP
                        } else {
                            found.chars / 2
                        });
                        if found.chars < run.min {
                            break;
                        }
                        if run.give_back == GiveBack::Maybe
                            || run.give_back == GiveBack::IfWide && at - origin != found.chars
                        {
                            let floor = found.position_after(run.min, text, origin);
                            if run.is_echoed && at - floor >= echo::MIN_SEARCHED_RUN {
                                self.fuel.reach(at);
                                let Some(end) =
                                    echo::last_echoed_end(text, origin, floor, at, self.fuel)
                                else {
                                    break;
                                };
                                at =
                                    if run.is_wide { utf8::floor_boundary(text, end) } else { end };
                            }
                            let Some(end) = self.settle_run(pc, run.ordered, floor, at)? else {
                                break;
                            };
                            at = end;
                        }
                    }
                    Op::LazyRun(ref run) => {
                        let least =
                            self.subject.longest_run(self.lanes, &step.set, run, run.min, at);
                        if least.chars < run.min {
                            break;
                        }
                        at = self.settle_lazy_run(pc, run, least.end, least.chars)?;
                    }
                    Op::Look(look) if context::holds(tree, input, look, at) => {}
                    Op::Look(_) => break,
                    Op::BackReference { group, fold } => {
                        let Some(wanted) = consume::group_text(text, self.slots, group) else {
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
                            && (self.stack.is_empty() || self.is_unbeatable(at)) =>
                    {
                        Span { start, end: at }.write(self.slots, 0);
                        return Ok(Outcome::Match);
                    }
                    Op::Match => {
                        self.record(at)?;
                        break;
                    }
                }
                pc += 1;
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
        if self.wanted == 0 || self.subject.tree.preference == Preference::First {
            return true;
        }
        self.min_end = end;
        self.stack.all(|frame| self.cannot_beat(frame, end))
    }

    /// Whether a choice on the path of a match that ends at `end` leads to nothing better.
    #[inline(always)]
    fn cannot_beat(&self, frame: Frame, end: usize) -> bool {
        let cannot_tie =
            |ordered: bool| end == self.subject.text.len() && (ordered || self.wanted == 2);
        match frame {
            Frame::Branch { pc, at, ordered } => cannot_tie(ordered) || !self.is_viable(pc, at),
            Frame::Shorten { pc, ordered, .. } => {
                cannot_tie(ordered) || self.subject.program.steps[pc as usize + 1].outlook.is_chain
            }
            _ => true,
        }
    }

    #[inline(always)]
    fn record(&mut self, end: usize) -> Fallible<()> {
        let groups = &self.slots[2..self.wanted];
        self.fuel.spend(groups.len() / 8);
        match &mut self.best {
            Some(best) if end == best.end => {
                best.ambiguous |=
                    !best.wins_ties && !groups.is_empty() && *groups != self.best_slots[..];
                Ok(())
            }
            _ => {
                let depth = self.stack.depth();
                self.best = Some(Best { end, depth, wins_ties: false, ambiguous: false });
                self.min_end = end;
                self.best_slots.clear();
                self.best_slots.try_extend(groups)
            }
        }
    }

    #[inline(always)]
    fn conclude(&mut self, start: usize, best: Best) -> Outcome {
        let span = Span { start, end: best.end };
        span.write(self.slots, 0);
        self.slots[2..self.wanted].copy_from_slice(self.best_slots);
        if best.ambiguous { Outcome::Ambiguous(span) } else { Outcome::Match }
    }

    /// Resumes the latest choice that is still worth trying.
    #[inline(always)]
    fn backtrack(&mut self) -> Fallible<Option<Thread>> {
        while let Some(frame) = self.stack.pop() {
            if let Some(best) = self.best
                && self.stack.depth() < best.depth
                && let Frame::Branch { ordered, .. } | Frame::Shorten { ordered, .. } = frame
            {
                self.best = Some(Best { depth: self.stack.depth(), wins_ties: ordered, ..best });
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
                    let (pc, step) = (pc as usize, &self.subject.program.steps[pc as usize]);
                    if let Op::LazyRun(run) = &step.op
                        && let Some(next) = consume::one(
                            self.subject.tree,
                            run.set,
                            &step.set,
                            self.subject.text,
                            at,
                        )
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
        self.subject.program.steps[pc as usize].outlook.admits(
            self.subject.text,
            at,
            at >= self.min_end,
        )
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
        let Subject { tree, text, .. } = self.subject;
        let head = &wanted[..utf8::floor_boundary(wanted, wanted.len().min(BYTES_PER_STEP / 2))];
        let end = consume::text(tree.locale, head, fold, text, at)?;
        if head.len() == wanted.len() {
            return Some(end);
        }
        // A comparison is charged for in full unless it fails at once.
        self.fuel.spend(wanted.len() / if fold { 1 } else { BYTES_PER_STEP });
        consume::text(tree.locale, &wanted[head.len()..], fold, text, end)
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
        let (rest, text) = (&self.subject.program.steps[pc + 1..], self.subject.text);
        let found = match echo::referenced_text(rest, text, self.slots) {
            Some(wanted) => echo::last_occurrence(wanted, text, floor, end, self.fuel),
            None => self.subject.shorter_end(self.lanes, &rest[0].outlook, floor, end),
        };
        let Some(at) = found else { return Ok(None) };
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
        let room = run.max - chars;
        let steps = &self.subject.program.steps;
        let end = self.subject.lazy_end(
            self.lanes,
            &steps[pc].set,
            &steps[pc + 1].outlook,
            at,
            room,
            at >= self.min_end,
        );
        self.fuel.spend((end - at) / BYTES_PER_STEP);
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
        let pc = match repeat.ways(count) {
            (first, Some(second)) => self.choose(first, second, repeat.ordered, at)?,
            (only, None) => only as usize,
        };
        Ok((pc, at))
    }

    /// Returns where the iteration begins, which is later if earlier ones could be skipped.
    #[inline(always)]
    fn begin_iteration(&mut self, repeat: &Loop, from: usize) -> Fallible<usize> {
        self.fuel.spend((repeat.exit - repeat.begin) as usize);
        self.check_fuel(from)?;
        let at = match &repeat.plain_bytes {
            Some(plain) => self.subject.skip_plain_iterations(self.lanes, plain, from),
            None => from,
        };
        self.fuel.spend((at - from) / BYTES_PER_STEP);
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
        if self.stack.is_empty() {
            Ok(())
        } else {
            self.stack.push(Frame::RestoreSlot { slot, value })
        }
    }

    #[inline(always)]
    fn set_register(&mut self, register: u32, value: usize) -> Fallible<()> {
        let value = std::mem::replace(&mut self.registers[register as usize], value);
        if self.stack.is_empty() {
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
