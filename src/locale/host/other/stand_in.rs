//! Picks the built-in locale that stands in for the thread's own.

use crate::base::error::Fallible;
use crate::locale::Locale;

#[inline]
pub(in crate::locale) fn current() -> Fallible<&'static Locale> {
    if is_utf8() { Locale::utf8() } else { Locale::bytes() }
}

#[cfg(windows)]
fn is_utf8() -> bool {
    const CP_UTF8: std::ffi::c_uint = 65001;
    unsafe extern "C" {
        safe fn ___lc_codepage_func() -> std::ffi::c_uint;
    }
    ___lc_codepage_func() == CP_UTF8
}

#[cfg(not(windows))]
fn is_utf8() -> bool {
    // SAFETY: this item is a string that lasts as long as the thread's locale.
    unsafe { std::ffi::CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) == c"UTF-8" }
}
