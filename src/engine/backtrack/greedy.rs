//! Runs the program without a stack: at each choice it takes the first viable way and forgets the
//! other.
//!
//! That settles most attempts. A failure is final if no choice was passed, and a match is final if
//! none of those passed could lead to a better one. Otherwise the backtracker starts over. The gain
//! is in what is not set up: on a short line that costs more than the matching does.

use super::program::{GiveBack, Loop, Op, Program};
use super::starts::{Attempts, Subject, try_starts};
use super::{Outcome, with_nameable_slots};
use crate::engine::input::{Input, Span, UNSET};
use crate::engine::prefilter::Screen;
use crate::engine::{consume, context};
use crate::tree::{Preference, Tree};
use crate::vector::{Isa, Lanes, with_lanes};

const MAX_REGISTERS: usize = 4;

/// Failed attempts may take this many steps in all, and this many more for each byte passed.
const FREE_STEPS: usize = 256;
const STEPS_PER_BYTE: usize = 8;
const BYTES_PER_STEP: usize = 32;

/// What the choices that were passed might still lead to, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Doubt {
    None,
    /// A match, but none better than one on this path.
    Fallback,
    /// A longer match.
    Longer,
    /// A longer match, or one as long with better groups.
    Better,
}

impl Doubt {
    #[inline(always)]
    fn about(ordered: bool) -> Self {
        if ordered { Self::Longer } else { Self::Better }
    }
}

struct Greedy<'a, L: Lanes> {
    subject: Subject<'a, L>,
    slots: &'a mut [usize],
    wanted: usize,
    counts: [u32; MAX_REGISTERS],
    /// Steps taken so far, less those that are free.
    debt: isize,
    /// The earliest position that has not earned its steps yet.
    credited: usize,
}

impl Program {
    /// Whether [`search_greedily`] can run the program.
    pub fn suits_greedy(&self) -> bool {
        self.register_count <= MAX_REGISTERS
            && self.loops.iter().all(|repeat| repeat.origin.is_none())
    }
}

/// Searches as the backtracker does, but gives up at the first attempt that is left in doubt.
#[inline(always)]
pub(crate) fn search_greedily<'a>(
    isa: Isa,
    tree: &'a Tree,
    program: &'a Program,
    input: &'a Input<'a>,
    screen: Option<&mut Screen<'_>>,
    slots: &mut [usize],
) -> Outcome {
    let wanted = slots.len();
    with_nameable_slots(
        tree,
        program,
        slots,
        #[inline(always)]
        |slots| {
            with_lanes!(isa, |lanes| {
                let starts = Subject::first_starts(lanes, input, screen.as_deref());
                let subject = Subject::new(lanes, tree, program, input, starts.first);
                let (debt, credited) = (-(FREE_STEPS as isize), input.start);
                let mut greedy =
                    Greedy { subject, slots, wanted, counts: [0; MAX_REGISTERS], debt, credited };
                try_starts(isa, &mut greedy, starts, screen)
            })
        },
    )
}

