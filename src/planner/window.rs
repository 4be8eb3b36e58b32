//! Searches a subject whose end is not known yet.
//!
//! Callers walk a long C string match by match, so measuring all of it on each call would be
//! quadratic. Instead the search looks at a growing window, and stops as soon as nothing beyond it
//! can change the answer. That is so up to any *barrier*, a byte that no match can contain. For
//! a pattern without barriers it is so once the DFA has died.

use super::Matcher;
use super::quick::Quick;
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::engine::dfa::Goal;
use crate::engine::input::{Input, Lines};
use crate::tree::{Kind, Tree};
use crate::vector::{Spans, with_lanes};

pub(super) const GROWTH: usize = 6;

/// While barriers let the search move on, it measures no more at a time than stays in the cache.
pub(super) const MAX_STRIDE: usize = 4096;

/// The end of a window may cut a character or a prefilter's factor short.
const MARGIN: usize = 24;

/// A subject whose length is not known yet, such as a C string.
pub(crate) trait Unmeasured<'t>: Copy {
    /// The first `len` bytes, or the whole subject if it is shorter. `len` never decreases.
    fn prefix(&mut self, len: usize) -> &'t [u8];
}

impl<'t> Unmeasured<'t> for &'t [u8] {
    fn prefix(&mut self, len: usize) -> &'t [u8] {
        &self[..self.len().min(len)]
    }
}

pub(super) enum Verdict {
    Final(bool),
    /// More text is needed. No match starts before this position.
    Open(usize),
}

/// Letters are left out, which saves thinking about case.
pub(super) fn barriers(tree: &Tree) -> ByteSet {
    const LETTERS: [ByteSet; 2] = [ByteSet::range(b'A', b'Z'), ByteSet::range(b'a', b'z')];
    let mut consumable = ByteSet::HIGH | LETTERS[0] | LETTERS[1];
    for node in &tree.nodes {
        match node.kind {
            Kind::Literal(literal) => {
                tree.bytes(literal).iter().for_each(|&byte| consumable.insert(byte))
            }
            Kind::Set(set) => consumable |= tree.sets[set].bytes,
            _ => {}
        }
    }
    !consumable
}

#[inline(always)]
fn up_to<'t>(input: &Input<'t>, stop: usize) -> Input<'t> {
    Input { stop, last_start: input.last_start.min(stop), ..*input }
}

impl Quick<'_> {
    /// [`Matcher::search_unmeasured`], given the first window.
    ///
    /// It is searched as if the subject ended there, which gives the right answer for every start up
    /// to its last barrier. One usually follows a match at once.
    #[inline(always)]
    pub fn search_unmeasured<'t>(
        self,
        subject: impl Unmeasured<'t>,
        window: &[u8],
        lines: Lines,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        let Self { matcher, plan, .. } = self;
        let mut start = 0;
        if plan.has_near_barriers && !slots.is_empty() {
            let found = match self.glance(window, 0) {
                Some(glance) => self.search(glance, &Input::new(window, 0, lines), slots)?,
                None => false,
            };
            if found && window.get(slots[1]).is_some_and(|&byte| plan.is_barrier(byte)) {
                return Ok(true);
            }
            match matcher.last_barrier(&plan.barriers, window, 0) {
                Some(barrier) if found && slots[0] <= barrier => return Ok(true),
                Some(barrier) => start = barrier + 1,
                None => {}
            }
        }
        matcher.search_in_growing_windows(subject, start, lines, slots)
    }
}

