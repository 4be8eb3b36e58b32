//! The constants and the one layout that only GNU's functions use.

// Most are here only for the header.
#![allow(dead_code)]

use super::types::{reg_syntax_t, regoff_t};
use std::ffi::{c_int, c_uint};

/// In brackets, a backslash makes the next character a plain member.
pub const RE_BACKSLASH_ESCAPE_IN_LISTS: reg_syntax_t = 0x1;
/// `\+` and `\?` are the operators, rather than `+` and `?`.
pub const RE_BK_PLUS_QM: reg_syntax_t = 0x2;
/// Brackets may hold classes such as `[:alpha:]`.
pub const RE_CHAR_CLASSES: reg_syntax_t = 0x4;
/// `^` and `$` are anchors everywhere, not only at the ends of a branch.
pub const RE_CONTEXT_INDEP_ANCHORS: reg_syntax_t = 0x8;
/// A repetition operator with nothing to repeat is dropped, rather than taken as text.
pub const RE_CONTEXT_INDEP_OPS: reg_syntax_t = 0x10;
/// A repetition operator with nothing to repeat is an error.
pub const RE_CONTEXT_INVALID_OPS: reg_syntax_t = 0x20;
/// `.` takes a newline.
pub const RE_DOT_NEWLINE: reg_syntax_t = 0x40;
/// `.` does not take NUL.
pub const RE_DOT_NOT_NULL: reg_syntax_t = 0x80;
/// `[^x]` does not take a newline.
pub const RE_HAT_LISTS_NOT_NEWLINE: reg_syntax_t = 0x100;
/// There are bounds.
pub const RE_INTERVALS: reg_syntax_t = 0x200;
/// There is no `+`, `?` or `|` in either spelling.
pub const RE_LIMITED_OPS: reg_syntax_t = 0x400;
/// A newline separates alternatives.
pub const RE_NEWLINE_ALT: reg_syntax_t = 0x800;
/// Bounds are written without backslashes.
pub const RE_NO_BK_BRACES: reg_syntax_t = 0x1000;
/// Groups are written without backslashes.
pub const RE_NO_BK_PARENS: reg_syntax_t = 0x2000;
/// There are no back references.
pub const RE_NO_BK_REFS: reg_syntax_t = 0x4000;
/// `|` separates alternatives, rather than `\|`.
pub const RE_NO_BK_VBAR: reg_syntax_t = 0x8000;
/// A range that runs backwards is an error, rather than empty.
pub const RE_NO_EMPTY_RANGES: reg_syntax_t = 0x10000;
/// A closing parenthesis with no group is text.
pub const RE_UNMATCHED_RIGHT_PAREN_ORD: reg_syntax_t = 0x20000;
/// No effect: the longest match still wins.
pub const RE_NO_POSIX_BACKTRACKING: reg_syntax_t = 0x40000;
/// `\w`, `\s`, `\b`, `\<` and their like are plain characters.
pub const RE_NO_GNU_OPS: reg_syntax_t = 0x80000;
/// No effect.
pub const RE_DEBUG: reg_syntax_t = 0x100000;
/// A malformed bound is text.
pub const RE_INVALID_INTERVAL_ORD: reg_syntax_t = 0x200000;
/// Ignore case.
pub const RE_ICASE: reg_syntax_t = 0x400000;
/// `^` is an anchor everywhere.
pub const RE_CARET_ANCHORS_HERE: reg_syntax_t = 0x800000;
/// A bound with nothing to repeat is an error, as is `*` or a bound after another repetition.
pub const RE_CONTEXT_INVALID_DUP: reg_syntax_t = 0x1000000;
/// Searches will fill no registers.
pub const RE_NO_SUB: reg_syntax_t = 0x2000000;

/// Emacs: no classes and no bounds.
pub const RE_SYNTAX_EMACS: reg_syntax_t = 0;
/// POSIX's basic syntax.
pub const RE_SYNTAX_POSIX_BASIC: reg_syntax_t = 0x101_02c6;
/// POSIX's extended syntax.
pub const RE_SYNTAX_POSIX_EXTENDED: reg_syntax_t = 0x3_b2fc;
/// Basic syntax without `\+`, `\?` and `\|`.
pub const RE_SYNTAX_POSIX_MINIMAL_BASIC: reg_syntax_t = 0x1_06c4;
/// Extended syntax without back references.
pub const RE_SYNTAX_POSIX_MINIMAL_EXTENDED: reg_syntax_t = 0x3_f2ec;
/// ed's syntax.
pub const RE_SYNTAX_ED: reg_syntax_t = RE_SYNTAX_POSIX_BASIC;
/// sed's syntax.
pub const RE_SYNTAX_SED: reg_syntax_t = RE_SYNTAX_POSIX_BASIC;
/// grep's syntax.
pub const RE_SYNTAX_GREP: reg_syntax_t = 0x1_0a46;
/// The syntax of `grep -E`.
pub const RE_SYNTAX_EGREP: reg_syntax_t = 0x23_ba5c;
/// Another name for RE_SYNTAX_EGREP.
pub const RE_SYNTAX_POSIX_EGREP: reg_syntax_t = RE_SYNTAX_EGREP;
/// Traditional awk's syntax.
pub const RE_SYNTAX_AWK: reg_syntax_t = 0xb_e0cd;
/// GNU awk's syntax.
pub const RE_SYNTAX_GNU_AWK: reg_syntax_t = 0x23_b24d;
/// POSIX awk's syntax.
pub const RE_SYNTAX_POSIX_AWK: reg_syntax_t = 0x2b_b2fd;

/// regs_allocated: the next match allocates the arrays, and sets REGS_REALLOCATE.
pub const REGS_UNALLOCATED: c_int = 0;
/// regs_allocated: a match enlarges the arrays if they are too short.
pub const REGS_REALLOCATE: c_int = 1;
/// regs_allocated: a match fills `num_regs` entries and allocates nothing.
pub const REGS_FIXED: c_int = 2;

/// Where a match and its groups lie. The caller frees the arrays.
#[repr(C)]
pub struct re_registers {
    /// The number of entries in each array.
    pub num_regs: c_uint,
    /// The start of the whole match, then of each group, or -1.
    pub start: *mut regoff_t,
    /// Where each of them ends, or -1.
    pub end: *mut regoff_t,
}
