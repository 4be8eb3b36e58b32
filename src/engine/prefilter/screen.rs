//! A prefilter in the middle of a search.

use super::Prefilter;
use crate::engine::input::Input;
use crate::tree::UNBOUNDED;
use crate::vector::{Candidates, Isa, Lanes, Spans, with_lanes};

#[derive(Clone, Copy)]
pub(crate) struct Screen<'a> {
    prefilter: &'a Prefilter,
    /// As much of the subject as needs scanning.
    text: &'a [u8],
    /// Those of the latest block that have not been ruled out.
    candidates: Candidates,
}

/// The starts that one occurrence of the factor allows. No match starts before `first`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Starts {
    pub first: usize,
    pub last: usize,
}

impl<'a> Screen<'a> {
    /// Takes up what [`Prefilter::first_candidates`] found in `text`.
    #[inline(always)]
    pub fn resume(prefilter: &'a Prefilter, text: &'a [u8], candidates: Candidates) -> Self {
        Self { prefilter, text, candidates }
    }

    /// `None` if the factor cannot occur.
    #[inline(always)]
    pub fn new(prefilter: &'a Prefilter, input: &Input<'a>) -> Option<Self> {
        let text = &input.text[..prefilter.horizon(input)];
        let candidates = prefilter.first_candidates(text, input.start);
        (!candidates.is_empty()).then_some(Self { prefilter, text, candidates })
    }

    /// The starts from `from` on that the current occurrence allows.
    #[inline(always)]
    fn starts<L: Lanes>(&self, lanes: L, from: usize) -> Starts {
        let (lead, hit) = (&self.prefilter.lead, self.candidates.first());
        let last = hit - lead.min_len as usize;
        if self.prefilter.fixes_start() {
            return Starts { first: last, last };
        }
        let reach = if lead.max_len == UNBOUNDED { hit } else { lead.max_len as usize };
        let floor = from.max(hit.saturating_sub(reach));
        Starts { first: lanes.skip_back(&lead.bytes, &self.text[..hit], floor), last }
    }

    /// Moves to the first occurrence for a start from `from` on, and returns the starts it allows.
    #[inline(always)]
    pub fn next_starts<L: Lanes>(&mut self, lanes: L, from: usize) -> Option<Starts> {
        let (finder, text) = (&self.prefilter.finder, self.text);
        let lowest = from + self.prefilter.lead.min_len as usize;
        let mut candidates = self.candidates.not_before(lowest);
        loop {
            while !candidates.is_empty() {
                if finder.occurs_at(lanes, text, candidates.first()) {
                    self.candidates = candidates;
                    return Some(self.starts(lanes, from));
                }
                candidates = candidates.without_first();
            }
            candidates = finder.fingerprint.next_block(text, lowest, candidates);
            if candidates.is_empty() {
                return None;
            }
        }
    }

    /// Whether each candidate stands for one start, and needs no check.
    #[inline(always)]
    pub fn names_starts(&self) -> bool {
        self.prefilter.names_starts
    }

    /// The next start that is not before `from`, if the screen names them.
    #[inline(always)]
    pub fn take_start(&mut self, from: usize) -> Option<usize> {
        let (fingerprint, lead) =
            (&self.prefilter.finder.fingerprint, self.prefilter.lead.min_len as usize);
        if self.candidates.first() < from + lead {
            self.candidates = self.candidates.not_before(from + lead);
        }
        if self.candidates.is_empty() {
            self.candidates = fingerprint.next_block(self.text, from + lead, self.candidates);
        }
        let start = (!self.candidates.is_empty()).then(|| self.candidates.first() - lead);
        self.candidates = self.candidates.without_first();
        start
    }

    /// [`Screen::next_starts`] for a caller outside the vector code.
    pub fn advance(&mut self, isa: Isa, from: usize) -> Option<Starts> {
        with_lanes!(isa, |lanes| self.next_starts(lanes, from))
    }
}
