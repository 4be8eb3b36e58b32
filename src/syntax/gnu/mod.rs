//! Basic and extended POSIX syntax and every GNU variant of them, driven by the syntax bits.
//!
//! What is accepted, and which error is given first, is as in glibc even for odd combinations of
//! bits, because programs such as grep run a parser of their own beside ours and expect agreement.

mod enhanced;

use super::bits::SyntaxBits as Bits;
use super::bound;
use super::bracket::{self, Rules};
use super::cursor::{Char, Cursor};
use super::parser::{NEWLINE, Parser, Step};
use crate::base::error::ErrorKind;
use crate::base::limits::MAX_BOUND;
use crate::locale::Classes;
use crate::tree::{Bounds, Look, UNBOUNDED};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    End,
    Ordinary,
    TrailingBackslash,
    Alternative,
    Open,
    Close,
    /// `*`, `+` or `?`
    Repeat,
    OpenBound,
    CloseBound,
    OpenBracket,
    Dot,
    Caret,
    Dollar,
    BackReference,
    /// One of GNU's escapes, such as `\w`.
    Escape,
    /// An escape that is ordinary but for `REG_ENHANCED`, such as `\d`.
    EnhancedEscape,
}

/// What came before the current token.
#[derive(Clone, Copy, PartialEq, Eq)]
enum After {
    BranchStart,
    /// An anchor or a change of options.
    Anchor,
    /// A repetition operator that had no operand and was ignored.
    Dropped,
    Atom,
    Repetition,
}

/// Reads a token. Where a token can also be ordinary, it stands for the character returned.
#[inline(always)]
fn lex(cursor: &mut Cursor<'_>, bits: Bits) -> (Token, Char) {
    let nothing = Char { code: 0, sign: 0 };
    let Some(mut c) = cursor.next() else { return (Token::End, nothing) };
    let bare = c.sign != b'\\';
    if !bare {
        let Ok(escaped) = cursor.escaped() else { return (Token::TrailingBackslash, c) };
        c = escaped;
    }
    let has = |bit| bits.contains(bit);
    let token = match c.sign {
        b'(' if bare == has(Bits::NO_BK_PARENS) => Token::Open,
        b')' if bare == has(Bits::NO_BK_PARENS) => Token::Close,
        b'{' if bare == has(Bits::NO_BK_BRACES) && has(Bits::INTERVALS) => Token::OpenBound,
        b'}' if bare == has(Bits::NO_BK_BRACES) && has(Bits::INTERVALS) => Token::CloseBound,
        b'|' if bare == has(Bits::NO_BK_VBAR) && !has(Bits::LIMITED_OPS) => Token::Alternative,
        b'+' | b'?' if bare != has(Bits::BK_PLUS_QM) && !has(Bits::LIMITED_OPS) => Token::Repeat,
        b'\n' if bare && has(Bits::NEWLINE_ALT) => Token::Alternative,
        b'*' if bare => Token::Repeat,
        b'[' if bare => Token::OpenBracket,
        b'.' if bare => Token::Dot,
        b'^' if bare => Token::Caret,
        b'$' if bare => Token::Dollar,
        _ if bare => Token::Ordinary,
        b'1'..=b'9' if !has(Bits::NO_BK_REFS) => Token::BackReference,
        b'w' | b'W' | b's' | b'S' | b'b' | b'B' | b'<' | b'>' | b'`' | b'\''
            if !has(Bits::NO_GNU_OPS) =>
        {
            Token::Escape
        }
        b'd' | b'D' | b'a' | b'e' | b'f' | b'n' | b'r' | b't' | b'x' | b'Q' => {
            Token::EnhancedEscape
        }
        _ => Token::Ordinary,
    };
    (token, c)
}

/// [`lex`], for the places that are too rare to deserve a copy of it.
#[inline(never)]
fn lex_rarely(cursor: &mut Cursor<'_>, bits: Bits) -> (Token, Char) {
    lex(cursor, bits)
}

