//! musl has two locales, whatever they are called: C, and UTF-8 in code point order.
//!
//! Its classes and case are the same in both, so they can be looked up from any thread at any time.

mod load;

pub(in crate::locale) use load::current;

use super::MAX_CHAR_LEN;
use crate::locale::Classes;
use std::ffi::{c_char, c_int, c_uint, c_ulong};

unsafe extern "C" {
    safe fn __ctype_get_mb_cur_max() -> usize;
    fn wctype(name: *const c_char) -> c_ulong;
    safe fn iswctype(c: c_uint, class: c_ulong) -> c_int;
    safe fn towupper(c: c_uint) -> c_uint;
    safe fn towlower(c: c_uint) -> c_uint;
}

/// musl has no classes but the standard ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LocalClass {}

pub(in crate::locale) struct Host {
    /// The `wctype_t` of each of the [`Classes`].
    classes: [c_ulong; Classes::COUNT],
}

impl Host {
    /// Those of `wanted` that hold a code point beyond ASCII.
    pub fn classes(&self, code: u32, wanted: Classes) -> Classes {
        wanted.filter(|index| iswctype(code, self.classes[index]) != 0)
    }

    pub fn upper(&self, code: u32) -> u32 {
        towupper(code)
    }

    pub fn lower(&self, code: u32) -> u32 {
        towlower(code)
    }

    pub fn class_named(&self, _: &[u8]) -> Option<LocalClass> {
        None
    }

    pub fn is_in(&self, _: u32, class: LocalClass) -> bool {
        match class {}
    }

    /// Only a legacy encoding is converted by libc, and musl has none.
    pub fn decode(&self, _: &[u8]) -> Option<(u32, usize)> {
        None
    }

    pub fn encode(&self, _: u32, _: &mut [u8; MAX_CHAR_LEN]) -> Option<usize> {
        None
    }
}
