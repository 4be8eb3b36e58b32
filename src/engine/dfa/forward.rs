//! Runs the DFA forwards, to learn whether there is a match and where it ends.

use super::determinize::Header;
use super::table::{DEAD, FIRST_FLAG, IDLE, LOOPS, MATCHED, Move, Row, UNKNOWN};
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
            } else if next & IDLE != 0 {
                if idle_after.is_some_and(|after| at > after) {
                    return Ok(Forward::Idle(at));
                }
            } else if len > 1 {
                let (moves, alphabet) = (&self.cache.forward, &self.cache.shared.alphabet);
                while input.text[..pause].get(at).is_some_and(|&byte| byte >= 0x80) {
                    let (c, len) = utf8::decode(input.text, at);
                    match moves.known(row, alphabet.of_known(c)) {
                        next @ ..FIRST_FLAG => (row, at) = (next, at + len),
                        _ => break,
                    }
                }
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
