//! Assertions: conditions on the characters on either side of a position.

bitflags::bitflags! {
    /// What one side of a position looks like.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Context: u16 {
        /// The subject ends here.
        const EDGE = 1;
        /// A newline while newlines anchor, or an edge that the caller has not disowned.
        const LINE = 1 << 1;
        const WORD = 1 << 2;
        /// A Perl-style line separator, or an edge that the caller has not disowned.
        const BREAK = 1 << 3;
        const CR = 1 << 4;
        const LF = 1 << 5;
        /// One bit for membership of each set that [`Look::NotBefore`] can name.
        const LOOKAHEAD = 0xffc0;
    }
}

impl Context {
    pub const LOOKAHEAD_SETS: usize = Self::LOOKAHEAD.bits().count_ones() as usize;

    pub fn lookahead(index: u8) -> Self {
        Self::from_bits_retain(1 << Self::LOOKAHEAD.bits().trailing_zeros() << index)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Look {
    /// `` \` `` and `\A`
    TextStart,
    /// `\'` and `\Z`
    TextEnd,
    /// POSIX's `^`. Whether a newline counts is decided for each search.
    LineStart,
    /// POSIX's `$`
    LineEnd,
    /// Perl's `^` without modifier m: the start of the text, unless the caller disowns it.
    FirstLineStart,
    /// Perl's `$` without modifier m
    LastLineEnd,
    /// Perl's `^` with modifier m
    AfterBreak,
    /// Perl's `$` with modifier m
    BeforeBreak,
    WordStart,
    WordEnd,
    WordBoundary,
    NotWordBoundary,
    /// The next character is not in this one of the tree's look-ahead sets.
    NotBefore(u8),
}

impl Look {
    #[inline(always)]
    pub fn holds(self, before: Context, after: Context) -> bool {
        let inside_crlf = before.contains(Context::CR) && after.contains(Context::LF);
        let words = (before.contains(Context::WORD), after.contains(Context::WORD));
        match self {
            Self::TextStart => before.contains(Context::EDGE),
            Self::TextEnd => after.contains(Context::EDGE),
            Self::LineStart => before.contains(Context::LINE),
            Self::LineEnd => after.contains(Context::LINE),
            Self::FirstLineStart => before.contains(Context::EDGE | Context::LINE),
            Self::LastLineEnd => after.contains(Context::EDGE | Context::LINE),
            Self::AfterBreak => before.contains(Context::BREAK) && !inside_crlf,
            Self::BeforeBreak => after.contains(Context::BREAK) && !inside_crlf,
            Self::WordStart => words == (false, true),
            Self::WordEnd => words == (true, false),
            Self::WordBoundary => words.0 != words.1,
            Self::NotWordBoundary => words.0 == words.1,
            Self::NotBefore(index) => !after.contains(Context::lookahead(index)),
        }
    }

    /// The facts that [`Look::holds`] reads.
    pub fn needs(self) -> Context {
        match self {
            Self::TextStart | Self::TextEnd => Context::EDGE,
            Self::LineStart | Self::LineEnd => Context::LINE,
            Self::FirstLineStart | Self::LastLineEnd => Context::EDGE | Context::LINE,
            Self::AfterBreak | Self::BeforeBreak => Context::BREAK | Context::CR | Context::LF,
            Self::WordStart | Self::WordEnd | Self::WordBoundary | Self::NotWordBoundary => {
                Context::WORD
            }
            Self::NotBefore(index) => Context::lookahead(index),
        }
    }
}
