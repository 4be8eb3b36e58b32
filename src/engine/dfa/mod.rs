//! A lazy DFA: sets of automaton states, and the moves between them, built as the text needs them.
//!
//! A state holds the threads that have just consumed a character, and what that character looked
//! like. Assertions are resolved in the next move, when both sides are known, so a move also says
//! whether a match ended just before its character.
//!
//! Going forwards, threads are kept in groups by their start, earliest first. When a group
//! matches, the later ones are dropped and no new thread is started; so the last match seen is the
//! end of the leftmost-longest one. In Perl style the threads are in order of preference, and a
//! match drops all that follow it. A backward run from the end then finds the start.
//!
//! A full table is emptied and refilled. At worst each character then builds one state, which is
//! the cost of simulating the automaton.

mod determinize;
mod forward;
mod reverse;
mod table;

pub(crate) use forward::{Forward, Goal};
pub(super) use table::Table;
