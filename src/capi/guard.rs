//! What every entry point owes its host: no unwinding, no output, and `errno` as it was.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `body`, and returns `None` if it panics.
#[inline(always)]
pub(super) fn guarded<T>(body: impl FnOnce() -> T) -> Option<T> {
    // SAFETY: the call has no precondition.
    let errno = unsafe { libc::__errno_location() };
    // Volatile, or the optimiser drops both accesses: it believes that `malloc` leaves errno alone.
    // SAFETY: the location is this thread's, and lasts as long as the thread.
    let saved = unsafe { errno.read_volatile() };
    let result = catch_unwind(AssertUnwindSafe(body)).ok();
    // SAFETY: as above.
    unsafe { errno.write_volatile(saved) };
    result
}

/// Keeps panics from printing. Compiling calls this, and so it precedes every search.
///
/// The hook belongs to std, so only a library with a copy of std to itself may set it.
#[inline]
pub(super) fn silence_panics() {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    // Not a `Once`: a child forked halfway through would wait on it for ever.
    static CLAIMED: AtomicBool = AtomicBool::new(false);
    if cfg!(standalone) && !CLAIMED.load(Relaxed) && !CLAIMED.swap(true, Relaxed) {
        // Boxing a closure that captures nothing does not allocate.
        std::panic::set_hook(Box::new(|_| {}));
    }
}
