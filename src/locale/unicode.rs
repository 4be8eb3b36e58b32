//! Classes and case from Rust's Unicode data, for a locale that has no libc to ask.

use super::class::Classes;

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