impl<'a, L: Lanes> Attempts<'a, L> for Greedy<'a, L> {
    #[inline(always)]
    fn subject(&mut self) -> &mut Subject<'a, L> {
        &mut self.subject
    }

    #[inline(always)]
    fn attempt(&mut self, start: usize) -> Outcome {
        let Subject { tree, program, input, text, .. } = self.subject;
        if program.has_optional_groups && self.slots.len() > 2 {
            self.slots.fill(UNSET);
        }
        let (steps, mut pc, mut at, mut doubt) = (&program.steps[..], 0, start, Doubt::None);
        // Leaving this loop is a failure.
        loop {
            let step = &steps[pc];
            match step.op {
                Op::Run(ref run) => {
                    let (origin, found) = (at, self.subject.longest_run(step, run, run.max, at));
                    at = found.end;
                    if found.chars < run.min {
                        break;
                    }
                    if run.give_back == GiveBack::Maybe
                        || run.give_back == GiveBack::IfWide && at - origin != found.chars
                    {
                        let (floor, follow) =
                            (found.position_after(run.min, text, origin), &steps[pc + 1].outlook);
                        if !follow.admits(text, at, true) {
                            self.debt += ((at - origin) / BYTES_PER_STEP) as isize;
                            let Some(end) = self.subject.shorter_end(follow, floor, at) else {
                                break;
                            };
                            at = end;
                        }
                        let left_open = if follow.is_chain {
                            Doubt::Fallback
                        } else {
                            Doubt::about(run.ordered)
                        };
                        doubt = doubt.max(if at > floor { left_open } else { Doubt::None });
                    }
                }
                Op::LazyRun(ref run) => {
                    let least = self.subject.longest_run(step, run, run.min, at);
                    if least.chars < run.min {
                        break;
                    }
                    at = self.subject.lazy_end(pc, least.end, run.max - least.chars, true);
                    doubt = doubt.max(Doubt::Fallback);
                }
                Op::Byte(byte) if text.get(at) == Some(&byte) => at += 1,
                Op::Byte(_) => break,
                Op::Literal(literal) => {
                    let Some(end) = self.text(tree.bytes(literal), literal.fold, at) else { break };
                    at = end;
                }
                Op::One(set) => {
                    let Some(end) = consume::one(tree, set, &step.set, text, at) else { break };
                    at = end;
                }
                Op::Look(look) if context::holds(tree, input, look, at) => {}
                Op::Look(_) => break,
                Op::BackReference { group, fold } => {
                    let Some(wanted) = consume::group_text(text, self.slots, group) else { break };
                    let Some(end) = self.text(wanted, fold, at) else { break };
                    at = end;
                }
                Op::Save { slot, .. } => self.save(slot, at),
                Op::Split { first, second, ordered } => {
                    pc = self.choose(first, second, ordered, at, &mut doubt);
                    continue;
                }
                Op::Jump(target) => {
                    pc = target as usize;
                    continue;
                }
                Op::LoopEnter(index) | Op::LoopEnd(index) => {
                    let is_first = matches!(step.op, Op::LoopEnter(_));
                    pc = self.decide(&program.loops[index as usize], is_first, at, &mut doubt);
                    continue;
                }
                Op::LoopBegin(index) => {
                    let repeat = &program.loops[index as usize];
                    at = self.subject.skip_plain_iterations(repeat, at);
                    repeat.resets.clone().for_each(|slot| self.save(slot, UNSET));
                    self.debt += (repeat.exit - repeat.begin) as isize;
                }
                Op::Match if doubt <= Doubt::Fallback || self.is_best(doubt, at) => {
                    Span { start, end: at }.write(self.slots, 0);
                    return Outcome::Match;
                }
                Op::Match => return Outcome::GaveUp { start },
            }
            self.save(step.tail.saves[0], at);
            if let Some(byte) = step.tail.byte {
                if text.get(at) != Some(&byte) {
                    break;
                }
                at += 1;
            }
            self.save(step.tail.saves[1], at);
            pc = step.tail.next as usize;
        }
        let earned = STEPS_PER_BYTE * (start - std::mem::replace(&mut self.credited, start));
        self.debt += (pc + (at - start) / BYTES_PER_STEP) as isize - earned as isize;
        if doubt == Doubt::None && self.debt < 0 {
            Outcome::NoMatch
        } else {
            Outcome::GaveUp { start }
        }
    }
}

impl<L: Lanes> Greedy<'_, L> {
    #[inline(always)]
    fn is_best(&self, doubt: Doubt, end: usize) -> bool {
        self.wanted == 0
            || self.subject.tree.preference == Preference::First
            || end == self.subject.text.len() && (doubt == Doubt::Longer || self.wanted == 2)
    }

    #[inline(always)]
    fn choose(
        &self,
        first: u32,
        second: u32,
        ordered: bool,
        at: usize,
        doubt: &mut Doubt,
    ) -> usize {
        let (steps, text) = (&self.subject.program.steps, self.subject.text);
        let (taken, other) = (&steps[first as usize].outlook, &steps[second as usize].outlook);
        if !taken.admits(text, at, true) {
            return second as usize;
        }
        // If the other way can only end here, it matters only if this one might do the same.
        if other.admits(text, at, taken.can_stop) {
            *doubt = Doubt::about(ordered).max(*doubt);
        } else if other.can_finish {
            *doubt = Doubt::Fallback.max(*doubt);
        }
        first as usize
    }

    #[inline(always)]
    fn decide(&mut self, repeat: &Loop, is_first: bool, at: usize, doubt: &mut Doubt) -> usize {
        let mut count = u32::from(!is_first);
        if let Some(counter) = repeat.counter {
            let kept = &mut self.counts[counter as usize % MAX_REGISTERS];
            count = if is_first { 0 } else { kept.saturating_add(1) };
            *kept = count;
        }
        match repeat.ways(count as usize) {
            (first, Some(second)) => self.choose(first, second, repeat.ordered, at, doubt),
            (only, None) => only as usize,
        }
    }

    #[inline(always)]
    fn text(&mut self, wanted: &[u8], fold: bool, at: usize) -> Option<usize> {
        self.debt += (wanted.len() / if fold { 4 } else { BYTES_PER_STEP }) as isize;
        consume::text(self.subject.tree.locale, wanted, fold, self.subject.text, at)
    }

    #[inline(always)]
    fn save(&mut self, slot: u32, at: usize) {
        if let Some(place) = self.slots.get_mut(slot as usize) {
            *place = at;
        }
    }
}
