//! GNU's searches over a range of starts, which may run backwards or pass the search's stop.

use super::matcher::Matcher;
use crate::base::error::Fallible;
use crate::engine::input::Input;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    /// The match that starts first wins.
    Forward,
    Backward,
}

/// Each byte of the subject is mapped through this, if there is one.
type Translation<'a> = Option<&'a [u8; 256]>;

impl Matcher {
    /// Unlike other searches, this allows the input's last start to lie past its stop.
    #[inline(always)]
    pub fn search_range(
        &self,
        input: &Input<'_>,
        (direction, table): (Direction, Translation<'_>),
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if direction == Direction::Forward && table.is_none() && input.last_start <= input.stop {
            return self.search(input, slots);
        }
        self.search_in_parts(input, (direction, table), slots)
    }

    /// Only an empty match can start past the stop, so each start there is a search of its own.
    #[inline(never)]
    fn search_in_parts(
        &self,
        input: &Input<'_>,
        (direction, table): (Direction, Translation<'_>),
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let within = Input { last_start: input.last_start.min(input.stop), ..*input };
        let beyond = (input.start.max(input.stop + 1)..=input.last_start)
            .filter(|_| self.can_match_empty())
            .map(|at| Input { start: at, last_start: at, stop: at, ..*input });
        let mut parts = (input.start <= input.stop).then_some(within).into_iter().chain(beyond);
        let is_backward = direction == Direction::Backward;
        while let Some(part) = if is_backward { parts.next_back() } else { parts.next() } {
            let search = if is_backward { Self::search_backward } else { Self::search_translated };
            if search(self, &part, table, slots)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Forward searches do the work: over ranges that double in size going back until one has a
    /// match, then over halves of that range. Their number is logarithmic in the distance.
    fn search_backward(
        &self,
        input: &Input<'_>,
        table: Translation<'_>,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let search = |start: usize, last_start: usize, slots: &mut [usize]| {
            self.search_translated(&Input { start, last_start, ..*input }, table, slots)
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
