//! Everything that depends on glibc's regex ABI: layouts, constants, names and the message domain.
//!
//! The Makefile takes the symbol versions from the other files in this directory.

mod constants;
mod flags;
mod gnu;
mod names;
mod types;

pub(super) use constants::*;
pub(super) use flags::{CompileFlags, ExecFlags, Flags};
pub(super) use gnu::re_registers;
pub(super) use types::*;

use std::ffi::{CStr, c_char, c_int};

unsafe extern "C" {
    fn dcgettext(domain: *const c_char, text: *const c_char, category: c_int) -> *const c_char;
}

/// `text` in the user's language, if libc's catalogue has it.
pub(super) fn translated(text: &'static CStr) -> &'static CStr {
    // SAFETY: both arguments are strings. The result is `text` or lies in a catalogue, which libc
    // never unloads.
    unsafe { CStr::from_ptr(dcgettext(c"libc".as_ptr(), text.as_ptr(), libc::LC_MESSAGES)) }
}
