//! The C layer. Each entry point checks its pointers once, calls inward, and converts the result.
//!
//! The functions are defined under `rposix_` names, which our headers bind to. The modules `glibc`
//! and `musl` give them the standard names as well. Any other libc keeps those names, since its
//! callers have another `regex_t`. Comments on public items are copied into `include/`, so they are
//! written for C programmers.

#![allow(unsafe_code, non_camel_case_types)]

mod abi;
mod bsd;
mod c_string;
mod compiled;
mod environment;
mod execute;
#[cfg(glibc)]
mod glibc;
mod gnu;
mod guard;
mod handle;
mod messages;
#[cfg(musl)]
mod musl;
mod posix;
mod registers;
mod slots;
mod work_budget;

use std::ffi::c_char;

/// The `len` bytes at `start`, or `None` if `start` is null and there should be some.
///
/// # Safety
/// Unless it is null, `start` points to `len` bytes that nothing changes during `'a`.
#[inline(always)]
unsafe fn counted<'a>(start: *const c_char, len: usize) -> Option<&'a [u8]> {
    if start.is_null() {
        return (len == 0).then_some(&[]);
    }
    // SAFETY: the caller vouches for the bytes.
    Some(unsafe { std::slice::from_raw_parts(start.cast(), len) })
}
