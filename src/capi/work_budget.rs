//! The work budget for libc's functions, whose callers cannot set one and seldom see its error.

use super::environment::trusted_variable;
use crate::base::limits::{Budgets, Work};
use std::ffi::CStr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(super) const BUDGETS: Budgets =
    Budgets { work: Work::Quadratic(from_environment), ..Budgets::DEFAULT };

/// The steps that `RPOSIX_WORK_BUDGET` grants, read once, when a search first turns out hard.
fn from_environment() -> u64 {
    /// In millions of steps, and 0 until the variable is read. Threads that race store the same.
    static MILLIONS: AtomicUsize = AtomicUsize::new(0);
    const MILLION: u64 = 1_000_000;
    if MILLIONS.load(Relaxed) == 0 {
        // SAFETY: as with any libc call that reads the environment, the host must not be changing it.
        let value = unsafe { trusted_variable(c"RPOSIX_WORK_BUDGET") };
        let steps = value.and_then(parse).unwrap_or(0).max(Work::DEFAULT_STEPS);
        MILLIONS.store(usize::try_from(steps.div_ceil(MILLION)).unwrap_or(usize::MAX), Relaxed);
    }
    match MILLIONS.load(Relaxed) {
        usize::MAX => u64::MAX,
        millions => (millions as u64).saturating_mul(MILLION),
    }
}

fn parse(value: &CStr) -> Option<u64> {
    match value.to_str().ok()? {
        "unlimited" => Some(u64::MAX),
        digits if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some(digits.parse().unwrap_or(u64::MAX))
        }
        _ => None,
    }
}
