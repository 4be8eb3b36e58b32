//! Named groups, and the back references that give a name or any number.

use crate::base::error::ErrorKind;
use crate::base::memory::boxed;
use crate::syntax::cursor::Cursor;
use crate::syntax::group_names::GroupNames;
use crate::syntax::parser::{Parser, Step};

/// Reads a name and its `closer`. A name has ASCII letters, digits and `_`, but no digit first.
fn name<'p>(cursor: &mut Cursor<'p>, closer: &[u8; 1]) -> Option<&'p [u8]> {
    let start = cursor.at();
    while cursor.peek().is_some_and(|sign| sign.is_ascii_alphanumeric() || sign == b'_') {
        cursor.next();
    }
    let name = cursor.since(start).0;
    (!name.first()?.is_ascii_digit() && cursor.eat(closer)).then_some(name)
}

/// The same inside a parenthesis, which the end of the pattern leaves unmatched.
fn name_in_parens<'p>(cursor: &mut Cursor<'p>, closer: &[u8; 1]) -> Step<&'p [u8]> {
    let name = name(cursor, closer);
    name.ok_or(if cursor.is_at_end() { ErrorKind::UnmatchedParen } else { ErrorKind::BadPattern })
}

/// Reads `name>`, and gives that name to the group that has just been opened.
pub(super) fn name_group(parser: &mut Parser<'_>) -> Step {
    let name = name_in_parens(&mut parser.cursor, b">")?;
    let names = match &mut parser.names {
        Some(names) => names,
        none => none.insert(boxed(GroupNames::default())?),
    };
    names.add(name, parser.builder.group_count())
}

/// Reads from after `(?P=`.
pub(super) fn in_parens(parser: &mut Parser<'_>, fold: bool) -> Step {
    let name = name_in_parens(&mut parser.cursor, b")")?;
    refer_by_name(parser, name, fold)
}

/// Reads from after `\k`: `<name>` or `{name}`.
pub(super) fn after_k(parser: &mut Parser<'_>, fold: bool) -> Step {
    let name = match parser.cursor.next().map(|c| c.sign) {
        Some(b'<') => name(&mut parser.cursor, b">"),
        Some(b'{') => name(&mut parser.cursor, b"}"),
        _ => None,
    };
    refer_by_name(parser, name.ok_or(ErrorKind::BadEscape)?, fold)
}

/// Reads from after `\g`: `N`, `{N}`, `{name}`, or `-N` or `{-N}` to count back from here.
pub(super) fn after_g(parser: &mut Parser<'_>, fold: bool) -> Step {
    let cursor = &mut parser.cursor;
    let (is_braced, is_relative) = (cursor.eat(b"{"), cursor.eat(b"-"));
    let group = match cursor.number(10, usize::MAX) {
        Some(_) if is_braced && !cursor.eat(b"}") => return Err(ErrorKind::BadEscape),
        Some(number) if is_relative => (parser.builder.group_count() + 1).checked_sub(number),
        Some(number) => Some(number),
        None if is_braced && !is_relative => {
            let name = name(cursor, b"}").ok_or(ErrorKind::BadEscape)?;
            return refer_by_name(parser, name, fold);
        }
        None => return Err(ErrorKind::BadEscape),
    };
    refer(parser, group, fold)
}

fn refer_by_name(parser: &mut Parser<'_>, name: &[u8], fold: bool) -> Step {
    let group = parser.names.as_ref().and_then(|names| names.group(name));
    refer(parser, group, fold)
}

fn refer(parser: &mut Parser<'_>, group: Option<u32>, fold: bool) -> Step {
    let group = group.filter(|&group| parser.builder.is_closed(group));
    parser.builder.back_reference(group.ok_or(ErrorKind::BadBackReference)?, fold)
}
