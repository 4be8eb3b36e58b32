//! Allocation that reports failure instead of aborting the host process.
//!
//! Library code grows collections only through these helpers.

use super::error::{Exhausted, Fallible};
use smallvec::{Array, SmallVec};

pub(crate) trait Grow<T> {
    /// Makes room for `more` items, with amortised growth.
    fn try_room(&mut self, more: usize) -> Fallible<()>;

    fn try_push(&mut self, item: T) -> Fallible<()>;

    fn try_extend(&mut self, items: &[T]) -> Fallible<()>
    where
        T: Copy;

    fn try_resize(&mut self, len: usize, fill: T) -> Fallible<()>
    where
        T: Copy;
}

macro_rules! grow_methods {
    ($item:ty) => {
        #[inline]
        fn try_room(&mut self, more: usize) -> Fallible<()> {
            self.try_reserve(more).map_err(|_| Exhausted)
        }

        #[inline]
        fn try_push(&mut self, item: $item) -> Fallible<()> {
            if self.len() == self.capacity() {
                self.try_room(1)?;
            }
            self.push(item);
            Ok(())
        }

        #[inline]
        fn try_extend(&mut self, items: &[$item]) -> Fallible<()>
        where
            $item: Copy,
        {
            self.try_room(items.len())?;
            self.extend_from_slice(items);
            Ok(())
        }

        #[inline]
        fn try_resize(&mut self, len: usize, fill: $item) -> Fallible<()>
        where
            $item: Copy,
        {
            self.try_room(len.saturating_sub(self.len()))?;
            self.resize(len, fill);
            Ok(())
        }
    };
}

impl<T> Grow<T> for Vec<T> {
    grow_methods!(T);
}

impl<A: Array> Grow<A::Item> for SmallVec<A> {
    grow_methods!(A::Item);
}

/// `vec![fill; len]`
pub(crate) fn filled<T: Copy>(len: usize, fill: T) -> Fallible<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.try_resize(len, fill)?;
    Ok(items)
}

/// `Vec::with_capacity(capacity)`
pub(crate) fn with_capacity<T>(capacity: usize) -> Fallible<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| Exhausted)?;
    Ok(items)
}

/// `Box::new(value)`
#[allow(unsafe_code)]
#[inline]
pub(crate) fn boxed<T>(value: T) -> Fallible<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout is not empty, as asserted above.
    let place = unsafe { std::alloc::alloc(std::alloc::Layout::new::<T>()) }.cast::<T>();
    if place.is_null() {
        return Err(Exhausted);
    }
    // SAFETY: `place` is a fresh block of the global allocator with the layout of `T`.
    unsafe {
        place.write(value);
        Ok(Box::from_raw(place))
    }
}
