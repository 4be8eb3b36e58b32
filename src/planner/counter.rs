//! A count that the threads which share a pattern keep together.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Threads may lose each other's updates, which only delays a decision. The padding keeps the count
/// off the cache lines that every search reads, without the cost of an aligned allocation.
#[derive(Default)]
#[repr(C)]
pub(super) struct Counter([u64; 8], AtomicUsize, [u64; 8]);

impl Counter {
    #[inline(always)]
    pub fn get(&self) -> usize {
        self.1.load(Relaxed)
    }

    #[inline(always)]
    pub fn set(&self, count: usize) {
        self.1.store(count, Relaxed);
    }
}
