//! The flags and codes of POSIX's functions.

// Some are here only for the header.
#![allow(dead_code)]

use std::ffi::c_int;

/// regcomp, rposix only: a name for no flag, as on the BSDs. The syntax is then basic.
pub const REG_BASIC: c_int = 0;
/// regcomp: extended syntax rather than basic.
pub const REG_EXTENDED: c_int = 1;
/// regcomp: ignore case.
pub const REG_ICASE: c_int = 2;
/// regcomp: `^` and `$` match at each line, and neither `.` nor `[^x]` takes a newline.
pub const REG_NEWLINE: c_int = 4;
/// regcomp: regexec will report only whether there is a match.
pub const REG_NOSUB: c_int = 8;

/// regcomp, rposix only: the pattern is plain text. It may be joined with REG_SPENCER.
pub const REG_NOSPEC: c_int = 0x100;
/// regcomp, rposix only: a repetition is as short as it can be, unless `?` follows it. It needs
/// extended syntax or REG_PERL.
pub const REG_MINIMAL: c_int = 0x200;
/// regcomp, rposix only: macOS's additions to basic and extended syntax, such as `\d` and `+?`.
pub const REG_ENHANCED: c_int = 0x400;
/// regcomp, rposix only: Henry Spencer's regex(7) to the letter. This and the next three
/// exclude each other.
pub const REG_SPENCER: c_int = 0x1000;
/// regcomp, rposix only: Inferno's regexp(6), always in UTF-8.
pub const REG_INFERNO: c_int = 0x2000;
/// regcomp, rposix only: the simple expressions of ed.
pub const REG_ED: c_int = 0x4000;
/// regcomp, rposix only: Perl style, where the first alternative that matches wins.
pub const REG_PERL: c_int = 0x8000;
/// Another name for REG_NOSPEC.
pub const REG_LITERAL: c_int = REG_NOSPEC;
/// Another name for REG_MINIMAL.
pub const REG_UNGREEDY: c_int = REG_MINIMAL;

/// regexec: the start of the subject is not the start of a line.
pub const REG_NOTBOL: c_int = 1;
/// regexec: the end of the subject is not the end of a line.
pub const REG_NOTEOL: c_int = 2;
/// regexec: the subject ends at `pmatch[0].rm_eo`, and the search starts at `pmatch[0].rm_so`.
pub const REG_STARTEND: c_int = 4;

/// Never returned.
pub const REG_ENOSYS: c_int = -1;
/// Success.
pub const REG_NOERROR: c_int = 0;
/// rposix only: another name for success, as in TRE.
pub const REG_OK: c_int = 0;
/// regexec found no match.
pub const REG_NOMATCH: c_int = 1;
/// An invalid pattern or argument that has no code of its own.
pub const REG_BADPAT: c_int = 2;
/// An unknown collating element.
pub const REG_ECOLLATE: c_int = 3;
/// An unknown character class.
pub const REG_ECTYPE: c_int = 4;
/// A backslash ends the pattern or starts an invalid escape.
pub const REG_EESCAPE: c_int = 5;
/// A back reference to a group that is not closed before it.
pub const REG_ESUBREG: c_int = 6;
/// An unclosed bracket expression.
pub const REG_EBRACK: c_int = 7;
/// An unmatched parenthesis.
pub const REG_EPAREN: c_int = 8;
/// An unclosed bound.
pub const REG_EBRACE: c_int = 9;
/// An invalid bound.
pub const REG_BADBR: c_int = 10;
/// An invalid range.
pub const REG_ERANGE: c_int = 11;
/// Memory or the work budget ran out.
pub const REG_ESPACE: c_int = 12;
/// A repetition operator with nothing to repeat.
pub const REG_BADRPT: c_int = 13;
/// Never returned.
pub const REG_EEND: c_int = 14;
/// The pattern is past a size limit.
pub const REG_ESIZE: c_int = 15;
/// A closing parenthesis with no group. regcomp returns REG_EPAREN instead.
pub const REG_ERPAREN: c_int = 16;
/// rposix only: an empty pattern or branch, in a notation that forbids it.
pub const REG_EMPTY: c_int = 17;
