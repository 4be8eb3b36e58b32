//! Runs threaded code from one start after another. It allocates nothing.

use super::compile;
use super::routines::routine_for;
use super::runner::{Flow, Runner, ThreadedCode};
use super::step::{Op, Step, Text};
use crate::base::error::Fallible;
use crate::base::hint::unlikely;
use crate::engine::backtrack::starts::{Attempts, Scanner, try_starts, with_nameable_slots};
use crate::engine::backtrack::{Outcome, Program, Search};
use crate::engine::context;
use crate::prefilter::Candidates;
use crate::tree::{Look, Tree};
use crate::vector::{Isa, Lanes, Threaded, for_lanes};

impl ThreadedCode {
    /// `None` if the program is too large, or has a loop that is not simple.
    pub fn new(isa: Isa, tree: &Tree, program: &Program) -> Fallible<Option<Self>> {
        let Some((steps, memberships)) = compile::steps(tree, program)? else { return Ok(None) };
        let choice_count = steps.iter().filter(|step| matches!(step.op, Op::Choose(_))).count();
        let opens_line = matches!(
            steps[0],
            Step { text: Text::None, saved: 0, op: Op::Look(Look::LineStart), .. }
        );
        let steps = Threaded::new(steps, |step| {
            (for_lanes!(isa, |lanes| routine_for(lanes, step)), step.next.into())
        })?;
        Ok(Some(Self { isa, steps, memberships, opens_line, choice_count }))
    }

    /// Answers as the backtracker does.
    #[inline(always)]
    pub fn search(
        &self,
        search: Search<'_>,
        candidates: Option<&mut Candidates<'_>>,
        slots: &mut [usize],
    ) -> Outcome {
        if unlikely(slots.len() < search.program.nameable_slots) {
            return self.run_with_more_slots(&{ search }, candidates, slots);
        }
        self.run(search, candidates, slots.len(), slots)
    }

    #[inline(never)]
    fn run_with_more_slots(
        &self,
        search: &Search<'_>,
        candidates: Option<&mut Candidates<'_>>,
        slots: &mut [usize],
    ) -> Outcome {
        let wanted = slots.len();
        with_nameable_slots(*search, slots, |slots| self.run(*search, candidates, wanted, slots))
    }

    #[inline(always)]
    fn run(
        &self,
        search: Search<'_>,
        candidates: Option<&mut Candidates<'_>>,
        wanted: usize,
        slots: &mut [usize],
    ) -> Outcome {
        let runner = &mut Runner::new(self, search, slots, wanted);
        let flow = match candidates {
            _ if search.input.last_start == 0 => {
                let first = self.steps.first();
                let is_open = self.opens_line && !search.input.lines.not_bol();
                runner.run_from(if is_open { first.next() } else { first }, 0)
            }
            Some(candidates) if candidates.are_starts() => runner.try_each(candidates),
            candidates => runner.try_any_starts(candidates),
        };
        runner.conclude(flow, wanted)
    }
}

impl Runner<'_> {
    /// Tries the candidates of a prefilter that finds starts.
    #[inline(always)]
    fn try_each(&mut self, candidates: &mut Candidates<'_>) -> Flow {
        loop {
            let (input, start) = (self.scanner.input, candidates.start());
            let is_plausible = if self.code.opens_line {
                context::is_line_start(input, start)
            } else {
                self.scanner.ceil_boundary(start) == start
            };
            if start > input.last_start {
                return Flow::Failed;
            } else if is_plausible && start >= input.start {
                match self.try_start(start) {
                    Flow::Failed => {}
                    flow => return flow,
                }
            }
            if !candidates.pass_start(self.scanner.leading_end.max(self.scanner.input.start)) {
                return Flow::Failed;
            }
        }
    }

    #[inline(always)]
    fn try_any_starts(&mut self, candidates: Option<&mut Candidates<'_>>) -> Flow {
        // The loop is compiled twice, because it is far smaller without a prefilter.
        for_lanes!(self.code.isa, |lanes| match candidates {
            Some(candidates) => lanes.enter_with(
                (self, candidates, (), (), ()),
                #[inline(always)]
                move |runner, candidates, (), (), ()| try_starts(lanes, runner, Some(candidates)),
            ),
            None => lanes.enter_with(
                (self, (), (), (), ()),
                #[inline(always)]
                move |runner, (), (), (), ()| try_starts(lanes, runner, None),
            ),
        })
        .unwrap_or(Flow::Failed)
    }

    /// One of many attempts, so a failure is charged for.
    #[inline(always)]
    fn try_start(&mut self, start: usize) -> Flow {
        match self.run_from(self.code.steps.first(), start) {
            Flow::Failed if !self.can_fail(start) => Flow::GaveUp,
            flow => flow,
        }
    }
}

impl<'a> Attempts<'a> for Runner<'a> {
    type Ending = Flow;

    #[inline(always)]
    fn scanner(&mut self) -> &mut Scanner<'a> {
        &mut self.scanner
    }

    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Option<Flow> {
        Some(self.try_start(start)).filter(|&flow| flow != Flow::Failed)
    }
}
