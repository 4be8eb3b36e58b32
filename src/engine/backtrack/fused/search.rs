//! Runs a fused program from one start after another. It allocates nothing.

use super::routines::{Routines, routine_for};
use super::runner::{Flow, Runner};
use super::verdicts::Verdicts;
use super::{Op, Step, Text, compile};
use crate::base::error::Fallible;
use crate::engine::backtrack::program::Program;
use crate::engine::backtrack::starts::{Attempts, Subject, try_starts};
use crate::engine::backtrack::{Outcome, with_nameable_slots};
use crate::engine::context;
use crate::engine::input::Input;
use crate::engine::prefilter::Screen;
use crate::tree::{Look, SetId, Tree};
use crate::vector::{Isa, Lanes, Threaded, for_lanes};

pub(crate) struct Fused {
    pub(super) isa: Isa,
    pub(super) steps: Threaded<Routines>,
    verdicts: Vec<Verdicts>,
    /// The first step is a `^` and nothing else.
    opens_line: bool,
    pub choice_count: usize,
}

/// How much work may be in vain before the search gives up. The unit is the scan of one byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thrift {
    pub free: usize,
    /// For each byte reached.
    pub per_byte: usize,
}

/// One search by a fused program, which answers as the backtracker does.
#[derive(Clone, Copy)]
pub(crate) struct FusedSearch<'a> {
    pub tree: &'a Tree,
    pub program: &'a Program,
    pub input: &'a Input<'a>,
    /// The first and the last start to try, in place of the input's.
    pub starts: (usize, usize),
    /// A match that ends before this is of no interest.
    pub min_end: usize,
    pub thrift: &'a Thrift,
}

impl Fused {
    /// `None` if the program is too large, or has a loop that is not simple.
    pub fn new(isa: Isa, tree: &Tree, program: &Program) -> Fallible<Option<Self>> {
        let Some((steps, verdicts)) = compile::steps(tree, program)? else { return Ok(None) };
        let choice_count = steps.iter().filter(|step| matches!(step.op, Op::Choose(_))).count();
        let opens_line = matches!(
            steps[0],
            Step { text: Text::None, saved: 0, op: Op::Look(Look::LineStart), .. }
        );
        let steps = Threaded::new(steps, |step| {
            (for_lanes!(isa, |lanes| routine_for(lanes, step)), step.next.into())
        })?;
        Ok(Some(Self { isa, steps, verdicts, opens_line, choice_count }))
    }

    #[inline(always)]
    pub(super) fn verdicts_for(&self, set: SetId) -> Option<&Verdicts> {
        self.verdicts.iter().find(|verdicts| verdicts.set == set)
    }

    #[inline(never)]
    pub fn search(
        &self,
        search: &FusedSearch<'_>,
        screen: Option<&mut Screen<'_>>,
        slots: &mut [usize],
    ) -> Outcome {
        let wanted = slots.len();
        with_nameable_slots(search.tree, search.program, slots, |slots| {
            self.run(*search, screen, slots, wanted)
        })
    }

    /// [`Fused::search`] for a pattern without back references, compiled into its caller.
    #[inline(always)]
    pub fn search_inline(
        &self,
        search: FusedSearch<'_>,
        screen: Option<&mut Screen<'_>>,
        slots: &mut [usize],
    ) -> Outcome {
        debug_assert_eq!(search.tree.referenced, 0);
        self.run(search, screen, slots, slots.len())
    }

    #[inline(always)]
    fn run(
        &self,
        search: FusedSearch<'_>,
        screen: Option<&mut Screen<'_>>,
        slots: &mut [usize],
        wanted: usize,
    ) -> Outcome {
        let runner = &mut Runner::new(self, search, slots, wanted);
        let flow = match (screen, search.starts) {
            (None, (0, 0)) => {
                let first = self.steps.first();
                let is_open = self.opens_line && !search.input.lines.not_bol;
                runner.run_from(if is_open { first.next() } else { first }, 0)
            }
            (Some(screen), (_, last)) if screen.names_starts() => {
                runner.try_named_starts(last, screen)
            }
            (screen, (_, last)) => runner.try_any_starts(last, screen),
        };
        runner.conclude(flow, wanted)
    }
}

impl Runner<'_> {
    #[inline(always)]
    fn try_named_starts(&mut self, last: usize, screen: &mut Screen<'_>) -> Flow {
        let mut from = self.first_start;
        while let Some(start) = screen.take_start(from).filter(|&start| start <= last) {
            let is_plausible = if self.fused.opens_line {
                context::is_line_start(self.subject.input, start)
            } else {
                self.subject.ceil_boundary(start) == start
            };
            if is_plausible {
                match self.try_start(start) {
                    Flow::Failed => from = from.max(self.subject.leading_end),
                    flow => return flow,
                }
            }
        }
        Flow::Failed
    }

    #[inline(always)]
    fn try_any_starts(&mut self, last: usize, screen: Option<&mut Screen<'_>>) -> Flow {
        // The loop is compiled twice, because it is far smaller without a screen.
        for_lanes!(self.fused.isa, |lanes| match screen {
            Some(screen) => lanes.enter_with(
                (self, last, screen, (), ()),
                #[inline(always)]
                move |runner, last, screen, (), ()| {
                    Flow::of(try_starts(lanes, runner, (runner.first_start, last), Some(screen)))
                }
            ),
            None => lanes.enter_with(
                (self, last, (), (), ()),
                #[inline(always)]
                move |runner, last, (), (), ()| {
                    Flow::of(try_starts(lanes, runner, (runner.first_start, last), None))
                }
            ),
        })
    }

    /// One of many attempts, so a failure is charged for.
    #[inline(always)]
    fn try_start(&mut self, start: usize) -> Flow {
        match self.run_from(self.fused.steps.first(), start) {
            Flow::Failed if !self.can_fail(start) => Flow::GaveUp,
            flow => flow,
        }
    }
}

impl Flow {
    #[inline(always)]
    fn of(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Match => Self::Final,
            Outcome::NoMatch => Self::Failed,
            _ => Self::GaveUp,
        }
    }
}

impl<'a> Attempts<'a> for Runner<'a> {
    #[inline(always)]
    fn subject(&mut self) -> &mut Subject<'a> {
        &mut self.subject
    }

    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Outcome {
        match self.try_start(start) {
            Flow::Found | Flow::Final => Outcome::Match,
            Flow::Failed => Outcome::NoMatch,
            Flow::GaveUp => Outcome::GaveUp { start },
        }
    }
}
