//! A backtracker that needs no tables, scans runs with vectors, and knows when it is right.
//!
//! It tries choices in greedy order, which is all that Perl style asks for. POSIX wants the longest
//! match, so after a match the choices that are left are tried too. Three facts make that cheap.
//!
//! - A choice that the next byte rules out was never recorded (see `outlook`).
//! - In a *chain* of text, runs and assertions, take two ways to match and, at each boundary
//!   between pieces, the later of their two positions: the result is a way to match as well. So the
//!   greedy way is the latest at every boundary, and the chain's other choices can be dropped.
//! - An *ordered* choice (see `compile`) cannot win a tie, so it matters only if it can go further.
//!
//! Should another path still reach the same end with other groups, the backtracker does not judge
//! between them: it reports the span as [`Outcome::Ambiguous`]. And it runs on [`Fuel`] that is
//! earned by advancing through the text, so it gives up before it can go quadratic.
//!
//! `machine` runs any program as it is. `fused` rewrites a program that is in regular use.

mod compile;
mod echo;
mod fuel;
mod fused;
mod landmark;
mod machine;
mod outlook;
mod program;
mod shortcuts;
mod stack;
mod starts;

pub(crate) use fuel::Fuel;
pub(crate) use fused::{Fused, FusedSearch, Sweep, Swept, Thrift};
pub(crate) use machine::Backtracker;
pub(crate) use program::{Anchor, Program};

use super::input::Span;
use crate::tree::Tree;

/// The slots of the groups that a back reference can name, and of the whole match.
const NAMEABLE_SLOTS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    NoMatch,
    /// The slots hold the answer.
    Match,
    /// The span is right, but the groups need another engine.
    Ambiguous(Span),
    /// Fuel or memory ran out at this start. No match starts before it.
    GaveUp {
        start: usize,
    },
}

/// Runs `search` with `slots`, or with more if back references need groups that are not wanted.
#[inline(always)]
fn with_nameable_slots(
    tree: &Tree,
    program: &Program,
    slots: &mut [usize],
    search: impl FnOnce(&mut [usize]) -> Outcome,
) -> Outcome {
    let needed = NAMEABLE_SLOTS.min(program.slot_count);
    if tree.referenced == 0 || slots.len() >= needed {
        return search(slots);
    }
    let mut spare = [0; NAMEABLE_SLOTS];
    let outcome = search(&mut spare[..needed]);
    if outcome != Outcome::NoMatch {
        slots.copy_from_slice(&spare[..slots.len()]);
    }
    outcome
}