/// A back reference cannot name a group in an earlier branch of an alternation that it is in.
#[derive(Clone, Copy, Default)]
struct Scope {
    /// The groups that could be named where the alternation began.
    at_start: u16,
    in_earlier_branches: u16,
}

/// What `regcomp`'s flags say besides the syntax bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    pub is_extended: bool,
    pub is_enhanced: bool,
    pub is_minimal: bool,
}

bitflags::bitflags! {
    /// The flags that `REG_ENHANCED` lets a pattern change, up to the end of a group.
    #[derive(Clone, Copy)]
    struct Modes: u8 {
        const IGNORE_CASE = 1;
        const NEWLINE = 1 << 1;
        const MINIMAL = 1 << 2;
    }
}

/// The bits that each mask of a [`Scope`] takes in a group's saved state: for groups up to 9.
const MASK_BITS: u32 = 10;

struct Gnu<'a, 'p> {
    parser: &'a mut Parser<'p>,
    bits: Bits,
    /// `regcomp`'s extended syntax, where a `{` before anything but a digit or a comma is ordinary.
    is_extended: bool,
    is_enhanced: bool,
    /// A `?` after a repetition changes its preference, rather than repeating it.
    has_modifier: bool,
    modes: Modes,
    scope: Scope,
}

pub(super) fn parse(parser: &mut Parser<'_>, bits: Bits, dialect: Dialect) -> Step {
    let Dialect { is_extended, is_enhanced, is_minimal } = dialect;
    let mut modes = Modes::empty();
    modes.set(Modes::IGNORE_CASE, bits.contains(Bits::ICASE));
    modes.set(Modes::NEWLINE, !bits.contains(Bits::DOT_NEWLINE));
    modes.set(Modes::MINIMAL, is_minimal);
    let (has_modifier, scope) = (is_extended && (is_enhanced || is_minimal), Scope::default());
    let mut gnu = Gnu { parser, bits, is_extended, is_enhanced, has_modifier, modes, scope };
    let mut after = After::BranchStart;
    loop {
        gnu.parser.mark = gnu.parser.cursor.at();
        match lex(&mut gnu.parser.cursor, bits) {
            (Token::End, _) => return Ok(()),
            (token, c) => after = gnu.take(token, c, after)?,
        }
    }
}

impl Gnu<'_, '_> {
    #[inline(always)]
    fn has(&self, any: Bits) -> bool {
        self.bits.intersects(any)
    }

    #[inline(always)]
    fn take(&mut self, token: Token, c: Char, after: After) -> Step<After> {
        match token {
            Token::TrailingBackslash => Err(ErrorKind::BadEscape),
            Token::Alternative => self.alternative(),
            Token::Open if self.has_options() && self.parser.cursor.eat(b"?") => {
                self.enhanced_open(after)
            }
            Token::Open => self.open(true),
            // glibc wants an operand after a dropped operator, and takes this for a stray.
            Token::Close if self.parser.is_in_group() && after != After::Dropped => self.close(),
            Token::Close if !self.has(Bits::UNMATCHED_RIGHT_PAREN_ORD) => {
                Err(ErrorKind::UnmatchedCloseParen)
            }
            Token::OpenBound if self.is_plain_brace() => self.ordinary(c),
            Token::Repeat | Token::OpenBound => self.repeat(c, after),
            Token::OpenBracket => self.bracket().map(|()| After::Atom),
            Token::Dot => self.dot().map(|()| After::Atom),
            Token::Caret if self.caret_anchors(after) => {
                self.line_anchor(Look::LineStart, Look::FirstLineStart)
            }
            Token::Dollar if self.dollar_anchors() => {
                self.line_anchor(Look::LineEnd, Look::LastLineEnd)
            }
            Token::BackReference => {
                self.parser.back_reference(c.sign, self.has(Bits::ICASE)).map(|()| After::Atom)
            }
            Token::Escape => self.escape(c.sign),
            Token::EnhancedEscape if self.is_enhanced => self.enhanced_escape(c.sign, after),
            _ => self.ordinary_run(c),
        }
    }

