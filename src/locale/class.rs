//! Character classes.

use super::{LocalClass, Locale, builtin};
use crate::base::byte_set::ByteSet;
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

impl Locale {
    /// The one-byte characters that are in any of `classes`.
    #[inline]
    pub fn class_bytes(&self, classes: Classes) -> ByteSet {
        classes.indices().fold(ByteSet::EMPTY, |bytes, index| bytes | self.class_bytes[index])
    }

    /// Whether `c` is in any of `classes`. A stray counts as the code point of its byte's value.
    #[inline(always)]
    pub fn is_in(&self, c: u32, classes: Classes) -> bool {
        match self.known_facts(c) {
            Some(facts) => facts.is_in(classes),
            None => self.unknown_is_in(c, classes),
        }
    }

    #[inline(always)]
    pub fn is_ascii_word(&self, byte: u8) -> bool {
        self.known_facts((byte & 0x7f).into()).is_some_and(|facts| facts.is_in(Classes::WORD))
    }

    #[inline(never)]
    fn unknown_is_in(&self, c: u32, classes: Classes) -> bool {
        let c = if self.is_stray(c) { c & 0xff } else { c };
        match self.known_facts(c).or_else(|| self.learn_facts(c)) {
            Some(facts) => facts.is_in(classes),
            None => !self.look_up_classes(c, classes).is_empty(),
        }
    }

    /// Those of `wanted` that hold the multibyte character `c`.
    #[inline]
    pub(super) fn look_up_classes(&self, c: u32, wanted: Classes) -> Classes {
        let wanted = wanted - Classes::ASCII_ONLY;
        match &self.host {
            Some(host) => host.classes(self.unaliased(c), wanted),
            None => builtin::classes(c) & wanted,
        }
    }

    /// A class that the locale defines besides the standard ones.
    pub fn local_class(&self, name: &[u8]) -> Option<LocalClass> {
        self.host.as_ref()?.class_named(name)
    }

    pub fn is_in_local(&self, c: u32, class: LocalClass) -> bool {
        let (Some(host), Some(code)) = (&self.host, self.code_point(c)) else { return false };
        host.is_in(code, class)
    }
}
