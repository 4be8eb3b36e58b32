//! The question that every engine answers.

/// A slot's value when its group took no part in the match.
pub(crate) const UNSET: usize = usize::MAX;

bitflags::bitflags! {
    /// What `^` and `$` take for the ends of lines in one search. The bits are where the C
    /// interface has them, so that converting takes two masks.
    #[derive(Clone, Copy, Debug, Default)]
    pub(crate) struct Lines: u8 {
        /// The start of the text is not the start of a line.
        const NOT_BOL = 1;
        /// The end of the text is not the end of a line.
        const NOT_EOL = 1 << 1;
        /// A newline ends one line and starts another.
        const NEWLINE_ANCHOR = 1 << 7;
    }
}

impl Lines {
    #[inline(always)]
    pub fn new(not_bol: bool, not_eol: bool, newline_anchor: bool) -> Self {
        let flag = |flag: Self, is_set: bool| if is_set { flag } else { Self::empty() };
        flag(Self::NOT_BOL, not_bol)
            | flag(Self::NOT_EOL, not_eol)
            | flag(Self::NEWLINE_ANCHOR, newline_anchor)
    }

    #[inline(always)]
    pub fn not_bol(self) -> bool {
        self.contains(Self::NOT_BOL)
    }

    #[inline(always)]
    pub fn not_eol(self) -> bool {
        self.contains(Self::NOT_EOL)
    }

    #[inline(always)]
    pub fn newline_anchor(self) -> bool {
        self.contains(Self::NEWLINE_ANCHOR)
    }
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
