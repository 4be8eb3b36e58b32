//! Henry Spencer's regex(7) to the letter, in its extended and basic forms.

use super::bound;
use super::bracket::{self, Rules};
use super::cursor::Char;
use super::parser::{NEWLINE, Parser, Step};
use crate::base::error::ErrorKind;
use crate::tree::Look;

/// What came before the current token. Only an atom can be repeated.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    /// The start of the pattern or of a group.
    Start,
    Bar,
    Caret,
    Atom,
    Repetition,
}

pub(super) fn parse_extended(parser: &mut Parser<'_>, fold: bool, newline: bool) -> Step {
    let mut after = After::Start;
    while let Some(c) = parser.next_token() {
        after = match c.sign {
            b'|' => {
                parser.check_branch()?;
                parser.builder.alternative().map(|()| After::Bar)?
            }
            b'(' => parser.open(true, 0).map(|()| After::Start)?,
            b')' if parser.is_in_group() && after == After::Bar => return Err(ErrorKind::Empty),
            b')' if parser.is_in_group() => parser.close().map(|_| After::Atom)?,
            b'*' | b'+' | b'?' => repeat(parser, c.sign, b"}", after)?,
            b'{' if parser.cursor.peek().is_some_and(|next| next.is_ascii_digit()) => {
                repeat(parser, c.sign, b"}", after)?
            }
            b'^' => parser.builder.look(Look::LineStart).map(|()| After::Caret)?,
            b'$' => parser.builder.look(Look::LineEnd).map(|()| After::Atom)?,
            b'\\' => {
                let c = parser.cursor.escaped()?;
                parser.builder.char(c.code, fold).map(|()| After::Atom)?
            }
            _ => atom(parser, c, fold, newline)?,
        };
    }
    parser.check_all_closed()?;
    parser.check_branch()
}

pub(super) fn parse_basic(parser: &mut Parser<'_>, fold: bool, newline: bool) -> Step {
    let mut after = After::Start;
    while let Some(c) = parser.next_token() {
        after = match c.sign {
            b'*' if !matches!(after, After::Start | After::Caret) => {
                repeat(parser, c.sign, b"\\}", after)?
            }
            b'^' if after == After::Start => {
                parser.builder.look(Look::LineStart).map(|()| After::Caret)?
            }
            b'$' if parser.cursor.is_at_end() || parser.cursor.sees(b"\\)") => {
                parser.builder.look(Look::LineEnd).map(|()| After::Atom)?
            }
            b'\\' => match parser.cursor.escaped()? {
                Char { sign: b'(', .. } => parser.open(true, 0).map(|()| After::Start)?,
                Char { sign: b')', .. } => parser.close().map(|_| After::Atom)?,
                Char { sign: b'{', .. } => repeat(parser, b'{', b"\\}", after)?,
                Char { sign: digit @ b'1'..=b'9', .. } => {
                    parser.back_reference(digit, fold).map(|()| After::Atom)?
                }
                Char { code, .. } => parser.builder.char(code, fold).map(|()| After::Atom)?,
            },
            _ => atom(parser, c, fold, newline)?,
        };
    }
    parser.check_all_closed()?;
    parser.check_branch()
}

/// The atoms that both forms write alike.
fn atom(parser: &mut Parser<'_>, c: Char, fold: bool, newline: bool) -> Step<After> {
    let rules = Rules {
        fold,
        excludes_newline: newline,
        has_classes: true,
        has_escapes: false,
        allows_backward_ranges: false,
        is_spencer: true,
    };
    match c.sign {
        b'.' => parser.any_but(if newline { &[NEWLINE] } else { &[] })?,
        b'[' => bracket::parse(parser, rules)?,
        _ => parser.builder.char(c.code, fold)?,
    }
    Ok(After::Atom)
}

fn repeat(parser: &mut Parser<'_>, sign: u8, closer: &[u8], after: After) -> Step<After> {
    let bounds = match sign {
        _ if after != After::Atom => return Err(ErrorKind::BadRepetition),
        b'{' => bound::strict(&mut parser.cursor, closer)?,
        _ => bound::of_operator(sign),
    };
    parser.builder.repeat(bounds).map(|()| After::Repetition)
}
