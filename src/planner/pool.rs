//! Scratch values for the threads that share a pattern.
//!
//! The pool is a list that only grows, to the greatest number of searches that ever ran at once.
//! Nobody waits: a thread takes a free slot or adds one. Nothing is stored in the thread, so one
//! that ends leaves nothing behind, and a forked child merely finds a few slots taken for good.

use crate::base::error::Fallible;
use crate::base::once::OnceBox;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, TryLockError};

pub(super) struct Pool<T> {
    first: OnceBox<Slot<T>>,
}

/// Other threads read `owner` and `next` on every search. The padding keeps those off the cache
/// lines that the owner writes.
#[repr(C)]
struct Slot<T> {
    before: [usize; 8],
    /// The thread that used the slot last. It is only a hint.
    owner: AtomicUsize,
    next: OnceBox<Slot<T>>,
    after: [usize; 16],
    /// Only ever tried, never waited for.
    value: Mutex<Option<T>>,
}

pub(super) type Lease<'a, T> = MutexGuard<'a, Option<T>>;

impl<T> Slot<T> {
    fn new() -> Self {
        let (owner, next) = (AtomicUsize::new(0), OnceBox::new());
        Self { before: [0; 8], owner, next, after: [0; 16], value: Mutex::new(None) }
    }

    #[inline(always)]
    fn try_lease(&self) -> Option<Lease<'_, T>> {
        match self.value.try_lock() {
            Ok(lease) => Some(lease),
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Poisoned(poisoned)) => {
                self.value.clear_poison();
                let mut lease = poisoned.into_inner();
                *lease = None;
                Some(lease)
            }
        }
    }
}

impl<T> Pool<T> {
    pub fn new() -> Self {
        Self { first: OnceBox::new() }
    }

    /// A slot for this thread alone, empty if it is new.
    #[inline(always)]
    pub fn lease(&self) -> Fallible<Lease<'_, T>> {
        let thread = thread_hint();
        let mut slots = std::iter::successors(self.first.get(), |slot| slot.next.get());
        match slots.find(|slot| slot.owner.load(Relaxed) == thread).and_then(Slot::try_lease) {
            Some(lease) => Ok(lease),
            None => self.lease_any(thread),
        }
    }

    #[cold]
    fn lease_any(&self, thread: usize) -> Fallible<Lease<'_, T>> {
        let mut link = &self.first;
        loop {
            let slot = link.get_or_try_init(|| Ok(Slot::new()))?;
            if let Some(lease) = slot.try_lease() {
                slot.owner.store(thread, Relaxed);
                return Ok(lease);
            }
            link = &slot.next;
        }
    }
}

/// Tells threads apart by where their stacks are, which needs no thread-local storage.
#[inline(always)]
fn thread_hint() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr() >> 16
}

impl<T> Drop for Pool<T> {
    /// Unlinks the slots one by one, since dropping the list as it is would recurse.
    fn drop(&mut self) {
        let mut next = self.first.take();
        while let Some(mut slot) = next {
            next = slot.next.take();
        }
    }
}
