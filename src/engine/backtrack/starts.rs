//! What the backtracker and threaded code share: the loop over starts, and the scans of the text.

use super::program::{Anchor, FirstSet, NAMEABLE_SLOTS, Program, Run};
use crate::base::byte_set::ByteSet;
use crate::base::hint::unlikely;
use crate::base::utf8;
use crate::engine::budget::Budget;
use crate::engine::consume;
use crate::engine::input::Input;
use crate::prefilter::Candidates;
use crate::tree::Tree;
use crate::vector::{Lanes, Spans};

/// One search by either engine. The input's positions are on boundaries between characters.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub tree: &'a Tree,
    pub program: &'a Program,
    pub input: &'a Input<'a>,
    pub budget: &'a Budget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    NoMatch,
    /// The slots hold the answer.
    Match,
    /// The budget or memory ran out at this start. No match starts before it.
    GaveUp {
        start: usize,
    },
    /// Two ways to match from this start end together, and differ in their groups.
    Tie {
        start: usize,
    },
}

/// Runs `run` with `slots`, or with more if back references need groups that are not wanted.
#[inline(always)]
pub(crate) fn with_nameable_slots(
    search: Search<'_>,
    slots: &mut [usize],
    run: impl FnOnce(&mut [usize]) -> Outcome,
) -> Outcome {
    let (needed, mut spare) = (search.program.nameable_slots, None);
    let enough = if slots.len() < needed {
        &mut spare.insert([0; NAMEABLE_SLOTS])[..needed]
    } else {
        &mut *slots
    };
    let outcome = run(enough);
    if let Some(spare) = &spare {
        slots.iter_mut().zip(spare).for_each(|(slot, &value)| *slot = value);
    }
    outcome
}

pub(crate) trait Attempts<'a> {
    fn scanner(&mut self) -> &mut Scanner<'a>;

    /// Looks for the best match at `start`. `None` if there is no match, and the search goes on.
    fn attempt(&mut self, start: usize) -> Option<Outcome>;
}

/// Tries the input's starts one after another: those that `candidates` allows, or else all.
#[inline(always)]
pub(crate) fn try_starts<'a, L: Lanes, A: Attempts<'a>>(
    lanes: L,
    engine: &mut A,
    mut candidates: Option<&mut Candidates<'_>>,
) -> Option<Outcome> {
    let Input { mut start, last_start, .. } = *engine.scanner().input;
    while start <= last_start {
        let mut last = last_start;
        if let Some(candidates) = &mut candidates {
            let starts = candidates.next_starts(lanes, start)?;
            (start, last) = (starts.first, starts.last.min(last_start));
        }
        loop {
            start = engine.scanner().next_plausible(lanes, start, last);
            if start > last {
                break;
            }
            let ending =
                if engine.scanner().is_inside_word(start) { None } else { engine.attempt(start) };
            if ending.is_some() || start == last_start {
                return ending;
            }
            start = engine.scanner().next_after_failure(lanes, start);
        }
    }
    None
}