    /// Most of a pattern is plain text, which need not go through [`lex`].
    #[inline(always)]
    fn ordinary_run(&mut self, first: Char) -> Step<After> {
        let fold = self.has(Bits::ICASE);
        self.parser.builder.char(first.code, fold)?;
        self.parser.builder.ascii(self.parser.cursor.plain_run(), fold)?;
        Ok(After::Atom)
    }

    #[inline(always)]
    fn ordinary(&mut self, c: Char) -> Step<After> {
        self.parser.builder.char(c.code, self.has(Bits::ICASE)).map(|()| After::Atom)
    }

    fn anchor(&mut self, look: Look) -> Step<After> {
        self.parser.builder.look(look).map(|()| After::Anchor)
    }

    /// Whether `(?` starts options. Searches then always take newlines for the ends of lines.
    #[inline(always)]
    fn has_options(&self) -> bool {
        self.is_enhanced && self.is_extended
    }

    fn line_anchor(&mut self, of_line: Look, of_text: Look) -> Step<After> {
        let ignores_lines = self.has_options() && !self.modes.contains(Modes::NEWLINE);
        self.anchor(if ignores_lines { of_text } else { of_line })
    }

    fn set_modes(&mut self, modes: Modes) {
        let [fold, newline] = [Modes::IGNORE_CASE, Modes::NEWLINE].map(|mode| modes.contains(mode));
        (self.modes, self.bits) = (modes, Bits::posix(self.is_extended, fold, newline));
    }

    fn caret_anchors(&self, after: After) -> bool {
        after == After::BranchStart
            || self.has(Bits::CONTEXT_INDEP_ANCHORS | Bits::CARET_ANCHORS_HERE)
            || self.has(Bits::NEWLINE_ALT) && self.parser.cursor.follows_newline(self.parser.mark)
    }

    fn dollar_anchors(&self) -> bool {
        self.has(Bits::CONTEXT_INDEP_ANCHORS)
            || matches!(self.peek().0, Token::End | Token::Alternative | Token::Close)
    }

    fn is_plain_brace(&self) -> bool {
        self.is_extended
            && !matches!(self.peek(), (Token::Ordinary, Char { sign: b'0'..=b'9' | b',', .. }))
    }

    fn peek(&self) -> (Token, Char) {
        lex_rarely(&mut self.parser.cursor.clone(), self.bits)
    }

    fn open(&mut self, capturing: bool) -> Step<After> {
        let Scope { at_start, in_earlier_branches } = self.scope;
        let fields = [self.modes.bits().into(), at_start, in_earlier_branches];
        let saved = fields.iter().fold(0, |saved, &field| saved << MASK_BITS | u32::from(field));
        self.parser.open(capturing, saved)?;
        self.scope = Scope { at_start: self.parser.referable, in_earlier_branches: 0 };
        Ok(After::BranchStart)
    }

    fn alternative(&mut self) -> Step<After> {
        self.scope.in_earlier_branches |= self.parser.referable;
        self.parser.referable = self.scope.at_start;
        self.parser.builder.alternative().map(|()| After::BranchStart)
    }

    fn close(&mut self) -> Step<After> {
        self.parser.referable |= self.scope.in_earlier_branches;
        let saved = self.parser.close()?;
        let field = |index: u32| (saved >> (index * MASK_BITS)) as u16 % (1 << MASK_BITS);
        self.scope = Scope { at_start: field(1), in_earlier_branches: field(0) };
        if self.has_options() {
            self.set_modes(Modes::from_bits_retain(field(2) as u8));
        }
        Ok(After::Atom)
    }

    fn dot(&mut self) -> Step {
        self.parser.any_but(match (self.has(Bits::DOT_NEWLINE), self.has(Bits::DOT_NOT_NULL)) {
            (true, false) => &[],
            (true, true) => &[0],
            (false, false) => &[NEWLINE],
            (false, true) => &[0, NEWLINE],
        })
    }

