//! Skips the text where no match can start.
//!
//! A *factor* is a short string, or one of a few, that every match contains. Its positions are sets
//! of bytes, so it covers either case and classes as well as literals, and it may lie anywhere in
//! the match. The first place where it occurs bounds where a match can start: no further back than
//! the pattern before the factor can reach, and only across bytes that this part can consume.

mod edges;
mod factor;
mod finder;
mod frequency;
mod needles;
mod screen;
mod twins;

pub(crate) use edges::last_bytes;
pub(crate) use frequency::Frequencies;
pub(crate) use screen::Screen;

use super::input::Input;
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::tree::{Tree, UNBOUNDED};
use crate::vector::{Candidates, Isa};
use finder::Finder;
use twins::Twins;

/// A lead that takes almost any byte is expected to be no longer than a line.
const MAX_EXPECTED_LEAD: f32 = 40.0;

/// What lies between the start of a match and some point in it.
#[derive(Clone, Copy, Debug)]
struct Lead {
    min_len: u32,
    max_len: u32,
    bytes: ByteSet,
}

#[derive(Debug)]
pub(crate) struct Prefilter {
    finder: Finder,
    lead: Lead,
    names_starts: bool,
}

impl Prefilter {
    /// `None` if the pattern has no factor.
    pub fn new(isa: Isa, tree: &Tree, frequencies: &Frequencies<'_>) -> Fallible<Option<Self>> {
        let best = factor::best(tree, frequencies)?;
        if let Some(twins) = Twins::of(tree).filter(|_| frequencies.is_nearly_ascii())
            && best
                .as_ref()
                .is_none_or(|best| factor::cost_of_twins(twins.rate(frequencies)) < best.0)
        {
            let finder = Finder::of_twins(isa, &twins, frequencies);
            return Ok(Some(Self { finder, lead: Lead::NOTHING, names_starts: true }));
        }
        let Some((_, factor)) = best else { return Ok(None) };
        let names_starts = factor.lead.is_fixed() && factor.needles.0.len() == 1;
        Ok(Some(Self {
            finder: Finder::new(isa, factor.needles, frequencies)?,
            lead: factor.lead,
            names_starts,
        }))
    }

    /// Where the factor of a match that starts from `from` on may first occur.
    #[inline(always)]
    pub fn first_candidates(&self, text: &[u8], from: usize) -> Candidates {
        self.finder.fingerprint.first_block(text, from + self.lead.min_len as usize)
    }

    /// Leaves the check of each candidate to an engine that does it as quickly.
    pub fn accept_all_candidates(&mut self) {
        self.finder.accept_all_candidates();
        self.names_starts = self.fixes_start();
    }

    /// How far each candidate is from the one start that it stands for, if that is always the same.
    pub fn distance_from_start(&self) -> Option<usize> {
        self.names_starts.then_some(self.lead.min_len as usize)
    }

    /// The expected share of positions at which the factor occurs.
    pub fn rate(&self) -> f32 {
        self.finder.rate
    }

    /// The expected share of positions that some occurrence allows as a start.
    pub fn rate_of_starts(&self, frequencies: &Frequencies<'_>) -> f32 {
        let Lead { min_len, max_len, bytes } = &self.lead;
        let stretch = 1.0 / (1.0 - frequencies.of_set(bytes)).max(1.0 / MAX_EXPECTED_LEAD);
        self.rate() * stretch.min((max_len - min_len) as f32 + 1.0)
    }

    /// Whether the factor is at a fixed distance from the start of the match.
    pub fn fixes_start(&self) -> bool {
        self.lead.is_fixed()
    }

    /// Whether the factor is at the very start of the match.
    #[inline(always)]
    pub fn is_prefix(&self) -> bool {
        self.lead.max_len == 0
    }

    /// Where to stop looking for the factor of a match that starts by the input's last start.
    #[inline(always)]
    pub fn horizon(&self, input: &Input<'_>) -> usize {
        if self.lead.max_len == UNBOUNDED {
            return input.stop;
        }
        input.stop.min(input.last_start + self.lead.max_len as usize + needles::MAX_LEN)
    }
}
