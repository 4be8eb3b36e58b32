//! Tries one start after another, passing over those that cannot match.

use super::machine::Machine;
use super::program::{Anchor, Program};
use super::{Fuel, Outcome};
use crate::base::byte_set::ByteSet;
use crate::base::error::Exhausted;
use crate::base::utf8;
use crate::engine::input::Input;
use crate::engine::prefilter::{Screen, Starts};
use crate::tree::Tree;
use crate::vector::{Isa, Lanes, Spans, with_lanes};

/// The slots of the groups that a back reference can name, and of the whole match.
const NAMEABLE_SLOTS: usize = 20;

/// One search by the backtracker. The input's positions are on boundaries between characters.
pub(crate) struct Backtracker<'a> {
    pub isa: Isa,
    pub tree: &'a Tree,
    pub program: &'a Program,
    pub input: &'a Input<'a>,
    /// At its first occurrence for the input.
    pub screen: Option<Screen<'a>>,
    /// The match is known to end at the input's stop.
    pub must_reach_stop: bool,
    pub fuel: Fuel,
}

impl Backtracker<'_> {
    #[inline(always)]
    pub fn search(&mut self, slots: &mut [usize]) -> Outcome {
        if self.tree.referenced != 0 && slots.len() < NAMEABLE_SLOTS.min(self.program.slot_count) {
            let mut all = [0; NAMEABLE_SLOTS];
            let outcome =
                self.run(&mut all[..NAMEABLE_SLOTS.min(self.program.slot_count)], slots.len());
            slots.copy_from_slice(&all[..slots.len()]);
            return outcome;
        }
        self.run(slots, slots.len())
    }

    /// Keeps all of `slots` up to date, of which the caller wants the first `wanted`.
    #[inline(always)]
    fn run(&mut self, slots: &mut [usize], wanted: usize) -> Outcome {
        with_lanes!(self.isa, |lanes| {
            let (tree, program, input) = (self.tree, self.program, self.input);
            let Some(last_start) = input.stop.checked_sub(program.min_len) else {
                return Outcome::NoMatch;
            };
            let last_start = last_start.min(input.last_start);
            let text = &input.text[..input.stop];
            let Starts { first: mut start, mut last } = match &self.screen {
                Some(screen) => screen.starts(lanes, input.start),
                None => Starts { first: input.start, last: last_start },
            };
            let min_end = if self.must_reach_stop { text.len() } else { 0 };
            let mut machine =
                Machine::new(lanes, tree, program, input, slots, &mut self.fuel, start);
            (machine.wanted, machine.min_end) = (wanted, min_end);
            loop {
                start = next_plausible(lanes, tree, program, text, start, last.min(last_start));
                if start <= last.min(last_start) {
                    match machine.attempt(start) {
                        Ok(Outcome::NoMatch) => start = machine.next_start(start),
                        Ok(outcome) => return outcome,
                        Err(Exhausted) => return Outcome::GaveUp { start },
                    }
                    if start <= last {
                        continue;
                    }
                }
                start = start.max(last + 1);
                let Some(screen) = self.screen.as_mut().filter(|_| start <= last_start) else {
                    return Outcome::NoMatch;
                };
                if !screen.advance(self.isa, start) {
                    return Outcome::NoMatch;
                }
                Starts { first: start, last } = screen.starts(lanes, start);
            }
        })
    }
}

/// The first position from `start` on at which a match might start; above `last` if there is none.
#[inline(always)]
fn next_plausible<L: Lanes>(
    lanes: L,
    tree: &Tree,
    program: &Program,
    text: &[u8],
    mut start: usize,
    last: usize,
) -> usize {
    const NEWLINE: ByteSet = ByteSet::of(b'\n');
    if start > last {
        return start;
    }
    if program.start_anchor == Anchor::Line {
        if start > 0 && text[start - 1] != b'\n' {
            start = lanes.find(&NEWLINE, &text[..last], start) + 1;
        }
        return start;
    }
    let outlook = &program.steps[0].outlook;
    if !outlook.can_finish && start < text.len() && !outlook.bytes.contains(text[start]) {
        start = lanes.find(&outlook.bytes, &text[..text.len().min(last + 1)], start);
    }
    if tree.locale.is_multibyte() { utf8::ceil_boundary(text, start) } else { start }
}
