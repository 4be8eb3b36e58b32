//! Character classes in Perl style: lists in brackets, `\d` and its kin, and `\R`.

use super::escape::{self, Escape};
use crate::base::error::ErrorKind;
use crate::locale::Classes;
use crate::syntax::cursor::Cursor;
use crate::syntax::parser::{NEWLINE, Parser, Step};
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

/// The code points of `\h`, in order.
const HORIZONTAL_SPACES: [RangeInclusive<u32>; 8] = [
    0x09..=0x09,
    0x20..=0x20,
    0xa0..=0xa0,
    0x1680..=0x1680,
    0x2000..=0x200a,
    0x202f..=0x202f,
    0x205f..=0x205f,
    0x3000..=0x3000,
];

const RETURN: u32 = b'\r' as u32;

/// Adds `\R`: one line separator. Like Perl's, it never takes only the first half of CR LF.
pub(super) fn line_break(parser: &mut Parser<'_>) -> Step {
    parser.builder.open(false)?;
    let mut draft = parser.begin_set(false);
    let mut others = parser.locale.line_separators().iter().filter(|&&c| c != RETURN);
    others.try_for_each(|&c| parser.add_char(&mut draft, c))?;
    parser.end_set(draft, false)?;
    parser.builder.alternative()?;
    parser.builder.ascii(b"\r\n", false)?;
    parser.builder.alternative()?;
    parser.builder.char(RETURN, false)?;
    let mut draft = parser.begin_set(false);
    parser.add_char(&mut draft, NEWLINE)?;
    parser.not_before(draft)?;
    parser.builder.close().map(|_| ())
}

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
        b'h' | b'H' => return add_horizontal_spaces(parser, draft, letter == b'H'),
        b's' => &SPACES,
        _ => &NON_SPACES,
    };
    items.iter().try_for_each(|&item| parser.add(draft, item))
}

fn add_horizontal_spaces(parser: &mut Parser<'_>, draft: &mut SetDraft, negated: bool) -> Step {
    let locale = parser.locale;
    if !locale.is_multibyte() {
        let is_space = |code| HORIZONTAL_SPACES.iter().any(|run| run.contains(&code));
        let mut members =
            (0..=0xff).filter(|&c| locale.code_point(c).is_some_and(is_space) != negated);
        return members.try_for_each(|c| parser.add(draft, Item::Range(c, c)));
    }
    let mut gap_start = 0;
    for (low, high) in HORIZONTAL_SPACES.map(RangeInclusive::into_inner) {
        let item = if negated { Item::Range(gap_start, low - 1) } else { Item::Range(low, high) };
        parser.add(draft, item)?;
        gap_start = high + 1;
    }
    if negated { parser.add(draft, Item::Range(gap_start, Item::LAST_CHAR)) } else { Ok(()) }
}

/// A list that is being read.
struct List<'a, 'p> {
    parser: &'a mut Parser<'p>,
    draft: SetDraft,
    /// The offset of the opening bracket.
    start: usize,
    /// The cursor is between `\Q` and `\E`.
    is_quoted: bool,
}

/// Reads a list from after its `[`, and adds it as a piece. `russian` is modifier r.
pub(super) fn parse(parser: &mut Parser<'_>, fold: bool, russian: bool) -> Step {
    let (start, draft) = (parser.mark, parser.begin_set(fold));
    let mut list = List { parser, draft, start, is_quoted: false };
    let negated = list.eat(b"^");
    list.read_member(russian)?;
    while !list.eat(b"]") {
        list.read_member(russian)?;
    }
    list.parser.end_set(list.draft, negated)
}

impl List<'_, '_> {
    /// Skips `\Q`, and `\E` where that ends a quotation.
    #[inline(always)]
    fn skip_quote_marks(&mut self) {
        let cursor = &mut self.parser.cursor;
        while cursor.sees(br"\") && cursor.eat(if self.is_quoted { br"\E" } else { br"\Q" }) {
            self.is_quoted = !self.is_quoted;
        }
    }

    /// Skips `sign` if it comes next, and is not quoted.
    #[inline(always)]
    fn eat(&mut self, sign: &[u8; 1]) -> bool {
        self.skip_quote_marks();
        !self.is_quoted && self.parser.cursor.eat(sign)
    }

    /// Adds a character, a range or a class. A hyphen beside a class is a member, as in `[\d-t]`.
    fn read_member(&mut self, russian: bool) -> Step {
        self.skip_quote_marks();
        self.parser.mark = self.parser.cursor.at();
        let low = self.char_or_class()?;
        if self.eat(b"-") {
            self.skip_quote_marks();
            if let Some(low) = low
                && (self.is_quoted || !self.parser.cursor.sees(b"]"))
                && let Some(high) = self.char_or_class()?
            {
                let is_added = russian && add_russian(self.parser, &mut self.draft, low, high)?;
                return if is_added {
                    Ok(())
                } else {
                    self.parser.add_code_range(&mut self.draft, low, high)
                };
            }
            self.parser.add_char(&mut self.draft, b'-'.into())?;
        }
        low.map_or(Ok(()), |c| self.parser.add_char(&mut self.draft, c))
    }

    /// Returns the character that comes next, or else adds the class that does.
    #[inline(always)]
    fn char_or_class(&mut self) -> Step<Option<u32>> {
        let parser = &mut *self.parser;
        let c = if self.is_quoted { parser.cursor.next_quoted() } else { parser.cursor.next() };
        let c = c.ok_or_else(|| parser.blame(self.start, ErrorKind::UnmatchedBracket))?;
        match c.sign {
            _ if self.is_quoted => Ok(Some(c.code)),
            b'\\' => match escape::read_in_list(&mut parser.cursor)? {
                Escape::Char(c) => Ok(Some(c)),
                Escape::Class(letter) => {
                    add_shorthand(parser, &mut self.draft, letter).map(|()| None)
                }
                _ => Err(ErrorKind::BadEscape),
            },
            b'[' => match class_name(&mut parser.cursor) {
                Some((name, negated)) => {
                    let class = named_class(name, negated, self.draft.folds())?;
                    parser.add(&mut self.draft, class).map(|()| None)
                }
                None => Ok(Some(c.code)),
            },
            _ => Ok(Some(c.code)),
        }
    }
}

/// Reads the rest of `[:name:]` or `[:^name:]` if that comes next, and tells which it was.
fn class_name<'p>(cursor: &mut Cursor<'p>) -> Option<(&'p [u8], bool)> {
    let mut ahead = *cursor;
    let negated = ahead.eat(b":").then(|| ahead.eat(b"^"))?;
    let start = ahead.at();
    while ahead.peek().is_some_and(|sign| sign.is_ascii_lowercase()) {
        ahead.next();
    }
    let name = ahead.since(start).0;
    *cursor = (!name.is_empty() && ahead.eat(b":]")).then_some(ahead)?;
    Some((name, negated))
}

fn named_class(name: &[u8], negated: bool, fold: bool) -> Step<Item> {
    let classes = match name {
        b"ascii" if negated => return Ok(Item::Range(0x80, Item::LAST_CHAR)),
        b"ascii" => return Ok(Item::Range(0, 0x7f)),
        b"word" => Classes::WORD,
        b"lower" | b"upper" if fold => Classes::LOWER | Classes::UPPER,
        _ => Classes::named(name).ok_or(ErrorKind::BadClass)?,
    };
    Ok(if negated { Item::Outside(classes) } else { Item::Class(classes) })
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
