//! PCRE2 through its JIT's direct entry point. The JIT may not repay its cost on a short-lived
//! pattern, so there the interpreter runs too, and the faster of the two counts.

use super::{Engine, Matcher, Request, Span};
use anyhow::{Result, ensure};
use pcre2_sys::*;
use std::ffi::CStr;
use std::ptr::null_mut;

pub struct Pcre2 {
    pub jit: bool,
}

pub fn has_jit() -> bool {
    let mut available = 0u32;
    // SAFETY: this query writes one `u32`.
    unsafe { pcre2_config_8(PCRE2_CONFIG_JIT, (&raw mut available).cast()) };
    available != 0
}

struct Compiled {
    code: *mut pcre2_code_8,
    found: *mut pcre2_match_data_8,
    jit: bool,
}

impl Engine for Pcre2 {
    fn can_run(&self, request: &Request<'_>) -> bool {
        self.jit || request.mode.lines_per_compile().is_some()
    }

    fn compile(&self, request: &Request<'_>) -> Result<Box<dyn Matcher>> {
        let options = [
            (request.ignore_case, PCRE2_CASELESS),
            (request.unicode, PCRE2_UTF | PCRE2_UCP),
            (request.mode.is_whole_text(), PCRE2_MULTILINE),
        ];
        let options = options.iter().filter(|(on, _)| *on).fold(0, |all, (_, bits)| all | bits);
        let (pattern, jit) = (request.pattern.to_bytes(), self.jit);
        let (mut error, mut offset) = (0, 0);
        // SAFETY: the pattern has the length given, and each object is checked before its use.
        unsafe {
            let code = pcre2_compile_8(
                pattern.as_ptr(),
                pattern.len(),
                options,
                &mut error,
                &mut offset,
                null_mut(),
            );
            ensure!(!code.is_null(), "error {error} at byte {offset}");
            let found = pcre2_match_data_create_from_pattern_8(code, null_mut());
            let compiled = Compiled { code, found, jit };
            ensure!(!found.is_null(), "out of memory");
            ensure!(!jit || pcre2_jit_compile_8(code, PCRE2_JIT_COMPLETE) == 0, "the JIT failed");
            Ok(Box::new(compiled))
        }
    }
}

impl Matcher for Compiled {
    fn group_count(&self) -> usize {
        // SAFETY: the match data lives as long as `self`.
        unsafe { pcre2_get_ovector_count_8(self.found) as usize - 1 }
    }

    fn search(&mut self, subject: &CStr, start: usize, spans: &mut [Span]) -> bool {
        let run = if self.jit { pcre2_jit_match_8 } else { pcre2_match_8 };
        let (text, len) = (subject.as_ptr().cast(), subject.count_bytes());
        // SAFETY: the subjects are valid UTF-8 and `start` is a boundary in them. The vector has a
        // pair for the match and each group, which is the most that a caller asks for.
        unsafe {
            let code = run(self.code, text, len, start, PCRE2_NO_UTF_CHECK, self.found, null_mut());
            if code < 0 {
                // PCRE2's match limit ends a search that backtracks without end.
                assert!(code == PCRE2_ERROR_NOMATCH, "PCRE2 gave up with error {code}");
                return false;
            }
            let pairs = pcre2_get_ovector_pointer_8(self.found).cast();
            spans.copy_from_slice(std::slice::from_raw_parts(pairs, spans.len()));
        }
        true
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: both objects are ours, or null.
        unsafe {
            pcre2_match_data_free_8(self.found);
            pcre2_code_free_8(self.code);
        }
    }
}
