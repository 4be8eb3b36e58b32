//! The layouts that POSIX's functions use.

use std::ffi::{c_char, c_uchar, c_ulong, c_void};
use std::sync::atomic::AtomicU8;

/// A byte offset into a subject.
#[cfg(not(musl))]
pub type regoff_t = std::ffi::c_int;

/// A byte offset into a subject.
#[cfg(musl)]
pub type regoff_t = isize;

/// A set of GNU's syntax bits.
pub type reg_syntax_t = c_ulong;

/// A compiled pattern. It may be moved by copying its bytes. POSIX defines only `re_nsub`.
#[repr(C)]
pub struct re_pattern_buffer {
    /// The number of groups.
    #[cfg(musl)]
    pub re_nsub: usize,
    /// The compiled form. Private.
    pub buffer: *mut c_void,
    /// Private once the pattern is compiled.
    pub allocated: c_ulong,
    /// Private.
    pub used: c_ulong,
    /// The syntax bits that the pattern was compiled with.
    pub syntax: reg_syntax_t,
    /// NULL, or 256 bytes from `malloc`: see `re_compile_fastmap`.
    pub fastmap: *mut c_char,
    /// NULL, or 256 bytes from `malloc` through which pattern and subject are mapped.
    pub translate: *mut c_uchar,
    /// The number of groups.
    #[cfg(not(musl))]
    pub re_nsub: usize,
    pub flags: AtomicU8,
}

pub type regex_t = re_pattern_buffer;

/// Where a match or a group lies. Both offsets are -1 for a group that took no part.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct regmatch_t {
    /// The offset of the first byte.
    pub rm_so: regoff_t,
    /// The offset after the last byte.
    pub rm_eo: regoff_t,
}

/// The syntax for `re_compile_pattern` and `re_comp`. A process has only one such variable,
/// whichever library defines it, so this name needs no prefix.
#[unsafe(no_mangle)]
pub static mut re_syntax_options: reg_syntax_t = 0;
