//! What a search found.

use crate::engine::input::UNSET;
use smallvec::SmallVec;
use std::fmt;
use std::ops::Range;

/// The part of a subject that a pattern, or one of its groups, matched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Match<'t> {
    bytes: &'t [u8],
    start: usize,
}

impl<'t> Match<'t> {
    #[inline]
    pub(super) fn new(text: &'t [u8], start: usize, end: usize) -> Self {
        Self { bytes: &text[start..end], start }
    }

    /// The offset in the subject of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset in the subject just past the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.start + self.bytes.len()
    }

    /// `start()..end()`
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The matched text.
    #[inline]
    pub fn as_bytes(&self) -> &'t [u8] {
        self.bytes
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} \"{}\"", self.range(), self.bytes.escape_ascii())
    }
}

/// A start and an end for the match and each group. Up to nine groups need no allocation.
pub(super) type Slots = SmallVec<[usize; 20]>;

/// A match with its groups. Number 0 is the whole match, and the groups count from 1 in the
/// order of their opening parentheses.
///
/// ```
/// let size = rposix::Regex::new("([0-9]+)(k)?")?;
/// let groups = size.captures("size=512")?.unwrap();
/// assert_eq!(groups.whole().range(), 5..8);
/// assert_eq!(groups.get(1).unwrap().as_bytes(), b"512");
/// assert_eq!(groups.get(2), None);
/// # Ok::<(), rposix::Error>(())
/// ```
#[derive(Clone)]
pub struct Captures<'t> {
    pub(super) text: &'t [u8],
    pub(super) slots: Slots,
}

impl<'t> Captures<'t> {
    /// The whole match.
    #[inline]
    pub fn whole(&self) -> Match<'t> {
        Match::new(self.text, self.slots[0], self.slots[1])
    }

    /// What a group matched, or `None` if it took no part or the pattern has no such group.
    #[inline]
    pub fn get(&self, group: usize) -> Option<Match<'t>> {
        let &[start, end] = self.slots.as_chunks().0.get(group)?;
        (start != UNSET).then(|| Match::new(self.text, start, end))
    }

    /// The whole match, then each group.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Match<'t>>> {
        (0..self.slots.len() / 2).map(|group| self.get(group))
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
