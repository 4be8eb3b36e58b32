//! The routines that run the steps.
//!
//! The common ones make no call but the last, so they need no stack frame; whatever is rare is a
//! routine of its own. Nothing depends on the compiler turning the last call into a jump: a path
//! without a cycle is short, and a loop returns to `explore` before it has nested far.

use super::runner::{Flow, Linked, Routines, Runner};
use super::step::{IN_SET, Marks, Op, STARTS_TEXT, Step, StepId, Text};
use crate::base::hint::{cold_path, likely};
use crate::base::utf8;
use crate::engine::backtrack::program::{GiveBack, Run};
use crate::engine::backtrack::starts::Scanner;
use crate::engine::{consume, context};
use crate::tree::{Literal, Look};
use crate::tuning::BYTES_PER_STEP;
use crate::vector::{Lanes, Routine, Template};

/// The routine that matches the step's kind of text and then does `$action`.
macro_rules! routine {
    ($lanes:ident, $step:ident, $action:ident$(($uses:ident))?) => {
        match $step.text {
            Text::None => routine!($lanes, @no_text, $action$(($uses))?),
            Text::Byte => routine!($lanes, @byte, $action$(($uses))?),
            Text::Member => routine!($lanes, @member, $action$(($uses))?),
            Text::Template => routine!($lanes, @template, $action$(($uses))?),
        }
    };
    ($lanes:ident, @$text:ident, $action:ident$(($uses:ident))?) => {
        // Otherwise the compiler makes tables of addresses, which each process relocates at load.
        std::hint::black_box($lanes.routine(body::<L, _>(
            #[inline(always)]
            |$lanes, linked, runner, at, marks| match runner.$text($lanes, &linked.step, at) {
                Ok(end) => {
                    runner.save(&linked.step, at);
                    runner.$action($($uses,)? linked, end, marks | linked.step.saved)
                }
                Err(Some(non_ascii_fallback)) => runner.go(non_ascii_fallback, at, marks),
                Err(None) => Flow::Failed,
            },
        )))
    };
}

/// Tells the compiler the signature of a closure.
fn body<L: Lanes, F>(closure: F) -> F
where
    F: for<'a> Fn(L, &'a Linked, &mut Runner<'a>, usize, Marks) -> Flow,
{
    closure
}

pub(super) fn routine_for<L: Lanes>(lanes: L, step: &Step) -> Routine<Routines> {
    match step.op {
        Op::Nothing => routine!(lanes, step, proceed),
        Op::Run(Run { give_back: GiveBack::Maybe, .. }) => {
            routine!(lanes, step, greedy_run(lanes))
        }
        Op::Run(_) => routine!(lanes, step, possessive_run(lanes)),
        Op::Choose(_) => routine!(lanes, step, choose),
        Op::Look(Look::LineStart | Look::LineEnd) => routine!(lanes, step, line_edge),
        Op::Look(_) => routine!(lanes, step, look),
        Op::BackReference { .. } => routine!(lanes, step, back_reference),
        Op::Match => routine!(lanes, step, finish),
        Op::MatchAtLineEnd => routine!(lanes, step, finish_line),
        Op::LazyRun(_) => routine!(lanes, step, lazy_run(lanes)),
        Op::Again { .. } => routine!(lanes, step, again),
        Op::SkipPlain => routine!(lanes, step, skip_plain(lanes)),
        Op::One(_) => routine!(lanes, step, one),
        Op::Literal(_) => routine!(lanes, step, literal),
    }
}

/// Where a step's text ends; or else the step to try instead, if there is one.
pub(super) type Passed = Result<usize, Option<StepId>>;

impl<'a> Runner<'a> {
    #[inline(always)]
    fn save(&mut self, step: &Step, at: usize) {
        for save in &step.saves {
            let Some(slot) = self.slots.get_mut(usize::from(save.slot)) else { break };
            *slot = at + usize::from(save.offset);
        }
    }

    #[inline(always)]
    fn no_text(&self, _: impl Lanes, _: &Step, at: usize) -> Passed {
        Ok(at)
    }

    #[inline(always)]
    fn byte(&self, _: impl Lanes, step: &Step, at: usize) -> Passed {
        match self.scanner.text.get(at) {
            Some(&byte) if likely(byte == step.template.first_byte()) => Ok(at + 1),
            _ => Err(None),
        }
    }

    #[inline(always)]
    fn member(&self, _: impl Lanes, step: &Step, at: usize) -> Passed {
        match self.scanner.text.get(at) {
            Some(&byte) if likely(step.bytes.has(STARTS_TEXT, byte)) => Ok(at + 1),
            Some(0x80..) => Err(step.non_ascii_fallback),
            _ => Err(None),
        }
    }

