//! What every entry point owes its host: no unwinding, no output, and `errno` as it was.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `body`, and returns `None` if it panics.
#[inline(always)]
pub(super) fn guarded<T>(body: impl FnOnce() -> T) -> Option<T> {
    let _errno = KeptErrno::new();
    caught(body)
}

/// [`guarded`] for a `body` that holds a [`KeptErrno`] wherever it allocates or asks the locale.
#[inline(always)]
pub(super) fn caught<T>(body: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(body)).ok()
}

/// Puts `errno` back when it is dropped.
///
/// The accesses are volatile, or the optimiser drops both: it believes that `malloc` leaves errno alone.
pub(super) struct KeptErrno(*mut c_int, c_int);

impl KeptErrno {
    #[inline(always)]
    pub fn new() -> Self {
        // SAFETY: the call has no precondition, and the location lasts as long as this thread.
        unsafe {
            let errno = libc::__errno_location();
            Self(errno, errno.read_volatile())
        }
    }
}

impl Drop for KeptErrno {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the pointer keeps the value on the thread whose location it is.
        unsafe { self.0.write_volatile(self.1) };
    }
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
