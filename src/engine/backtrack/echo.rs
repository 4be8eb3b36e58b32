//! String searches that spare the backtracker most of the ways to match `(.{20,}).*\1`.
//!
//! The first run can be no longer than the text that comes again after it, and the second can end
//! only where the group's text does come again.

use super::Fuel;
use super::program::{Op, Program, Step};
use crate::base::utf8;
use crate::engine::consume;
use memchr::memmem;

/// A shorter run is quicker to give back from than to search for. The oracle needs short subjects.
pub(super) const MIN_SEARCHED_RUN: usize = if cfg!(any(test, fuzzing)) { 2 } else { 48 };

/// Bytes that a search passes for one step of fuel. Only the forward one uses vectors.
const FORWARD_BYTES_PER_STEP: usize = 64;
const BACKWARD_BYTES_PER_STEP: usize = 8;

/// Marks the runs whose text every match repeats later on.
pub(super) fn mark_runs(program: &mut Program) {
    if program.has_branches() {
        return;
    }
    // Going backwards: the groups that a later reference names, and those of them that we are in.
    let (mut named, mut inside) = (0_u16, 0_u16);
    for step in program.steps.iter_mut().rev() {
        match &mut step.op {
            Op::BackReference { group: group @ ..10, fold: false } => named |= 1 << *group,
            Op::Save { slot: slot @ ..20, .. } if *slot % 2 == 1 => {
                inside |= named & 1 << (*slot / 2)
            }
            Op::Save { slot: slot @ ..20, .. } => inside &= !(1 << (*slot / 2)),
            Op::Run(run) => run.is_echoed = inside != 0,
            _ => {}
        }
    }
}

/// The last end, from `floor` to `end`, at which the text from `origin` on also occurs later.
#[inline(never)]
pub(super) fn last_echoed_end(
    text: &[u8],
    origin: usize,
    floor: usize,
    end: usize,
    fuel: &mut Fuel,
) -> Option<usize> {
    let mut is_echoed = |end: usize| {
        let (wanted, room) = text[origin..].split_at(end - origin);
        wanted.len() <= room.len() && {
            let found = memmem::find(room, wanted);
            fuel.spend(found.unwrap_or(room.len()) / FORWARD_BYTES_PER_STEP + wanted.len() / 2);
            found.is_some()
        }
    };
    if !is_echoed(floor) {
        return None;
    }
    // What is echoed is usually short, so the steps double before they halve.
    let (mut best, mut highest, mut step) = (floor, end, 1);
    while best < highest {
        let next = best + step.min((highest - best).div_ceil(2));
        if is_echoed(next) {
            (best, step) = (next, 2 * step);
        } else {
            highest = next - 1;
        }
    }
    Some(best)
}

/// The text that `rest` must begin with, if that is a back reference to a group that has ended.
#[inline(always)]
pub(super) fn referenced_text<'t>(
    rest: &[Step],
    text: &'t [u8],
    slots: &[usize],
) -> Option<&'t [u8]> {
    let (ending, next) = match rest[0].op {
        Op::Save { slot, .. } => (slot / 2, rest[1].op),
        other => (0, other),
    };
    let Op::BackReference { group, fold: false } = next else { return None };
    let wanted = consume::group_text(text, slots, group).filter(|_| group != ending)?;
    // A trail byte could be found inside a character.
    wanted.first().is_some_and(|&first| !utf8::is_trail(first)).then_some(wanted)
}

/// The last position from `floor` to before `end` at which `wanted` occurs.
#[inline(never)]
pub(super) fn last_occurrence(
    wanted: &[u8],
    text: &[u8],
    floor: usize,
    end: usize,
    fuel: &mut Fuel,
) -> Option<usize> {
    let room = &text[floor..text.len().min(end - 1 + wanted.len())];
    room.get(..wanted.len())?;
    let found = memmem::rfind(room, wanted);
    fuel.spend((room.len() - found.unwrap_or(0)) / BACKWARD_BYTES_PER_STEP + wanted.len() / 2);
    found.map(|offset| floor + offset)
}
