//! The backtracker's program as threaded code with superinstructions: see Ertl and Gregg, "The
//! Structure and Performance of Efficient Interpreters" (2003). Making it repays the work once a
//! pattern is in regular use.
//!
//! Each *step* joins the groups that it opens and closes, up to 32 bytes of fixed-length text, and
//! one further operation. Bounded loops are written out, jumps are gone, and an alternation picks
//! its branch with one look-up. So `([0-9]{4})-([0-9]{2})-([0-9]{2})` is a single step.
//!
//! Each step points to its successors, and one loop runs them with its state in registers. That comes
//! close to generated code, and needs no executable memory. A step that has to choose pushes a choice
//! point, and `explore` comes back to it if the path fails or might be beaten. Most lines never need
//! that, so `first_path` runs the same loop without it.
//!
//! The order of choices is the backtracker's, and so are the rules for dropping them. What differs
//! is that a bit mask says which slots the current path has set, so nothing is ever undone. If a
//! loop has overwritten a group that a choice point needs, the engine gives up.

mod code;
mod compile;
mod explore;
mod first_path;
mod follow;
mod membership;
mod runner;
mod search;
mod step;
mod uncommon;

pub(crate) use code::ThreadedCode;
pub(crate) use search::Starts;
