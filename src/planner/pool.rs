//! Scratch values for the threads that share a pattern.
//!
//! The pool is a list that only grows, to the greatest number of searches that ever ran at once.
//! Nobody waits: a thread takes a free slot or adds one. Nothing is stored in the thread, so one
//! that ends leaves nothing behind.
//!
//! A lease is *abandoned* if a signal handler jumps out of the search, if its thread is cancelled,
//! or in the child of a `fork`. That can happen between any two instructions, so its value may own
//! a block twice, or one that is already freed. Nor can it be told from the lease of a search that
//! a handler has only interrupted. So such a value is never used or dropped again. What bounds the
//! waste is that each abandoned value makes later ones smaller: see [`Pool::budget`].

#![allow(unsafe_code)]

use crate::base::error::Fallible;
use crate::base::memory;
use std::cell::UnsafeCell;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::ptr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};

/// This many leases may be abandoned, or held by one thread, before budgets shrink.
const TOLERATED_LEASES: usize = 4;

/// Budgets shrink no further than this, which still holds the DFA of a typical pattern.
const LEAST_BUDGET: usize = 16 << 10;

/// How many abandoned leases the pools that no longer exist had.
static ABANDONED: AtomicUsize = AtomicUsize::new(0);

pub(super) struct Pool<T> {
    /// Null, or a leaked `Box`. The newest slot comes first, so abandoned ones are not in the way.
    newest: AtomicPtr<Slot<T>>,
    /// Sharing the pool moves values between threads but never shares one, as with a mutex.
    owns: PhantomData<std::sync::Mutex<T>>,
}

struct Slot<T> {
    /// The thread that used the slot last. It is only a hint.
    owner: AtomicUsize,
    /// Null, or a leaked `Box`. It does not change once the slot is in the list.
    older: *mut Slot<T>,
    content: Content<T>,
}

/// What a searching thread writes. It has cache lines to itself, since other threads read the rest
/// of the slot and whatever `malloc` puts beside it. Processors fetch lines of 64 bytes in pairs.
#[repr(align(128))]
struct Content<T> {
    is_leased: AtomicBool,
    value: UnsafeCell<Option<T>>,
}

/// The sole right to the value of a slot.
pub(super) struct Lease<'a, T>(&'a Content<T>);

impl<T> Slot<T> {
    #[inline(always)]
    fn try_lease(&self) -> Option<Lease<'_, T>> {
        (!self.content.is_leased.swap(true, Acquire)).then(|| Lease(&self.content))
    }

    fn is_leased(&self) -> bool {
        self.content.is_leased.load(Relaxed)
    }
}

impl<T> Pool<T> {
    pub fn new() -> Self {
        Self { newest: AtomicPtr::new(ptr::null_mut()), owns: PhantomData }
    }

    /// A slot for this thread alone, empty if it is new.
    #[inline(always)]
    pub fn lease(&self) -> Fallible<Lease<'_, T>> {
        let thread = thread_hint();
        match self.slots().find(|slot| slot.owner.load(Relaxed) == thread).and_then(Slot::try_lease)
        {
            Some(lease) => Ok(lease),
            None => self.lease_any(thread),
        }
    }

    /// How many of `bytes` a new value may grow to. The shares of successive abandoned values are
    /// 1, 1/4, 1/9 and so on, which add up to less than 2.
    #[cold]
    pub fn budget(&self, bytes: usize) -> usize {
        let thread = thread_hint();
        // The hint changes along a stack, so the same thread may have left a neighbouring one.
        let is_ours = |slot: &&Slot<T>| slot.owner.load(Relaxed).abs_diff(thread) <= 1;
        let held = self.slots().filter(is_ours).filter(|slot| slot.is_leased()).count();
        let excess = (held + ABANDONED.load(Relaxed)).saturating_sub(TOLERATED_LEASES).max(1);
        (bytes / excess / excess).max(bytes.min(LEAST_BUDGET))
    }

    #[inline(always)]
    fn slots(&self) -> impl Iterator<Item = &Slot<T>> {
        // SAFETY: a slot is complete before it is published, and lasts as long as the pool.
        unsafe {
            std::iter::successors(self.newest.load(Acquire).as_ref(), |slot| slot.older.as_ref())
        }
    }

    #[cold]
    fn lease_any(&self, thread: usize) -> Fallible<Lease<'_, T>> {
        // Reading first spares the threads that hold the other slots a write to their lines.
        for slot in self.slots().filter(|slot| !slot.is_leased()) {
            if let Some(lease) = slot.try_lease() {
                if slot.owner.load(Relaxed) != thread {
                    slot.owner.store(thread, Relaxed);
                }
                return Ok(lease);
            }
        }
        let content = Content { is_leased: AtomicBool::new(true), value: UnsafeCell::new(None) };
        let slot = Slot { owner: AtomicUsize::new(thread), older: ptr::null_mut(), content };
        let slot = Box::into_raw(memory::boxed(slot)?);
        let _ = self.newest.fetch_update(Release, Relaxed, |older| {
            // SAFETY: no other thread can see the slot yet.
            unsafe { (*slot).older = older };
            Some(slot)
        });
        // SAFETY: the pool now owns the slot, and keeps it while it is borrowed.
        Ok(Lease(unsafe { &(*slot).content }))
    }
}

/// Tells threads apart by where their stacks are, which needs no thread-local storage.
#[inline(always)]
fn thread_hint() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr() >> 16
}

impl<T> Drop for Pool<T> {
    fn drop(&mut self) {
        let mut next = *self.newest.get_mut();
        while !next.is_null() {
            // SAFETY: the pointer came from a box, and `&mut self` shows that nobody borrows it.
            let mut slot = unsafe { Box::from_raw(next) };
            next = slot.older;
            if slot.is_leased() {
                ABANDONED.fetch_add(1, Relaxed);
                // SAFETY: this overwrites the value without reading or dropping it.
                unsafe { ptr::write(&raw mut slot.content.value, UnsafeCell::new(None)) };
            }
        }
    }
}

impl<T> Deref for Lease<'_, T> {
    type Target = Option<T>;

    #[inline(always)]
    fn deref(&self) -> &Option<T> {
        // SAFETY: only the holder of the lease touches the value.
        unsafe { &*self.0.value.get() }
    }
}

impl<T> DerefMut for Lease<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Option<T> {
        // SAFETY: only the holder of the lease touches the value.
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T> Drop for Lease<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        // A panic leaves the value fit to be dropped, but not to be used.
        if std::thread::panicking() {
            **self = None;
        }
        self.0.is_leased.store(false, Release);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    #[test]
    fn what_a_lease_writes_has_cache_lines_to_itself() {
        let pool = Pool::<u8>::new();
        let _leases = [(); 3].map(|()| pool.lease().unwrap());
        assert_eq!(pool.slots().count(), 3);
        for slot in pool.slots() {
            let start = (&raw const slot.content).addr();
            assert_eq!((start % 128, size_of_val(&slot.content) % 128), (0, 0));
        }
    }

    #[test]
    fn an_abandoned_value_is_neither_lent_nor_dropped() {
        let (pool, value) = (Pool::new(), Rc::new(()));
        let mut lease = pool.lease().unwrap();
        *lease = Some(value.clone());
        std::mem::forget(lease);
        assert!(pool.lease().unwrap().replace(value.clone()).is_none());
        assert!(pool.lease().unwrap().is_some());
        drop(pool);
        assert_eq!(Rc::strong_count(&value), 2);
    }
}
