//! A value that is set once and read by many threads, without a lock.
//!
//! `OnceLock` makes latecomers wait, and in a forked child they would wait for ever. Here they
//! build a value of their own, and all but the first are dropped.

#![allow(unsafe_code)]

use super::error::Fallible;
use super::memory;
use std::marker::PhantomData;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

pub(crate) struct OnceBox<T> {
    /// Null, or a leaked `Box` that stays unchanged for as long as `self` is shared.
    value: AtomicPtr<T>,
    /// Sharing hands out `&T` and may move a `T` between threads, as `OnceLock` does.
    owns: PhantomData<std::sync::OnceLock<T>>,
}

impl<T> OnceBox<T> {
    pub const fn new() -> Self {
        Self { value: AtomicPtr::new(ptr::null_mut()), owns: PhantomData }
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        // SAFETY: see `value`; the acquiring load pairs with the exchange that published the box.
        unsafe { self.value.load(Ordering::Acquire).as_ref() }
    }

    #[inline]
    pub fn get_or_try_init(&self, make: impl FnOnce() -> Fallible<T>) -> Fallible<&T> {
        match self.get() {
            Some(value) => Ok(value),
            None => self.init(make),
        }
    }

    #[cold]
    fn init(&self, make: impl FnOnce() -> Fallible<T>) -> Fallible<&T> {
        let ours = Box::into_raw(memory::boxed(make()?)?);
        let (success, failure) = (Ordering::AcqRel, Ordering::Acquire);
        match self.value.compare_exchange(ptr::null_mut(), ours, success, failure) {
            // SAFETY: `self` now owns the box, and keeps it while it is borrowed.
            Ok(_) => Ok(unsafe { &*ours }),
            // SAFETY: our box was never published, and theirs is owned by `self`.
            Err(theirs) => unsafe {
                drop(Box::from_raw(ours));
                Ok(&*theirs)
            },
        }
    }

    pub fn take(&mut self) -> Option<Box<T>> {
        let value = std::mem::take(self.value.get_mut());
        // SAFETY: the pointer came from a box, and `&mut self` shows that nobody borrows it.
        (!value.is_null()).then(|| unsafe { Box::from_raw(value) })
    }
}

impl<T> Drop for OnceBox<T> {
    fn drop(&mut self) {
        self.take();
    }
}
