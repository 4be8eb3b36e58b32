//! The text of each code, translated as glibc's own is.

use super::abi::{REG_EEND, REG_NOERROR, REG_NOMATCH};
#[cfg(glibc)]
pub(super) use super::glibc::translated;
use crate::base::error::ErrorKind::{self, *};
use std::ffi::{CStr, c_int};

const KINDS: [ErrorKind; 15] = [
    BadPattern,
    BadCollatingElement,
    BadClass,
    BadEscape,
    BadBackReference,
    UnmatchedBracket,
    UnmatchedParen,
    UnmatchedBrace,
    BadBound,
    BadRange,
    Exhausted,
    BadRepetition,
    TooBig,
    UnmatchedCloseParen,
    Empty,
];

#[cold]
pub(super) fn message(code: c_int) -> &'static CStr {
    translated(english(code))
}

/// Only glibc has a catalogue with these messages in it.
#[cfg(not(glibc))]
pub(super) fn translated(text: &'static CStr) -> &'static CStr {
    text
}

pub(super) fn english(code: c_int) -> &'static CStr {
    match code {
        REG_NOERROR => c"Success",
        REG_NOMATCH => c"No match",
        REG_EEND => c"Premature end of regular expression",
        _ => match KINDS.into_iter().find(|&kind| kind as c_int == code) {
            Some(kind) => kind.message(),
            None => c"Unknown error",
        },
    }
}
