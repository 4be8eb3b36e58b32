//! The parsers: one for each notation, all building the same tree.
//!
//! Each is a plain loop over a [`Parser`], which holds what they share. None recurses.

mod bits;
mod bound;
mod bracket;
mod codes;
mod cursor;
mod ed;
mod elements;
mod gnu;
mod group_names;
mod inferno;
mod names;
mod parser;
mod perl;
mod spencer;

pub(crate) use bits::SyntaxBits;
pub(crate) use group_names::GroupNames;

use crate::base::error::{Error, ErrorKind, Fallible};
use crate::base::limits::MAX_PATTERN_LEN;
use crate::base::{memory, utf8};
use crate::locale::Locale;
use crate::tree::{Builder, Preference, Tree};
use cursor::Cursor;
use gnu::Dialect;
use parser::{Parser, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `regcomp`'s default: POSIX with GNU's operators.
    Posix {
        extended: bool,
    },
    /// `re_compile_pattern`: the bits decide everything, case and newlines included.
    Gnu(SyntaxBits),
    Spencer {
        extended: bool,
    },
    Literal,
    Inferno,
    Ed,
    Perl,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options<'a> {
    pub notation: Notation,
    /// Inferno's notation ignores this and is always UTF-8.
    pub locale: &'static Locale,
    /// `REG_ICASE`
    pub ignore_case: bool,
    /// `REG_NEWLINE`
    pub newline: bool,
    /// `REG_ENHANCED`: only for [`Notation::Posix`].
    pub enhanced: bool,
    /// `REG_MINIMAL`: only for extended syntax and Perl style, where a `?` can undo it.
    pub minimal: bool,
    /// GNU's byte map, applied to the pattern.
    pub translate: Option<&'a [u8; 256]>,
    /// The pattern ends at the first of these that is not escaped, or else with the text. Where a
    /// backslash cannot escape it in brackets, it is an ordinary member there.
    pub delimiter: Option<char>,
    /// What an empty pattern stands for.
    pub previous: Option<&'a [u8]>,
}

