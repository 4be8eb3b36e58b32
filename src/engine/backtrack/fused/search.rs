//! Runs a fused program from one start after another. It allocates nothing.

use super::routines::{Routines, routine_for};
use super::runner::Runner;
use super::verdicts::Verdicts;
use super::{Op, Step, Text, compile};
use crate::base::error::Fallible;
use crate::base::memory;
use crate::engine::backtrack::program::Program;
use crate::engine::backtrack::starts::{Attempts, Subject, try_starts};
use crate::engine::backtrack::{Outcome, with_nameable_slots};
use crate::engine::input::Input;
use crate::engine::prefilter::Screen;
use crate::tree::{Look, Tree};
use crate::vector::{Isa, Lanes, Threaded, for_lanes};
use std::panic::{RefUnwindSafe, UnwindSafe};

pub(crate) struct Fused {
    code: Box<dyn Searcher>,
    pub choice_count: usize,
}

/// Hides the instruction set that the routines were chosen for. Each way to find starts has a
/// function of its own, so that the simple ones stay small.
trait Searcher: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn at_text_start(&self, search: &FusedSearch<'_>, slots: &mut [usize]) -> Outcome;
    fn at_named_starts(
        &self,
        search: &FusedSearch<'_>,
        slots: &mut [usize],
        screen: &mut Screen<'_>,
    ) -> Outcome;
    fn anywhere(
        &self,
        search: &FusedSearch<'_>,
        slots: &mut [usize],
        screen: Option<&mut Screen<'_>>,
    ) -> Outcome;
}

pub(super) struct Code<L: Lanes> {
    pub lanes: L,
    pub steps: Threaded<Routines<L>>,
    pub verdicts: Vec<Verdicts>,
    /// The first step is a `^` and nothing else.
    opens_line: bool,
}

/// How much work may be in vain before the search gives up. The unit is the scan of one byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thrift {
    pub free: usize,
    /// For each byte reached.
    pub per_byte: usize,
}

/// One search by a fused program, which answers as the backtracker does.
///
/// The order keeps apart the fields that are copied, since a wide load of two would stall.
#[repr(C)]
pub(crate) struct FusedSearch<'a> {
    pub tree: &'a Tree,
    pub thrift: &'a Thrift,
    pub program: &'a Program,
    /// The number of slots that the caller wants.
    pub wanted: usize,
    pub input: &'a Input<'a>,
    /// The first and the last start to try, in place of the input's.
    pub starts: (usize, usize),
    /// A match that ends before this is of no interest.
    pub min_end: usize,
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
        for_lanes!(isa, |lanes| {
            let steps = Threaded::new(steps, |step| (routine_for(lanes, step), step.next.into()))?;
            Ok(Some(Self {
                code: memory::boxed(Code { lanes, steps, verdicts, opens_line })?,
                choice_count,
            }))
        })
    }

    #[inline(always)]
    pub fn search(
        &self,
        search: &FusedSearch<'_>,
        screen: Option<&mut Screen<'_>>,
        slots: &mut [usize],
    ) -> Outcome {
        with_nameable_slots(
            search.tree,
            search.program,
            slots,
            #[inline(always)]
            |slots| match screen {
                None if search.starts == (0, 0) => self.code.at_text_start(search, slots),
                Some(screen) if screen.names_starts() => {
                    self.code.at_named_starts(search, slots, screen)
                }
                screen => self.code.anywhere(search, slots, screen),
            },
        )
    }
}

impl<L: Lanes> Searcher for Code<L> {
    fn at_text_start(&self, search: &FusedSearch<'_>, slots: &mut [usize]) -> Outcome {
        let mut first = self.steps.first();
        if self.opens_line && !search.input.lines.not_bol {
            first = first.next();
        }
        Runner::new(self, search, slots).run_from(first, 0)
    }

    fn at_named_starts(
        &self,
        search: &FusedSearch<'_>,
        slots: &mut [usize],
        screen: &mut Screen<'_>,
    ) -> Outcome {
        let runner = &mut Runner::new(self, search, slots);
        let (mut from, last_start) = search.starts;
        while let Some(start) = screen.take_start(from).filter(|&start| start <= last_start) {
            if runner.subject.ceil_boundary(start) == start {
                let outcome = runner.attempt(start);
                if outcome != Outcome::NoMatch {
                    return outcome;
                }
                from = from.max(runner.subject.leading_end);
            }
        }
        Outcome::NoMatch
    }

    fn anywhere(
        &self,
        search: &FusedSearch<'_>,
        slots: &mut [usize],
        screen: Option<&mut Screen<'_>>,
    ) -> Outcome {
        let runner = &mut Runner::new(self, search, slots);
        let (mut from, last_start) = search.starts;
        // Where matches are dense, the next is often at the first start.
        if screen.is_none() && from < last_start && runner.subject.may_start_with_ascii(from) {
            match runner.attempt(from) {
                Outcome::NoMatch => from = from.max(runner.subject.leading_end) + 1,
                outcome => return outcome,
            }
        }
        try_the_rest(runner, (from, last_start), screen)
    }
}

#[inline(always)]
fn try_the_rest<L: Lanes>(
    runner: &mut Runner<'_, L>,
    (first, last): (usize, usize),
    screen: Option<&mut Screen<'_>>,
) -> Outcome {
    runner.subject.lanes.enter_with(
        (runner, first, last, screen, ()),
        #[inline(always)]
        |runner, first, last, screen, ()| try_starts(runner, (first, last), screen),
    )
}

impl<'a, L: Lanes> Attempts<'a, L> for Runner<'a, L> {
    #[inline(always)]
    fn subject(&mut self) -> &mut Subject<'a, L> {
        &mut self.subject
    }

    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Outcome {
        self.run_from(self.code.steps.first(), start)
    }
}
