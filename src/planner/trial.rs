//! Tries a shortcut on the first searches, and keeps it only if it succeeds more often than not.

use crate::base::hint::cold_path;
use crate::tuning::TRIAL_LEAD;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Failures count up and successes down. At either end the trial is over for good, so threads do not
/// go on writing to it. They may lose each other's updates, which only delays the decision.
pub(super) struct Trial(AtomicU8);

const FAILED: u8 = 2 * TRIAL_LEAD;

impl Trial {
    pub fn new() -> Self {
        Self(TRIAL_LEAD.into())
    }

    #[inline(always)]
    pub fn failed() -> Self {
        Self(FAILED.into())
    }

    /// Whether the shortcut has passed its trial, or is still on it.
    #[inline(always)]
    pub fn is_trusted(&self) -> bool {
        self.0.load(Relaxed) < FAILED
    }

    #[inline(always)]
    pub fn record(&self, has_succeeded: bool) {
        if let count @ 1.. = self.0.load(Relaxed) {
            cold_path();
            self.0.store(if has_succeeded { count - 1 } else { FAILED.min(count + 1) }, Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trial_ends_for_good_once_either_side_leads() {
        for succeeds in [true, false] {
            let trial = Trial::new();
            (0..1000).for_each(|round| trial.record(round % 2 == 0));
            (1..TRIAL_LEAD).for_each(|_| trial.record(succeeds));
            assert!(trial.is_trusted());
            trial.record(succeeds);
            (0..1000).for_each(|_| trial.record(false));
            assert_eq!(trial.is_trusted(), succeeds);
        }
    }
}
