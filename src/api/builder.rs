//! The choices that are made when a pattern is compiled.

use super::Regex;
use crate::base::error::{Error, ErrorKind, Fallible};
use crate::base::limits::{Budgets, Work};
use crate::locale::Locale;
use crate::planner::Matcher;
use crate::syntax::{self, Notation, Options};
use std::str::FromStr;

/// The notation in which a pattern is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// POSIX extended with GNU's operators, as in `sed -E`: `REG_EXTENDED`.
    #[default]
    Extended,
    /// POSIX basic with GNU's operators, as in `sed`.
    Basic,
    /// Extended syntax to the letter of Henry Spencer's regex(7): `REG_SPENCER | REG_EXTENDED`.
    SpencerExtended,
    /// Basic syntax to the letter of Henry Spencer's regex(7): `REG_SPENCER`.
    SpencerBasic,
    /// Plain text: `REG_NOSPEC`.
    Literal,
    /// Inferno's regexp(6), which is line-wise and always UTF-8: `REG_INFERNO`.
    Inferno,
    /// ed's simple regular expressions, which are line-wise: `REG_ED`.
    Ed,
    /// Perl style, where the first alternative wins and repetition can be lazy: `REG_PERL`.
    Perl,
}

impl Syntax {
    fn notation(self) -> Notation {
        match self {
            Self::Extended => Notation::Posix { extended: true },
            Self::Basic => Notation::Posix { extended: false },
            Self::SpencerExtended => Notation::Spencer { extended: true },
            Self::SpencerBasic => Notation::Spencer { extended: false },
            Self::Literal => Notation::Literal,
            Self::Inferno => Notation::Inferno,
            Self::Ed => Notation::Ed,
            Self::Perl => Notation::Perl,
        }
    }
}

/// What a character is, in the pattern and in every subject.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, with ranges in code point order, whatever the locale. Invalid bytes are no error.
    #[default]
    Utf8,
    /// Each byte is a character, and only ASCII has classes and case, whatever the locale.
    Bytes,
    /// The encoding, classes, case and collation of the calling thread's locale at the time of
    /// compiling, as in `regcomp`. That is the C locale until the program calls `setlocale`.
    Locale,
}

impl Encoding {
    fn locale(self) -> Fallible<&'static Locale> {
        match self {
            Self::Utf8 => Locale::utf8(),
            Self::Bytes => Locale::bytes(),
            Self::Locale => Locale::current(),
        }
    }
}

/// Options for compiling patterns. One builder can compile any number of them.
///
/// ```
/// use rposix::{RegexBuilder, Syntax};
///
/// let tag = RegexBuilder::new().syntax(Syntax::Perl).ignore_case(true).build("<b>(.*?)</b>")?;
/// let groups = tag.captures("<B>one</B> <B>two</B>")?.unwrap();
/// assert_eq!(groups.get(1).unwrap().as_bytes(), b"one");
/// # Ok::<(), rposix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegexBuilder<'p> {
    syntax: Syntax,
    encoding: Encoding,
    ignore_case: bool,
    newline: bool,
    enhanced: bool,
    minimal: bool,
    previous: Option<&'p [u8]>,
    anchor_end: bool,
    budgets: Budgets,
}

impl Default for RegexBuilder<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'p> RegexBuilder<'p> {
    /// Extended syntax in UTF-8, with every other option off and the default budgets.
    pub fn new() -> Self {
        Self {
            syntax: Syntax::default(),
            encoding: Encoding::default(),
            ignore_case: false,
            newline: false,
            enhanced: false,
            minimal: false,
            previous: None,
            anchor_end: false,
            budgets: Budgets::DEFAULT,
        }
    }

    /// Chooses the notation.
    pub fn syntax(&mut self, syntax: Syntax) -> &mut Self {
        self.syntax = syntax;
        self
    }

    /// Chooses what a character is. [`Syntax::Inferno`] is UTF-8 whatever this says.
    ///
    /// ```
    /// use rposix::{Encoding, Regex, RegexBuilder};
    ///
    /// assert!(Regex::new("^.$")?.is_match("é")?);
    /// assert!(RegexBuilder::new().encoding(Encoding::Bytes).build("^..$")?.is_match("é")?);
    /// # Ok::<(), rposix::Error>(())
    /// ```
    pub fn encoding(&mut self, encoding: Encoding) -> &mut Self {
        self.encoding = encoding;
        self
    }

    /// Matches letters in either case: `REG_ICASE`.
    pub fn ignore_case(&mut self, yes: bool) -> &mut Self {
        self.ignore_case = yes;
        self
    }

    /// Treats the subject as lines: `REG_NEWLINE`. `^` and `$` then match at each line, and
    /// neither `.` nor `[^x]` takes a newline. In Perl style it sets `m` and clears `s`.
    pub fn newline(&mut self, yes: bool) -> &mut Self {
        self.newline = yes;
        self
    }

    /// Adds macOS's escapes, such as `\d` and `\t`, to basic and extended syntax: `REG_ENHANCED`.
    /// Extended syntax also gets minimal repetition, `(?:...)` and options such as `(?i)`. With any
    /// other [`Syntax`], building fails with [`ErrorKind::BadPattern`].
    ///
    /// ```
    /// let tag = rposix::RegexBuilder::new().enhanced(true).build(r"<h\d.*?>")?;
    /// assert_eq!(tag.find("<h1><b>")?.unwrap().as_bytes(), b"<h1>");
    /// # Ok::<(), rposix::Error>(())
    /// ```
    pub fn enhanced(&mut self, yes: bool) -> &mut Self {
        self.enhanced = yes;
        self
    }

