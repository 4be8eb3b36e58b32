//! Keeps the host's `errno` from what libc does to it on our behalf.

#![allow(unsafe_code)]

use std::ffi::c_int;

unsafe extern "C" {
    /// Where the calling thread's `errno` is. Each libc has its own name for this.
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__error")]
    #[cfg_attr(any(target_os = "netbsd", target_os = "openbsd"), link_name = "__errno")]
    #[cfg_attr(windows, link_name = "_errno")]
    safe fn __errno_location() -> *mut c_int;
}

/// Runs `body`, and then gives `errno` the value that it had before, even after a panic.
#[inline(always)]
pub(crate) fn keeping_errno<T>(body: impl FnOnce() -> T) -> T {
    let location = __errno_location();
    // Volatile, or the optimiser drops both accesses: it believes that `malloc` leaves errno alone.
    // SAFETY: the location is this thread's, and lasts as long as the thread.
    let _saved = Saved { location, value: unsafe { location.read_volatile() } };
    body()
}

struct Saved {
    location: *mut c_int,
    value: c_int,
}

impl Drop for Saved {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the location is still this thread's, since a raw pointer cannot be sent to another.
        unsafe { self.location.write_volatile(self.value) };
    }
}
