//! Finds the groups of a match whose span is known, exactly and in linear time.
//!
//! Both methods start with a backward run that records, at each position, the states from which the
//! end can still be reached: the *live* states. With those known, no forward choice can go wrong.

mod first;
mod liveness;
mod longest;

use super::automata::Automata;
use super::input::{Span, UNSET};
use crate::base::error::Fallible;
use crate::tree::Preference;

pub(super) struct GroupCache {
    liveness: liveness::Liveness,
    threads: longest::Threads,
}

impl GroupCache {
    pub fn new(budget: usize) -> Self {
        Self { liveness: liveness::Liveness::new(budget), threads: longest::Threads::new(budget) }
    }
}

impl Automata<'_> {
    /// Fills `slots` for the best match, which covers `span`.
    pub fn groups(&mut self, span: Span, slots: &mut [usize]) -> Fallible<()> {
        slots.fill(UNSET);
        span.write(slots, 0);
        let found = match self.tree.preference {
            Preference::Longest => self.longest_groups(span, slots),
            Preference::First => self.first_groups(span, slots),
        };
        self.cache.groups.liveness.release();
        found
    }
}
