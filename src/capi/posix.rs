//! POSIX's four functions.

use super::compiled::{Compiled, refusal};
use super::execute::regexec;
use super::glibc::*;
use super::guard::guarded;
use super::messages::message;

use crate::base::error::ErrorKind;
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
    // SAFETY: the caller vouches for the pointers.
    unsafe { regexec(preg, string, nmatch, pmatch, eflags) }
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
        regex_t::detach(preg).free();
        for block in [fastmap.cast::<libc::c_void>(), translate.cast()] {
            if !block.is_null() {
                libc::free(block);
            }
        }
    });
}
