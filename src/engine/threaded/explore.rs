//! Takes the choice points that a path has left: until one matches, and then while one might be better.

use super::runner::{ChoicePoint, Flow, Linked, Runner, outlined};
use super::step::{Marks, Op, Text};
use crate::vector::{Lanes, for_lanes};
use arrayvec::ArrayVec;

impl<'a> Runner<'a> {
    /// Finds the best match that starts with the step `first` at `start`.
    #[inline(always)]
    pub fn run_from(&mut self, first: &'a Linked, start: usize) -> Flow {
        self.start = start;
        match first.run(self, start, 0) {
            Flow::Final => Flow::Final,
            Flow::Failed if self.choice_points.is_empty() => Flow::Failed,
            flow => self.explore(flow),
        }
    }

    /// Goes on after the first path of an attempt has come to `flow`.
    #[inline(never)]
    fn explore(&mut self, mut flow: Flow) -> Flow {
        let wants_groups = self.wanted > 2;
        // The choice points below `on_best_path` were left by the best match so far.
        let (mut best_end, mut on_best_path) = (None, 0);
        // The groups of that match, once another path may have overwritten them.
        let mut best_slots = ArrayVec::<usize, { Marks::BITS as usize }>::new();
        loop {
            match flow {
                Flow::Failed => {}
                Flow::GaveUp => return flow,
                // Another engine must rank the two ways.
                _ if best_end == Some(self.end) => return Flow::GaveUp,
                Flow::Found => {
                    (best_end, on_best_path) = (Some(self.end), self.choice_points.len());
                    best_slots.clear();
                }
                Flow::Final => return flow,
            }
            flow = loop {
                let Some(point) = self.choice_points.pop() else {
                    self.stale_points = 0;
                    self.slots.iter_mut().zip(&best_slots).for_each(|(slot, &best)| *slot = best);
                    return if best_end.is_some() { Flow::Final } else { Flow::Failed };
                };
                if self.choice_points.len() < on_best_path {
                    on_best_path = self.choice_points.len();
                    if !self.might_beat_best(&point, wants_groups) {
                        continue;
                    } else if wants_groups
                        && best_slots.is_empty()
                        && best_slots.try_extend_from_slice(self.slots).is_err()
                    {
                        return Flow::GaveUp;
                    }
                }
                if let Some(flow) = self.take(point) {
                    break flow;
                }
            };
        }
    }

    /// Sets how far a match by way of `point`, which the best one has left, must reach.
    #[inline(always)]
    fn might_beat_best(&mut self, point: &ChoicePoint<'a>, wants_groups: bool) -> bool {
        let step = &point.linked.step;
        let ordered = match &step.op {
            Op::Choose(choice) => choice.ordered,
            Op::Run(run) => run.ordered,
            _ => true,
        };
        self.min_end = self.end + usize::from(ordered || !wants_groups);
        step.contest != 0 && self.min_end <= self.scanner.text.len()
    }

    /// `None` if it leads nowhere, and the slots are as they were.
    #[inline(always)]
    fn take(&mut self, point: ChoicePoint<'a>) -> Option<Flow> {
        let ChoicePoint { linked, at, marks, rest } = point;
        Some(match &linked.step.op {
            Op::Run(_) => {
                let end = for_lanes!(self.code.isa, |lanes| lanes.enter_with(
                    (&mut *self, linked, rest, at, ()),
                    #[inline(always)]
                    move |runner, linked, floor, end, ()| runner
                        .shorter_end(lanes, linked, floor, end),
                ))?;
                if self.can_turn_back(at) {
                    self.end_run_at(linked, end, marks, rest)
                } else {
                    Flow::GaveUp
                }
            }
            Op::Choose(choice) => {
                let (taking, viable) = choice.viable(self.scanner.text, at);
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
                for_lanes!(runner.code.isa, |lanes| outlined!(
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

    /// The next end to try for a run that may end from `floor` to before `end`. The text of the next
    /// step rules most out, at a fraction of the cost of a path that fails.
    #[inline(always)]
    fn shorter_end<L: Lanes>(
        &mut self,
        lanes: L,
        run: &Linked,
        floor: usize,
        mut end: usize,
    ) -> Option<usize> {
        let next = &run.next().step;
        loop {
            end = self.scanner.shorter_end(lanes, &run.step.follow, floor, end)?;
            if next.text != Text::Template || self.template(lanes, next, end) != Err(None) {
                return Some(end);
            }
            self.charge(1, end);
        }
    }

    /// Whether the search may go on from the choice point that was just popped.
    #[inline(always)]
    fn can_turn_back(&mut self, at: usize) -> bool {
        self.choice_points.len() >= self.stale_points && self.can_fail(at)
    }
}