impl Matcher {
    /// Searches a whole subject, measuring little more of it than the answer needs.
    #[inline(never)]
    pub fn search_unmeasured<'t>(
        &self,
        mut subject: impl Unmeasured<'t>,
        lines: Lines,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if let Some(sweeper) = self.sweeper(slots.len() / 2)
            && let Some(found) = sweeper.find_unmeasured(subject).report(slots)
        {
            return Ok(found);
        }
        let text = subject.prefix(self.tuning.first_window);
        match self.quick(lines.newline_anchor, slots.len() / 2) {
            _ if text.len() < self.tuning.first_window => {
                self.search(&Input::new(text, 0, lines), slots)
            }
            Some(quick) => quick.search_unmeasured(subject, text, lines, slots),
            None => self.search_in_growing_windows(subject, 0, lines, slots),
        }
    }

    #[inline(never)]
    fn search_in_growing_windows<'t>(
        &self,
        mut subject: impl Unmeasured<'t>,
        mut start: usize,
        lines: Lines,
        slots: &mut [usize],
    ) -> Fallible<bool> {
        if self.tree.locale.is_legacy() {
            return self.search_converted(
                subject,
                super::convert::Extent::whole(lines),
                None,
                slots,
            );
        }
        let mut len = self.tuning.first_window * if start == 0 { 1 } else { GROWTH };
        loop {
            let text = subject.prefix(len);
            let input = Input::new(text, start, lines);
            if text.len() < len {
                return self.search_as_is(&input, slots);
            }
            // Measuring a few thousand bytes costs less than asking the DFA.
            match self.search_window(&input, len > GROWTH * self.tuning.first_window, slots)? {
                Verdict::Final(found) => return Ok(found),
                Verdict::Open(next) if next == start => len = len.saturating_mul(GROWTH),
                Verdict::Open(next) => (start, len) = (next, len + MAX_STRIDE.min(len * GROWTH)),
            }
        }
    }

    /// Searches text that goes on beyond `input`, whose `last_start` at its stop means no limit.
    pub(super) fn search_window(
        &self,
        input: &Input<'_>,
        may_use_dfa: bool,
        slots: &mut [usize],
    ) -> Fallible<Verdict> {
        let barriers = &self.plan.get().map_or_else(|| barriers(&self.tree), |plan| plan.barriers);
        match self.search_to_barrier(barriers, input, slots)? {
            Verdict::Open(next) if next == input.start && may_use_dfa => {
                match self.settled_within(input)? {
                    Some(stop) => self.search_as_is(&up_to(input, stop), slots).map(Verdict::Final),
                    None => Ok(Verdict::Open(next)),
                }
            }
            verdict => Ok(verdict),
        }
    }

    #[inline(always)]
    fn search_to_barrier(
        &self,
        barriers: &ByteSet,
        input: &Input<'_>,
        slots: &mut [usize],
    ) -> Fallible<Verdict> {
        let Some(cut) = self.last_barrier(barriers, input.text, input.start) else {
            return Ok(Verdict::Open(input.start));
        };
        let found = self.search_as_is(&up_to(input, cut), slots)?;
        let is_final = found
            || input.last_start <= cut
            || self.program.start_anchor.is_pinned(input.lines.newline_anchor);
        Ok(if is_final { Verdict::Final(found) } else { Verdict::Open(cut + 1) })
    }

    #[inline(always)]
    fn last_barrier(&self, barriers: &ByteSet, text: &[u8], from: usize) -> Option<usize> {
        with_lanes!(self.tuning.isa, |lanes| lanes.find_back(barriers, text, from))
    }

    /// A position inside the window after which no text can change the answer.
    #[inline(never)]
    fn settled_within(&self, input: &Input<'_>) -> Fallible<Option<usize>> {
        let is_pinned = self.program.start_anchor.is_pinned(input.lines.newline_anchor);
        if self.max_len as usize + MARGIN < input.stop && is_pinned {
            return Ok(Some(input.start.max(self.max_len as usize)));
        }
        // Large bounds make the DFA's states so large that measuring on is cheaper.
        let is_dear = (self.program.counted_size() as usize).saturating_pow(2) > input.stop;
        if is_dear
            || !self.is_regular()
            || self.program.end_anchor.is_pinned(input.lines.newline_anchor) && !is_pinned
        {
            return Ok(None);
        }
        let Some(input) = &self.narrow(input) else { return Ok(None) };
        let Some(mut screen) = self.screen_for_dfa(input, &[])? else { return Ok(None) };
        let run = self.with_automata(input, |automata| {
            self.run_dfa(automata, screen.as_mut(), input, Goal::End)
        })?;
        Ok((run.settled + MARGIN < input.stop).then_some(run.settled))
    }
}
