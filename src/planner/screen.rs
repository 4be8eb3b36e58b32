//! A prefilter in the middle of a search.

use crate::engine::input::Input;
use crate::engine::prefilter::{Prefilter, Starts};
use crate::vector::{Isa, Lanes, with_lanes};

#[derive(Clone, Copy)]
pub(super) struct Screen<'a> {
    prefilter: &'a Prefilter,
    /// As much of the subject as needs scanning.
    text: &'a [u8],
    /// The next occurrence of the factor.
    hit: usize,
}

impl<'a> Screen<'a> {
    /// `None` if the factor does not occur.
    #[inline(always)]
    pub fn new<L: Lanes>(lanes: L, prefilter: &'a Prefilter, input: &Input<'a>) -> Option<Self> {
        let text = &input.text[..prefilter.horizon(input)];
        Some(Self { prefilter, text, hit: prefilter.find(lanes, text, input.start)? })
    }

    /// The starts from `from` on that the current occurrence allows.
    #[inline(always)]
    pub fn starts<L: Lanes>(&self, lanes: L, from: usize) -> Starts {
        self.prefilter.starts(lanes, self.text, from, self.hit)
    }

    /// Moves to the first occurrence for a start from `from` on, and says whether there is one.
    #[inline(always)]
    pub fn advance(&mut self, isa: Isa, from: usize) -> bool {
        let (prefilter, text) = (self.prefilter, self.text);
        let Some(hit) = with_lanes!(isa, |lanes| prefilter.find(lanes, text, from)) else {
            return false;
        };
        self.hit = hit;
        true
    }
}
