//! The two locales that need nothing from libc: bytes, and UTF-8 with Rust's Unicode data.

use super::case::Partners;
use super::{Classes, Encoding, Facts, Locale};

pub(super) static BYTES: Locale =
    Locale::new(Encoding::SingleByte, &ascii_facts::<256>(), Partners::NONE);

pub(super) static UTF8: Locale =
    Locale::new(Encoding::Utf8, &ascii_facts::<128>(), Partners::UNICODE);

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

/// The classes of a code point beyond ASCII. As in glibc, a no-break space is not a space.
pub(super) fn classes(code: u32) -> Classes {
    let Some(c) = char::from_u32(code) else { return Classes::empty() };
    let visible = Classes::GRAPH | Classes::PRINT;
    let word = visible | Classes::ALNUM | Classes::WORD;
    match c {
        '\u{2028}' | '\u{2029}' => Classes::CNTRL | Classes::SPACE,
        '\u{a0}' | '\u{2007}' | '\u{202f}' => visible | Classes::PUNCT,
        _ if c.is_control() => Classes::CNTRL,
        _ if c.is_whitespace() => Classes::SPACE | Classes::BLANK | Classes::PRINT,
        _ if c.is_alphabetic() => {
            let case =
                Classes::LOWER.when(c.is_lowercase()) | Classes::UPPER.when(c.is_uppercase());
            word | Classes::ALPHA | case
        }
        _ if c.is_numeric() => word,
        _ => visible | Classes::PUNCT,
    }
}

/// Unicode's simple upper case: one character for one.
pub(super) fn upper(code: u32) -> u32 {
    match code {
        // Greek with iota subscript, whose full mapping, the one that Rust has, is two letters.
        0x1f80..=0x1faf => code | 8,
        0x1fb3 | 0x1fc3 | 0x1ff3 => code + 9,
        _ => mapped(code, char::to_uppercase),
    }
}

pub(super) fn lower(code: u32) -> u32 {
    mapped(code, char::to_lowercase)
}

fn mapped<I: ExactSizeIterator<Item = char>>(code: u32, map: impl Fn(char) -> I) -> u32 {
    let single = char::from_u32(code).map(map).filter(|chars| chars.len() == 1);
    single.and_then(|mut chars| chars.next()).map_or(code, u32::from)
}
