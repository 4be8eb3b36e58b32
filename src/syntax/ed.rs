//! The simple regular expressions of ed, in which only one-character expressions repeat.

use super::bound;
use super::parser::{NEWLINE, Parser, Step};
use crate::base::error::ErrorKind;
use crate::tree::Look;

pub(super) fn parse(parser: &mut Parser<'_>, fold: bool) -> Step {
    if parser.cursor.eat(b"^") {
        parser.builder.look(Look::LineStart)?;
    }
    while let Some(c) = parser.next_token() {
        match c.sign {
            b'*' => return Err(ErrorKind::BadRepetition),
            b'$' if parser.cursor.is_at_end() => parser.builder.look(Look::LineEnd)?,
            b'.' => parser.any_but(&[NEWLINE]).and_then(|()| repetition(parser))?,
            b'[' => bracket(parser, fold).and_then(|()| repetition(parser))?,
            b'\\' => escape(parser, fold)?,
            _ => parser.builder.char(c.code, fold).and_then(|()| repetition(parser))?,
        }
    }
    parser.check_all_closed()?;
    parser.check_branch()
}

fn escape(parser: &mut Parser<'_>, fold: bool) -> Step {
    let c = parser.cursor.escaped()?;
    match c.sign {
        b'(' => parser.open(true, 0),
        b')' => parser.close().map(|_| ()),
        b'{' => Err(ErrorKind::BadRepetition),
        b'0'..=b'9' => parser.back_reference(c.sign, fold),
        _ => parser.builder.char(c.code, fold).and_then(|()| repetition(parser)),
    }
}

/// Reads the operator after a one-character expression, if there is one.
fn repetition(parser: &mut Parser<'_>) -> Step {
    parser.mark = parser.cursor.at();
    if parser.cursor.eat(b"*") {
        parser.builder.repeat(bound::of_operator(b'*'))
    } else if parser.cursor.eat(b"\\{") {
        parser.builder.repeat(bound::strict(&mut parser.cursor, b"\\}")?)
    } else {
        Ok(())
    }
}

/// Nothing can be escaped in a bracket, so the delimiter is an ordinary member there.
fn bracket(parser: &mut Parser<'_>, fold: bool) -> Step {
    let (start, delimiter) = (parser.mark, parser.cursor.delimiter.take());
    let unclosed = |parser: &mut Parser<'_>| parser.blame(start, ErrorKind::UnmatchedBracket);
    let negated = parser.cursor.eat(b"^");
    let mut draft = parser.begin_set(fold);
    let mut is_first = true;
    while is_first || !parser.cursor.eat(b"]") {
        let low = parser.next_token().ok_or_else(|| unclosed(parser))?;
        if low.sign == b'-' && !is_first && parser.cursor.peek().is_some_and(|next| next != b']') {
            return Err(ErrorKind::BadRange);
        } else if !parser.cursor.sees(b"-]") && parser.cursor.eat(b"-") {
            let high = parser.cursor.next().ok_or_else(|| unclosed(parser))?;
            parser.add_code_range(&mut draft, low.code, high.code)?;
        } else {
            parser.add_char(&mut draft, low.code)?;
        }
        is_first = false;
    }
    parser.cursor.delimiter = delimiter;
    if negated {
        parser.add_char(&mut draft, NEWLINE)?;
    }
    parser.end_set(draft, negated)
}
