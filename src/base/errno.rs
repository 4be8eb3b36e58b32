//! The host's `errno` is not ours to change, but allocation and locale calls may.

#![allow(unsafe_code)]

use std::ffi::c_int;

/// Puts `errno` back when dropped.
pub(crate) struct KeepErrno {
    place: *mut c_int,
    value: c_int,
}

impl KeepErrno {
    #[inline(always)]
    pub fn new() -> Self {
        // SAFETY: the call has no precondition, and gives this thread's own location.
        unsafe {
            let place = libc::__errno_location();
            Self { place, value: place.read() }
        }
    }
}

impl Drop for KeepErrno {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the raw pointer keeps `self` on the thread that the location belongs to.
        unsafe { self.place.write(self.value) }
    }
}
