//! A backtracker that needs no tables, and scans runs with vectors. A *run* is a repeated set.
//!
//! It tries choices in greedy order, which is all that Perl style asks for. POSIX wants the longest
//! match, so after a match the choices that are left are tried too. Three facts make that cheap.
//!
//! - A choice that the next byte rules out was never recorded (see `first_set`).
//! - In a *chain* of text, runs and assertions, take two ways to match and, at each boundary
//!   between pieces, the later of their two positions: the result is a way to match as well. So the
//!   greedy way is the latest at every boundary, and the chain's other choices can be dropped.
//! - An *ordered* choice (see `compile`) cannot win a tie, so it matters only if it can go further.
//!
//! It never ranks two ways that reach the same end: it gives up, and leaves that to an engine that
//! can. It also gives up when it is past its budget, before it can go quadratic.

mod compile;
mod first_set;
mod machine;
pub(super) mod program;
mod references;
mod shortcuts;
mod stack;
pub(super) mod starts;

pub(crate) use machine::backtrack;
pub(crate) use program::{Anchor, Program};
pub(crate) use starts::{Outcome, Search};
