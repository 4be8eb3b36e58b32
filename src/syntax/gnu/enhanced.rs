//! What `REG_ENHANCED` adds to basic and extended syntax, as macOS's re_format(7) describes it.

use super::{After, Gnu, Modes};
use crate::base::error::ErrorKind;
use crate::locale::Classes;
use crate::syntax::codes;
use crate::syntax::cursor::Cursor;
use crate::syntax::parser::{NEWLINE, Step};
use crate::tree::{Bounds, Item};

impl Gnu<'_, '_> {
    /// Reads the rest of an escape that starts with `letter`.
    #[inline(never)]
    pub(super) fn enhanced_escape(&mut self, letter: u8, after: After) -> Step<After> {
        let (fold, parser) = (self.modes.contains(Modes::IGNORE_CASE), &mut *self.parser);
        match letter {
            b'd' => parser.class(Classes::DIGIT, false)?,
            // It stands for `[^[:digit:]]`, so unlike GNU's `\W` it heeds `REG_NEWLINE`.
            b'D' => {
                let mut draft = parser.begin_set(false);
                parser.add(&mut draft, Item::Class(Classes::DIGIT))?;
                if self.modes.contains(Modes::NEWLINE) {
                    parser.add_char(&mut draft, NEWLINE)?;
                }
                parser.end_set(draft, true)?;
            }
            b'Q' if parser.cursor.is_at_end() || parser.cursor.eat(br"\E") => return Ok(after),
            b'Q' => parser.quoted_text(fold)?,
            b'x' => parser.builder.char(hexadecimal(&mut parser.cursor)?, fold)?,
            _ => parser.builder.char(codes::control(letter).ok_or(ErrorKind::BadEscape)?, fold)?,
        }
        Ok(After::Atom)
    }

    /// Reads from after `(?`: a comment, or options with or without a group.
    #[inline(never)]
    pub(super) fn enhanced_open(&mut self, after: After) -> Step<After> {
        let (mut modes, mut turns_on) = (self.modes, true);
        loop {
            match self.parser.cursor.next().ok_or(ErrorKind::UnmatchedParen)?.sign {
                b'i' => modes.set(Modes::IGNORE_CASE, turns_on),
                b'n' => modes.set(Modes::NEWLINE, turns_on),
                b'U' => modes.set(Modes::MINIMAL, turns_on),
                b'-' if turns_on => turns_on = false,
                b'#' => return self.parser.skip_comment(self.parser.mark).map(|()| after),
                b':' => return self.open(false).inspect(|_| self.set_modes(modes)),
                b')' => {
                    self.set_modes(modes);
                    return Ok(After::Anchor);
                }
                _ => return Err(ErrorKind::BadPattern),
            }
        }
    }

    /// Reads the `?` that may follow a repetition, and makes that minimal or not.
    #[inline(never)]
    pub(super) fn modified(&mut self, bounds: Bounds) -> Step<Bounds> {
        while self.is_enhanced && self.parser.cursor.sees(b"(?#") {
            self.parser.skip_comment(self.parser.cursor.at())?;
        }
        let is_minimal = self.parser.cursor.eat(b"?") != self.modes.contains(Modes::MINIMAL);
        // A fixed count leaves nothing to minimise, and must not change how its neighbours rank.
        Ok(Bounds { greedy: !is_minimal || bounds.min == bounds.max, ..bounds })
    }
}

/// What follows `\x`: up to two digits, or any number in braces.
fn hexadecimal(cursor: &mut Cursor<'_>) -> Step<u32> {
    if !cursor.eat(b"{") {
        return Ok(cursor.number(16, 2).unwrap_or(0));
    }
    let code = cursor.number(16, usize::MAX);
    if !cursor.eat(b"}") {
        return Err(ErrorKind::UnmatchedBrace);
    }
    code.filter(|&code| codes::exists(cursor.locale, code)).ok_or(ErrorKind::BadEscape)
}
