//! The places where a match may start, as a prefilter finds them in the course of one search.

use super::plan::Prefilter;
use crate::base::utf8;
use crate::tree::UNBOUNDED;
use crate::vector::{Hits, Isa, Lanes, Spans, with_lanes};

#[derive(Clone, Copy)]
pub(crate) struct Candidates<'a> {
    prefilter: &'a Prefilter,
    /// As much of the subject as needs scanning.
    text: &'a [u8],
    /// Those of the latest block that have not been ruled out.
    hits: Hits,
}

/// The starts that one occurrence of the factor allows. No match starts before `first`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Starts {
    pub first: usize,
    pub last: usize,
}

impl<'a> Candidates<'a> {
    /// Scans `text` for the first candidates from `from` on. `None` if there are none.
    #[inline(always)]
    pub fn find(prefilter: &'a Prefilter, text: &'a [u8], from: usize) -> Option<Self> {
        let hits = prefilter.first_hits(text, from);
        (!hits.is_empty()).then_some(Self { prefilter, text, hits })
    }

    /// Brings back the candidates for starts from `from` on.
    pub fn rewind(&mut self, from: usize) {
        self.hits = self.prefilter.first_hits(self.text, from);
    }

    /// The starts from `from` on that the current occurrence allows.
    #[inline(always)]
    fn starts<L: Lanes>(&self, lanes: L, from: usize) -> Starts {
        let (lead, hit) = (&self.prefilter.lead, self.hits.first());
        let last = hit - lead.min_len as usize;
        if self.prefilter.fixes_start() {
            return Starts { first: last, last };
        }
        let reach = if lead.max_len == UNBOUNDED { hit } else { lead.max_len as usize };
        let mut floor = from.max(hit.saturating_sub(reach));
        let floor_in_ascii = hit.saturating_sub(lead.max_chars as usize);
        if floor < floor_in_ascii
            && lead.max_len != UNBOUNDED
            && utf8::is_ascii(&self.text[floor_in_ascii..hit])
        {
            floor = floor_in_ascii;
        }
        Starts { first: lanes.skip_back(&lead.bytes, &self.text[..hit], floor), last }
    }

    /// Moves to the first occurrence for a start from `from` on, and returns the starts it allows.
    #[inline(always)]
    pub fn next_starts<L: Lanes>(&mut self, lanes: L, from: usize) -> Option<Starts> {
        let (finder, text) = (&self.prefilter.finder, self.text);
        let lowest = from + self.prefilter.lead.min_len as usize;
        let mut hits = self.hits.not_before(lowest);
        loop {
            while !hits.is_empty() {
                if finder.occurs_at(lanes, text, hits.first()) {
                    self.hits = hits;
                    return Some(self.starts(lanes, from));
                }
                hits = hits.without_first();
            }
            hits = finder.fingerprint.next_block(text, lowest, hits);
            if hits.is_empty() {
                return None;
            }
        }
    }

    /// The start that the current candidate stands for, if the prefilter [fixes it](Prefilter::fixes_start).
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.hits.first() - self.prefilter.lead.min_len as usize
    }

    /// Whether the current candidate passes a test that the scan cannot make outside ASCII.
    #[inline(always)]
    pub fn is_plausible(&self) -> bool {
        !self.prefilter.repeats_first_char || {
            let rest = &self.text[self.hits.first()..];
            let len = (rest[0].leading_ones() as usize).max(1);
            // A byte that looks like the first of several may yet stand alone.
            rest.get(len - 1) == rest.get(2 * len - 1) || rest.first() == rest.get(1)
        }
    }

    /// Moves on to a later start that is not before `from`, if there is one.
    #[inline(always)]
    pub fn pass_start(&mut self, from: usize) -> Option<()> {
        let (is_behind, lowest) =
            (from <= self.start(), from + self.prefilter.lead.min_len as usize);
        self.hits = self.hits.without_first();
        if !is_behind {
            self.hits = self.hits.not_before(lowest);
        }
        if self.hits.is_empty() {
            self.hits = self.prefilter.finder.fingerprint.next_block(self.text, lowest, self.hits);
        }
        (!self.hits.is_empty()).then_some(())
    }

    /// [`Candidates::next_starts`] for a caller outside the vector code.
    pub fn advance(&mut self, isa: Isa, from: usize) -> Option<Starts> {
        with_lanes!(isa, |lanes| self.next_starts(lanes, from))
    }
}
