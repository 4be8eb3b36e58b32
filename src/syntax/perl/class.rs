//! Character classes in Perl style: lists in brackets, and `\d`, `\s`, `\w` and their complements.

use super::escape::{self, Escape};
use crate::base::error::ErrorKind;
use crate::locale::Classes;
use crate::syntax::cursor::Cursor;
use crate::syntax::parser::{Parser, Step};
use crate::tree::{Item, SetDraft};
use std::ops::RangeInclusive;

/// `\s` is `[ \t\n\r\f]` in every locale: unlike `[:space:]`, it leaves out the vertical tab.
const SPACES: [Item; 3] =
    [Item::Range(0x09, 0x0a), Item::Range(0x0c, 0x0d), Item::Range(0x20, 0x20)];
const NON_SPACES: [Item; 4] = [
    Item::Range(0, 0x08),
    Item::Range(0x0b, 0x0b),
    Item::Range(0x0e, 0x1f),
    Item::Range(0x21, Item::LAST_CHAR),
];

/// Adds `\d` or one of its kin as a piece.
pub(super) fn shorthand(parser: &mut Parser<'_>, letter: u8) -> Step {
    let mut draft = parser.begin_set(false);
    add_shorthand(parser, &mut draft, letter.to_ascii_lowercase())?;
    parser.end_set(draft, letter.is_ascii_uppercase())
}

fn add_shorthand(parser: &mut Parser<'_>, draft: &mut SetDraft, letter: u8) -> Step {
    let items: &[Item] = match letter {
        b'd' => &[Item::Class(Classes::DIGIT)],
        b'D' => &[Item::Outside(Classes::DIGIT)],
        b'w' => &[Item::Class(Classes::WORD)],
        b'W' => &[Item::Outside(Classes::WORD)],
        b's' => &SPACES,
        _ => &NON_SPACES,
    };
    items.iter().try_for_each(|&item| parser.add(draft, item))
}

enum Member {
    Char(u32),
    Shorthand(u8),
}

/// Reads a list from after its `[`, and adds it as a piece. `russian` is modifier r.
pub(super) fn parse(parser: &mut Parser<'_>, fold: bool, russian: bool) -> Step {
    let start = parser.mark;
    let negated = parser.cursor.eat(b"^");
    let mut draft = parser.begin_set(fold);
    let mut is_first = true;
    while is_first || !parser.cursor.eat(b"]") {
        is_first = false;
        parser.mark = parser.cursor.at();
        let low = match member(parser, start)? {
            Member::Char(low) => low,
            Member::Shorthand(letter) => {
                add_shorthand(parser, &mut draft, letter)?;
                // The hyphen in `[\d-t]` is a member, and starts no range of its own.
                if parser.cursor.eat(b"-") {
                    parser.add_char(&mut draft, b'-'.into())?;
                }
                continue;
            }
        };
        if parser.cursor.sees(b"-]") || !parser.cursor.eat(b"-") {
            parser.add_char(&mut draft, low)?;
            continue;
        }
        match member(parser, start)? {
            Member::Char(high) if russian && add_russian(parser, &mut draft, low, high)? => {}
            Member::Char(high) => parser.add_code_range(&mut draft, low, high)?,
            Member::Shorthand(letter) => {
                parser.add_char(&mut draft, low)?;
                parser.add_char(&mut draft, b'-'.into())?;
                add_shorthand(parser, &mut draft, letter)?;
            }
        }
    }
    parser.end_set(draft, negated)
}

fn member(parser: &mut Parser<'_>, list_start: usize) -> Step<Member> {
    let c = parser.cursor.next();
    let c = c.ok_or_else(|| parser.blame(list_start, ErrorKind::UnmatchedBracket))?;
    match c.sign {
        b'\\' => match escape::read(&mut parser.cursor)? {
            Escape::Char(c) => Ok(Member::Char(c)),
            Escape::Class(letter) => Ok(Member::Shorthand(letter)),
            Escape::Look(_) | Escape::BackReference(_) => Err(ErrorKind::BadEscape),
        },
        b'[' if is_posix_class(parser.cursor) => Err(ErrorKind::BadClass),
        _ => Ok(Member::Char(c.code)),
    }
}

/// Whether the rest of something like `[:alpha:]` comes next.
fn is_posix_class(mut ahead: Cursor<'_>) -> bool {
    if !ahead.eat(b":") {
        return false;
    }
    ahead.eat(b"^");
    let name_start = ahead.at();
    while ahead.peek().is_some_and(|sign| sign.is_ascii_lowercase()) {
        ahead.next();
    }
    ahead.at() > name_start && ahead.sees(b":]")
}

/// Adds the Russian letters if the range is `а-я`, `А-Я` or `а-Я`, and tells whether it was.
fn add_russian(parser: &mut Parser<'_>, draft: &mut SetDraft, low: u32, high: u32) -> Step<bool> {
    let locale = parser.locale;
    let letter = |c| locale.code_point(c).and_then(char::from_u32);
    let letters: &[RangeInclusive<char>] = match (letter(low), letter(high)) {
        (Some('а'), Some('я')) => &['а'..='я', 'ё'..='ё'],
        (Some('А'), Some('Я')) => &['А'..='Я', 'Ё'..='Ё'],
        (Some('а'), Some('Я')) => &['А'..='я', 'ё'..='ё', 'Ё'..='Ё'],
        _ => return Ok(false),
    };
    let is_wanted =
        |&c: &u32| letter(c).is_some_and(|it| letters.iter().any(|run| run.contains(&it)));
    let candidates = if locale.is_multibyte() { 0x400..0x460 } else { 0x80..0x100 };
    candidates.filter(is_wanted).try_for_each(|c| parser.add_char(draft, c)).map(|()| true)
}
