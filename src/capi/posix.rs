//! POSIX's four functions.

use super::c_string::CSubject;
use super::compiled::{Compiled, refusal};
use super::counted;
use super::glibc::*;
use super::guard::guarded;
use super::messages::message;
use super::slots::{span, with_slots};
use crate::base::error::{ErrorKind, Exhausted, Fallible};
use crate::engine::input::{Input, Lines};
use crate::planner::Matcher;
use crate::syntax::{Notation, Options, Refusal};
use std::ffi::{CStr, c_char, c_int};

/// Compiles `pattern` into `*preg`, in the calling thread's locale. Returns 0 or an error code.
/// After an error there is nothing to free.
///
/// # Safety
/// `preg` points to a `regex_t`, which may be uninitialised, and `pattern` is a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_regcomp(
    preg: *mut regex_t,
    pattern: *const c_char,
    cflags: c_int,
) -> c_int {
    if preg.is_null() {
        return REG_BADPAT;
    }
    let cflags = CompileFlags::from_bits_truncate(cflags);
    let mut regex = regex_t::empty(cflags.syntax(), cflags.field_flags());
    // SAFETY: `pattern` is null or a string.
    let outcome = guarded(|| regex.attach(unsafe { compile(pattern, cflags) }));
    // SAFETY: `preg` points to a `regex_t`.
    unsafe { preg.write(regex) };
    match outcome {
        Some(Ok(())) => REG_NOERROR,
        Some(Err(ErrorKind::UnmatchedCloseParen)) => REG_EPAREN,
        Some(Err(kind)) => kind as c_int,
        None => REG_ESPACE,
    }
}

/// # Safety
/// `pattern` is null or a string.
#[inline]
unsafe fn compile(pattern: *const c_char, cflags: CompileFlags) -> Result<Box<Compiled>, Refusal> {
    const SPENCER_NOSPEC: c_int = REG_SPENCER | REG_NOSPEC;
    if pattern.is_null() {
        return Err(refusal(ErrorKind::BadPattern));
    }
    // SAFETY: it is a string.
    let pattern = unsafe { CStr::from_ptr(pattern) }.to_bytes();
    let extended = cflags.contains(CompileFlags::EXTENDED);
    let notation = match (cflags & CompileFlags::NOTATIONS).bits() {
        0 => Notation::Posix { extended },
        REG_SPENCER => Notation::Spencer { extended },
        // Spencer's library has REG_NOSPEC too, and even then refuses the empty pattern.
        SPENCER_NOSPEC if pattern.is_empty() => return Err(refusal(ErrorKind::Empty)),
        REG_NOSPEC | SPENCER_NOSPEC => Notation::Literal,
        REG_INFERNO => Notation::Inferno,
        REG_ED => Notation::Ed,
        REG_PERL => Notation::Perl,
        _ => return Err(refusal(ErrorKind::BadPattern)),
    };
    Compiled::new(pattern, |locale| Options {
        ignore_case: cflags.contains(CompileFlags::ICASE),
        newline: cflags.contains(CompileFlags::NEWLINE),
        ..Options::new(notation, locale)
    })
}

/// Searches `string`. Returns 0 and fills `nmatch` entries of `pmatch`, the whole match first, or
/// returns REG_NOMATCH and leaves them alone. Many threads may search with one pattern at once.
///
/// REG_ESPACE means that memory or the work budget ran out, or that an offset does not fit
/// `regoff_t`. `pmatch` then holds an empty match where the search began, and no groups.
///
/// # Safety
/// `string` is a string, or has `pmatch[0].rm_eo` bytes under REG_STARTEND. `pmatch` has `nmatch`
/// entries unless the pattern was compiled with REG_NOSUB.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_regexec(
    preg: *const regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: c_int,
) -> c_int {
    // SAFETY: `preg` is null or points to a `regex_t`.
    let (Some(regex), Some(eflags)) = (unsafe { preg.as_ref() }, ExecFlags::from_bits(eflags))
    else {
        return REG_BADPAT;
    };
    let flags = regex.flags();
    let nmatch = if flags.contains(Flags::NO_SUB) || pmatch.is_null() { 0 } else { nmatch };
    let call = Call { regex, string, nmatch, pmatch, eflags };
    let code = match regex.matcher() {
        // SAFETY: the caller vouches for `string` and `pmatch`.
        Some(matcher) => match guarded(|| unsafe { call.run(matcher, flags) }) {
            Some(Ok(code)) => code,
            Some(Err(Exhausted)) | None => REG_ESPACE,
        },
        None => REG_BADPAT,
    };
    if code > REG_NOMATCH {
        // SAFETY: `pmatch` has `nmatch` entries, and the first is set under REG_STARTEND.
        unsafe { leave_harmless_match(pmatch, nmatch, eflags) };
    }
    code
}

/// The arguments of `regexec`, with `nmatch` cut down to the entries that are to be written.
#[derive(Clone, Copy)]
struct Call<'a> {
    regex: &'a regex_t,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: ExecFlags,
}

