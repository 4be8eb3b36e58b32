//! Runs the DFA backwards from the end of a match, to find where it starts.

use super::determinize::{self, Goal};
use crate::base::error::Fallible;
use crate::engine::automaton::Automaton;
use crate::engine::cells::{PLAIN, UNKNOWN};
use crate::engine::table::{ACCELERATED, DEAD, FIRST_FLAG, Header, MATCHED, MAX_BUDGET, Table};
use crate::tuning::ACCELERATION_PRICE;
use crate::vector::{Spans, with_lanes};

/// The reverse DFA's states so far.
pub(crate) struct ReverseDfa {
    table: Table<PLAIN>,
    budget: usize,
}

impl ReverseDfa {
    /// The table is emptied as needed to stay near `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self { table: Table::default(), budget: budget.min(MAX_BUDGET) }
    }

    /// The lowest position, not below `floor`, from which a match reaches exactly to `end`; or,
    /// for [`Goal::AnyMatch`], the highest.
    pub fn search(
        &mut self,
        automaton: &mut Automaton<'_>,
        goal: Goal,
        floor: usize,
        end: usize,
    ) -> Fallible<Option<usize>> {
        let (table, tree, input) = (&mut self.table, automaton.tree, automaton.input);
        let (after, _) = automaton.class_after(end)?;
        let alphabet = &automaton.scratch.alphabet;
        let header = Header::empty().with_context(alphabet.class(after).context);
        let mut row = table.start(alphabet, header, &[automaton.nfa.accepting_state()])?;
        let (mut at, mut start) = (end, None);
        let mut sample_at = end.saturating_sub(table.sample_interval);
        loop {
            let (alphabet, lowest) =
                (&mut automaton.scratch.alphabet, floor.max(sample_at).min(at));
            let cells = table.cells.view();
            // The hot loop, for characters of one byte.
            for &byte in input.text[lowest..at].iter().rev() {
                let mut next = cells.get(row, alphabet.of_byte(byte)).next;
                if !cells.is_row(next) {
                    if !cells.is_row(next & !MATCHED) || goal == Goal::AnyMatch {
                        break;
                    }
                    (start, next) = (Some(at), next & !MATCHED);
                }
                (row, at) = (next, at - 1);
            }
            let (class, len) = alphabet.before(tree, input, at)?;
            if at <= sample_at && at > floor {
                table.accelerate(alphabet, (row, class), 0)?;
                sample_at = at.saturating_sub(table.sample_interval);
            }
            let mut next = table.cell(row, class).next;
            if next == UNKNOWN {
                let table = (&mut *table, self.budget);
                next = determinize::build(automaton, table, (row, class), determinize::backward)?;
            }
            if next & MATCHED != 0 {
                start = Some(at);
            }
            if next & DEAD != 0 || at == floor || start.is_some() && goal == Goal::AnyMatch {
                return Ok(start);
            }
            (row, at) = (next % FIRST_FLAG, at - len);
            if next & ACCELERATED != 0 {
                let text = &input.text[..at];
                let len = table.skip(row, ACCELERATION_PRICE, |bytes| {
                    at - with_lanes!(automaton.isa, |lanes| lanes.skip_back(bytes, text, floor))
                });
                (at, sample_at) = (at - len, sample_at.saturating_sub(len));
                start = if next & MATCHED != 0 { Some(at + 1) } else { start };
            }
        }
    }
}
