//! What both kinds of handle share: the codes that their functions return, and how they are freed.

use crate::capi::guard::guarded;
use std::ffi::c_int;

/// Success. Every code has the value of its namesake in <regex.h>, which lists the others that
/// `rposix_compile` can report.
pub const RPOSIX_OK: c_int = 0;
/// The search found no match.
pub const RPOSIX_NOMATCH: c_int = 1;
/// An invalid argument, or an invalid pattern that has no code of its own.
pub const RPOSIX_BADPAT: c_int = 2;
/// Memory or the work budget ran out.
pub const RPOSIX_ESPACE: c_int = 12;

/// # Safety
/// `handle` is null, or comes from `Box::into_raw` and is not used again.
pub(super) unsafe fn release<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the caller vouches for it.
        guarded(|| drop(unsafe { Box::from_raw(handle) }));
    }
}