impl Call<'_> {
    /// # Safety
    /// As for `regexec`.
    #[inline(always)]
    unsafe fn run(self, matcher: &Matcher, flags: Flags) -> Fallible<c_int> {
        let Self { regex, string, nmatch, pmatch, eflags } = self;
        let lines = Lines {
            not_bol: eflags.contains(ExecFlags::NOTBOL),
            not_eol: eflags.contains(ExecFlags::NOTEOL),
            newline_anchor: flags.contains(Flags::NEWLINE_ANCHOR),
        };
        with_slots(nmatch.min(matcher.tree().group_count as usize + 1), |slots| {
            // SAFETY: a caller that sets `translate` supplies 256 bytes.
            let table = unsafe { regex.table() };
            let found = if eflags.contains(ExecFlags::STARTEND) {
                // SAFETY: under REG_STARTEND the first entry is set.
                let Some(&range) = (unsafe { pmatch.as_ref() }) else { return Ok(REG_BADPAT) };
                if !(0..=range.rm_eo).contains(&range.rm_so) {
                    return Ok(REG_NOMATCH);
                }
                // SAFETY: `string` has `rm_eo` bytes.
                let Some(text) = (unsafe { counted(string, range.rm_eo as usize) }) else {
                    return Ok(REG_BADPAT);
                };
                let input = Input::new(text, range.rm_so as usize, lines);
                match table {
                    None => matcher.search(&input, slots)?,
                    Some(table) => matcher.search_translated(&input, table, slots)?,
                }
            } else if string.is_null() {
                return Ok(REG_BADPAT);
            } else if let Some(table) = table {
                // SAFETY: it is a string.
                let text = unsafe { CStr::from_ptr(string) }.to_bytes();
                matcher.search_translated(&Input::new(text, 0, lines), table, slots)?
            } else {
                // SAFETY: it is a string.
                matcher.search_unmeasured(unsafe { CSubject::new(string) }, lines, slots)?
            };
            if !found {
                return Ok(REG_NOMATCH);
            }
            // No group ends after the whole match does.
            regoff_t::try_from(span(slots, 0)[1]).map_err(|_| Exhausted)?;
            for index in 0..nmatch {
                let [rm_so, rm_eo] = span(slots, index).map(|offset| offset as regoff_t);
                // SAFETY: `pmatch` has `nmatch` entries.
                unsafe { pmatch.add(index).write(regmatch_t { rm_so, rm_eo }) };
            }
            Ok(REG_NOERROR)
        })
    }
}

/// Some callers take any result but REG_NOMATCH for a match, and index the subject with the first
/// entry without testing it for -1.
///
/// # Safety
/// `pmatch` has `nmatch` entries, and the first is set under REG_STARTEND.
#[cold]
unsafe fn leave_harmless_match(pmatch: *mut regmatch_t, nmatch: usize, eflags: ExecFlags) {
    for index in 0..nmatch {
        // SAFETY: the caller vouches for the entries.
        unsafe {
            let at = match index {
                0 if eflags.contains(ExecFlags::STARTEND) => (*pmatch).rm_so,
                0 => 0,
                _ => -1,
            };
            pmatch.add(index).write(regmatch_t { rm_so: at, rm_eo: at });
        }
    }
}

/// Copies the message for `errcode` into `errbuf`, cut short if need be and always terminated.
/// Returns the size that the whole message needs, terminator included. `preg` is not used.
///
/// # Safety
/// `errbuf` has `errbuf_size` bytes. It may be NULL if that is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_regerror(
    errcode: c_int,
    preg: *const regex_t,
    errbuf: *mut c_char,
    errbuf_size: usize,
) -> usize {
    let _ = preg;
    let text = guarded(|| message(errcode)).unwrap_or_default();
    if errbuf_size > 0 && !errbuf.is_null() {
        let len = text.count_bytes().min(errbuf_size - 1);
        // SAFETY: `len + 1` bytes fit in `errbuf`, which is not the message's own storage.
        unsafe {
            errbuf.copy_from_nonoverlapping(text.as_ptr(), len);
            errbuf.add(len).write(0);
        }
    }
    text.count_bytes() + 1
}

/// Frees all that `*preg` holds, its `fastmap` and `translate` included. This is harmless after a
/// failed compilation, a second time, and on a zeroed struct.
///
/// # Safety
/// No other thread is using the pattern.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_regfree(preg: *mut regex_t) {
    if preg.is_null() {
        return;
    }
    // SAFETY: `preg` points to an idle `regex_t`, whose blocks are null or come from `malloc`.
    guarded(|| unsafe {
        let fastmap = std::mem::take(&mut (*preg).fastmap);
        let translate = std::mem::take(&mut (*preg).translate);
        for block in [regex_t::detach(preg), fastmap.cast(), translate.cast()] {
            if !block.is_null() {
                libc::free(block);
            }
        }
    });
}