    /// Makes each repetition as short as it can be, unless a `?` follows it: `REG_MINIMAL`. With
    /// any [`Syntax`] but `Extended` and `Perl`, building fails with [`ErrorKind::BadPattern`].
    ///
    /// ```
    /// let field = rposix::RegexBuilder::new().minimal(true).build(".*,")?;
    /// assert_eq!(field.find("a,b,c")?.unwrap().as_bytes(), b"a,");
    /// # Ok::<(), rposix::Error>(())
    /// ```
    pub fn minimal(&mut self, yes: bool) -> &mut Self {
        self.minimal = yes;
        self
    }

    /// Gives the pattern that an empty one stands for, as `//` repeats the last search in ed.
    ///
    /// ```
    /// use rposix::{RegexBuilder, Syntax};
    ///
    /// let again = RegexBuilder::new().syntax(Syntax::Ed).previous(Some(b"ab*")).build("")?;
    /// assert_eq!(again.find("cabbage")?.unwrap().range(), 1..4);
    /// # Ok::<(), rposix::Error>(())
    /// ```
    pub fn previous(&mut self, pattern: Option<&'p [u8]>) -> &mut Self {
        self.previous = pattern;
        self
    }

    /// Lets a match end only at the end of the subject. With [`Search::anchored`](super::Search::anchored),
    /// that asks whether the pattern matches all of it. Checking where an ordinary match ends would
    /// not do, since the match that wins need not be the longest.
    ///
    /// ```
    /// use rposix::{RegexBuilder, Search, Syntax};
    ///
    /// let word = RegexBuilder::new().syntax(Syntax::Perl).anchor_end(true).build("foo|foot")?;
    /// assert!(word.is_match(Search::new("foot").anchored(true))?);
    /// assert!(!word.is_match(Search::new("foots").anchored(true))?);
    /// # Ok::<(), rposix::Error>(())
    /// ```
    pub fn anchor_end(&mut self, yes: bool) -> &mut Self {
        self.anchor_end = yes;
        self
    }

    /// Bounds the bytes of automaton states that a pattern keeps for each thread, unless the
    /// pattern cannot do with so few. A small cache costs speed and never changes an answer.
    pub fn cache_budget(&mut self, bytes: usize) -> &mut Self {
        self.budgets.cache_bytes = bytes;
        self
    }

    /// Bounds the steps that one search with back references may take, besides those it earns
    /// for each byte of the subject. Past that it fails with [`ErrorKind::Exhausted`].
    pub fn work_budget(&mut self, steps: u64) -> &mut Self {
        self.budgets.work = Work::Linear(steps);
        self
    }

    /// Compiles a pattern.
    ///
    /// # Errors
    ///
    /// The pattern is invalid or past a limit, or memory ran out.
    pub fn build(&self, pattern: impl AsRef<[u8]>) -> Result<Regex, Error> {
        Ok(self.compile(pattern.as_ref(), None)?.0)
    }

    /// Compiles the pattern that `text` starts with, up to the first `delimiter` that is not
    /// escaped. `text` begins after the opening delimiter.
    ///
    /// Also returns where the pattern ended: the offset of the closing delimiter, or the length
    /// of `text` if there is none.
    ///
    /// ```
    /// use rposix::{RegexBuilder, Syntax};
    ///
    /// let command = r"usr\/bin/opt/g";
    /// let (path, end) = RegexBuilder::new().syntax(Syntax::Ed).build_delimited(command, '/')?;
    /// assert!(path.is_match("/usr/bin/ed")?);
    /// assert_eq!(&command[end..], "/opt/g");
    /// # Ok::<(), rposix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`build`](Self::build).
    pub fn build_delimited(
        &self,
        text: impl AsRef<[u8]>,
        delimiter: char,
    ) -> Result<(Regex, usize), Error> {
        self.compile(text.as_ref(), Some(delimiter))
    }

    pub(crate) fn compile(
        &self,
        text: &[u8],
        delimiter: Option<char>,
    ) -> Result<(Regex, usize), Error> {
        let locale = self.encoding.locale().map_err(ErrorKind::from)?;
        let options = Options {
            ignore_case: self.ignore_case,
            newline: self.newline,
            enhanced: self.enhanced,
            minimal: self.minimal,
            delimiter,
            previous: self.previous,
            ..Options::new(self.syntax.notation(), locale)
        };
        let parsed = syntax::parse(text, &options).map_err(|refusal| refusal.error)?;
        let tree = if self.anchor_end { parsed.tree.anchored_at_end()? } else { parsed.tree };
        let matcher = Matcher::new(tree, self.budgets).map_err(ErrorKind::from)?;
        Ok((
            Regex { matcher, names: parsed.names, newline_anchor: options.newline_anchor() },
            parsed.end,
        ))
    }
}

impl Regex {
    /// Compiles a POSIX extended pattern for UTF-8 text. [`RegexBuilder`] has the other choices.
    ///
    /// ```
    /// use rposix::{ErrorKind, Regex};
    ///
    /// assert!(Regex::new("[[:alpha:]]+").is_ok());
    /// assert_eq!(Regex::new("[z-a]").unwrap_err().kind(), ErrorKind::BadRange);
    /// ```
    ///
    /// # Errors
    ///
    /// The pattern is invalid or past a limit, or memory ran out.
    pub fn new(pattern: impl AsRef<[u8]>) -> Result<Self, Error> {
        RegexBuilder::new().build(pattern)
    }
}

impl FromStr for Regex {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern)
    }
}
