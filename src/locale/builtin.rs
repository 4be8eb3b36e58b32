//! The two locales that need nothing from libc: bytes, and UTF-8 with Rust's Unicode data.

use super::case_tables::Partners;
use super::{Classes, Encoding, Facts, Locale};
use crate::base::error::Fallible;

static BYTES: Locale = Locale::new(Encoding::SingleByte, &ascii_facts::<256>(), Partners::NONE);

static UTF8: Locale = Locale::new(Encoding::Utf8, &ascii_facts::<128>(), Partners::UNICODE);

impl Locale {
    /// The C locale, whatever the process has set.
    pub fn bytes() -> Fallible<&'static Self> {
        Ok(&BYTES)
    }

    /// UTF-8 with Unicode's classes and case and code point order, whatever the process has set.
    pub fn utf8() -> Fallible<&'static Self> {
        Ok(&UTF8)
    }
}

pub(super) const fn ascii_facts<const COUNT: usize>() -> [Facts; COUNT] {
    let mut facts = [Facts(0); COUNT];
    let mut index = 0;
    while index < COUNT {
        let byte = index as u8;
        let classes = (Classes::ALNUM.when(byte.is_ascii_alphanumeric()))
            .union(Classes::ALPHA.when(byte.is_ascii_alphabetic()))
            .union(Classes::BLANK.when(matches!(byte, b' ' | b'\t')))
            .union(Classes::CNTRL.when(byte.is_ascii_control()))
            .union(Classes::DIGIT.when(byte.is_ascii_digit()))
            .union(Classes::GRAPH.when(byte.is_ascii_graphic()))
            .union(Classes::LOWER.when(byte.is_ascii_lowercase()))
            .union(Classes::PRINT.when(matches!(byte, b' '..=b'~')))
            .union(Classes::PUNCT.when(byte.is_ascii_punctuation()))
            .union(Classes::SPACE.when(matches!(byte, b' ' | b'\t'..=b'\r')))
            .union(Classes::UPPER.when(byte.is_ascii_uppercase()))
            .union(Classes::XDIGIT.when(byte.is_ascii_hexdigit()))
            .union(Classes::WORD.when(byte.is_ascii_alphanumeric() || byte == b'_'));
        facts[index] = Facts::new(classes, byte.to_ascii_uppercase() as u16);
        index += 1;
    }
    facts
}