    #[inline(always)]
    pub fn template<L: Lanes>(&self, lanes: L, step: &Step, at: usize) -> Passed {
        let Some(rest) = self.scanner.text.get(at..) else { return Err(None) };
        let misfits = match rest.get(..Template::LANES) {
            Some(whole) => lanes.misfits(&step.template, whole),
            None => {
                cold_path();
                if rest.len() < step.template.len() {
                    return Err(None);
                }
                lanes.misfits(&step.template, rest)
            }
        };
        match misfits {
            misfits if likely(misfits == 0) => Ok(at + step.template.len()),
            misfits => Err(step
                .non_ascii_fallback
                .filter(|_| rest.get(misfits.trailing_zeros() as usize) >= Some(&0x80))),
        }
    }

    #[inline(always)]
    fn proceed_from(&mut self, linked: &'a Linked, end: Option<usize>, marks: Marks) -> Flow {
        match end {
            Some(end) => self.proceed(linked, end, marks),
            None => Flow::Failed,
        }
    }

    #[inline(always)]
    fn finish_line(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        if context::is_line_end(self.scanner.input, at) {
            self.finish(linked, at, marks)
        } else {
            Flow::Failed
        }
    }

    #[inline(always)]
    fn line_edge(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let holds = match linked.step.op {
            Op::Look(Look::LineStart) => context::is_line_start(self.scanner.input, at),
            _ => context::is_line_end(self.scanner.input, at),
        };
        self.proceed_from(linked, holds.then_some(at), marks)
    }

    #[inline(always)]
    fn look(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let Op::Look(look) = linked.step.op else { return Flow::GaveUp };
        let Scanner { tree, input, .. } = self.scanner;
        match context::holds_between_ascii(tree, input.text, look, at) {
            Some(holds) => self.proceed_from(linked, holds.then_some(at), marks),
            None => self.uncommon(linked, at, marks),
        }
    }

    #[inline(always)]
    fn one(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        match self.scanner.text.get(at) {
            Some(&byte) if linked.step.bytes.has(IN_SET, byte) => {
                self.proceed(linked, at + 1, marks)
            }
            Some(0x80..) => self.one_multibyte(linked, at, marks),
            _ => Flow::Failed,
        }
    }

    #[inline(never)]
    fn one_multibyte(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let Op::One(set) = linked.step.op else { return Flow::GaveUp };
        let Scanner { tree, text, .. } = self.scanner;
        let (c, len) = utf8::decode(text, at);
        let holds = match self.code.membership_of(set) {
            Some(cache) => cache.holds(tree, c),
            None => tree.locale.is_multibyte() && tree.contains(set, c),
        };
        self.proceed_from(linked, holds.then_some(at + len), marks)
    }

    /// Text that is too long for a template. A few blocks need no call and no charge.
    #[inline(always)]
    fn literal(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let Op::Literal(literal @ Literal { len: 16..=64, fold: false, .. }) = linked.step.op
        else {
            return self.uncommon(linked, at, marks);
        };
        let wanted = self.scanner.tree.bytes(literal);
        let Some(found) = self.scanner.text.get(at..at + wanted.len()) else { return Flow::Failed };
        let mut blocks = wanted.as_chunks::<16>().0.iter().zip(found.as_chunks::<16>().0);
        let is_same = blocks.all(|(left, right)| left == right)
            && wanted.last_chunk::<16>() == found.last_chunk();
        self.proceed_from(linked, is_same.then_some(at + wanted.len()), marks)
    }

    #[inline(always)]
    fn back_reference(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let Op::BackReference { group, fold } = linked.step.op else { return Flow::GaveUp };
        let text = self.scanner.text;
        match consume::group_text(text, self.slots, group) {
            _ if marks >> (2 * group + 1) & 1 == 0 => Flow::Failed,
            // The characters of one script share their first byte, but seldom their last.
            Some([most @ .., last]) if !fold && text.get(at + most.len()) != Some(last) => {
                Flow::Failed
            }
            _ => self.uncommon(linked, at, marks),
        }
    }

    #[inline(never)]
    fn uncommon(&mut self, linked: &'a Linked, at: usize, marks: Marks) -> Flow {
        let (step, Scanner { tree, input, text, .. }) = (&linked.step, &self.scanner);
        let end = match step.op {
            Op::Literal(literal) => self.text(tree.bytes(literal), literal.fold, at),
            Op::Look(look) => context::holds(tree, input, look, at).then_some(at),
            Op::BackReference { group, fold } => consume::group_text(text, self.slots, group)
                .and_then(|wanted| self.text(wanted, fold, at)),
            _ => return Flow::GaveUp,
        };
        self.proceed_from(linked, end, marks)
    }

    #[inline(always)]
    fn text(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        self.charge(wanted.len() / if fold { 1 } else { BYTES_PER_STEP }, at);
        consume::text(self.scanner.tree.locale, wanted, fold, self.scanner.text, at)
    }
}