impl Options<'_> {
    pub fn new(notation: Notation, locale: &'static Locale) -> Self {
        let (translate, delimiter, previous) = (None, None, None);
        Self {
            notation,
            locale,
            ignore_case: false,
            newline: false,
            enhanced: false,
            minimal: false,
            translate,
            delimiter,
            previous,
        }
    }

    /// Whether `^` and `$` match at newlines, unless a search says otherwise.
    pub fn newline_anchor(&self) -> bool {
        match self.notation {
            Notation::Gnu(_) | Notation::Inferno | Notation::Ed => true,
            // Option n can change inside the pattern, so the parser picks each anchor to suit it.
            Notation::Posix { extended: true } if self.enhanced => true,
            _ => self.newline,
        }
    }

    fn suit_notation(&self) -> bool {
        match self.notation {
            Notation::Posix { extended } => extended || !self.minimal,
            Notation::Perl => !self.enhanced,
            _ => !self.enhanced && !self.minimal,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Parsed {
    pub tree: Tree,
    /// `None` if no group has a name.
    pub names: Option<Box<GroupNames>>,
    /// The offset of the closing delimiter, or the length of the text if there is none.
    pub end: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Refusal {
    pub error: Error,
    /// glibc leaves this in `re_nsub`.
    pub groups_opened: u32,
}

impl<E: Into<ErrorKind>> From<E> for Refusal {
    fn from(kind: E) -> Self {
        Self { error: kind.into().into(), groups_opened: 0 }
    }
}

pub(crate) fn parse(pattern: &[u8], options: &Options<'_>) -> Result<Parsed, Refusal> {
    let locale =
        if options.notation == Notation::Inferno { Locale::utf8()? } else { options.locale };
    let delimiter = options.delimiter.map(u32::from);
    if !options.suit_notation() || !locale.is_multibyte() && delimiter > Some(0xff) {
        return Err(ErrorKind::BadPattern.into());
    }
    let Some(previous) = options.previous else {
        return parse_text(pattern, locale, options);
    };
    if !Cursor::new(pattern, pattern, locale, delimiter).is_at_end() {
        return parse_text(pattern, locale, options);
    }
    // It may have been written between other delimiters, and must not be cut short at this one.
    let whole = match parse_text(previous, locale, options) {
        Ok(parsed) if parsed.end == previous.len() => Ok(parsed),
        Err(refusal) if refusal.error.kind() == ErrorKind::Exhausted => Err(refusal),
        _ => parse_text(previous, locale, &Options { delimiter: None, ..*options }),
    };
    match whole {
        Ok(parsed) => Ok(Parsed { end: 0, ..parsed }),
        // The place of the fault is not in `pattern`.
        Err(refusal) => Err(Refusal { error: refusal.error.kind().into(), ..refusal }),
    }
}

#[inline]
fn parse_text(
    pattern: &[u8],
    locale: &'static Locale,
    options: &Options<'_>,
) -> Result<Parsed, Refusal> {
    // With a delimiter the text can be a whole script, of which only the pattern counts.
    let most = if options.delimiter.is_some() { MAX_PATTERN_LEN } else { usize::MAX };
    let preference =
        if options.notation == Notation::Perl { Preference::First } else { Preference::Longest };
    let mut builder = Builder::new(locale, preference, pattern.len().min(most))?;
    // One character more than the limit shows whether the pattern runs past it.
    let pattern = &pattern[..pattern.len().min(MAX_PATTERN_LEN + utf8::MAX_LEN)];
    let translated = options.translate.map(|table| translate(pattern, table)).transpose()?;
    let text = translated.as_deref().unwrap_or(pattern);
    let cursor = Cursor::new(text, pattern, locale, options.delimiter.map(u32::from));

    let mut parser = Parser::new(cursor, &mut builder, options.translate);
    let outcome = read(&mut parser, options).and_then(|()| parser.check_all_closed());
    let (end, mark, names) = (parser.cursor.at(), parser.mark, parser.names.take());
    drop(parser);
    let groups_opened = builder.group_count();
    let outcome = if end > MAX_PATTERN_LEN { Err(ErrorKind::TooBig) } else { outcome };
    let refuse = |kind: ErrorKind| {
        let error = if kind == ErrorKind::Exhausted { kind.into() } else { Error::at(kind, mark) };
        Refusal { error, groups_opened }
    };
    outcome.and_then(|()| builder.end()).map_err(refuse)?;
    Ok(Parsed { tree: builder.into_tree(), names, end })
}

fn translate(pattern: &[u8], table: &[u8; 256]) -> Fallible<Vec<u8>> {
    let mut text = memory::with_capacity(pattern.len())?;
    text.extend(pattern.iter().map(|&byte| table[usize::from(byte)]));
    Ok(text)
}

fn read(parser: &mut Parser<'_>, options: &Options<'_>) -> Step {
    let Options { ignore_case: fold, newline, enhanced, minimal, .. } = *options;
    match options.notation {
        Notation::Posix { extended } => {
            let dialect =
                Dialect { is_extended: extended, is_enhanced: enhanced, is_minimal: minimal };
            gnu::parse(parser, SyntaxBits::posix(extended, fold, newline), dialect)
        }
        Notation::Gnu(bits) => gnu::parse(parser, bits, Dialect::default()),
        Notation::Spencer { extended: true } => spencer::parse_extended(parser, fold, newline),
        Notation::Spencer { extended: false } => spencer::parse_basic(parser, fold, newline),
        Notation::Literal => read_literal(parser, fold),
        Notation::Inferno => inferno::parse(parser, fold),
        Notation::Ed => ed::parse(parser, fold),
        Notation::Perl => perl::parse(parser, fold, newline, minimal),
    }
}

fn read_literal(parser: &mut Parser<'_>, fold: bool) -> Step {
    while let Some(c) = parser.next_token() {
        parser.builder.char(c.code, fold)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests;
