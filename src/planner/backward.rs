//! Finds the match that starts last, as GNU's search with a negative range does.
//!
//! Forward searches over ranges of starts do the work: ranges that double in size going back until
//! one has a match, then halves of that range. Their number is logarithmic in the distance.

use super::Matcher;
use crate::base::error::Fallible;
use crate::engine::input::Input;

impl Matcher {
    pub fn search_backward(
        &self,
        input: &Input<'_>,
        table: Option<&[u8; 256]>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let search = |start: usize, last_start: usize, slots: &mut [usize]| {
            let input = Input { start, last_start, ..*input };
            match table {
                Some(table) => self.search_translated(&input, table, slots),
                None => self.search(&input, slots),
            }
        };
        // No match starts after `highest`.
        let (mut highest, mut width, mut span) = (input.last_start, 0, [0; 2]);
        loop {
            let lowest = highest.saturating_sub(width).max(input.start);
            if search(lowest, highest, &mut span)? {
                break;
            } else if lowest == input.start {
                return Ok(false);
            }
            (highest, width) = (lowest - 1, 2 * width + 1);
        }
        let mut best = span[0];
        while best < highest {
            let middle = best + (highest - best).div_ceil(2);
            if search(middle, highest, &mut span)? {
                best = span[0];
            } else {
                highest = middle - 1;
            }
        }
        search(best, best, slots)
    }
}
