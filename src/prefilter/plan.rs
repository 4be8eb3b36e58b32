//! A prefilter, and how the best one for a pattern and its text is made.

use super::factor;
use super::finder::Finder;
use super::frequency::Frequencies;
use super::lead::Lead;
use super::twins::Twins;
use crate::base::error::Fallible;
use crate::tree::Tree;
use crate::tuning::{MAX_EXPECTED_LEAD, MAX_NEEDLE_LEN};
use crate::vector::{Fingerprint, Hits, Isa};

#[derive(Debug)]
pub(crate) struct Prefilter {
    pub(super) finder: Finder,
    pub(super) lead: Lead,
    /// Every match starts with the same character twice.
    pub(super) repeats_first_char: bool,
}

impl Prefilter {
    /// `None` if the pattern has no factor.
    pub fn new(isa: Isa, tree: &Tree, frequencies: &Frequencies<'_>) -> Fallible<Option<Self>> {
        let best = factor::best(isa, tree, frequencies)?;
        if let Some(twins) = Twins::of(tree)
            .filter(|twins| frequencies.is_nearly_ascii() || twins.repeats_first_char)
            && best
                .as_ref()
                .is_none_or(|best| factor::cost_of_twins(twins.rate(frequencies)) < best.0)
        {
            let fingerprint = Fingerprint::of_twins(isa, twins.first, &twins.pairs);
            let finder = Finder::unchecked(fingerprint, twins.rate(frequencies));
            return Ok(Some(Self {
                finder,
                lead: Lead::NOTHING,
                repeats_first_char: twins.repeats_first_char,
            }));
        }
        let Some((_, factor)) = best else { return Ok(None) };
        Ok(Some(Self {
            finder: Finder::new(isa, factor.needles, frequencies)?,
            lead: factor.lead,
            repeats_first_char: false,
        }))
    }

    /// Where the factor of a match that starts from `from` on may first occur.
    #[inline(always)]
    pub fn first_hits(&self, text: &[u8], from: usize) -> Hits {
        self.finder.fingerprint.first_block(text, from + self.lead.min_len as usize)
    }

    /// Leaves the check of each candidate to an engine that does it as quickly.
    pub fn accept_all_candidates(&mut self) {
        self.finder.accept_all_candidates();
    }

    /// The expected share of positions at which the factor occurs.
    pub fn rate(&self) -> f32 {
        self.finder.rate
    }

    /// The expected share of positions that some occurrence allows as a start.
    pub fn rate_of_starts(&self, frequencies: &Frequencies<'_>) -> f32 {
        let Lead { min_len, max_len, bytes, .. } = &self.lead;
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

    /// How far past the start of a match its factor can end.
    #[inline(always)]
    pub fn reach(&self) -> usize {
        match self.lead.max_len {
            u32::MAX => usize::MAX,
            len => (len as usize).saturating_add(MAX_NEEDLE_LEN),
        }
    }
}
