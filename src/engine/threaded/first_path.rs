//! Follows only the first path from one start. That settles most lines that match, and needs neither
//! choice points nor a budget.

use super::code::ThreadedCode;
use super::follow::{ChoicePoint, Follower, Path, Stop, Trail};
use crate::engine::input::{Input, Lines};
use crate::vector::{Cursor, Lanes, Padding};

/// Whether the path has left a choice point.
struct HasChoice(bool);

impl<'a> Trail<'a> for HasChoice {
    #[inline(always)]
    fn push(&mut self, _: ChoicePoint<'a>) -> Result<(), Stop> {
        self.0 = true;
        Ok(())
    }
}

impl ThreadedCode {
    /// Whether a match starts at `start`, which is between characters, if the first path can tell.
    /// The match may end anywhere in `text`.
    #[inline(always)]
    pub fn try_first_path<L: Lanes>(
        &self,
        lanes: L,
        (text, lines): (&[u8], Lines),
        start: usize,
        slots: &mut [usize],
    ) -> Option<bool> {
        let padding = &mut Padding::new();
        let cursor = Cursor::new(lanes, text, padding);
        let input = Input::new(cursor.text(), start, lines);
        let follower = &mut Follower { cursor, input, slots, trail: HasChoice(false) };
        let mut path = Path { step: self.first_step(start, lines), at: start, marks: 0 };
        match follower.follow(&mut path) {
            Stop::Matched if follower.is_unbeatable(path, follower.slots.len()) => {
                follower.conclude(start, path);
                Some(true)
            }
            Stop::Failed if !follower.trail.0 => Some(false),
            _ => None,
        }
    }
}
