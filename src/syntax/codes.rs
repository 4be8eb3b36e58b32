//! The characters that escapes name, in Perl style and under `REG_ENHANCED`.

use crate::locale::Locale;

/// The control character that a backslash and `letter` stand for.
pub(super) fn control(letter: u8) -> Option<u32> {
    Some(match letter {
        b'a' => 0x07,
        b't' => 0x09,
        b'n' => 0x0a,
        b'f' => 0x0c,
        b'r' => 0x0d,
        b'e' => 0x1b,
        _ => return None,
    })
}

/// Whether `code` names a character: a byte in a single-byte locale, and a code point in any other.
pub(super) fn exists(locale: &Locale, code: u32) -> bool {
    if locale.is_multibyte() { char::from_u32(code).is_some() } else { code <= 0xff }
}
