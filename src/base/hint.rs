//! Tells the compiler which way a branch usually goes, so that the usual path is laid out straight.

#[inline(always)]
pub(crate) fn likely(condition: bool) -> bool {
    if !condition {
        cold_path();
    }
    condition
}

#[inline(always)]
pub(crate) fn unlikely(condition: bool) -> bool {
    !likely(!condition)
}

/// The path that calls it is seldom taken.
#[cold]
#[inline(always)]
pub(crate) fn cold_path() {}
