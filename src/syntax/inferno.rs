//! The notation of Inferno and Plan 9: regexp(6).

use super::bound;
use super::parser::{NEWLINE, Parser, Step};
use crate::base::error::ErrorKind;
use crate::tree::Look;

pub(super) fn parse(parser: &mut Parser<'_>, fold: bool) -> Step {
    while let Some(c) = parser.next_token() {
        match c.sign {
            b'|' => parser.check_branch().and_then(|()| parser.builder.alternative())?,
            b'(' => parser.open(true, 0)?,
            b')' if parser.is_in_group() && parser.builder.branch_is_empty() => {
                return Err(ErrorKind::Empty);
            }
            b')' => parser.close().map(|_| ())?,
            b'*' | b'+' | b'?' => parser.builder.repeat(bound::of_operator(c.sign))?,
            b'^' => parser.builder.look(Look::LineStart)?,
            b'$' => parser.builder.look(Look::LineEnd)?,
            b'.' => parser.any_but(&[NEWLINE])?,
            b'[' => class(parser, fold)?,
            b']' => return Err(ErrorKind::UnmatchedBracket),
            b'\\' => parser.builder.char(parser.cursor.escaped()?.code, fold)?,
            _ => parser.builder.char(c.code, fold)?,
        }
    }
    parser.check_all_closed()?;
    parser.check_branch()
}

fn class(parser: &mut Parser<'_>, fold: bool) -> Step {
    let start = parser.mark;
    let negated = parser.cursor.eat(b"^");
    let mut draft = parser.begin_set(fold);
    if parser.cursor.sees(b"]") {
        return Err(ErrorKind::UnmatchedBracket);
    }
    while !parser.cursor.eat(b"]") {
        parser.mark = parser.cursor.at();
        let low = member(parser, start)?;
        if parser.cursor.eat(b"-") {
            let high = member(parser, start)?;
            parser.add_code_range(&mut draft, low, high)?;
        } else {
            parser.add_char(&mut draft, low)?;
        }
    }
    if negated {
        parser.add_char(&mut draft, NEWLINE)?;
    }
    parser.end_set(draft, negated)
}

fn member(parser: &mut Parser<'_>, class_start: usize) -> Step<u32> {
    let c = parser.cursor.next();
    let c = c.ok_or_else(|| parser.blame(class_start, ErrorKind::UnmatchedBracket))?;
    match c.sign {
        b'-' | b']' => Err(ErrorKind::BadRange),
        b'\\' => Ok(parser.cursor.escaped()?.code),
        _ => Ok(c.code),
    }
}
