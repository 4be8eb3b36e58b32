//! A lazy DFA: sets of NFA states, and the transitions between them, built as the text needs them.
//! It says whether there is a match, and finds its span. The design is RE2's: see Cox, "Regular
//! Expression Matching in the Wild" (2010).
//!
//! A state holds the threads that have just consumed a character, and what that character looked
//! like. Assertions are resolved in the next transition, when both sides are known, so a transition
//! also says whether a match ended just before its character.
//!
//! Going forwards, threads are kept together by attempt, earliest start first. When an attempt
//! matches, the later ones are dropped and no new one is started; so the last match seen is the end
//! of the leftmost-longest one. In Perl style the threads are in order of preference, and a match
//! drops all that follow it. A backward run from the end then finds the start.
//!
//! A full table is emptied and refilled. At worst each character then builds one state, which is
//! the cost of simulating the NFA.

mod determinize;
mod forward;
mod reverse;

pub(crate) use determinize::Goal;
pub(crate) use forward::ForwardDfa;
pub(crate) use reverse::ReverseDfa;
