//! The Perl-style notation of TRegExpr: first-match order, lazy repetition and inline modifiers.
//!
//! What Perl has and this notation lacks is refused, so that it never means something else here.

mod class;
mod escape;
mod reference;

use super::bound;
use super::cursor::{Char, Cursor};
use super::parser::{Parser, Step};
use crate::base::error::ErrorKind;
use crate::tree::{Bounds, Look};
use escape::Escape;

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Modifiers: u32 {
        /// i
        const IGNORE_CASE = 1;
        /// m
        const MULTILINE = 1 << 1;
        /// s
        const DOT_ALL = 1 << 2;
        /// g
        const GREEDY = 1 << 3;
        /// x
        const SPACED = 1 << 4;
        /// r
        const RUSSIAN = 1 << 5;
    }
}

/// The letter of each modifier, in the order of their bits.
const MODIFIER_LETTERS: &[u8] = b"imsgxr";

struct Perl<'a, 'p> {
    parser: &'a mut Parser<'p>,
    modifiers: Modifiers,
    /// `REG_MINIMAL`: a repetition is lazy unless a `?` follows it.
    is_minimal: bool,
}

pub(super) fn parse(parser: &mut Parser<'_>, fold: bool, newline: bool, is_minimal: bool) -> Step {
    let mut modifiers = Modifiers::GREEDY | Modifiers::RUSSIAN;
    modifiers.set(Modifiers::IGNORE_CASE, fold);
    modifiers.insert(if newline { Modifiers::MULTILINE } else { Modifiers::DOT_ALL });
    let mut perl = Perl { parser, modifiers, is_minimal };
    let mut after = After::Nothing;
    loop {
        perl.skip_ignored()?;
        let Some(c) = perl.parser.next_token() else { return Ok(()) };
        after = perl.take(c, after)?;
    }
}

/// What came before the current token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    Nothing,
    Item,
    Iterator,
}

impl Perl<'_, '_> {
    fn has(&self, modifier: Modifiers) -> bool {
        self.modifiers.contains(modifier)
    }

    #[inline]
    fn take(&mut self, c: Char, after: After) -> Step<After> {
        let fold = self.has(Modifiers::IGNORE_CASE);
        let multiline = self.has(Modifiers::MULTILINE);
        let bounds = match c.sign {
            b'*' | b'+' | b'?' => Some(bound::of_operator(c.sign)),
            b'{' if after != After::Nothing => self.bound(),
            _ => None,
        };
        if let Some(bounds) = bounds {
            return self.repeat(bounds, after).map(|()| After::Iterator);
        }
        let parser = &mut *self.parser;
        match c.sign {
            b'|' => return parser.builder.alternative().map(|()| After::Nothing),
            b'(' if parser.cursor.eat(b"?P=") => reference::in_parens(parser, fold)?,
            b'(' => return self.open().map(|()| After::Nothing),
            b')' => self.modifiers = Modifiers::from_bits_retain(parser.close()?),
            b'^' if multiline => parser.builder.look(Look::AfterBreak)?,
            b'^' => parser.builder.look(Look::FirstLineStart)?,
            b'$' if multiline => parser.builder.look(Look::BeforeBreak)?,
            b'$' => parser.builder.look(Look::LastLineEnd)?,
            b'.' => self.dot()?,
            b'[' => class::parse(parser, fold, self.modifiers.contains(Modifiers::RUSSIAN))?,
            b'\\' => match escape::read(&mut parser.cursor)? {
                Escape::Char(c) => parser.builder.char(c, fold)?,
                Escape::Class(letter) => class::shorthand(parser, letter)?,
                Escape::Look(look) => parser.builder.look(look)?,
                Escape::BackReference(digit) => parser.back_reference(digit, fold)?,
                Escape::Operator(b'g') => reference::after_g(parser, fold)?,
                Escape::Operator(b'k') => reference::after_k(parser, fold)?,
                Escape::Operator(b'Q') => parser.quoted_text(fold)?,
                Escape::Operator(_) => class::line_break(parser)?,
            },
            _ => parser.builder.char(c.code, fold)?,
        }
        Ok(After::Item)
    }

    fn dot(&mut self) -> Step {
        let separators = self.parser.locale.line_separators();
        self.parser.any_but(if self.has(Modifiers::DOT_ALL) { &[] } else { separators })
    }

    /// Skips comments, empty quotations and, under modifier x, white space.
    #[inline]
    fn skip_ignored(&mut self) -> Step {
        loop {
            if self.has(Modifiers::SPACED) {
                skip_spacing(&mut self.parser.cursor);
            }
            let start = self.parser.cursor.at();
            if self.parser.cursor.eat(b"(?#") {
                self.parser.skip_comment(start)?;
            } else if !self.parser.cursor.eat(br"\Q\E") {
                return Ok(());
            }
        }
    }

    /// Reads a bound from after its `{`, or nothing if the brace is ordinary.
    fn bound(&mut self) -> Option<Bounds> {
        let (mut ahead, spaced) = (self.parser.cursor, self.has(Modifiers::SPACED));
        let skip_blanks = |cursor: &mut Cursor<'_>| {
            while spaced && cursor.peek().is_some_and(is_space) {
                cursor.next();
            }
        };
        let bounds = bound::counts(&mut ahead, skip_blanks).filter(|_| ahead.eat(b"}"))?;
        self.parser.cursor = ahead;
        Some(bounds)
    }

    fn repeat(&mut self, bounds: Bounds, after: After) -> Step {
        if after != After::Item {
            return Err(ErrorKind::BadRepetition);
        } else if bounds.min > bounds.max {
            return Err(ErrorKind::BadBound);
        }
        self.skip_ignored()?;
        let greedy = self.parser.cursor.eat(b"?") == self.is_minimal && self.has(Modifiers::GREEDY);
        self.parser.builder.repeat(Bounds { greedy, ..bounds })
    }

    /// Reads what follows a `(`: a group, a named one, `?:`, or modifiers with or without a group.
    fn open(&mut self) -> Step {
        let outer = self.modifiers.bits();
        if !self.parser.cursor.eat(b"?") {
            return self.parser.open(true, outer);
        } else if self.parser.cursor.eat(b"<") || self.parser.cursor.eat(b"P<") {
            self.parser.open(true, outer)?;
            return reference::name_group(self.parser);
        }
        let mut turns_on = true;
        loop {
            match self.parser.cursor.next().ok_or(ErrorKind::UnmatchedParen)?.sign {
                b')' => return Ok(()),
                b':' => return self.parser.open(false, outer),
                b'-' if turns_on => turns_on = false,
                letter => {
                    let index = MODIFIER_LETTERS.iter().position(|&known| known == letter);
                    let bit = 1 << index.ok_or(ErrorKind::BadPattern)?;
                    self.modifiers.set(Modifiers::from_bits_retain(bit), turns_on);
                }
            }
        }
    }
}

fn is_space(sign: u8) -> bool {
    matches!(sign, b' ' | b'\t'..=b'\r')
}

/// Skips white space, and comments from `#` to the end of the line.
fn skip_spacing(cursor: &mut Cursor<'_>) {
    let mut in_comment = false;
    while let Some(sign) = cursor.peek() {
        match sign {
            b'#' => in_comment = true,
            b'\n' | b'\r' => in_comment = false,
            _ if in_comment || is_space(sign) => {}
            _ => return,
        }
        cursor.next();
    }
}
