//! What every entry point owes its host: no unwinding, no output, and `errno` as it was.

use crate::base::errno::keeping_errno;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `body`, and returns `None` if it panics. Either way `errno` stays as it was.
#[inline(always)]
pub(super) fn guarded<T>(body: impl FnOnce() -> T) -> Option<T> {
    keeping_errno(
        #[inline(always)]
        || without_unwinding(body),
    )
}

/// Runs `body`, and returns `None` if it panics. This costs nothing until then.
#[inline(always)]
pub(super) fn without_unwinding<T>(body: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(body)).ok()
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
