//! The backtracker's interpreter: one attempt, from one start.

use super::program::{GiveBack, Loop, Op, Run};
use super::references::{self, TriedEnds};
use super::stack::{Frame, Stack};
use super::starts::{Attempts, Outcome, Scanner, Search, try_starts, with_nameable_slots};
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::engine::budget::{Budget, Meter};
use crate::engine::input::{Span, UNSET};
use crate::engine::{consume, context};
use crate::prefilter::Candidates;
use crate::tree::Preference;
use crate::tuning::{
    BYTES_PER_STEP, FRAMES_PER_BYTE, MAX_FRAMES, MULTIBYTE_CHARS_PER_STEP, STEPS_PER_FAILURE,
    STEPS_PER_REFERENCE,
};
use crate::vector::{Isa, Lanes, with_lanes};
use smallvec::SmallVec;

/// The best match so far from the current start, while other paths are still being tried.
#[derive(Clone, Copy)]
struct Best {
    end: usize,
    /// Frames below this depth are choices on its own path.
    depth: usize,
    /// It wins a tie with the path that is being tried.
    wins_ties: bool,
    is_tied: bool,
}

/// Where to go on: an instruction and a position.
type Resumption = (usize, usize);

/// Searches with the backtracker, and adds its work to `meter`.
#[inline(always)]
pub(crate) fn backtrack(
    isa: Isa,
    search: Search<'_>,
    candidates: Option<&mut Candidates<'_>>,
    meter: &mut Meter,
    slots: &mut [usize],
) -> Outcome {
    let (wanted, len) = (slots.len(), search.input.stop - search.input.start);
    // With back references there may be no other engine to take over.
    let per_byte = FRAMES_PER_BYTE * search.program.len();
    let more_frames = if search.tree.referenced == 0 { 0 } else { len.saturating_mul(per_byte) };
    with_nameable_slots(search, slots, |slots| {
        with_lanes!(isa, |lanes| {
            let machine = &mut Machine {
                lanes,
                scanner: Scanner::new(search),
                slots,
                wanted,
                min_end: 0,
                budget: search.budget,
                meter,
                registers: &mut SmallVec::new(),
                stack: &mut Stack::new(MAX_FRAMES.saturating_add(more_frames)),
                tried: &mut TriedEnds::default(),
                best: None,
                best_slots: &mut SmallVec::new(),
            };
            try_starts(lanes, machine, candidates).unwrap_or(Outcome::NoMatch)
        })
    })
}

struct Machine<'a, L: Lanes> {
    lanes: L,
    scanner: Scanner<'a>,
    /// The groups on the current path.
    slots: &'a mut [usize],
    /// How many of the slots the caller wants.
    wanted: usize,
    /// A match that ends before this is of no interest.
    min_end: usize,
    budget: &'a Budget,
    meter: &'a mut Meter,
    registers: &'a mut SmallVec<[usize; 8]>,
    stack: &'a mut Stack,
    tried: &'a mut TriedEnds,
    best: Option<Best>,
    best_slots: &'a mut SmallVec<[usize; 24]>,
}

impl<'a, L: Lanes> Attempts<'a> for Machine<'a, L> {
    #[inline(always)]
    fn scanner(&mut self) -> &mut Scanner<'a> {
        &mut self.scanner
    }

    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Option<Outcome> {
        self.explore(start).unwrap_or(Some(Outcome::GaveUp { start }))
    }
}

