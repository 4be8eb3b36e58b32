//! Calls that take libc's locale lock, and that a `fork` or a jump must not make fatal.
//!
//! `fork` neither waits for that lock nor resets it, so a child can inherit it from a thread that
//! the child does not have. Only a fork handler could prevent that, and we install none. Instead
//! the calls are counted, and a child that inherits a count keeps away from the lock.

use crate::base::errno::keeping_errno;
use std::mem::MaybeUninit;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering::SeqCst};

/// How many calls are under way, and in which process they began.
static CALLS: AtomicUsize = AtomicUsize::new(0);
static PROCESS: AtomicI32 = AtomicI32::new(0);

/// Whether this process was forked during one of our calls, so that the lock may never be released.
pub(crate) fn may_locale_lock_be_stuck() -> bool {
    CALLS.load(SeqCst) > 0 && PROCESS.load(SeqCst) != this_process()
}

/// Runs libc calls that may take the lock.
pub(super) fn locking<T>(calls: impl FnOnce() -> T) -> T {
    without_signals(|| {
        if !may_locale_lock_be_stuck() {
            PROCESS.store(this_process(), SeqCst);
        }
        CALLS.fetch_add(1, SeqCst);
        let result = keeping_errno(calls);
        CALLS.fetch_sub(1, SeqCst);
        result
    })
}

/// Holds signals back during `body`, so that no handler can jump out of it.
pub(super) fn without_signals<T>(body: impl FnOnce() -> T) -> T {
    use libc::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};

    let [mut blocked, mut before] = [MaybeUninit::uninit(); 2];
    // SAFETY: `sigfillset` initialises the first set, and `pthread_sigmask` the second.
    unsafe {
        libc::sigfillset(blocked.as_mut_ptr());
        // A fault cannot wait: if its signal is blocked, it kills the process.
        for fault in [SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP] {
            libc::sigdelset(blocked.as_mut_ptr(), fault);
        }
        if libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), before.as_mut_ptr()) != 0 {
            return body();
        }
    }
    let result = body();
    // SAFETY: `before` was initialised above.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), null_mut()) };
    result
}

fn this_process() -> libc::pid_t {
    // SAFETY: the call has no precondition.
    unsafe { libc::getpid() }
}
