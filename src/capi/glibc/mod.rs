//! What only glibc needs: its names for the functions, and its translations of the messages.
//!
//! The Makefile takes the symbol versions from the other files in this directory.

mod names;

use crate::locale::may_locale_lock_be_stuck;
use std::ffi::{CStr, c_char, c_int};

unsafe extern "C" {
    fn dcgettext(domain: *const c_char, text: *const c_char, category: c_int) -> *const c_char;
}

/// `text` in the user's language, if libc's catalogue has it.
pub(super) fn translated(text: &'static CStr) -> &'static CStr {
    // Translating takes libc's locale lock.
    if may_locale_lock_be_stuck() {
        return text;
    }
    // SAFETY: both arguments are strings. The result is `text` or lies in a catalogue, which libc
    // never unloads.
    unsafe { CStr::from_ptr(dcgettext(c"libc".as_ptr(), text.as_ptr(), libc::LC_MESSAGES)) }
}
