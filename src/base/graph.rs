//! Nodes that point straight at their successors, so that following an edge takes one load.

#![allow(unsafe_code)]

use super::error::{Exhausted, Fallible};
use super::memory::{self, Grow};
use std::ops::Deref;
use std::ptr::NonNull;

pub(crate) const MAX_SUCCESSORS: usize = 9;

/// A node of a [`Graph`]. It can only be borrowed, and only from there.
#[repr(C)]
pub(crate) struct Linked<T> {
    successors: [NonNull<Self>; MAX_SUCCESSORS],
    value: T,
}

// SAFETY: the pointers stand for shared references to nodes of the same graph.
unsafe impl<T: Sync> Sync for Linked<T> {}
// SAFETY: the nodes move only all together, and stay where they are on the heap.
unsafe impl<T: Send> Send for Linked<T> {}

impl<T> Linked<T> {
    #[inline(always)]
    pub fn next(&self) -> &Self {
        self.successor(0)
    }

    #[inline(always)]
    pub fn successor(&self, index: usize) -> &Self {
        // SAFETY: `Graph::new` points it into the graph, which is borrowed as long as `self`.
        unsafe { self.successors[index].as_ref() }
    }
}

impl<T> Deref for Linked<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.value
    }
}

/// It has at least one node.
pub(crate) struct Graph<T>(Vec<Linked<T>>);

impl<T> Graph<T> {
    /// `edges` gives the indices of a node's successors.
    pub fn new(values: Vec<T>, edges: impl Fn(&T) -> [usize; MAX_SUCCESSORS]) -> Fallible<Self> {
        let len = values.len();
        let mut all: Vec<Linked<T>> = memory::with_capacity(len)?;
        // The vector never grows past this capacity, so its items stay where they are put.
        let base = NonNull::new(all.as_mut_ptr()).ok_or(Exhausted)?;
        for value in values {
            let indices = edges(&value);
            assert!(indices.iter().all(|&index| index < len));
            // SAFETY: the vector has room for `len` nodes.
            let successors = indices.map(|index| unsafe { base.add(index) });
            all.try_push(Linked { successors, value })?;
        }
        if len == 0 { Err(Exhausted) } else { Ok(Self(all)) }
    }

    #[inline(always)]
    pub fn first(&self) -> &Linked<T> {
        // SAFETY: `new` refuses a graph without nodes.
        unsafe { self.0.get_unchecked(0) }
    }
}
