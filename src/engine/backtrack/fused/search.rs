//! Runs a fused program from one start after another. It allocates nothing.

use super::routines::Linked;
use super::runner::{Flow, Runner};
use super::{Tables, compile};
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::engine::backtrack::program::Program;
use crate::engine::backtrack::starts::{Attempts, Subject, try_starts};
use crate::engine::backtrack::{Outcome, with_nameable_slots};
use crate::engine::input::Input;
use crate::engine::prefilter::Screen;
use crate::tree::Tree;
use crate::vector::{Isa, Lanes, for_lanes};
use std::panic::{RefUnwindSafe, UnwindSafe};

pub(crate) struct Fused {
    code: Box<dyn Searcher>,
    pub choice_count: usize,
}

/// Hides the instruction set that the routines were chosen for.
trait Searcher: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn search(
        &self,
        search: &FusedSearch<'_>,
        screen: Option<&mut Screen<'_>>,
        slots: &mut [usize],
    ) -> Outcome;
}

struct Code<L: Lanes> {
    lanes: L,
    steps: Vec<Linked<L>>,
    tables: Tables,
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
        let Some((unlinked, tables)) = compile::steps(tree, program)? else { return Ok(None) };
        for_lanes!(isa, |lanes| {
            let mut steps = memory::with_capacity(unlinked.len())?;
            unlinked.iter().try_for_each(|&step| steps.try_push(Linked::new(step)))?;
            let choice_count = tables.choices.len();
            Ok(Some(Self { code: memory::boxed(Code { lanes, steps, tables })?, choice_count }))
        })
    }

    #[inline(always)]
    pub fn search(
        &self,
        search: &FusedSearch<'_>,
        screen: Option<&mut Screen<'_>>,
        slots: &mut [usize],
    ) -> Outcome {
        with_nameable_slots(search.tree, search.program, slots, |slots| {
            self.code.search(search, screen, slots)
        })
    }
}

impl<L: Lanes> Searcher for Code<L> {
    fn search(
        &self,
        search: &FusedSearch<'_>,
        screen: Option<&mut Screen<'_>>,
        slots: &mut [usize],
    ) -> Outcome {
        let subject = Subject::new(self.lanes, search.tree, search.program, search.input);
        let runner = &mut Runner::new(subject, &self.steps, &self.tables, search, slots);
        let (mut from, last_start) = search.starts;
        match screen {
            None if (from, last_start) == (0, 0) => runner.attempt(0),
            // Where matches are dense, the next is often at the first start.
            None if from < last_start && runner.subject.may_start_with_ascii(from) => {
                match runner.attempt(from) {
                    Outcome::NoMatch => {
                        let next = from.max(runner.subject.leading_end) + 1;
                        try_the_rest(runner, (next, last_start), None)
                    }
                    outcome => outcome,
                }
            }
            Some(screen) if screen.names_starts() => loop {
                let Some(start) = screen.take_start(from).filter(|&start| start <= last_start)
                else {
                    break Outcome::NoMatch;
                };
                if runner.subject.ceil_boundary(start) == start {
                    let outcome = runner.attempt(start);
                    if outcome != Outcome::NoMatch {
                        break outcome;
                    }
                    from = from.max(runner.subject.leading_end);
                }
            },
            screen => try_the_rest(runner, search.starts, screen),
        }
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
        match self.run_from(start) {
            Flow::Found | Flow::Final => Outcome::Match,
            Flow::Failed => Outcome::NoMatch,
            Flow::GaveUp => Outcome::GaveUp { start },
        }
    }
}
