//! The host's `errno` is not ours to change, but allocation and locale calls may.

#![allow(unsafe_code)]

use std::ffi::c_int;

/// Puts `errno` back when dropped. The accesses are volatile, or the optimiser drops them both: it
/// believes that `malloc` leaves errno alone.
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
            Self { place, value: place.read_volatile() }
        }
    }
}

impl Drop for KeepErrno {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the raw pointer keeps `self` on the thread that the location belongs to.
        unsafe { self.place.write_volatile(self.value) }
    }
}