impl<L: Lanes> Machine<'_, L> {
    /// Going past the budget is reported like running out of memory.
    #[inline(always)]
    fn explore(&mut self, start: usize) -> Fallible<Option<Outcome>> {
        let Scanner { tree, program, input, text, .. } = self.scanner;
        let instructions = &program.instructions[..];
        if program.has_optional_groups && self.slots.len() > 2 {
            self.slots.fill(UNSET);
            self.meter.spend(self.slots.len() / 16);
        }
        let (mut pc, mut at) = (0, start);
        loop {
            let resumed = pc;
            // Leaving this loop is a failure of the current path.
            loop {
                let inst = &instructions[pc];
                match inst.op {
                    Op::Byte(byte) if text.get(at) == Some(&byte) => at += 1,
                    Op::Byte(_) => break,
                    Op::Literal(literal) => {
                        let Some(end) = self.text(tree.bytes(literal), literal.fold, at) else {
                            break;
                        };
                        at = end;
                    }
                    Op::One(set) => {
                        let Some(end) = consume::one(tree, set, &inst.set, text, at) else { break };
                        at = end;
                    }
                    Op::Run(ref run) => {
                        let Some(end) = self.run(pc, run, at)? else { break };
                        at = end;
                    }
                    Op::LazyRun(ref run) => {
                        let least =
                            self.scanner.longest_run(self.lanes, &inst.set, run, run.min, at);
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
                        self.meter.spend(STEPS_PER_REFERENCE);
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
                        let Some(next) = self.end_iteration(&program.loops[index as usize], at)?
                        else {
                            break;
                        };
                        (pc, at) = next;
                        continue;
                    }
                    Op::Match if at < self.min_end => break,
                    Op::Match
                        if self.best.is_none()
                            && (self.stack.is_empty() || self.is_unbeatable(at)) =>
                    {
                        Span { start, end: at }.write(self.slots, 0);
                        return Ok(Some(Outcome::Match));
                    }
                    Op::Match => {
                        self.record(at)?;
                        break;
                    }
                }
                pc += 1;
            }
            self.meter.spend(pc.saturating_sub(resumed) + STEPS_PER_FAILURE);
            self.check_budget(at)?;
            match (self.backtrack()?, self.best) {
                (Some(next), _) => (pc, at) = next,
                (None, None) => return Ok(None),
                (None, Some(best)) => return Ok(Some(self.conclude(start, best))),
            }
        }
    }

    /// Whether no open choice can improve on the first match, which ends at `end`.
    #[inline(always)]
    fn is_unbeatable(&mut self, end: usize) -> bool {
        let tree = self.scanner.tree;
        if self.wanted == 0 || tree.preference == Preference::First || tree.needs_memo() {
            return true;
        }
        self.min_end = end;
        self.stack.all(|frame| self.cannot_beat(frame, end))
    }

    /// Whether a choice on the path of a match that ends at `end` leads to nothing better.
    #[inline(always)]
    fn cannot_beat(&self, frame: Frame, end: usize) -> bool {
        let cannot_tie =
            |ordered: bool| end == self.scanner.text.len() && (ordered || self.wanted == 2);
        match frame {
            Frame::Branch { pc, at, ordered } => cannot_tie(ordered) || !self.is_viable(pc, at),
            Frame::Shorten { pc, ordered, .. } => {
                cannot_tie(ordered)
                    || self.scanner.program.instructions[pc as usize + 1].first_set.is_chain
            }
            _ => true,
        }
    }

    #[inline(always)]
    fn record(&mut self, end: usize) -> Fallible<()> {
        let groups = &self.slots[2..self.wanted];
        self.meter.spend(groups.len() / 8);
        match &mut self.best {
            Some(best) if end == best.end => {
                best.is_tied |=
                    !best.wins_ties && !groups.is_empty() && *groups != self.best_slots[..];
                Ok(())
            }
            _ => {
                let depth = self.stack.depth();
                self.best = Some(Best { end, depth, wins_ties: false, is_tied: false });
                self.min_end = end;
                self.best_slots.clear();
                self.best_slots.try_extend(groups)
            }
        }
    }

    #[inline(always)]
    fn conclude(&mut self, start: usize, best: Best) -> Outcome {
        Span { start, end: best.end }.write(self.slots, 0);
        self.slots[2..self.wanted].copy_from_slice(self.best_slots);
        if best.is_tied { Outcome::Tie { start } } else { Outcome::Match }
    }

    /// Resumes the latest choice that is still worth trying.
    #[inline(always)]
    fn backtrack(&mut self) -> Fallible<Option<Resumption>> {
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
                    let (pc, inst) = (pc as usize, &self.scanner.program.instructions[pc as usize]);
                    if let Op::LazyRun(run) = &inst.op
                        && let Some(next) = consume::one(
                            self.scanner.tree,
                            run.set,
                            &inst.set,
                            self.scanner.text,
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
        self.scanner.program.instructions[pc as usize].first_set.admits(
            self.scanner.text,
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
        let Scanner { tree, text, .. } = self.scanner;
        if !fold && wanted.len() > text.len() - at {
            return None;
        }
        let head = &wanted[..utf8::floor_boundary(wanted, wanted.len().min(BYTES_PER_STEP / 2))];
        let end = consume::text(tree.locale, head, fold, text, at)?;
        if head.len() == wanted.len() {
            return Some(end);
        }
        // A comparison is charged for in full unless it fails at once.
        self.meter.spend(wanted.len() / if fold { 1 } else { BYTES_PER_STEP });
        consume::text(tree.locale, &wanted[head.len()..], fold, text, end)
    }

    /// Matches the run at `pc` from `origin`, and returns the first end to try.
    #[inline(always)]
    fn run(&mut self, pc: usize, run: &Run, origin: usize) -> Fallible<Option<usize>> {
        let Scanner { program, text, .. } = self.scanner;
        // Ends that were tried before could still tie with the best match, unless that wins ties.
        let memo =
            run.memo.filter(|_| self.best.is_none_or(|best| best.wins_ties || self.wanted <= 2));
        let tried = memo.and_then(|memo| self.tried.get(program, memo, self.slots));
        let most = match tried {
            Some(tried) if run.max == usize::MAX => tried.chars_worth_scanning(origin, run.min),
            _ => run.max,
        };
        let found =
            self.scanner.longest_run(self.lanes, &program.instructions[pc].set, run, most, origin);
        let is_ascii = found.end - origin == found.chars;
        self.meter
            .spend(found.chars / if is_ascii { BYTES_PER_STEP } else { MULTIBYTE_CHARS_PER_STEP });
        if found.chars < run.min {
            return Ok(None);
        } else if run.give_back == GiveBack::Never
            || run.give_back == GiveBack::IfMultibyte && is_ascii
        {
            return Ok(Some(found.end));
        }
        let mut ends = Some((found.position_after(run.min, text, origin), found.end));
        if run.repetitions > 0 {
            self.meter.reach(found.end);
            ends = ends
                .and_then(|ends| references::repeatable_ends(text, origin, ends, run, self.meter));
        } else if let Some((memo, all)) = memo.zip(ends) {
            ends = self.tried.add(memo, self.slots, tried, all)?;
        }
        let Some((floor, end)) = ends else { return Ok(None) };
        let end = if run.is_multibyte { utf8::floor_boundary(text, end).max(floor) } else { end };
        self.settle_run(pc, run.ordered, floor, end)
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
        mut floor: usize,
        end: usize,
    ) -> Fallible<Option<usize>> {
        self.meter.reach(end);
        let Scanner { tree, program, text, .. } = self.scanner;
        let rest = &program.instructions[pc + 1..];
        let before = |end| self.scanner.shorter_end(self.lanes, &rest[0].first_set, floor, end);
        let Some(last) = before(end) else { return Ok(None) };
        // Preparing a substring search costs more than trying a single end.
        let found = match references::next_reference(tree, rest, text, self.slots) {
            Some(next) if last > floor && before(last).is_some() => {
                next.last_occurrence(tree, text, (&mut floor, last + 1), self.meter)
            }
            _ => Some(last),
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
        let instructions = &self.scanner.program.instructions;
        let end = self.scanner.lazy_end(
            self.lanes,
            &instructions[pc].set,
            &instructions[pc + 1].first_set,
            at,
            room,
            at >= self.min_end,
        );
        self.meter.spend((end - at) / BYTES_PER_STEP);
        if end - at < room {
            self.stack.push(Frame::Lengthen { pc: pc as u32, at: end, chars: chars + end - at })?;
        }
        Ok(end)
    }

    /// Chooses between another iteration and leaving the loop, after `count` iterations.
    #[inline(always)]
    fn decide(&mut self, repeat: &Loop, count: usize, at: usize) -> Fallible<Resumption> {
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
        self.meter.spend((repeat.exit - repeat.begin) as usize);
        self.check_budget(from)?;
        let at = match &repeat.plain_bytes {
            Some(plain) => self.scanner.skip_plain_iterations(self.lanes, plain, from),
            None => from,
        };
        self.meter.spend((at - from) / BYTES_PER_STEP);
        if let Some(origin) = repeat.origin {
            self.set_register(origin, at)?;
        }
        for slot in repeat.resets.start..repeat.resets.end.min(self.slots.len() as u32) {
            self.set_slot(slot, UNSET)?;
        }
        Ok(at)
    }

    #[inline(always)]
    fn end_iteration(&mut self, repeat: &Loop, at: usize) -> Fallible<Option<Resumption>> {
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
    fn check_budget(&mut self, at: usize) -> Fallible<()> {
        let is_within = self.meter.is_within(self.budget, self.scanner.input.start, at);
        if is_within { Ok(()) } else { Err(Exhausted) }
    }
}
