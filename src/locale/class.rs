//! Character classes.

use std::ffi::CStr;

bitflags::bitflags! {
    /// The standard classes, and the word characters.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) struct Classes: u16 {
        const ALNUM = 1;
        const ALPHA = 1 << 1;
        const BLANK = 1 << 2;
        const CNTRL = 1 << 3;
        const DIGIT = 1 << 4;
        const GRAPH = 1 << 5;
        const LOWER = 1 << 6;
        const PRINT = 1 << 7;
        const PUNCT = 1 << 8;
        const SPACE = 1 << 9;
        const UPPER = 1 << 10;
        const XDIGIT = 1 << 11;
        const WORD = 1 << 12;
    }
}

impl Classes {
    pub(super) const COUNT: usize = Self::all().bits().count_ones() as usize;

    /// What `wctype` calls each class. Beyond ASCII, the word characters are `alnum`.
    pub(super) const LIBC_NAMES: [&CStr; Self::COUNT] = [
        c"alnum", c"alpha", c"blank", c"cntrl", c"digit", c"graph", c"lower", c"print", c"punct",
        c"space", c"upper", c"xdigit", c"alnum",
    ];

    /// The classes whose members ISO C fixes, whatever the locale.
    pub const ASCII_ONLY: Self = Self::DIGIT.union(Self::XDIGIT);

    /// The classes that POSIX puts inside `alnum`, and so among the word characters.
    pub const WITHIN_WORD: Self = (Self::ALNUM.union(Self::ALPHA).union(Self::DIGIT))
        .union(Self::LOWER.union(Self::UPPER).union(Self::WORD));

    /// The standard class of this name.
    pub fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"alnum" => Self::ALNUM,
            b"alpha" => Self::ALPHA,
            b"blank" => Self::BLANK,
            b"cntrl" => Self::CNTRL,
            b"digit" => Self::DIGIT,
            b"graph" => Self::GRAPH,
            b"lower" => Self::LOWER,
            b"print" => Self::PRINT,
            b"punct" => Self::PUNCT,
            b"space" => Self::SPACE,
            b"upper" => Self::UPPER,
            b"xdigit" => Self::XDIGIT,
            _ => return None,
        })
    }

    /// `self` if `member`, and otherwise no class.
    pub(super) const fn when(self, member: bool) -> Self {
        if member { self } else { Self::empty() }
    }

    /// Those of the classes whose index passes `test`.
    #[inline]
    pub(super) fn filter(self, test: impl Fn(usize) -> bool) -> Self {
        let passing = self.indices().filter(|&index| test(index));
        Self::from_bits_retain(passing.map(|index| 1 << index).sum())
    }

    /// The index of each flag that is set.
    #[inline]
    pub(super) fn indices(self) -> impl Iterator<Item = usize> {
        let mut bits = self.bits();
        std::iter::from_fn(move || {
            let index = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(index)
        })
    }
}
