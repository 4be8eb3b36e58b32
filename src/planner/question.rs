//! The kinds of search that each get a plan of their own.

use crate::engine::input::Lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    YesOrNo,
    Span,
    Groups,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Question {
    pub wanted: Wanted,
    /// Whether `^` and `$` match at each line, which GNU's callers may change between searches.
    pub newline_anchor: bool,
}

impl Question {
    pub const COUNT: usize = 6;

    #[inline(always)]
    pub fn of(slots: &[usize], lines: Lines) -> Self {
        Self::for_spans(slots.len() / 2, lines)
    }

    #[inline(always)]
    pub fn for_spans(spans: usize, lines: Lines) -> Self {
        let wanted = match spans {
            0 => Wanted::YesOrNo,
            1 => Wanted::Span,
            _ => Wanted::Groups,
        };
        Self { wanted, newline_anchor: lines.newline_anchor() }
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        2 * self.wanted as usize + usize::from(self.newline_anchor)
    }
}
