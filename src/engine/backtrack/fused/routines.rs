//! The routines that run fused steps.
//!
//! The common ones make no call but the last, so they need no stack frame; whatever is rare or must
//! wait for an answer is a routine of its own. Nothing depends on the compiler turning the last call
//! into a jump: a path without a cycle is short, and every cycle checks the depth of the stack.

use super::runner::{Flow, Runner, WIDE_CHARACTER_COST};
use super::{Choice, MAX_WAYS, Op, Step, StepId, Text};
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::backtrack::starts::Subject;
use crate::engine::{consume, context};
use crate::tree::Look;
use crate::vector::{Lanes, Template};

/// Takes the position, and a bit for each slot that the path has set.
type Routine<L> = fn(&Linked<L>, &mut Runner<'_, L>, usize, u64) -> Flow;

pub(super) struct Linked<L: Lanes> {
    pub routine: Routine<L>,
    pub step: Step,
}

/// Calls a method in a function of its own, compiled for the instruction set.
macro_rules! apart {
    ($runner:ident.$method:ident($linked:expr, $at:expr, $saved:expr, $more:expr)) => {
        $runner.subject.lanes.enter_with(
            ($linked, $runner, $at, $saved, $more),
            #[inline(always)]
            |linked, runner, at, saved, more| runner.$method(linked, at, saved, more),
        )
    };
}

pub(super) use apart;

/// The routine that matches a kind of text and then does `$action`.
macro_rules! routine {
    ($text:expr, $action:ident) => {
        match $text {
            Text::None => routine!(@no_text, $action),
            Text::Byte(_) => routine!(@byte, $action),
            Text::Template => routine!(@template, $action),
        }
    };
    (@$text:ident, $action:ident) => {
        |linked, runner, at, saved| {
            runner.subject.lanes.enter_with(
                (linked, runner, at, saved, ()),
                #[inline(always)]
                |linked, runner, at, saved, ()| match runner.$text(&linked.step, at) {
                    Ok(end) => {
                        runner.save(&linked.step, at);
                        runner.$action(linked, end, saved | linked.step.saved)
                    }
                    Err(Some(careful)) => runner.go(careful, at, saved),
                    Err(None) => Flow::Failed,
                },
            )
        }
    };
}

impl<L: Lanes> Linked<L> {
    pub fn new(step: Step) -> Self {
        let routine: Routine<L> = match step.op {
            Op::Nothing => routine!(step.text, proceed),
            Op::Run(Run { give_back: GiveBack::Maybe, .. }) => routine!(step.text, yielding_run),
            Op::Run(_) => routine!(step.text, firm_run),
            Op::Choose(_) => routine!(step.text, choose),
            Op::Look(Look::LineStart | Look::LineEnd) => routine!(step.text, line_edge),
            Op::Look(_) => routine!(step.text, look),
            Op::BackReference { .. } => routine!(step.text, back_reference),
            Op::Match => routine!(step.text, finish),
            Op::LazyRun(_) => routine!(step.text, lazy_run),
            Op::Again { .. } => routine!(step.text, again),
            Op::SkipPlain => routine!(step.text, skip_plain),
            Op::One(_) => routine!(step.text, one),
            Op::Literal(_) => routine!(step.text, literal),
        };
        Self { routine, step }
    }
}

/// Where a step's text ends; or else the step to try instead, if there is one.
type Passed = Result<usize, Option<StepId>>;

impl<L: Lanes> Runner<'_, L> {
    #[inline(always)]
    fn save(&mut self, step: &Step, at: usize) {
        for save in &step.saves {
            let Some(slot) = self.slots.get_mut(usize::from(save.slot)) else { break };
            *slot = at + usize::from(save.offset);
        }
    }

    #[inline(always)]
    fn no_text(&self, _: &Step, at: usize) -> Passed {
        Ok(at)
    }

    #[inline(always)]
    fn byte(&self, step: &Step, at: usize) -> Passed {
        match (step.text, self.subject.text.get(at)) {
            (Text::Byte(wanted), Some(&found)) if wanted == found => Ok(at + 1),
            _ => Err(None),
        }
    }

    #[inline(always)]
    fn template(&self, step: &Step, at: usize) -> Passed {
        let rest = self.subject.text.get(at..).filter(|rest| rest.len() >= step.template.len());
        let rest = rest.ok_or(None)?;
        match self.subject.lanes.first_misfit(&step.template, rest) {
            Template::LANES.. => Ok(at + step.template.len()),
            misfit => Err(step.careful.filter(|_| rest.get(misfit) >= Some(&0x80))),
        }
    }

    #[inline(always)]
    pub fn proceed(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        self.go(linked.step.next, at, saved)
    }

    #[inline(always)]
    fn proceed_from(&mut self, linked: &Linked<L>, end: Option<usize>, saved: u64) -> Flow {
        end.map_or(Flow::Failed, |end| self.proceed(linked, end, saved))
    }

    #[inline(always)]
    fn choose(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::Choose(index) = linked.step.op else { return Flow::GaveUp };
        let Some(choice) = self.tables.choices.get(usize::from(index)) else { return Flow::GaveUp };
        match choice.viable(self.subject.text, at, at >= self.min_end) {
            0 => Flow::Failed,
            only if only.is_power_of_two() => self.take(choice, only, at, saved),
            ways => self.try_each(choice, at, saved, ways),
        }
    }

    #[inline(always)]
    fn take(&mut self, choice: &Choice, ways: u8, at: usize, saved: u64) -> Flow {
        self.go(choice.ways[ways.trailing_zeros() as usize % MAX_WAYS], at, saved)
    }

    #[inline(never)]
    fn try_each(&mut self, choice: &Choice, at: usize, saved: u64, mut ways: u8) -> Flow {
        let mut flow = Flow::Failed;
        loop {
            match self.with_open_choice(|runner| runner.take(choice, ways, at, saved)) {
                Flow::Failed => {}
                Flow::Found if self.can_beat_best(choice.ordered) => flow = Flow::Found,
                last => return last,
            }
            ways &= (ways - 1) & choice.viable(self.subject.text, at, at >= self.min_end);
            if ways == 0 {
                return flow;
            } else if !self.can_resume(at) {
                return Flow::GaveUp;
            }
        }
    }

    #[inline(always)]
    fn line_edge(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let holds = match linked.step.op {
            Op::Look(Look::LineStart) => context::is_line_start(self.subject.input, at),
            _ => context::is_line_end(self.subject.input, at),
        };
        self.proceed_from(linked, holds.then_some(at), saved)
    }

    #[inline(always)]
    fn look(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::Look(look) = linked.step.op else { return Flow::GaveUp };
        let Subject { tree, input, .. } = self.subject;
        match context::holds_between_ascii(tree, input.text, look, at) {
            Some(holds) => self.proceed_from(linked, holds.then_some(at), saved),
            None => apart!(self.uncommon(linked, at, saved, ())),
        }
    }

    #[inline(always)]
    fn one(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        match self.subject.text.get(at) {
            Some(&byte) if linked.step.set.contains(byte) => self.proceed(linked, at + 1, saved),
            Some(0x80..) => apart!(self.uncommon(linked, at, saved, ())),
            _ => Flow::Failed,
        }
    }

    #[inline(always)]
    fn back_reference(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        let Op::BackReference { group, fold } = linked.step.op else { return Flow::GaveUp };
        let text = self.subject.text;
        match consume::group_text(text, self.slots, group) {
            _ if saved >> (2 * group + 1) & 1 == 0 => Flow::Failed,
            Some([first, ..]) if !fold && text.get(at) != Some(first) => Flow::Failed,
            _ => apart!(self.uncommon(linked, at, saved, ())),
        }
    }

    #[inline(always)]
    fn literal(&mut self, linked: &Linked<L>, at: usize, saved: u64) -> Flow {
        apart!(self.uncommon(linked, at, saved, ()))
    }

    #[inline(always)]
    fn uncommon(&mut self, linked: &Linked<L>, at: usize, saved: u64, (): ()) -> Flow {
        let (step, Subject { tree, input, text, .. }) = (&linked.step, &self.subject);
        let end = match step.op {
            Op::Literal(literal) => self.text(tree.bytes(literal), literal.fold, at),
            Op::One(set) => consume::one(tree, set, &step.set, text, at),
            Op::Look(look) => context::holds(tree, input, look, at).then_some(at),
            Op::BackReference { group, fold } => consume::group_text(text, self.slots, group)
                .and_then(|wanted| self.text(wanted, fold, at)),
            _ => return Flow::GaveUp,
        };
        self.proceed_from(linked, end, saved)
    }

    #[inline(always)]
    fn text(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        self.charge(wanted.len() * if fold { WIDE_CHARACTER_COST } else { 1 }, at);
        consume::text(self.subject.tree.locale, wanted, fold, self.subject.text, at)
    }
}
