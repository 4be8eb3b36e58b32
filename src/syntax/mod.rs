//! The parsers: one for each notation, all building the same tree.

use crate::base::error::{Error, ErrorKind};
use crate::locale::Locale;
use crate::tree::Tree;

bitflags::bitflags! {
    /// GNU's syntax bits, with glibc's values.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct SyntaxBits: u64 {
        const DOT_NEWLINE = 0x40;
        const HAT_LISTS_NOT_NEWLINE = 0x100;
        const ICASE = 0x40_0000;
        const NO_SUB = 0x200_0000;
        const POSIX_BASIC = 0x101_02c6;
        const POSIX_EXTENDED = 0x3_b2fc;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `regcomp`'s default: POSIX with GNU's operators.
    Posix {
        extended: bool,
    },
    /// `re_compile_pattern`: the bits decide everything, case and newlines included.
    Gnu(SyntaxBits),
    Spencer {
        extended: bool,
    },
    Literal,
    Inferno,
    Ed,
    Perl,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options<'a> {
    pub notation: Notation,
    /// Inferno's notation ignores this and is always UTF-8.
    pub locale: &'static Locale,
    /// `REG_ICASE`
    pub ignore_case: bool,
    /// `REG_NEWLINE`
    pub newline: bool,
    /// GNU's byte map, applied to the pattern.
    pub translate: Option<&'a [u8; 256]>,
    /// The pattern ends at the first of these that is not escaped, or else with the text.
    pub delimiter: Option<char>,
    /// What an empty pattern stands for.
    pub previous: Option<&'a [u8]>,
}

impl Options<'_> {
    pub fn new(notation: Notation, locale: &'static Locale) -> Self {
        let (translate, delimiter, previous) = (None, None, None);
        Self {
            notation,
            locale,
            ignore_case: false,
            newline: false,
            translate,
            delimiter,
            previous,
        }
    }

    /// Whether `^` and `$` match at newlines, unless a search says otherwise.
    pub fn newline_anchor(&self) -> bool {
        self.newline || matches!(self.notation, Notation::Gnu(_) | Notation::Inferno | Notation::Ed)
    }
}

#[derive(Debug)]
pub(crate) struct Parsed {
    pub tree: Tree,
    /// The offset of the closing delimiter, or the length of the text if there is none.
    pub end: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Refusal {
    pub error: Error,
    /// glibc leaves this in `re_nsub`.
    pub groups_opened: u32,
}

pub(crate) fn parse(_pattern: &[u8], _options: &Options<'_>) -> Result<Parsed, Refusal> {
    Err(Refusal { error: ErrorKind::BadPattern.into(), groups_opened: 0 })
}
