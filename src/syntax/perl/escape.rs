//! What a backslash starts in Perl style.

use crate::base::error::ErrorKind;
use crate::syntax::cursor::Cursor;
use crate::syntax::parser::Step;
use crate::tree::Look;

pub(super) enum Escape {
    Char(u32),
    /// One of `d`, `s` and `w`, or their capitals for the complements.
    Class(u8),
    Look(Look),
    /// The digit, as written.
    BackReference(u8),
}

/// Reads an escape from after its backslash.
pub(super) fn read(cursor: &mut Cursor<'_>) -> Step<Escape> {
    let c = cursor.escaped()?;
    Ok(match c.sign {
        b'a' => Escape::Char(0x07),
        b't' => Escape::Char(0x09),
        b'n' => Escape::Char(0x0a),
        b'f' => Escape::Char(0x0c),
        b'r' => Escape::Char(0x0d),
        b'e' => Escape::Char(0x1b),
        b'x' => Escape::Char(hexadecimal(cursor).ok_or(ErrorKind::BadEscape)?),
        b'0' => Escape::Char(cursor.number(8, 2).unwrap_or(0)),
        b'1'..=b'9' => Escape::BackReference(c.sign),
        b'd' | b'D' | b's' | b'S' | b'w' | b'W' => Escape::Class(c.sign),
        b'b' => Escape::Look(Look::WordBoundary),
        b'B' => Escape::Look(Look::NotWordBoundary),
        b'A' => Escape::Look(Look::TextStart),
        b'Z' => Escape::Look(Look::TextEnd),
        // Most other letters are operators in Perl, such as `\z`, `\p` and `\Q`.
        letter if letter.is_ascii_alphabetic() => return Err(ErrorKind::BadEscape),
        _ => Escape::Char(c.code),
    })
}

/// `nn` or `{nnnn}`: a byte in a single-byte locale, and a code point in any other.
fn hexadecimal(cursor: &mut Cursor<'_>) -> Option<u32> {
    let code = if cursor.eat(b"{") {
        cursor.number(16, usize::MAX).filter(|_| cursor.eat(b"}"))?
    } else {
        cursor.number(16, 1)? << 4 | cursor.number(16, 1)?
    };
    let exists =
        if cursor.locale.is_multibyte() { char::from_u32(code).is_some() } else { code <= 0xff };
    exists.then_some(code)
}
