//! Runs the DFA backwards from the end of a match, to find where it starts.

use super::Goal;
use super::determinize::Header;
use super::table::{DEAD, FIRST_FLAG, LOOPS, MATCHED, Move, Row, UNKNOWN};
use crate::base::error::Fallible;
use crate::engine::alphabet::Alphabet;
use crate::engine::automata::Automata;
use crate::vector::{Spans, with_lanes};

impl Automata<'_> {
    /// The lowest position, not below `floor`, from which a match reaches exactly to `end`; or,
    /// for [`Goal::Existence`], the highest.
    pub fn reverse(&mut self, goal: Goal, floor: usize, end: usize) -> Fallible<Option<usize>> {
        let (tree, input) = (self.tree, self.input);
        let (table, shared) = (&mut self.cache.reverse, &mut self.cache.shared);
        let (after, _) = shared.alphabet.after(tree, input, end)?;
        let header = Header::REVERSE.with_context(shared.alphabet.class(after).context);
        let mut row = table.start(&shared.alphabet, header, &[self.nfa.whole().exit])?;
        let (mut at, mut start) = (end, None);
        loop {
            (row, at) = glide_back(&table.moves, &shared.alphabet, &input.text[..at], row, floor);
            let (class, len) = shared.alphabet.before(tree, input, at)?;
            let mut next = table.known(row, class);
            if next < FIRST_FLAG && at > floor {
                (row, at) = (next, at - len);
                continue;
            } else if next == UNKNOWN {
                next = table.build(tree, self.nfa, shared, row, class)?;
            }
            if next & MATCHED != 0 {
                start = Some(at);
            }
            if next & DEAD != 0 || at == floor || start.is_some() && goal == Goal::Existence {
                return Ok(start);
            }
            (row, at) = (next % FIRST_FLAG, at - len);
            if next & LOOPS != 0 {
                let (set, text) = (table.stay_set(row), &input.text[..at]);
                at = with_lanes!(self.isa, |lanes| lanes.skip_back(set, text, floor));
                if next & MATCHED != 0 {
                    start = Some(at + 1);
                }
            }
        }
    }
}

/// Follows moves on single bytes from the end of `text` down to `floor`, while they have no flags.
#[inline(always)]
fn glide_back(
    moves: &[Move],
    alphabet: &Alphabet,
    text: &[u8],
    row: Row,
    floor: usize,
) -> (Row, usize) {
    let (mut row, mut rest) = (row as usize, &text[floor..]);
    while let [earlier @ .., byte] = rest {
        let next = moves[alphabet.of_byte(*byte) as usize..][row];
        if next >= FIRST_FLAG {
            break;
        }
        (row, rest) = (next as usize, earlier);
    }
    (row as Row, floor + rest.len())
}
