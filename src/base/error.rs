//! What can go wrong, numbered and worded as in glibc.

use std::ffi::CStr;
use std::fmt;

/// Why a pattern was refused or a search was given up. The value is the `REG_` code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// `REG_BADPAT`: the pattern is invalid in a way that has no code of its own.
    BadPattern = 2,
    /// `REG_ECOLLATE`: the locale has no such collating element.
    BadCollatingElement = 3,
    /// `REG_ECTYPE`: the locale has no such class.
    BadClass = 4,
    /// `REG_EESCAPE`: a backslash ends the pattern or starts an invalid escape.
    BadEscape = 5,
    /// `REG_ESUBREG`: a back reference names a group that has not been closed before it.
    BadBackReference = 6,
    /// `REG_EBRACK`: a bracket expression is not closed.
    UnmatchedBracket = 7,
    /// `REG_EPAREN`: a group is not closed.
    UnmatchedParen = 8,
    /// `REG_EBRACE`: a bound is not closed.
    UnmatchedBrace = 9,
    /// `REG_BADBR`: the content of a bound is invalid.
    BadBound = 10,
    /// `REG_ERANGE`: a range runs backwards or has an invalid end point.
    BadRange = 11,
    /// `REG_ESPACE`: memory or the work budget ran out.
    Exhausted = 12,
    /// `REG_BADRPT`: a repetition operator has nothing to repeat.
    BadRepetition = 13,
    /// `REG_ESIZE`: the pattern is past a size limit.
    TooBig = 15,
    /// `REG_ERPAREN`: a closing parenthesis has no group. `regcomp` reports it as `REG_EPAREN`.
    UnmatchedCloseParen = 16,
    /// `REG_EMPTY`: the pattern or a branch is empty, in a notation that forbids it.
    Empty = 17,
}

impl ErrorKind {
    /// The untranslated text, which is also the key in libc's message catalogue.
    pub(crate) fn message(self) -> &'static CStr {
        match self {
            Self::BadPattern => c"Invalid regular expression",
            Self::BadCollatingElement => c"Invalid collation character",
            Self::BadClass => c"Invalid character class name",
            Self::BadEscape => c"Trailing backslash",
            Self::BadBackReference => c"Invalid back reference",
            Self::UnmatchedBracket => c"Unmatched [, [^, [:, [., or [=",
            Self::UnmatchedParen => c"Unmatched ( or \\(",
            Self::UnmatchedBrace => c"Unmatched \\{",
            Self::BadBound => c"Invalid content of \\{\\}",
            Self::BadRange => c"Invalid range end",
            Self::Exhausted => c"Memory exhausted",
            Self::BadRepetition => c"Invalid preceding regular expression",
            Self::TooBig => c"Regular expression too big",
            Self::UnmatchedCloseParen => c"Unmatched ) or \\)",
            Self::Empty => c"Empty regular expression or branch",
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message().to_str().map_err(|_| fmt::Error)?)
    }
}

/// A refused pattern, or a search that ran out of memory or of its work budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    offset: Option<usize>,
}

impl Error {
    pub(crate) fn at(kind: ErrorKind, offset: usize) -> Self {
        Self { kind, offset: Some(offset) }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The byte of the pattern at fault, if the fault has a place.
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind, offset: None }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.offset {
            Some(offset) => write!(f, "{} at byte {offset}", self.kind),
            None => self.kind.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

/// Memory or the work budget ran out: the only way in which a search can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

pub(crate) type Fallible<T> = Result<T, Exhausted>;

impl From<Exhausted> for ErrorKind {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}
