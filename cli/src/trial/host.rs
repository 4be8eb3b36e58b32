//! glibc's own regex functions. A plain call would reach rposix when it is preloaded, so they are
//! looked up in glibc's file.

use super::Answer;
use anyhow::{Context, Result, ensure};
use libc::{c_char, c_int, regex_t, regmatch_t};
use std::ffi::{CStr, CString};

struct Functions {
    regcomp: unsafe extern "C" fn(*mut regex_t, *const c_char, c_int) -> c_int,
    regexec:
        unsafe extern "C" fn(*const regex_t, *const c_char, usize, *mut regmatch_t, c_int) -> c_int,
    regerror: unsafe extern "C" fn(c_int, *const regex_t, *mut c_char, usize) -> usize,
    regfree: unsafe extern "C" fn(*mut regex_t),
}

/// # Safety
///
/// `F` is the type of a pointer to the function.
unsafe fn function<F>(name: &CStr) -> Result<F> {
    // SAFETY: the names are C strings, the handle is checked, and the caller vouches for `F`.
    unsafe {
        let glibc = libc::dlopen(c"libc.so.6".as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        ensure!(!glibc.is_null(), "--libc needs glibc, as a shared library");
        let address = libc::dlsym(glibc, name.as_ptr());
        ensure!(!address.is_null(), "glibc lacks {name:?}");
        Ok(std::mem::transmute_copy(&address))
    }
}

impl Functions {
    fn load() -> Result<Self> {
        // SAFETY: the fields have the types that <regex.h> declares.
        unsafe {
            Ok(Self {
                regcomp: function(c"regcomp")?,
                regexec: function(c"regexec")?,
                regerror: function(c"regerror")?,
                regfree: function(c"regfree")?,
            })
        }
    }

    fn message(&self, code: c_int) -> String {
        let mut text = [0u8; 256];
        // SAFETY: glibc returned the code, the size is the buffer's, and the result is terminated.
        let message = unsafe {
            (self.regerror)(code, std::ptr::null(), text.as_mut_ptr().cast(), text.len());
            CStr::from_ptr(text.as_ptr().cast())
        };
        message.to_string_lossy().into_owned()
    }
}

pub struct HostRegex {
    functions: Functions,
    compiled: Box<regex_t>,
}

impl HostRegex {
    /// The inner error is glibc's message for a pattern that it refuses.
    pub fn compile(pattern: &[u8], flags: c_int) -> Result<Result<Self, String>> {
        let functions = Functions::load()?;
        let pattern = CString::new(pattern).context("libc takes no NUL in a pattern")?;
        // SAFETY: a `regex_t` holds only integers and raw pointers.
        let mut compiled: Box<regex_t> = Box::new(unsafe { std::mem::zeroed() });
        // SAFETY: a `regex_t` and a C string.
        Ok(match unsafe { (functions.regcomp)(&mut *compiled, pattern.as_ptr(), flags) } {
            0 => Ok(Self { functions, compiled }),
            code => Err(functions.message(code)),
        })
    }

    pub fn search(&self, text: &[u8], group_count: usize) -> Answer {
        let Ok(len) = text.len().try_into() else { return Answer::Failed("text too long".into()) };
        let mut spans = vec![regmatch_t { rm_so: 0, rm_eo: len }; group_count + 1];
        // SAFETY: the pattern is compiled, the first span lies in the text, and the count is right.
        let code = unsafe {
            let (text, count) = (text.as_ptr().cast(), spans.len());
            (self.functions.regexec)(
                &*self.compiled,
                text,
                count,
                spans.as_mut_ptr(),
                libc::REG_STARTEND,
            )
        };
        let range =
            |span: &regmatch_t| Some(span.rm_so.try_into().ok()?..span.rm_eo.try_into().ok()?);
        match code {
            0 => Answer::Match(spans.iter().map(range).collect()),
            libc::REG_NOMATCH => Answer::NoMatch,
            code => Answer::Failed(self.functions.message(code)),
        }
    }
}

impl Drop for HostRegex {
    fn drop(&mut self) {
        // SAFETY: glibc compiled the pattern.
        unsafe { (self.functions.regfree)(&mut *self.compiled) }
    }
}
