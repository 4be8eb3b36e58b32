//! The API for bindings: opaque handles, counted text and 64-bit offsets, over the Rust API.

mod common;
mod options;

use super::counted;
use super::guard::{guarded, silence_panics};
use super::messages::english;
use super::slots::{span, with_slots};
use crate::api::{Regex, Search};
use crate::base::error::{Error, ErrorKind, Exhausted};
use crate::base::memory::boxed;
use common::{RPOSIX_BADPAT, RPOSIX_ESPACE, RPOSIX_NOMATCH, RPOSIX_OK, release};
use options::rposix_options;
use std::ffi::{CStr, c_char, c_int};
use std::ptr::{null, null_mut};

/// rposix_search: the start of the subject is not the start of a line.
pub const RPOSIX_NOTBOL: u32 = 1;
/// rposix_search: the end of the subject is not the end of a line.
pub const RPOSIX_NOTEOL: u32 = 2;

/// A compiled pattern. Many threads may search with one at once.
pub struct rposix_regex {
    regex: Regex,
    pattern_end: usize,
}

/// Where a match or a group lies, in bytes from the start of the subject.
#[repr(C)]
pub struct rposix_span {
    /// The offset of the first byte, or -1 for a group that took no part.
    pub start: i64,
    /// The offset after the last byte, or -1.
    pub end: i64,
}

/// Why a pattern was refused.
#[repr(C)]
pub struct rposix_error {
    /// A code such as RPOSIX_ESPACE or REG_EBRACK.
    pub code: c_int,
    /// The byte of the pattern at fault, or -1 if the fault has no place.
    pub offset: i64,
    /// What `rposix_message` gives for the code.
    pub message: *const c_char,
}

/// The library's version, such as "1.2.3", as a static string.
#[unsafe(no_mangle)]
pub extern "C" fn rposix_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The meaning of a code, as a static string in English.
#[unsafe(no_mangle)]
pub extern "C" fn rposix_message(code: c_int) -> *const c_char {
    english(code).as_ptr()
}

/// Compiles `length` bytes of `pattern`, which may hold NULs. `options` may be NULL for the
/// defaults. Returns NULL on failure. `*error` is filled either way, unless `error` is NULL.
///
/// # Safety
/// `pattern` has `length` bytes. Neither it nor `options` is needed afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_compile(
    pattern: *const c_char,
    length: usize,
    options: *const rposix_options,
    error: *mut rposix_error,
) -> *mut rposix_regex {
    let outcome = guarded(|| {
        silence_panics();
        // SAFETY: the caller vouches for both.
        let (pattern, options) = unsafe { (counted(pattern, length), options.as_ref()) };
        let pattern = pattern.ok_or(ErrorKind::BadPattern)?;
        let (regex, pattern_end) = options.unwrap_or(&Default::default()).compile(pattern)?;
        Ok::<_, Error>(boxed(rposix_regex { regex, pattern_end }).map_err(ErrorKind::from)?)
    });
    let (regex, code, offset) = match outcome {
        Some(Ok(regex)) => (Box::into_raw(regex), RPOSIX_OK, None),
        Some(Err(error)) => (null_mut(), error.kind() as c_int, error.offset()),
        None => (null_mut(), RPOSIX_ESPACE, None),
    };
    if !error.is_null() {
        let offset = offset.map_or(-1, |offset| offset as i64);
        // SAFETY: `error` points to a struct.
        unsafe { error.write(rposix_error { code, offset, message: rposix_message(code) }) };
    }
    regex
}

/// The number of groups, not counting the whole match.
///
/// # Safety
/// `regex` is NULL or has not been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_group_count(regex: *const rposix_regex) -> usize {
    // SAFETY: the caller vouches for it.
    unsafe { regex.as_ref() }.map_or(0, |handle| handle.regex.group_count())
}

/// The number of the group whose name is the `length` bytes of `name`, or -1 if there is none.
/// Only Perl style names groups.
///
/// # Safety
/// `regex` is NULL or has not been freed, and `name` has `length` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_group_index(
    regex: *const rposix_regex,
    name: *const c_char,
    length: usize,
) -> i64 {
    // SAFETY: the caller vouches for both.
    let (handle, name) = unsafe { (regex.as_ref(), counted(name, length)) };
    let group = handle.zip(name).and_then(|(handle, name)| handle.regex.group_index(name));
    group.map_or(-1, |group| group as i64)
}

/// The name of a group, as a string that lasts as long as the pattern, or NULL if it has none.
///
/// # Safety
/// `regex` is NULL or has not been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_group_name(
    regex: *const rposix_regex,
    group: usize,
) -> *const c_char {
    // SAFETY: the caller vouches for it.
    let handle = unsafe { regex.as_ref() };
    handle.and_then(|handle| handle.regex.terminated_group_name(group)).map_or(null(), CStr::as_ptr)
}

/// Where the pattern ended in the text given to `rposix_compile`: the offset of the closing
/// delimiter, or the length of the text if there was none.
///
/// # Safety
/// `regex` is NULL or has not been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_pattern_end(regex: *const rposix_regex) -> usize {
    // SAFETY: the caller vouches for it.
    unsafe { regex.as_ref() }.map_or(0, |handle| handle.pattern_end)
}

/// Finds the first match that starts at or after `start`. `^`, `\b` and their like see the text
/// before it. Returns RPOSIX_OK, RPOSIX_NOMATCH, RPOSIX_ESPACE or RPOSIX_BADPAT.
///
/// Only RPOSIX_OK writes to `spans`: the whole match, then each group, then -1 in any that are
/// left. The fewer spans, the quicker the search; with none it only says whether there is a match.
///
/// # Safety
/// `subject` has `length` bytes, and `spans` has `span_count` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_search(
    regex: *const rposix_regex,
    subject: *const c_char,
    length: usize,
    start: usize,
    flags: u32,
    spans: *mut rposix_span,
    span_count: usize,
) -> c_int {
    // SAFETY: the caller vouches for both.
    let (Some(handle), Some(text)) = (unsafe { (regex.as_ref(), counted(subject, length)) }) else {
        return RPOSIX_BADPAT;
    };
    if flags & !(RPOSIX_NOTBOL | RPOSIX_NOTEOL) != 0 || spans.is_null() && span_count > 0 {
        return RPOSIX_BADPAT;
    }
    let search = Search::new(text).start(start);
    let search = search.not_bol(flags & RPOSIX_NOTBOL != 0).not_eol(flags & RPOSIX_NOTEOL != 0);
    let outcome = guarded(|| {
        with_slots(span_count.min(handle.regex.group_count() + 1), |slots| {
            if !handle.regex.search(&search, slots).map_err(|_| Exhausted)? {
                return Ok(RPOSIX_NOMATCH);
            }
            for index in 0..span_count {
                let [start, end] = span(slots, index).map(|offset| offset as i64);
                // SAFETY: `spans` has `span_count` entries.
                unsafe { spans.add(index).write(rposix_span { start, end }) };
            }
            Ok(RPOSIX_OK)
        })
    });
    outcome.and_then(Result::ok).unwrap_or(RPOSIX_ESPACE)
}

/// Frees a pattern. NULL is harmless.
///
/// # Safety
/// No other thread is using it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_free(regex: *mut rposix_regex) {
    // SAFETY: it is null, or the box that `rposix_compile` gave up.
    unsafe { release(regex) }
}
