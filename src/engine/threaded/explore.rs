//! Takes the choice points that a path has left: until one matches, and then while one might be better.

use super::follow::{ChoicePoint, Path, Stop};
use super::runner::Runner;
use super::step::{MAY_TIE, Op, Step};
use crate::base::graph::Linked;
use crate::base::hint::cold_path;
use crate::engine::backtrack::Outcome;
use crate::engine::backtrack::starts::Scanner;
use crate::engine::consume;
use crate::vector::Lanes;

impl<'a, L: Lanes> Runner<'a, '_, L> {
    /// Finds the best match that starts with `step` at `start`, if there is one.
    #[inline(always)]
    pub fn explore(&mut self, step: &'a Linked<Step>, start: usize) -> Option<Outcome> {
        let (mut path, gave_up) = (Path { step, at: start, marks: 0 }, Outcome::GaveUp { start });
        let best = loop {
            let next = match self.follow(&mut path) {
                Stop::Uncommon => self.uncommon(path),
                Stop::Matched if path.at < self.trail.min_end => Err(Stop::Failed),
                // Another engine must rank the two ways.
                Stop::Matched if self.trail.best.is_some_and(|best| best.at == path.at) => {
                    return Some(gave_up);
                }
                Stop::Matched if self.is_unbeatable(path, self.trail.wanted) => {
                    break path;
                }
                Stop::Matched => {
                    self.trail.best = Some(path);
                    self.trail.on_best_path = self.trail.choice_points.len();
                    self.trail.best_slots.clear();
                    Err(Stop::Failed)
                }
                stop => Err(stop),
            };
            match if let Err(Stop::Failed) = next { self.turn_back() } else { next } {
                Ok(next) => path = next,
                Err(Stop::Failed) => {
                    self.trail.stale_points = 0;
                    let best = self.trail.best?;
                    if !self.trail.best_slots.is_empty() {
                        cold_path();
                        self.slots.copy_from_slice(&self.trail.best_slots);
                    }
                    break best;
                }
                Err(_) => return Some(gave_up),
            }
        };
        self.conclude(start, best);
        Some(Outcome::Match)
    }

    /// The path from the latest choice point that is still worth taking.
    #[inline(always)]
    fn turn_back(&mut self) -> Result<Path<'a>, Stop> {
        loop {
            let mut point = self.trail.choice_points.pop().ok_or(Stop::Failed)?;
            let ChoicePoint { path: path @ Path { step, at, .. }, ways, bound } = point;
            if self.trail.choice_points.len() < self.trail.on_best_path
                && !self.might_beat_best(step)
            {
                continue;
            }
            let next = match &step.op {
                Op::Run(_) => {
                    if !self.has_end(&mut point) {
                        continue;
                    }
                    self.resume(at)?;
                    self.take_end(point)
                }
                Op::Choose(choice) => {
                    let taking = choice.viable(self.cursor.text(), at).0;
                    let ways = ways as u8 & if at < self.trail.min_end { taking } else { u8::MAX };
                    if ways == 0 {
                        continue;
                    }
                    self.resume(at)?;
                    self.take_first(choice, path, (taking, ways))
                }
                Op::LazyRun(run) => {
                    let Scanner { tree, text, .. } = self.trail.scanner;
                    let Some(at) = consume::one(tree, run.set, &step.set, text, at) else {
                        continue;
                    };
                    self.resume(at)?;
                    self.end_lazy_run(run, Path { at, ..path }, bound - 1)
                }
                _ => Err(Stop::GaveUp),
            };
            if !matches!(next, Err(Stop::Failed)) {
                return next;
            }
        }
    }

    /// Sets how far a match by another way from `step`, which the best one has passed, must reach.
    #[inline(always)]
    fn might_beat_best(&mut self, step: &Step) -> bool {
        let history = &mut *self.trail;
        history.on_best_path = history.choice_points.len();
        let end = history.best.map_or(0, |best| best.at);
        history.min_end = end + usize::from(step.contest & MAY_TIE == 0 || history.wanted == 2);
        step.contest != 0 && history.min_end <= history.scanner.text.len()
    }

    /// Prepares to go on from the choice point at `at` that was just popped, if the search may.
    #[inline(always)]
    fn resume(&mut self, at: usize) -> Result<(), Stop> {
        let history = &mut *self.trail;
        if history.choice_points.len() < history.stale_points || !history.can_fail(at) {
            return Err(Stop::GaveUp);
        } else if history.best.is_some() && history.wanted > 2 && history.best_slots.is_empty() {
            cold_path();
            history.best_slots.try_extend_from_slice(self.slots).map_err(|_| Stop::GaveUp)?;
        }
        Ok(())
    }
}
