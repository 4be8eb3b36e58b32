//! POSIX's four functions, and the two that take a length on macOS and in TRE.

use super::abi::*;
use super::compiled::{Compiled, refusal};
use super::counted;
use super::execute::regexec;
use super::guard::guarded;
use super::messages::message;

use crate::base::error::ErrorKind;
use crate::syntax::{Notation, Options, Refusal};
use std::ffi::{CStr, c_char, c_int};
use std::mem::MaybeUninit;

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
    // SAFETY: the caller vouches for both pointers.
    unsafe {
        let pattern = (!pattern.is_null()).then(|| CStr::from_ptr(pattern).to_bytes());
        compile_into(preg, pattern, cflags)
    }
}

/// rposix only: `regcomp` for the `length` bytes of `pattern`, which may hold NULs.
///
/// # Safety
/// `preg` points to a `regex_t`, which may be uninitialised, and `pattern` has `length` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_regncomp(
    preg: *mut regex_t,
    pattern: *const c_char,
    length: usize,
    cflags: c_int,
) -> c_int {
    // SAFETY: the caller vouches for both pointers.
    unsafe { compile_into(preg, counted(pattern, length), cflags) }
}

/// # Safety
/// `preg` is null or points to a `regex_t`.
unsafe fn compile_into(preg: *mut regex_t, pattern: Option<&[u8]>, cflags: c_int) -> c_int {
    if preg.is_null() {
        return REG_BADPAT;
    }
    let cflags = CompileFlags::from_bits_truncate(cflags);
    let mut regex = regex_t::empty(cflags.syntax(), cflags.field_flags());
    let outcome = guarded(|| regex.attach(compile(pattern, cflags)));
    // SAFETY: `preg` points to a `regex_t`.
    unsafe { preg.write(regex) };
    match outcome {
        Some(Ok(())) => REG_NOERROR,
        Some(Err(ErrorKind::UnmatchedCloseParen)) => REG_EPAREN,
        Some(Err(kind)) => kind as c_int,
        None => REG_ESPACE,
    }
}

#[inline]
fn compile(pattern: Option<&[u8]>, cflags: CompileFlags) -> Result<Box<Compiled>, Refusal> {
    const SPENCER_NOSPEC: c_int = REG_SPENCER | REG_NOSPEC;
    let pattern = pattern.ok_or(refusal(ErrorKind::BadPattern))?;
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
        enhanced: cflags.contains(CompileFlags::ENHANCED),
        minimal: cflags.contains(CompileFlags::MINIMAL),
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

/// rposix only: `regexec` for the `length` bytes of `string`, which may hold NULs. REG_STARTEND can
/// narrow the subject further. One that is too long for `regoff_t` gives REG_ESPACE.
///
/// # Safety
/// `string` has `length` bytes. `pmatch` is as for `regexec`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_regnexec(
    preg: *const regex_t,
    string: *const c_char,
    length: usize,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: c_int,
) -> c_int {
    // SAFETY: `preg` is null or points to a `regex_t`.
    let (Some(regex), Some(flags)) = (unsafe { preg.as_ref() }, ExecFlags::from_bits(eflags))
    else {
        return REG_BADPAT;
    };
    let nmatch = if regex.flags().contains(Flags::NO_SUB) || pmatch.is_null() { 0 } else { nmatch };
    let end = regoff_t::try_from(length).ok();
    let range = if flags.contains(ExecFlags::STARTEND) {
        // SAFETY: under REG_STARTEND, `pmatch` is null or has its first entry set.
        let Some(&given) = (unsafe { pmatch.as_ref() }) else { return REG_BADPAT };
        regmatch_t { rm_eo: given.rm_eo.min(end.unwrap_or(regoff_t::MAX)), ..given }
    } else if let Some(rm_eo) = end {
        regmatch_t { rm_so: 0, rm_eo }
    } else {
        for index in 0..nmatch {
            let at = if index == 0 { 0 } else { -1 };
            // SAFETY: `pmatch` has `nmatch` entries.
            unsafe { pmatch.add(index).write(regmatch_t { rm_so: at, rm_eo: at }) };
        }
        return REG_ESPACE;
    };
    // `regexec` reads the range from the first entry, which must be as it was if nothing matches.
    let mut spare = range;
    let entries = if nmatch == 0 { &raw mut spare } else { pmatch };
    let first = entries.cast::<MaybeUninit<regmatch_t>>();
    // SAFETY: `entries` has `nmatch` entries and at least one, and `range` lies inside `string`.
    unsafe {
        let before = first.replace(MaybeUninit::new(range));
        let code = rposix_regexec(preg, string, nmatch, entries, eflags | REG_STARTEND);
        if code == REG_NOMATCH {
            first.write(before);
        }
        code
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
        regex_t::detach(preg).free();
        for block in [fastmap.cast::<libc::c_void>(), translate.cast()] {
            if !block.is_null() {
                libc::free(block);
            }
        }
    });
}
