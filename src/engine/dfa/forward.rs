//! Runs the DFA forwards, to learn whether there is a match and where it ends.

use super::determinize::Header;
use super::table::{DEAD, FIRST_FLAG, IDLE, LOOPS, MATCHED, Move, Row, Table, UNKNOWN};
use crate::base::error::Fallible;
use crate::base::utf8;
use crate::engine::alphabet::{Alphabet, ClassId};
use crate::engine::automata::Automata;
use crate::vector::{Spans, with_lanes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Stop at the first sign of a match.
    Existence,
    /// Find the end of the best match.
    End,
}

impl Goal {
    #[inline(always)]
    pub fn for_slots(slots: &[usize]) -> Self {
        if slots.is_empty() { Self::Existence } else { Self::End }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forward {
    /// Text after `settled` has no bearing on the answer, which is where the match ends.
    Done { end: Option<usize>, settled: usize },
    /// No match starts before this position, and no thread is under way.
    Idle(usize),
}

impl Automata<'_> {
    /// Searches from `start`. With `idle_after`, hands back control once the run is past that
    /// position with nothing under way, so that a prefilter can skip ahead.
    #[inline]
    pub fn forward(
        &mut self,
        goal: Goal,
        start: usize,
        idle_after: Option<usize>,
    ) -> Fallible<Forward> {
        let input = self.input;
        let mut row = self.start_row(goal, start, idle_after.is_some())?;
        let (mut at, mut end) = (start, None);
        // The run pauses at the last start, to stop seeding new threads.
        let mut pause = if start < input.last_start { input.last_start } else { input.stop };
        loop {
            let (moves, alphabet) = (&self.cache.forward.moves, &self.cache.shared.alphabet);
            (row, at) = glide(moves, alphabet, &input.text[..pause], row, at);
            if at == pause && pause < input.stop {
                row = self.cache.forward.with_last_seed(alphabet, row)?;
                pause = input.stop;
                continue;
            }
            let (class, len) = self.cache.shared.alphabet.after(self.tree, input, at)?;
            let next = self.forward_move(row, class)?;
            if next & MATCHED != 0 {
                end = Some(at);
            }
            if next & DEAD != 0 || at == input.stop || end.is_some() && goal == Goal::Existence {
                return Ok(Forward::Done { end, settled: at });
            }
            (row, at) = (next % FIRST_FLAG, at + len);
            if next & LOOPS != 0 {
                let (set, text) = (self.cache.forward.stay_set(row), &input.text[..pause]);
                at = with_lanes!(self.isa, |lanes| lanes.skip(set, text, at));
                if next & MATCHED != 0 {
                    end = Some(at - 1);
                }
            } else if next & IDLE != 0 && idle_after.is_some_and(|after| at > after) {
                return Ok(Forward::Idle(at));
            } else if len > 1 {
                let (table, alphabet) = (&self.cache.forward, &self.cache.shared.alphabet);
                (row, at) =
                    glide_wide(table, alphabet, &input.text[..pause], goal, (row, at), &mut end);
            }
        }
    }

    #[inline(always)]
    fn start_row(&mut self, goal: Goal, start: usize, reports_idle: bool) -> Fallible<Row> {
        let (alphabet, is_last) = (&mut self.cache.shared.alphabet, start >= self.input.last_start);
        let (before, _) = alphabet.before(self.tree, self.input, start)?;
        let mut header = Header::SEEDS.with_context(alphabet.class(before).context);
        header.set(Header::SEEDS_LATER, !is_last);
        header.set(Header::REPORTS_IDLE, !is_last && reports_idle);
        header.set(Header::UNORDERED, goal == Goal::Existence);
        self.cache.forward.start(alphabet, header, &[])
    }

    #[inline(always)]
    fn forward_move(&mut self, row: Row, class: ClassId) -> Fallible<Move> {
        let cache = &mut *self.cache;
        match cache.forward.known(row, class) {
            UNKNOWN => cache.forward.build(self.tree, self.nfa, &mut cache.shared, row, class),
            known => Ok(known),
        }
    }
}

/// Follows moves on single bytes for as long as they have no flags.
#[inline(always)]
fn glide(
    moves: &[Move],
    alphabet: &Alphabet,
    text: &[u8],
    row: Row,
    mut at: usize,
) -> (Row, usize) {
    let mut row = row as usize;
    while let Some(&byte) = text.get(at) {
        // Slicing by the class first leaves one load, and no addition, between row and row.
        let next = moves[alphabet.of_byte(byte) as usize..][row];
        if next >= FIRST_FLAG {
            break;
        }
        (row, at) = (next as usize, at + 1);
    }
    (row as Row, at)
}

/// Follows moves on characters of any length, for as long as they need no more than a note in `end`.
#[inline(never)]
fn glide_wide(
    table: &Table,
    alphabet: &Alphabet,
    text: &[u8],
    goal: Goal,
    (mut row, mut at): (Row, usize),
    end: &mut Option<usize>,
) -> (Row, usize) {
    let passed = if goal == Goal::End { MATCHED | LOOPS } else { LOOPS };
    let mut take = |class: ClassId, at: usize| {
        let mut next = table.known(row, class);
        if next >= FIRST_FLAG {
            if next & !passed >= FIRST_FLAG {
                return false;
            } else if next & MATCHED != 0 {
                *end = Some(at);
            }
            next %= FIRST_FLAG;
        }
        row = next;
        true
    };
    'text: loop {
        while let Some(c) = utf8::decode_two(text, at) {
            if !take(alphabet.of_known(c), at) {
                break 'text;
            }
            at += 2;
        }
        while let Some(c) = utf8::decode_three(text, at) {
            if !take(alphabet.of_known(c), at) {
                break 'text;
            }
            at += 3;
        }
        // A longer stretch of ASCII is left to `glide`.
        let is_short = text.iter().skip(at + 1).take(2).any(|&byte| byte >= 0x80);
        if !is_short || !take(alphabet.of_byte(text[at]), at) {
            break;
        }
        at += 1;
    }
    (row, at)
}
