//! Skips the text where no match can start.
//!
//! A *factor* is a short string, or one of a few, that every match contains. Its positions are sets
//! of bytes, so it covers either case and classes as well as literals, and it may lie anywhere in
//! the match. The first place where it occurs bounds where a match can start: no further back than
//! the pattern before the factor can reach, and only across bytes that this part can consume.

mod candidates;
mod edges;
mod factor;
mod finder;
mod frequency;
mod lead;
mod needles;
mod plan;
mod required;
mod twins;

pub(crate) use candidates::Candidates;
pub(crate) use edges::last_bytes;
pub(crate) use frequency::Frequencies;
pub(crate) use plan::Prefilter;
pub(crate) use required::rare_byte;
