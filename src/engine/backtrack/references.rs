//! What spares the backtracker most of the ways to match with back references.
//!
//! - In `(.{20,}).*\1` the first run can be no longer than the text that comes again after it.
//! - The second run can end only where the group's text comes again, which a substring search finds.
//! - In `(\w+).*;.*\1` the last run is entered once for each `;`. While the group stays the same, no
//!   end of that run needs trying twice.

use super::program::{GiveBack, Instruction, NAMEABLE_SLOTS, Op, Program, Run};
use crate::base::error::Fallible;
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::engine::budget::Meter;
use crate::engine::consume;
use crate::tree::{Literal, Tree};
use crate::tuning::{BYTES_PER_BACKWARD_STEP, BYTES_PER_STEP, MIN_SEARCHED_RUN, PEEPHOLE_LEN};
use memchr::memmem;

/// The lowest and the highest position at which a run may end.
type Ends = (usize, usize);

/// Fills in [`Run::repetitions`] and [`Run::memo`].
pub(super) fn mark_runs(program: &mut Program, tree: &Tree) {
    // Going forwards: the loops that are open, and the end of the furthest branch that is.
    let (mut loops, mut branch_end) = (0, 0);
    // For each group, the run that is inside it on every path, if there is one.
    let (mut runs, mut open) = ([None; NAMEABLE_SLOTS / 2], 0_u16);
    let (mut saved, mut has_choice) = (0, false);
    for pc in 0..program.instructions.len() {
        let is_on_every_path = loops == 0 && pc >= branch_end;
        match &mut program.instructions[pc].op {
            Op::LoopEnter(_) => (loops, has_choice) = (loops + 1, true),
            Op::LoopEnd(_) => loops -= 1,
            &mut Op::Split { first, second, .. } => {
                (branch_end, has_choice) = (branch_end.max(first.max(second) as usize), true);
            }
            &mut Op::Jump(target) => branch_end = branch_end.max(target as usize),
            &mut Op::Save { slot: slot @ ..20, .. } if tree.referenced >> (slot / 2) & 1 != 0 => {
                (open, saved) = (open ^ 1 << (slot / 2), saved | 1 << slot);
            }
            Op::Run(run) if run.give_back != GiveBack::Never => {
                if open != 0 && is_on_every_path {
                    runs[open.ilog2() as usize] = Some(pc);
                } else if loops == 0 && (has_choice || saved == 0) {
                    run.memo = program
                        .memo_keys
                        .try_push(saved)
                        .ok()
                        .map(|()| program.memo_keys.len() as u8 - 1);
                }
                has_choice = true;
            }
            &mut Op::BackReference { group: group @ ..10, fold: false } if is_on_every_path => {
                if let Some(Op::Run(run)) =
                    runs[group as usize].map(|pc| &mut program.instructions[pc].op)
                {
                    run.repetitions = run.repetitions.saturating_add(1);
                }
            }
            _ => {}
        }
    }
}

/// Those of a run's `ends` at which its text, from `origin` on, also occurs later.
#[inline(never)]
pub(super) fn repeatable_ends(
    text: &[u8],
    origin: usize,
    (floor, end): Ends,
    run: &Run,
    meter: &mut Meter,
) -> Option<Ends> {
    let mut highest = end.min(origin + (text.len() - origin) / (1 + usize::from(run.repetitions)));
    if highest < floor + MIN_SEARCHED_RUN {
        return (floor <= highest).then_some((floor, highest));
    }
    let mut comes_again = |end: usize| {
        let (wanted, room) = text[origin..].split_at(end - origin);
        let found = memmem::find(room, wanted);
        meter.spend(found.unwrap_or(room.len()) / BYTES_PER_STEP + wanted.len() / 2);
        found.is_some()
    };
    if !comes_again(floor) {
        return None;
    }
    // What comes again is usually short, so the steps double before they halve.
    let (mut best, mut step) = (floor, 1);
    while best < highest {
        let next = best + step.min((highest - best).div_ceil(2));
        if comes_again(next) {
            (best, step) = (next, 2 * step);
        } else {
            highest = next - 1;
        }
    }
    Some((floor, best))
}

/// Text that must occur at a fixed distance after the end of a run.
pub(super) struct NextReference<'t> {
    wanted: &'t [u8],
    distance: usize,
}

