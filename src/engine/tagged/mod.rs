//! A lazy tagged DFA, which finds a match and its groups in one pass forwards and one backwards.
//! `docs/groups.md` explains it with an example.
//!
//! A state is a list of threads, best first (`order`). A *tag* is the start or the end of a group.
//! States hold no positions: a transition has a *link* for each thread of its target, which says
//! what thread it came from and what tags it passed on the way (`links`). The forward pass logs the
//! transitions that it takes, and the backward pass follows the links from the match (`search`).
//!
//! The backward pass is the multi-pass TDFA of Borsotti and Trofimovich, "A closer look at TDFA"
//! (2022). The order of threads is the one that POSIX derivatives give: Sulzmann and Lu, "POSIX
//! Regular Expression Parsing with Derivatives" (2014).

mod links;
mod log;
mod order;
mod search;

pub(crate) use search::TaggedDfa;
