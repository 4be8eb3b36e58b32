//! Takes the detours that a path has left: until one matches, and then while one might be better.

use super::Op;
use super::runner::{Detour, Flow, MAX_DETOURS, Runner};
use crate::vector::{Lanes, for_lanes};
use arrayvec::ArrayVec;

/// With more to undo, the search gives up.
const MAX_OVERWRITTEN: usize = 256;

/// What a slot held before a loop went round again, for the detours that were open by then.
struct Overwritten {
    value: usize,
    slot: u8,
    detour_count: u8,
}

type Trail = ArrayVec<Overwritten, MAX_OVERWRITTEN>;

impl<'a> Runner<'a> {
    /// Goes on after the first path of an attempt has come to `flow`.
    #[inline(always)]
    pub fn explore(&mut self, flow: Flow) -> Flow {
        for_lanes!(self.fused.isa, |lanes| lanes.enter_with(
            (self, flow, (), (), ()),
            #[inline(always)]
            move |runner, flow, (), (), ()| runner.take_detours(lanes, flow)
        ))
    }

    #[inline(always)]
    fn take_detours<L: Lanes>(&mut self, lanes: L, mut flow: Flow) -> Flow {
        let (wants_groups, trail) = (self.wanted > 2, &mut Trail::new());
        // The detours below `on_best_path` were left by the best match so far.
        let (mut best_end, mut on_best_path) = (None, 0);
        let (mut has_strayed, mut is_first_final) = (false, self.wanted == 0);
        loop {
            match flow {
                Flow::Failed => {}
                Flow::GaveUp => return flow,
                // The general engine judges a tie.
                _ if best_end == Some(self.end) => return Flow::GaveUp,
                Flow::Found if !is_first_final => {
                    (best_end, on_best_path, has_strayed) =
                        (Some(self.end), self.detours.len(), false)
                }
                _ => return Flow::Final,
            }
            flow = loop {
                let Some(detour) = self.detours.pop() else {
                    match best_end.take() {
                        None => return Flow::Failed,
                        // Going down the best path again is cheaper than keeping a copy of its slots.
                        Some(end) if has_strayed && wants_groups => {
                            (self.min_end, is_first_final) = (end, true);
                            trail.clear();
                            break self.fused.steps.first().run(self, self.start, 0);
                        }
                        Some(_) => return Flow::Final,
                    }
                };
                if self.detours.len() < on_best_path {
                    on_best_path = self.detours.len();
                    if !self.might_beat_best(&detour, wants_groups) {
                        continue;
                    }
                }
                if let Some(flow) = self.take(lanes, detour, trail) {
                    has_strayed = true;
                    break flow;
                }
            };
        }
    }

    /// Sets how far a match by way of `detour`, which the best one has left, must reach.
    #[inline(always)]
    fn might_beat_best(&mut self, detour: &Detour<'a>, wants_groups: bool) -> bool {
        let step = &detour.linked.step;
        let ordered = match &step.op {
            Op::Choose(choice) => choice.ordered,
            Op::Run(run) => run.ordered,
            _ => true,
        };
        self.min_end = self.end + usize::from(ordered || !wants_groups);
        step.contest != 0 && self.min_end <= self.subject.text.len()
    }

    /// `None` if it leads nowhere, and the slots are as they were.
    #[inline(always)]
    fn take<L: Lanes>(&mut self, lanes: L, detour: Detour<'a>, trail: &mut Trail) -> Option<Flow> {
        let Detour { linked, at, marks, rest } = detour;
        Some(match &linked.step.op {
            Op::Run(_) => {
                let end = self.subject.shorter_end(lanes, &linked.step.follow, rest, at)?;
                if !self.can_turn_back(at, trail) {
                    return Some(Flow::GaveUp);
                }
                self.end_run_at(linked, end, marks, rest)
            }
            Op::Choose(choice) => {
                let (taking, viable) = choice.viable(self.subject.text, at);
                let ways = rest as u8 & if at < self.min_end { taking } else { viable };
                if ways == 0 {
                    return None;
                } else if !self.can_turn_back(at, trail) {
                    return Some(Flow::GaveUp);
                }
                self.take_first(linked, choice, at, marks, (taking, ways))
            }
            Op::LazyRun(_) if self.can_turn_back(at, trail) => {
                self.lengthen(lanes, linked, at, marks, rest)
            }
            &Op::Again { first_slot, slot_count, .. }
                if self.keep(first_slot, slot_count, trail) =>
            {
                self.nesting = 0;
                self.proceed(linked, at, marks)
            }
            _ => Flow::GaveUp,
        })
    }

    /// Puts the slots back as the detour just popped left them, and says whether the search may go on.
    #[inline(always)]
    fn can_turn_back(&mut self, at: usize, trail: &mut Trail) -> bool {
        while let Some(last) = trail.last()
            && usize::from(last.detour_count) > self.detours.len()
        {
            self.slots[usize::from(last.slot)] = last.value;
            trail.pop();
        }
        self.can_fail(at)
    }

    /// Records the slots of a loop for the open detours. Says whether there was room.
    #[inline(always)]
    fn keep(&self, first_slot: u8, slot_count: u8, trail: &mut Trail) -> bool {
        const { assert!(MAX_DETOURS <= u8::MAX as usize) };
        let detour_count = self.detours.len() as u8;
        let slots = first_slot..(first_slot + slot_count).min(self.wanted as u8);
        // An earlier iteration may have recorded them for the same detours.
        let is_recorded = trail.len().checked_sub(slots.len()).is_some_and(|from| {
            slots
                .clone()
                .zip(&trail[from..])
                .all(|(slot, it)| (it.slot, it.detour_count) == (slot, detour_count))
        });
        detour_count == 0
            || is_recorded
            || slots.into_iter().all(|slot| {
                trail
                    .try_push(Overwritten {
                        value: self.slots[usize::from(slot)],
                        slot,
                        detour_count,
                    })
                    .is_ok()
            })
    }
}