/// The text, as a program reads it.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    pub tree: &'a Tree,
    pub program: &'a Program,
    pub input: &'a Input<'a>,
    /// The text that may be consumed.
    pub text: &'a [u8],
    /// The end of the program's leading run in the latest attempt.
    pub leading_end: usize,
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    pub fn new(Search { tree, program, input, .. }: Search<'a>) -> Self {
        let text = &input.text[..input.stop];
        Self { tree, program, input, text, leading_end: 0 }
    }

    /// The first position from `start` on at which a match might start; above `last` if there is none.
    #[inline(always)]
    fn next_plausible<L: Lanes>(&self, lanes: L, mut start: usize, last: usize) -> usize {
        const NEWLINE: ByteSet = ByteSet::of(b'\n');
        let Self { program, text, .. } = *self;
        if start >= last {
            return self.ceil_boundary(start);
        }
        if program.start_anchor == Anchor::Line {
            if start > 0 && text[start - 1] != b'\n' {
                start = lanes.find(&NEWLINE, &text[..last], start) + 1;
            }
            return start;
        }
        let first_set = &program.instructions[0].first_set;
        if !first_set.admits(text, start, true) {
            start = lanes.find(&first_set.bytes, &text[..text.len().min(last + 1)], start);
        }
        self.ceil_boundary(start)
    }

    /// Whether a word character comes before `start`, and so rules a match out.
    #[inline(always)]
    fn is_inside_word(&self, start: usize) -> bool {
        let Program { starts_word, word_bytes, .. } = self.program;
        *starts_word
            && self.text.get(start.wrapping_sub(1)).is_some_and(|&byte| word_bytes.contains(byte))
    }

    #[inline(always)]
    pub fn ceil_boundary(&self, at: usize) -> usize {
        let is_inside = self.text.get(at).is_some_and(|&byte| utf8::is_trail(byte));
        if unlikely(is_inside) && self.tree.locale.is_multibyte() {
            utf8::ceil_boundary(self.text, at)
        } else {
            at
        }
    }

    /// The next start that the failure of an attempt at `start` does not rule out.
    #[inline(always)]
    fn next_after_failure<L: Lanes>(&mut self, lanes: L, start: usize) -> usize {
        let mut last_failing = start.max(self.leading_end);
        if self.program.starts_word {
            last_failing = last_failing.max(lanes.skip(&self.program.word_bytes, self.text, start));
        }
        match self.text.get(last_failing) {
            // The search for a plausible start would take longer over the trail bytes.
            Some(0xc2..) if self.tree.locale.is_multibyte() && !self.tree.splits_characters => {
                last_failing + utf8::decode(self.text, last_failing).1
            }
            _ => last_failing + 1,
        }
    }

    /// The first position from `at` on whose byte is not in `set`, but at most `at + most`.
    #[inline(always)]
    fn skip<L: Lanes>(&self, lanes: L, set: &ByteSet, at: usize, most: usize) -> usize {
        lanes.skip(set, &self.text[..self.text.len().min(at.saturating_add(most))], at)
    }

    /// As many members of the run's set as there are at `at`, up to `most`.
    #[inline(always)]
    pub fn longest_run<L: Lanes>(
        &mut self,
        lanes: L,
        set: &ByteSet,
        run: &Run,
        most: usize,
        at: usize,
    ) -> consume::Run {
        let end = self.skip(lanes, set, at, most);
        let mut found = consume::Run { end, chars: end - at };
        if self.may_go_on_multibyte(run, end) {
            found = consume::extend_run(lanes, self.tree, run.set, most, self.text, found);
        }
        if found.chars < most {
            self.note_run(run, found.chars, found.end);
        }
        found
    }

    #[inline(always)]
    pub fn may_go_on_multibyte(&self, run: &Run, end: usize) -> bool {
        run.is_multibyte && self.text.get(end).is_some_and(|&byte| byte >= 0x80)
    }

    /// Remembers where the leading run stopped of its own accord.
    #[inline(always)]
    pub fn note_run(&mut self, run: &Run, chars: usize, end: usize) {
        if unlikely(run.is_leading) && chars < run.max {
            self.leading_end = end;
        }
    }

    /// The last position from `floor` to before `end` at which what follows a run can go on.
    #[inline(always)]
    pub fn shorter_end<L: Lanes>(
        &self,
        lanes: L,
        follow: &FirstSet,
        floor: usize,
        end: usize,
    ) -> Option<usize> {
        let at = lanes.find_back(&follow.bytes, &self.text[..end], floor)?;
        let is_inside = utf8::is_trail(self.text[at]) && self.tree.locale.is_multibyte();
        Some(if is_inside { utf8::floor_boundary(self.text, at) } else { at })
    }

    /// Passes up to `room` members of a lazy run's set with which what follows cannot go on.
    #[inline(always)]
    pub fn lazy_end<L: Lanes>(
        &mut self,
        lanes: L,
        set: &ByteSet,
        follow: &FirstSet,
        at: usize,
        room: usize,
        may_finish: bool,
    ) -> usize {
        if follow.admits(self.text, at, may_finish) {
            at
        } else {
            self.skip(lanes, &(*set & !follow.bytes), at, room)
        }
    }

    /// Passes a loop's plain bytes but the last, which is matched in full to set the groups.
    #[inline(always)]
    pub fn skip_plain_iterations<L: Lanes>(
        &mut self,
        lanes: L,
        plain: &ByteSet,
        at: usize,
    ) -> usize {
        lanes.skip(plain, self.text, at).max(at + 1) - 1
    }
}
