//! Keeps the host's `errno` from what libc does to it on our behalf.

#![allow(unsafe_code)]

/// Runs `body`, and then gives `errno` the value that it had before.
#[inline(always)]
pub(crate) fn keeping_errno<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: the call has no precondition.
    let errno = unsafe { libc::__errno_location() };
    // Volatile, or the optimiser drops both accesses: it believes that `malloc` leaves errno alone.
    // SAFETY: the location is this thread's, and lasts as long as the thread.
    let saved = unsafe { errno.read_volatile() };
    let result = body();
    // SAFETY: as above.
    unsafe { errno.write_volatile(saved) };
    result
}
