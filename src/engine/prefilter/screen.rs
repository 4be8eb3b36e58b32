//! A prefilter in the middle of a search.

use super::Prefilter;
use super::finder::Candidates;
use crate::engine::input::Input;
use crate::tree::UNBOUNDED;
use crate::vector::{Isa, Lanes, Spans, with_lanes};

#[derive(Clone, Copy)]
pub(crate) struct Screen<'a> {
    prefilter: &'a Prefilter,
    /// As much of the subject as needs scanning.
    text: &'a [u8],
    /// The first of them is the current occurrence of the factor.
    candidates: Candidates,
}

/// The starts that one occurrence of the factor allows. No match starts before `first`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Starts {
    pub first: usize,
    pub last: usize,
}

impl<'a> Screen<'a> {
    /// Finds the first occurrence for a match in `text` that starts from `from` on.
    #[inline(always)]
    pub fn in_text<L: Lanes>(
        lanes: L,
        prefilter: &'a Prefilter,
        text: &'a [u8],
        from: usize,
    ) -> Option<Self> {
        let candidates =
            prefilter.finder.find(lanes, text, from + prefilter.lead.min_len as usize)?;
        Some(Self { prefilter, text, candidates })
    }

    /// A screen that must [`Screen::advance`] before it can be asked for starts.
    #[inline(always)]
    pub fn idle(prefilter: &'a Prefilter, input: &Input<'a>) -> Self {
        Self {
            prefilter,
            text: &input.text[..prefilter.horizon(input)],
            candidates: Candidates::NONE,
        }
    }

    /// `None` if the factor does not occur.
    pub fn new(isa: Isa, prefilter: &'a Prefilter, input: &Input<'a>) -> Option<Self> {
        let mut screen = Self::idle(prefilter, input);
        screen.advance(isa, input.start).then_some(screen)
    }

    /// The starts from `from` on that the current occurrence allows.
    #[inline(always)]
    pub fn starts<L: Lanes>(&self, lanes: L, from: usize) -> Starts {
        let (lead, hit) = (&self.prefilter.lead, self.candidates.first());
        let last = hit - lead.min_len as usize;
        if self.prefilter.fixes_start() {
            return Starts { first: last, last };
        }
        let reach = if lead.max_len == UNBOUNDED { hit } else { lead.max_len as usize };
        let floor = from.max(hit.saturating_sub(reach));
        Starts { first: lanes.skip_back(&lead.bytes, &self.text[..hit], floor), last }
    }

    /// Moves to the first occurrence for a start from `from` on, and says whether there is one.
    #[inline(always)]
    pub fn advance(&mut self, isa: Isa, from: usize) -> bool {
        let (finder, text) = (&self.prefilter.finder, self.text);
        let from = from + self.prefilter.lead.min_len as usize;
        let found = finder.confirm(text, self.candidates.not_before(from));
        let found = found.or_else(|| with_lanes!(isa, |lanes| finder.find(lanes, text, from)));
        found.map(|candidates| self.candidates = candidates).is_some()
    }
}
