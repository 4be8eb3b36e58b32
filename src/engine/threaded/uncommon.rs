//! The operations that `follow` leaves alone: the rare ones, and those on text outside ASCII.

use super::follow::{ChoicePoint, Path, Stop, Trail};
use super::runner::{History, Runner};
use super::step::{Op, Step};
use crate::base::byte_set::ByteSet;
use crate::base::utf8;
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::backtrack::starts::Scanner;
use crate::engine::{consume, context};
use crate::tree::SetId;
use crate::tuning::{BYTES_PER_STEP, MULTIBYTE_CHARS_PER_STEP};
use crate::vector::{Lanes, Spans, enter};

impl<'a, L: Lanes> Runner<'a, '_, L> {
    #[inline(always)]
    pub fn uncommon(&mut self, mut path: Path<'a>) -> Result<Path<'a>, Stop> {
        let (Path { step, at, marks }, lanes) = (path, self.cursor.lanes);
        let (Scanner { tree, input, text, .. }, history) = (self.trail.scanner, &mut *self.trail);
        let end = match step.op {
            Op::Run(ref run) => {
                let found = history.longest_run(lanes, run, &step.set, run.max, at);
                history.scanner.note_run(run, found.chars, found.end);
                if found.chars >= run.min && run.give_back != GiveBack::Never {
                    let floor = found.position_after(run.min, text, at);
                    return self.end_greedy_run(path, floor, found.end);
                }
                (found.chars >= run.min).then_some(found.end)
            }
            Op::LazyRun(ref run) => {
                if run.min > 0 {
                    let least = history.longest_run(lanes, run, &step.set, run.min, at);
                    path.at = (least.chars >= run.min).then_some(least.end).ok_or(Stop::Failed)?;
                }
                return self.end_lazy_run(run, path, run.max - run.min);
            }
            Op::One(set) => history.one_multibyte(set, at),
            Op::Look(look) | Op::WordEdge { look, .. } => {
                context::holds(tree, input, look, at).then_some(at)
            }
            Op::Literal(literal) => history.compare(tree.bytes(literal), literal.fold, at),
            Op::BackReference { group, fold } => match consume::group_text(text, self.slots, group)
            {
                _ if marks >> (2 * group + 1) & 1 == 0 => None,
                // The characters of one script share their first byte, but seldom their last.
                Some([most @ .., last]) if !fold && text.get(at + most.len()) != Some(last) => None,
                wanted => wanted.and_then(|wanted| history.compare(wanted, fold, at)),
            },
            _ => return Err(Stop::GaveUp),
        };
        end.map(|end| path.then(end)).ok_or(Stop::Failed)
    }

    /// Ends a lazy run at the first position from which the rest might go on, within `room` characters.
    /// It comes here only where the first match is final: in Perl style, or for yes or no.
    #[inline(always)]
    pub fn end_lazy_run(
        &mut self,
        run: &'a Run,
        path: Path<'a>,
        room: usize,
    ) -> Result<Path<'a>, Stop> {
        let (lanes, history) = (self.cursor.lanes, &mut *self.trail);
        let found = enter!(lanes, history.lazy_end(lanes, run, path.step, path.at, room));
        let (at, room) = found.ok_or(Stop::Failed)?;
        if room > 0 {
            self.trail.push(ChoicePoint { path: Path { at, ..path }, ways: 0, bound: room })?;
        }
        Ok(path.then(at))
    }
}

impl History<'_> {
    /// As many characters of `run` as there are at `at`, up to `most`.
    #[inline(always)]
    fn longest_run<L: Lanes>(
        &mut self,
        lanes: L,
        run: &Run,
        set: &ByteSet,
        most: usize,
        at: usize,
    ) -> consume::Run {
        lanes.enter_with(
            (self, run, set, most, at),
            #[inline(always)]
            move |history, run, set, most, at| {
                let (Scanner { tree, text, .. }, mut end) = (history.scanner, at);
                if text.get(at).is_some_and(|&byte| set.contains(byte)) {
                    end = lanes.skip(set, &text[..text.len().min(at.saturating_add(most))], at);
                }
                let bytes = consume::Run { end, chars: end - at };
                let found = match history.code.membership_of(run.set) {
                    Some(cache) => bytes.extend(
                        lanes,
                        set,
                        most,
                        text,
                        #[inline(always)]
                        |c| cache.holds(tree, c),
                    ),
                    None if run.is_multibyte => {
                        consume::extend_run(lanes, tree, run.set, most, text, bytes)
                    }
                    None => bytes,
                };
                let per_step =
                    if run.is_multibyte { MULTIBYTE_CHARS_PER_STEP } else { BYTES_PER_STEP };
                history.charge(found.chars / per_step, found.end);
                found
            },
        )
    }

    /// The end of a lazy run, and the room that it has left.
    #[inline(always)]
    fn lazy_end<L: Lanes>(
        &mut self,
        lanes: L,
        run: &Run,
        step: &Step,
        mut at: usize,
        mut room: usize,
    ) -> Option<(usize, usize)> {
        let Scanner { tree, text, .. } = self.scanner;
        loop {
            let end = self.scanner.lazy_end(lanes, &step.set, &step.follow, at, room, true);
            self.charge(1 + (end - at) / BYTES_PER_STEP, end);
            room -= end - at;
            if step.may_go_on(text, end) {
                return Some((end, room));
            }
            (at, room) = (consume::one(tree, run.set, &step.set, text, end)?, room.checked_sub(1)?);
        }
    }

    #[inline(never)]
    fn one_multibyte(&self, set: SetId, at: usize) -> Option<usize> {
        let Scanner { tree, text, .. } = self.scanner;
        let (c, len) = utf8::decode(text, at);
        let holds = match self.code.membership_of(set) {
            Some(cache) => cache.holds(tree, c),
            None => tree.locale.is_multibyte() && tree.contains(set, c),
        };
        holds.then_some(at + len)
    }

    #[inline(never)]
    fn compare(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        self.charge(wanted.len() / if fold { 1 } else { BYTES_PER_STEP }, at);
        consume::text(self.scanner.tree.locale, wanted, fold, self.scanner.text, at)
    }
}
