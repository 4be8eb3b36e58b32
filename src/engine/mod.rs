//! The matching engines. They know the tree, and nothing of notations, flags or C.
//!
//! | Engine | Answers | Can give up |
//! | --- | --- | --- |
//! | `backtrack` | everything, with no tables | past its budget, or when groups tie |
//! | `threaded` | the same, more quickly | the same |
//! | `dfa` | whether there is a match, and its span | no |
//! | `tagged` | the match and its groups | no |
//! | `memo` | everything, back references included | when the work budget runs out |

mod alphabet;
pub(crate) mod automaton;
pub(crate) mod backtrack;
pub(crate) mod budget;
mod cells;
mod consume;
mod context;
pub(crate) mod dfa;
pub(crate) mod input;
pub(crate) mod memo;
pub(crate) mod nfa;
mod table;
pub(crate) mod tagged;
pub(crate) mod threaded;
