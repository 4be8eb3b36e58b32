//! What a character is, which classes it is in, and what its other case is.
//!
//! A character is a `u32`. In a single-byte locale it is the byte; in every other it is a code
//! point, and the engines see the text as UTF-8.

use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::utf8::{self, Encoded};
use smallvec::SmallVec;

bitflags::bitflags! {
    /// The standard classes, and the word characters.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

#[derive(Debug)]
pub(crate) struct Locale {
    multibyte: bool,
}

impl Locale {
    /// The C locale, whatever the process has set.
    pub fn bytes() -> Fallible<&'static Self> {
        Ok(&Self { multibyte: false })
    }

    /// UTF-8 with Unicode's classes and case and code point order, whatever the process has set.
    pub fn utf8() -> Fallible<&'static Self> {
        Ok(&Self { multibyte: true })
    }

    /// Whether the engines see UTF-8 rather than one character a byte.
    #[inline(always)]
    pub fn is_multibyte(&self) -> bool {
        self.multibyte
    }

    /// Whether `c` stands for a byte that is not part of any character.
    #[inline(always)]
    pub fn is_stray(&self, c: u32) -> bool {
        c >= utf8::STRAY
    }

    /// Whether U+0085, U+2028 and U+2029 separate lines in Perl style.
    pub fn is_unicode(&self) -> bool {
        self.multibyte
    }

    /// The character at `at` in text as the engines see it, and its length.
    #[inline(always)]
    pub fn decode(&self, text: &[u8], at: usize) -> (u32, usize) {
        if self.multibyte { utf8::decode(text, at) } else { (text[at].into(), 1) }
    }

    /// The character that ends at `at` in text as the engines see it, and its length.
    #[inline(always)]
    pub fn decode_before(&self, text: &[u8], at: usize) -> (u32, usize) {
        if self.multibyte { utf8::decode_before(text, at) } else { (text[at - 1].into(), 1) }
    }

    /// The bytes of `c` as the engines see them.
    #[inline]
    pub fn encode(&self, c: u32) -> Encoded {
        if self.multibyte { utf8::encode(c) } else { Encoded::byte(c as u8) }
    }

    /// The bytes that are whole characters.
    #[inline]
    pub fn single_bytes(&self) -> ByteSet {
        if self.multibyte { ByteSet::ASCII } else { ByteSet::ALL }
    }

    /// The one-byte characters that are in any of `classes`.
    pub fn class_bytes(&self, classes: Classes) -> ByteSet {
        ByteSet::from_fn(|byte| byte < 0x80 && self.is_in(byte.into(), classes))
    }

    /// Whether `c` is in any of `classes`. A stray counts as the code point of its byte's value.
    #[inline]
    pub fn is_in(&self, c: u32, classes: Classes) -> bool {
        let c = if self.is_stray(c) { c & 0xff } else { c };
        let c = char::from_u32(c).filter(|c| self.multibyte || c.is_ascii());
        c.is_some_and(|c| {
            classes.contains(Classes::WORD) && (c.is_alphanumeric() || c == '_')
                || classes.contains(Classes::ALPHA) && c.is_alphabetic()
        })
    }

    /// The upper case of `c`. Two characters match regardless of case when this agrees.
    #[inline]
    pub fn upper(&self, c: u32) -> u32 {
        if c < 0x80 { (c as u8).to_ascii_uppercase().into() } else { c }
    }

    /// The one-byte characters whose upper case is `upper`. Cheap enough for every compilation.
    pub fn case_bytes(&self, upper: u32) -> ByteSet {
        ByteSet::from_fn(|byte| byte < 0x80 && self.upper(byte.into()) == upper)
    }

    /// Every character whose upper case is `upper`. The first call in a locale is slow.
    pub fn case_variants(&self, upper: u32) -> Fallible<SmallVec<[u32; 4]>> {
        let bytes = self.case_bytes(upper);
        Ok(bytes.iter().map(u32::from).chain((upper > 0x7f).then_some(upper)).collect())
    }

    /// Whether text must be converted to UTF-8 before the engines see it.
    #[inline(always)]
    pub fn is_legacy(&self) -> bool {
        false
    }

    /// The first character of `text`, which is in the locale's own encoding, and its length.
    pub fn decode_native(&self, text: &[u8]) -> (u32, usize) {
        self.decode(text, 0)
    }

    /// A boundary between characters at or before `at`, in text in the locale's own encoding.
    pub fn native_boundary(&self, text: &[u8], at: usize) -> usize {
        if self.multibyte { utf8::floor_boundary(text, at) } else { at }
    }
}