    fn bracket(&mut self) -> Step {
        let rules = Rules {
            fold: self.has(Bits::ICASE),
            excludes_newline: self.has(Bits::HAT_LISTS_NOT_NEWLINE),
            has_classes: self.has(Bits::CHAR_CLASSES),
            has_escapes: self.has(Bits::BACKSLASH_ESCAPE_IN_LISTS),
            allows_backward_ranges: !self.has(Bits::NO_EMPTY_RANGES),
            is_spencer: false,
        };
        bracket::parse(self.parser, rules)
    }

    fn escape(&mut self, sign: u8) -> Step<After> {
        let classes = match sign {
            b'b' => return self.anchor(Look::WordBoundary),
            b'B' => return self.anchor(Look::NotWordBoundary),
            b'<' => return self.anchor(Look::WordStart),
            b'>' => return self.anchor(Look::WordEnd),
            b'`' => return self.anchor(Look::TextStart),
            b'\'' => return self.anchor(Look::TextEnd),
            b'w' | b'W' => Classes::WORD,
            _ => Classes::SPACE,
        };
        self.parser.class(classes, sign.is_ascii_uppercase()).map(|()| After::Atom)
    }

    fn repeat(&mut self, c: Char, after: After) -> Step<After> {
        let is_bound = c.sign == b'{';
        let is_strict = self.has(Bits::CONTEXT_INVALID_DUP);
        if !matches!(after, After::Atom | After::Repetition) {
            return if is_bound && is_strict || self.has(Bits::CONTEXT_INVALID_OPS) {
                Err(ErrorKind::BadRepetition)
            } else if self.has(Bits::CONTEXT_INDEP_OPS) {
                Ok(After::Dropped)
            } else {
                self.ordinary(c)
            };
        } else if after == After::Repetition && is_strict && (is_bound || c.sign == b'*') {
            return Err(ErrorKind::BadRepetition);
        }
        let after_operator = self.parser.cursor.at();
        match if is_bound { self.bound()? } else { Some(bound::of_operator(c.sign)) } {
            Some(bounds) => {
                let bounds = if self.has_modifier { self.modified(bounds)? } else { bounds };
                self.parser.builder.repeat(bounds).map(|()| After::Repetition)
            }
            None => {
                self.parser.cursor.rewind(after_operator);
                self.ordinary(c)
            }
        }
    }

    /// Reads a bound from after its opening brace. None if it is malformed and so ordinary text.
    fn bound(&mut self) -> Step<Option<Bounds>> {
        let Some((first, mut closed)) = self.count()? else { return Ok(None) };
        let (min, mut max) = (first.unwrap_or(0), first);
        if !closed {
            let Some(second) = self.count()? else { return Ok(None) };
            (max, closed) = second;
        } else if first.is_none() {
            return Err(ErrorKind::BadBound);
        }
        if !closed || max.is_some_and(|max| max < min) {
            return Err(ErrorKind::BadBound);
        } else if max.unwrap_or(min) > MAX_BOUND {
            return Err(ErrorKind::TooBig);
        }
        Ok(Some(Bounds { min, max: max.unwrap_or(UNBOUNDED), greedy: true }))
    }

    /// Reads through a comma or a closing brace: the number, if there is one, and whether it was
    /// the brace. None if something else is there and that makes the bound ordinary text.
    fn count(&mut self) -> Step<Option<(Option<u32>, bool)>> {
        let (mut number, mut is_malformed) = (None, false);
        loop {
            let (token, c) = lex_rarely(&mut self.parser.cursor, self.bits);
            let is_last = token == Token::CloseBound || c.sign == b',';
            if token == Token::Ordinary && c.sign.is_ascii_digit() {
                let next = number.unwrap_or(0) * 10 + u32::from(c.sign - b'0');
                number = Some(next.min(MAX_BOUND + 1));
            } else if is_last && is_malformed {
                return Err(ErrorKind::BadBound);
            } else if is_last {
                return Ok(Some((number, token == Token::CloseBound)));
            } else if self.has(Bits::INVALID_INTERVAL_ORD) {
                return Ok(None);
            } else if token == Token::End {
                return Err(ErrorKind::UnmatchedBrace);
            } else {
                is_malformed = true;
            }
        }
    }
}
