//! Any other libc is asked only whether the locale's encoding is UTF-8. One of the two built-in
//! locales then stands in for it, so there is never a [`Host`].

use super::MAX_CHAR_LEN;
use crate::base::error::Fallible;
use crate::locale::{Classes, Locale};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LocalClass {}

pub(in crate::locale) enum Host {}

impl Host {
    pub fn classes(&self, _: u32, _: Classes) -> Classes {
        match *self {}
    }

    pub fn upper(&self, _: u32) -> u32 {
        match *self {}
    }

    pub fn lower(&self, _: u32) -> u32 {
        match *self {}
    }

    pub fn class_named(&self, _: &[u8]) -> Option<LocalClass> {
        match *self {}
    }

    pub fn is_in(&self, _: u32, _: LocalClass) -> bool {
        match *self {}
    }

    pub fn decode(&self, _: &[u8]) -> Option<(u32, usize)> {
        match *self {}
    }

    pub fn encode(&self, _: u32, _: &mut [u8; MAX_CHAR_LEN]) -> Option<usize> {
        match *self {}
    }
}
