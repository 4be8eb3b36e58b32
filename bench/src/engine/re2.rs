//! RE2, through the C functions of `re2_bridge.cc`.

use super::{Engine, Matcher, Request, Span};
use anyhow::{Result, ensure};
use std::ffi::{CStr, c_char, c_void};

unsafe extern "C" {
    fn bridge_compile(
        pattern: *const c_char,
        ignore_case: bool,
        unicode: bool,
        lines: bool,
    ) -> *mut c_void;
    fn bridge_group_count(regex: *mut c_void) -> usize;
    fn bridge_search(
        regex: *mut c_void,
        text: *const c_char,
        len: usize,
        start: usize,
        spans: *mut Span,
        count: usize,
    ) -> bool;
    fn bridge_free(regex: *mut c_void);
}

pub struct Re2;

struct Compiled(*mut c_void);

impl Engine for Re2 {
    fn can_run(&self, request: &Request<'_>) -> bool {
        !request.has_back_reference
    }

    fn compile(&self, request: &Request<'_>) -> Result<Box<dyn Matcher>> {
        let &Request { pattern, mode, ignore_case, unicode, .. } = request;
        // SAFETY: the pattern is a C string.
        let regex =
            unsafe { bridge_compile(pattern.as_ptr(), ignore_case, unicode, mode.is_whole_text()) };
        ensure!(!regex.is_null(), "the pattern was refused");
        Ok(Box::new(Compiled(regex)))
    }
}

impl Matcher for Compiled {
    fn group_count(&self) -> usize {
        // SAFETY: the object lives as long as `self`.
        unsafe { bridge_group_count(self.0) }
    }

    fn search(&mut self, subject: &CStr, start: usize, spans: &mut [Span]) -> bool {
        let (text, len) = (subject.as_ptr(), subject.count_bytes());
        // SAFETY: both arrays have the lengths given, and no more spans than groups are asked for.
        unsafe { bridge_search(self.0, text, len, start, spans.as_mut_ptr(), spans.len()) }
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: the object is ours.
        unsafe { bridge_free(self.0) }
    }
}
