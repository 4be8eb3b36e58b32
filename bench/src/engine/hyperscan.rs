//! Hyperscan in block mode. It reports where matches end and has no groups, so it takes part only
//! where the answer is yes or no. Each pattern of a list has its own database, as in other engines.

use super::{Engine, Matcher, Request, Span};
use crate::workload::Mode;
use anyhow::{Result, bail, ensure};
use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

const HS_FLAG_CASELESS: c_uint = 1;
const HS_FLAG_SINGLEMATCH: c_uint = 8;
const HS_FLAG_ALLOWEMPTY: c_uint = 16;
const HS_FLAG_UTF8: c_uint = 32;
const HS_FLAG_UCP: c_uint = 64;
const HS_MODE_BLOCK: c_uint = 1;
const HS_SUCCESS: c_int = 0;
const HS_SCAN_TERMINATED: c_int = -3;
const MAX_PATTERN_BYTES: usize = 16_000;

/// `hs_compile_error_t`
#[repr(C)]
struct CompileError {
    message: *const c_char,
    expression: c_int,
}

unsafe extern "C" {
    safe fn hs_valid_platform() -> c_int;
    fn hs_compile_multi(
        patterns: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut *mut c_void,
        error: *mut *mut CompileError,
    ) -> c_int;
    fn hs_alloc_scratch(database: *const c_void, scratch: *mut *mut c_void) -> c_int;
    fn hs_scan(
        database: *const c_void,
        text: *const c_char,
        len: c_uint,
        flags: c_uint,
        scratch: *mut c_void,
        on_match: extern "C" fn(c_uint, u64, u64, c_uint, *mut c_void) -> c_int,
        context: *mut c_void,
    ) -> c_int;
    fn hs_free_compile_error(error: *mut CompileError) -> c_int;
    fn hs_free_scratch(scratch: *mut c_void) -> c_int;
    fn hs_free_database(database: *mut c_void) -> c_int;
}

pub struct Hyperscan;

pub fn supports_processor() -> bool {
    hs_valid_platform() == HS_SUCCESS
}

struct Compiled {
    database: *mut c_void,
    scratch: *mut c_void,
}

impl Engine for Hyperscan {
    fn can_run(&self, request: &Request<'_>) -> bool {
        matches!(request.mode, Mode::Test | Mode::List) && !request.has_back_reference
    }

    fn compile(&self, request: &Request<'_>) -> Result<Box<dyn Matcher>> {
        let case = if request.ignore_case { HS_FLAG_CASELESS } else { 0 };
        let encoding = if request.unicode { HS_FLAG_UTF8 | HS_FLAG_UCP } else { 0 };
        let flags = HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY | case | encoding;
        let mut compiled = Compiled { database: null_mut(), scratch: null_mut() };
        let parts = split(request.pattern)?;
        let patterns: Vec<_> = parts.iter().map(|part| part.as_ptr()).collect();
        let (flags, mut error) = (vec![flags; parts.len()], null_mut());
        // SAFETY: both arrays have an entry for each part, and the parts are C strings. A failure
        // fills in `error`, and a success the database.
        unsafe {
            let code = hs_compile_multi(
                patterns.as_ptr(),
                flags.as_ptr(),
                null(),
                parts.len() as c_uint,
                HS_MODE_BLOCK,
                null(),
                &mut compiled.database,
                &mut error,
            );
            if code != HS_SUCCESS {
                let message = CStr::from_ptr((*error).message).to_string_lossy().into_owned();
                hs_free_compile_error(error);
                bail!(message);
            }
            let code = hs_alloc_scratch(compiled.database, &mut compiled.scratch);
            ensure!(code == HS_SUCCESS, "hs_alloc_scratch returned {code}");
        }
        Ok(Box::new(compiled))
    }
}

/// Hyperscan refuses a very long alternation, but takes its branches as a set of patterns.
fn split(pattern: &CStr) -> Result<Vec<CString>> {
    if pattern.count_bytes() <= MAX_PATTERN_BYTES {
        return Ok(vec![pattern.to_owned()]);
    }
    let pattern = pattern.to_str()?;
    ensure!(!pattern.contains(['(', '[']) && !pattern.contains(r"\|"), "the pattern is too long");
    Ok(pattern.split('|').map(CString::new).collect::<Result<_, _>>()?)
}

extern "C" fn stop_scan(
    _id: c_uint,
    _from: u64,
    _to: u64,
    _flags: c_uint,
    _: *mut c_void,
) -> c_int {
    1
}

impl Matcher for Compiled {
    fn group_count(&self) -> usize {
        0
    }

    fn search(&mut self, subject: &CStr, _start: usize, _spans: &mut [Span]) -> bool {
        let (text, len) = (subject.as_ptr(), subject.count_bytes() as c_uint);
        // SAFETY: the text is `len` bytes of valid UTF-8, and the scratch belongs to the database.
        let code =
            unsafe { hs_scan(self.database, text, len, 0, self.scratch, stop_scan, null_mut()) };
        code == HS_SCAN_TERMINATED
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: both objects are ours, or null.
        unsafe {
            hs_free_scratch(self.scratch);
            hs_free_database(self.database);
        }
    }
}
