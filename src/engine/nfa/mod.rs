//! A Thompson automaton over characters, from which both lazy DFAs are built.
//!
//! Bounds are written out, and a back reference becomes states that match everything the reference
//! could. Some states serve only the tagged DFA: they record groups, or make a thread wait.

mod automaton;
mod compile;
mod trie;
mod walk;

pub(crate) use automaton::{Nfa, State, StateId};
pub(crate) use walk::{Visited, Walker};
