//! Takes the detours that a path has left: until one matches, and then while one might be better.

use super::Op;
use super::routines::apart;
use super::runner::{Detour, Flow, Runner};
use crate::vector::{Lanes, for_lanes};

impl<'a> Runner<'a> {
    /// Goes on after the first path of an attempt has come to `flow`.
    #[inline(never)]
    pub fn explore(&mut self, mut flow: Flow) -> Flow {
        let wants_groups = self.wanted > 2;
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
                    self.trail.clear();
                    match best_end.take() {
                        None => return Flow::Failed,
                        // Going down the best path again is cheaper than keeping a copy of its slots.
                        Some(end) if has_strayed && wants_groups => {
                            (self.min_end, is_first_final) = (end, true);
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
                if let Some(flow) = self.take(detour) {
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
    fn take(&mut self, detour: Detour<'a>) -> Option<Flow> {
        let Detour { linked, at, marks, rest } = detour;
        Some(match &linked.step.op {
            Op::Run(_) => {
                let end = for_lanes!(self.fused.isa, |lanes| lanes.enter_with(
                    (&self.subject, &linked.step.follow, rest, at, ()),
                    #[inline(always)]
                    move |subject, follow, floor, end, ()| subject
                        .shorter_end(lanes, follow, floor, end),
                ))?;
                if self.can_turn_back(at) {
                    self.end_run_at(linked, end, marks, rest)
                } else {
                    Flow::GaveUp
                }
            }
            Op::Choose(choice) => {
                let (taking, viable) = choice.viable(self.subject.text, at);
                match rest as u8 & if at < self.min_end { taking } else { viable } {
                    0 => return None,
                    ways if self.can_turn_back(at) => {
                        self.take_first(linked, choice, at, marks, (taking, ways))
                    }
                    _ => Flow::GaveUp,
                }
            }
            Op::LazyRun(_) if self.can_turn_back(at) => {
                let runner = &mut *self;
                for_lanes!(runner.fused.isa, |lanes| apart!(
                    lanes,
                    runner.lengthen(linked, at, marks, rest)
                ))
            }
            Op::Again { .. } => {
                self.nesting = 0;
                self.proceed(linked, at, marks)
            }
            _ => Flow::GaveUp,
        })
    }

    /// Puts the slots back as the detour just popped left them, and says whether the search may go on.
    #[inline(always)]
    fn can_turn_back(&mut self, at: usize) -> bool {
        self.trail.undo(self.slots, self.detours.len());
        self.can_fail(at)
    }
}
