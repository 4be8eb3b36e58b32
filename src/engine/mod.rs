//! The matching engines. They know the tree and nothing of notations, flags or C.
//!
//! | Engine | Answers | Can decline |
//! | --- | --- | --- |
//! | `prefilter` | where a match might start | |
//! | `backtrack`, plain or fused | everything | when it runs out of fuel, or groups tie |
//! | `dfa` | whether there is a match, and its span | |
//! | `groups` | the groups in a known span | |
//! | `memo` | everything, back references included | when the work budget runs out |

mod alphabet;
pub(crate) mod automata;
pub(crate) mod backtrack;
mod consume;
mod context;
pub(crate) mod dfa;
mod groups;
pub(crate) mod input;
pub(crate) mod memo;
pub(crate) mod nfa;
pub(crate) mod prefilter;
