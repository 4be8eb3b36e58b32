//! The standard names on musl, for programs built with its header and for preloading.
//!
//! musl has POSIX's four functions only. A program there that calls GNU's brings its own, with
//! layouts of its own, so those names are left alone.

use super::abi::*;
use super::posix::*;
use std::ffi::{CStr, c_char, c_int};

#[unsafe(no_mangle)]
unsafe extern "C" fn regcomp(regex: *mut regex_t, pattern: *const c_char, cflags: c_int) -> c_int {
    // SAFETY: the two names have one contract, and only a string can be too big.
    unsafe {
        match rposix_regcomp(regex, pattern, cflags) {
            // musl's header has no such code. These are what it returns for a large bound or pattern.
            REG_ESIZE if CStr::from_ptr(pattern).to_bytes().contains(&b'{') => REG_BADBR,
            REG_ESIZE => REG_ESPACE,
            code => code,
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn regexec(
    regex: *const regex_t,
    text: *const c_char,
    nmatch: usize,
    pmatch: *mut regmatch_t,
    eflags: c_int,
) -> c_int {
    // SAFETY: the two names have one contract.
    unsafe { rposix_regexec(regex, text, nmatch, pmatch, eflags) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn regerror(
    code: c_int,
    regex: *const regex_t,
    buffer: *mut c_char,
    size: usize,
) -> usize {
    // SAFETY: the two names have one contract.
    unsafe { rposix_regerror(code, regex, buffer, size) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn regfree(regex: *mut regex_t) {
    // SAFETY: the two names have one contract.
    unsafe { rposix_regfree(regex) }
}
