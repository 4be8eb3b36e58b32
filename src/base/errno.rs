//! Keeps the host's `errno` from what libc does to it on our behalf.

#![allow(unsafe_code)]

unsafe extern "C" {
    /// Where the calling thread's `errno` is. Each libc has its own name for this.
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__error")]
    #[cfg_attr(any(target_os = "netbsd", target_os = "openbsd"), link_name = "__errno")]
    #[cfg_attr(windows, link_name = "_errno")]
    safe fn __errno_location() -> *mut std::ffi::c_int;
}

/// Runs `body`, and then gives `errno` the value that it had before.
#[inline(always)]
pub(crate) fn keeping_errno<T>(body: impl FnOnce() -> T) -> T {
    let errno = __errno_location();
    // Volatile, or the optimiser drops both accesses: it believes that `malloc` leaves errno alone.
    // SAFETY: the location is this thread's, and lasts as long as the thread.
    let saved = unsafe { errno.read_volatile() };
    let result = body();
    // SAFETY: as above.
    unsafe { errno.write_volatile(saved) };
    result
}