/// The back reference that `rest` comes to after nothing but fixed text, if its group has ended.
#[inline(always)]
pub(super) fn next_reference<'t>(
    tree: &Tree,
    rest: &[Instruction],
    text: &'t [u8],
    slots: &[usize],
) -> Option<NextReference<'t>> {
    let (mut distance, mut unfinished) = (0, 0_u16);
    for step in rest.iter().take(if tree.referenced == 0 { 0 } else { 2 * PEEPHOLE_LEN }) {
        match step.op {
            Op::Save { slot, .. } => unfinished |= 1_u16.checked_shl(slot / 2).unwrap_or(0),
            Op::Look(_) => {}
            Op::Byte(_) => distance += 1,
            Op::Literal(Literal { len, fold: false, .. }) => distance += len as usize,
            Op::BackReference { group, fold: false } if unfinished >> group & 1 == 0 => {
                let wanted = consume::group_text(text, slots, group).filter(|it| !it.is_empty())?;
                return Some(NextReference { wanted, distance });
            }
            _ => break,
        }
    }
    None
}

impl NextReference<'_> {
    /// The last end from `floor` to before `end` that the text follows. It raises `floor` to the
    /// first such end, because only the forward search uses vectors.
    #[inline(never)]
    pub fn last_occurrence(
        &self,
        tree: &Tree,
        text: &[u8],
        (floor, end): (&mut usize, usize),
        meter: &mut Meter,
    ) -> Option<usize> {
        let (wanted, shifted) = (self.wanted, text.get(self.distance..)?);
        let room = shifted.get(*floor..shifted.len().min(end - 1 + wanted.len()))?;
        room.get(..wanted.len())?;
        let first = memmem::find(room, wanted);
        meter.spend(
            first.unwrap_or(room.len()) / BYTES_PER_STEP + wanted.len() / BYTES_PER_BACKWARD_STEP,
        );
        let (room, lowest) = (&room[first?..], *floor + first?);
        let last = memmem::rfind(room, wanted)?;
        meter.spend((room.len() - last) / BYTES_PER_BACKWARD_STEP);
        // An occurrence may begin inside a character, where no run can end.
        let on_boundary =
            |at| if tree.locale.is_multibyte() { utf8::floor_boundary(text, at) } else { at };
        *floor = on_boundary(lowest);
        Some(on_boundary(lowest + last))
    }
}

/// Ends of one run that have all been tried.
#[derive(Clone, Copy)]
pub(super) struct Tried {
    floor: usize,
    end: usize,
}

impl Tried {
    /// An endless run that gets to these ends has no others beyond them.
    pub fn chars_worth_scanning(self, origin: usize, min: usize) -> usize {
        if origin <= self.end { min.max(self.floor.saturating_sub(origin)) } else { usize::MAX }
    }
}

/// For each run with a [`Run::memo`], its tried ends and the slots that they were tried with. Such
/// a run is in no loop, so by the time that it is entered again, all its earlier ends have failed.
#[derive(Default)]
pub(super) struct TriedEnds(Vec<Option<(Tried, [usize; NAMEABLE_SLOTS])>>);

impl TriedEnds {
    /// `None` if a slot that matters has changed since.
    #[inline(never)]
    pub fn get(&self, program: &Program, memo: u8, slots: &[usize]) -> Option<Tried> {
        let (key, (tried, earlier)) =
            (program.memo_keys[usize::from(memo)], self.0.get(usize::from(memo))?.as_ref()?);
        let is_same = |slot: usize| key >> slot & 1 == 0 || slots[slot] == earlier[slot];
        (0..program.nameable_slots).all(is_same).then_some(*tried)
    }

    /// Notes that the ends from `floor` to `end` are about to be tried, and returns those that are
    /// new. `known` is what [`TriedEnds::get`] gave.
    #[inline(never)]
    pub fn add(
        &mut self,
        memo: u8,
        slots: &[usize],
        known: Option<Tried>,
        (floor, end): Ends,
    ) -> Fallible<Option<Ends>> {
        let (all, new) = match known {
            Some(known) if end >= known.floor && end <= known.end => (
                Tried { floor: floor.min(known.floor), ..known },
                (floor < known.floor).then(|| (floor, known.floor - 1)),
            ),
            _ if end - floor < MIN_SEARCHED_RUN => return Ok(Some((floor, end))),
            _ => (Tried { floor, end }, Some((floor, end))),
        };
        self.0.try_resize(self.0.len().max(usize::from(memo) + 1), None)?;
        let key = std::array::from_fn(|slot| slots.get(slot).copied().unwrap_or(0));
        self.0[usize::from(memo)] = Some((all, key));
        Ok(new)
    }
}
