//! Runs the DFA forwards, to learn whether there is a match and where it ends.

use super::determinize::{self, Goal};
use crate::base::error::Fallible;
use crate::base::utf8;
use crate::engine::alphabet::{Alphabet, ClassId};
use crate::engine::automaton::{Automaton, Forward, Start};
use crate::engine::cells::{PLAIN, Row, Transition, UNKNOWN, View};
use crate::engine::table::{
    ACCELERATED, DEAD, FIRST_FLAG, Header, IDLE, MATCHED, MAX_BUDGET, Table,
};
use crate::tuning::ACCELERATION_PRICE;
use crate::vector::{Spans, with_lanes};

/// The forward DFA's states so far.
pub(crate) struct ForwardDfa {
    table: Table<PLAIN>,
    budget: usize,
}

/// A run in progress.
struct Run {
    row: Row,
    at: usize,
    /// The end of the latest match.
    end: Option<usize>,
    /// The flags that need no more than a note in `end`.
    passed: Transition,
}

impl ForwardDfa {
    /// The table is emptied as needed to stay near `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self { table: Table::default(), budget: budget.min(MAX_BUDGET) }
    }

    #[inline(always)]
    pub fn search(
        &mut self,
        automaton: &mut Automaton<'_>,
        goal: Goal,
        start: Start,
    ) -> Fallible<Forward> {
        let (table, input) = (&mut self.table, automaton.input);
        let mut header = automaton.first_header(start)?;
        header.set(Header::UNORDERED, goal == Goal::AnyMatch);
        let row = table.start(&automaton.scratch.alphabet, header, &[])?;
        let passed = if goal == Goal::BestMatch { MATCHED } else { 0 };
        let mut run = Run { row, at: start.at, end: None, passed };
        let (mut pause, mut sample_at) =
            (automaton.next_pause(start.at), start.at + table.sample_interval);
        loop {
            let text = &input.text[..pause.min(sample_at)];
            run.pass_bytes(table.cells.view(), &automaton.scratch.alphabet, text);
            if run.at == pause && pause < input.stop {
                (run.row, pause) = (table.with_last_start(run.row)?, input.stop);
            }
            let (class, len) = automaton.class_after(run.at)?;
            if run.at >= sample_at {
                table.accelerate(&automaton.scratch.alphabet, (run.row, class), 0)?;
                sample_at = run.at + table.sample_interval;
            }
            let mut next = table.cell(run.row, class).next;
            if next == UNKNOWN {
                let (table, cell) = ((&mut *table, self.budget), (run.row, class));
                next = determinize::build(automaton, table, cell, determinize::forward)?;
            }
            if next & MATCHED != 0 {
                run.end = Some(run.at);
            }
            if next & DEAD != 0 || run.at == input.stop || next & MATCHED > passed {
                return Ok(Forward::Done { end: run.end, settled: run.at });
            }
            (run.row, run.at) = (next % FIRST_FLAG, run.at + len);
            let (text, at) = (&input.text[..pause], run.at);
            if next & ACCELERATED != 0 {
                run.at += table.skip(run.row, ACCELERATION_PRICE, |bytes| {
                    with_lanes!(automaton.isa, |lanes| lanes.skip(bytes, text, at)) - at
                });
                run.end = if next & MATCHED != 0 { Some(run.at - 1) } else { run.end };
                sample_at += run.at - at;
            } else if next & IDLE != 0 && start.idle_after.is_some_and(|after| at > after) {
                return Ok(Forward::Idle(at));
            } else if len > 1 {
                run.pass_multibyte(table, &automaton.scratch.alphabet, text);
            }
        }
    }
}

impl Run {
    /// Takes the transition unless it needs attention.
    #[inline(always)]
    fn take(&mut self, cells: View<'_, PLAIN>, mut next: Transition, len: usize) -> bool {
        if !cells.is_row(next) {
            next &= !self.passed;
            if !cells.is_row(next) {
                return false;
            }
            self.end = Some(self.at);
        }
        (self.row, self.at) = (next, self.at + len);
        true
    }

    /// The hot loop, for characters of one byte.
    #[inline(always)]
    fn pass_bytes(&mut self, cells: View<'_, PLAIN>, alphabet: &Alphabet, text: &[u8]) {
        while let Some(&byte) = text.get(self.at) {
            if !self.take(cells, cells.get(self.row, alphabet.of_byte(byte)).next, 1) {
                break;
            }
        }
    }

    /// The same for text in which most characters have two or three bytes.
    #[inline(never)]
    fn pass_multibyte(&mut self, table: &Table<PLAIN>, alphabet: &Alphabet, text: &[u8]) {
        let take = |run: &mut Self, class: ClassId, len| {
            run.take(table.cells.view(), table.cell(run.row, class).next, len)
        };
        loop {
            while let Some(c) = utf8::decode_two(text, self.at) {
                if !take(self, alphabet.of_known(c), 2) {
                    return;
                }
            }
            while let Some(c) = utf8::decode_three(text, self.at) {
                if !take(self, alphabet.of_known(c), 3) {
                    return;
                }
            }
            // A longer stretch of ASCII is left to `pass_bytes`.
            let is_short = text.iter().skip(self.at + 1).take(2).any(|&byte| byte >= 0x80);
            if !is_short || !take(self, alphabet.of_byte(text[self.at]), 1) {
                return;
            }
        }
    }
}
