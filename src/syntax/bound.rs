//! Repetition operators, and the strict bounds of Spencer's notations and of ed.

use super::cursor::Cursor;
use super::parser::Step;
use crate::base::error::ErrorKind;
use crate::tree::{Bounds, UNBOUNDED};

/// The `RE_DUP_MAX` of both manuals.
const MAX_STRICT_BOUND: u32 = 255;

/// What `*`, `+` or `?` stands for.
pub(super) fn of_operator(sign: u8) -> Bounds {
    let max = if sign == b'?' { 1 } else { UNBOUNDED };
    Bounds { min: u32::from(sign == b'+'), max, greedy: true }
}

/// Reads `m`, `m,` or `m,n`, with whatever `skip` takes allowed around each part.
pub(super) fn counts<'p>(
    cursor: &mut Cursor<'p>,
    skip: impl Fn(&mut Cursor<'p>),
) -> Option<Bounds> {
    let number = |cursor: &mut Cursor<'p>| {
        skip(cursor);
        let number = cursor.number(10, usize::MAX);
        skip(cursor);
        number
    };
    let min = number(cursor)?;
    let max = if cursor.eat(b",") { number(cursor).unwrap_or(UNBOUNDED) } else { min };
    Some(Bounds { min, max, greedy: true })
}

/// Reads a bound from after its opening brace through `closer`.
pub(super) fn strict(cursor: &mut Cursor<'_>, closer: &[u8]) -> Step<Bounds> {
    let is_valid = |&Bounds { min, max, .. }: &Bounds| {
        min <= max && if max == UNBOUNDED { min } else { max } <= MAX_STRICT_BOUND
    };
    if let Some(bounds) = counts(cursor, |_| ()).filter(is_valid)
        && cursor.eat(closer)
    {
        return Ok(bounds);
    }
    while !cursor.sees(closer) {
        cursor.next().ok_or(ErrorKind::UnmatchedBrace)?;
    }
    Err(ErrorKind::BadBound)
}
