//! The question that every engine answers.

/// A slot's value when its group took no part in the match.
pub(crate) const UNSET: usize = usize::MAX;

/// What `^` and `$` take for the ends of lines in one search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lines {
    /// The start of the text is not the start of a line.
    pub not_bol: bool,
    /// The end of the text is not the end of a line.
    pub not_eol: bool,
    /// A newline ends one line and starts another.
    pub newline_anchor: bool,
}

/// A subject, and the part of it to search: `start <= last_start <= stop <= text.len()`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input<'t> {
    /// The whole subject. Assertions see all of it.
    pub text: &'t [u8],
    /// The first position at which a match may start.
    pub start: usize,
    /// The last position at which a match may start.
    pub last_start: usize,
    /// No match goes past this position.
    pub stop: usize,
    pub lines: Lines,
}

impl<'t> Input<'t> {
    /// A search from `start` to the end of `text`.
    #[inline(always)]
    pub fn new(text: &'t [u8], start: usize, lines: Lines) -> Self {
        Self { text, start, last_start: text.len(), stop: text.len(), lines }
    }
}

/// Where a match, or a part of one, starts and ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// Reports the span as that of `group`, if the caller has slots for it.
    #[inline]
    pub fn write(self, slots: &mut [usize], group: u32) {
        if let Some([start, end, ..]) = slots.get_mut(2 * group as usize..) {
            (*start, *end) = (self.start, self.end);
        }
    }
}
