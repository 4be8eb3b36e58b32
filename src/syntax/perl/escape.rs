//! What a backslash starts in Perl style.

use crate::base::error::ErrorKind;
use crate::syntax::codes;
use crate::syntax::cursor::Cursor;
use crate::syntax::parser::Step;
use crate::tree::Look;

pub(super) enum Escape {
    Char(u32),
    /// One of `d`, `h`, `s` and `w`, or their capitals for the complements.
    Class(u8),
    Look(Look),
    /// The digit, as written.
    BackReference(u8),
    /// One of `g`, `k`, `Q` and `R`, which the parser reads on from.
    Operator(u8),
}

/// Reads an escape from after its backslash.
pub(super) fn read(cursor: &mut Cursor<'_>) -> Step<Escape> {
    let c = cursor.escaped()?;
    Ok(match c.sign {
        b'x' => Escape::Char(hexadecimal(cursor).ok_or(ErrorKind::BadEscape)?),
        b'0' => Escape::Char(cursor.number(8, 2).unwrap_or(0)),
        b'1'..=b'9' => Escape::BackReference(c.sign),
        b'd' | b'D' | b'h' | b'H' | b's' | b'S' | b'w' | b'W' => Escape::Class(c.sign),
        b'b' => Escape::Look(Look::WordBoundary),
        b'B' => Escape::Look(Look::NotWordBoundary),
        b'A' => Escape::Look(Look::TextStart),
        b'Z' | b'z' => Escape::Look(Look::TextEnd),
        b'g' | b'k' | b'Q' | b'R' => Escape::Operator(c.sign),
        // Most other letters are operators in Perl, such as `\p` and `\K`.
        letter if letter.is_ascii_alphabetic() => {
            Escape::Char(codes::control(letter).ok_or(ErrorKind::BadEscape)?)
        }
        _ => Escape::Char(c.code),
    })
}

/// The same in a list, where `\b` is a backspace and any octal digit starts a code.
pub(super) fn read_in_list(cursor: &mut Cursor<'_>) -> Step<Escape> {
    if cursor.eat(b"b") {
        return Ok(Escape::Char(0x08));
    }
    match cursor.number(8, 3) {
        Some(code) if codes::exists(cursor.locale, code) => Ok(Escape::Char(code)),
        Some(_) => Err(ErrorKind::BadEscape),
        None => read(cursor),
    }
}

/// `nn` or `{nnnn}`
fn hexadecimal(cursor: &mut Cursor<'_>) -> Option<u32> {
    let code = if cursor.eat(b"{") {
        cursor.number(16, usize::MAX).filter(|_| cursor.eat(b"}"))?
    } else {
        cursor.number(16, 1)? << 4 | cursor.number(16, 1)?
    };
    codes::exists(cursor.locale, code).then_some(code)
}
