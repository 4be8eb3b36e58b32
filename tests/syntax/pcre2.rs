//! The system's PCRE2, loaded at run time so that the tests build without it.

use crate::support::library::Span;
use std::ffi::{CStr, c_int, c_void};
use std::ptr::null_mut;

const DOTALL: u32 = 0x20;
const NO_AUTO_POSSESS: u32 = 0x4000;
const NO_START_OPTIMIZE: u32 = 0x1_0000;
const UCP: u32 = 0x2_0000;
const UTF: u32 = 0x8_0000;

type Object = *mut c_void;

pub struct Pcre2 {
    compile: unsafe extern "C" fn(*const u8, usize, u32, &mut c_int, &mut usize, Object) -> Object,
    new_match: unsafe extern "C" fn(Object, Object) -> Object,
    search: unsafe extern "C" fn(Object, *const u8, usize, usize, u32, Object, Object) -> c_int,
    offsets: unsafe extern "C" fn(Object) -> *const [isize; 2],
    free_match: unsafe extern "C" fn(Object),
    free_code: unsafe extern "C" fn(Object),
}

/// # Safety
/// `library` is open, and `F` is the function's type.
unsafe fn function<F>(library: Object, name: &CStr) -> Option<F> {
    // SAFETY: the caller's promise.
    unsafe {
        let address = libc::dlsym(library, name.as_ptr());
        (!address.is_null()).then(|| std::mem::transmute_copy(&address))
    }
}

impl Pcre2 {
    pub fn load() -> Option<Self> {
        // SAFETY: the fields have the types that <pcre2.h> declares.
        unsafe {
            let library = libc::dlopen(c"libpcre2-8.so.0".as_ptr(), libc::RTLD_NOW).as_mut()?;
            Some(Self {
                compile: function(library, c"pcre2_compile_8")?,
                new_match: function(library, c"pcre2_match_data_create_from_pattern_8")?,
                search: function(library, c"pcre2_match_8")?,
                offsets: function(library, c"pcre2_get_ovector_pointer_8")?,
                free_match: function(library, c"pcre2_match_data_free_8")?,
                free_code: function(library, c"pcre2_code_free_8")?,
            })
        }
    }

    /// The first `count` spans, or none if there is no match. The pattern has that many.
    pub fn spans(&self, pattern: &str, subject: &str, count: usize) -> Vec<Span> {
        let options = DOTALL | UTF | UCP | NO_AUTO_POSSESS | NO_START_OPTIMIZE;
        // PCRE2 10.42 can read past the subject when it repeats a back reference.
        let padded = format!("{subject}{:64}", "");
        // SAFETY: each length is its text's, and the offsets are read before they are freed.
        unsafe {
            let code = (self.compile)(
                pattern.as_ptr(),
                pattern.len(),
                options,
                &mut 0,
                &mut 0,
                null_mut(),
            );
            assert!(!code.is_null(), "PCRE2 refuses {pattern}");
            let found = (self.new_match)(code, null_mut());
            let set = (self.search)(code, padded.as_ptr(), subject.len(), 0, 0, found, null_mut());
            let spans = (0..if set > 0 { count } else { 0 })
                .map(|index| (self.offsets)(found).add(index).read().map(|at| at as c_int))
                .collect();
            (self.free_match)(found);
            (self.free_code)(code);
            spans
        }
    }
}
