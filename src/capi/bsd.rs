//! 4.2BSD's two functions, which share one hidden pattern.

use super::abi::{Flags, REG_NOERROR, regex_t};
use super::gnu::rposix_re_compile_pattern;
use super::guard::guarded;
use super::messages::translated;
use super::posix::rposix_regexec;
use std::ffi::{c_char, c_int};
use std::ptr::null_mut;

static mut CURRENT: regex_t = regex_t::empty(0, Flags::empty());

/// Compiles `pattern` for `re_exec`, in the syntax that `re_syntax_options` gives. NULL keeps the
/// previous pattern. Returns NULL, or a static message.
///
/// # Safety
/// No other thread is in `re_comp` or `re_exec`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_comp(pattern: *const c_char) -> *mut c_char {
    let current = &raw mut CURRENT;
    // SAFETY: the caller keeps other threads away from `CURRENT`, and `pattern` is null or a string.
    unsafe {
        if !pattern.is_null() {
            rposix_re_compile_pattern(pattern, libc::strlen(pattern), current).cast_mut()
        } else if (*current).matcher().is_some() {
            null_mut()
        } else {
            let text = c"No previous regular expression";
            guarded(|| translated(text)).unwrap_or(text).as_ptr().cast_mut()
        }
    }
}

/// Returns 1 if `string` holds a match of the pattern last given to `re_comp`, and 0 otherwise.
///
/// # Safety
/// No other thread is in `re_comp`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rposix_re_exec(string: *const c_char) -> c_int {
    // SAFETY: nothing is changing `CURRENT`, and `string` is null or a string.
    let code = unsafe { rposix_regexec(&raw const CURRENT, string, 0, null_mut(), 0) };
    (code == REG_NOERROR).into()
}
