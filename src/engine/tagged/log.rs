//! The transitions that the forward pass has taken in the current segment.

use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;

/// Stands for the links of a transition that has no match, passes no tag and keeps each thread in
/// its place. Such a transition is not logged.
pub(super) const UNCHANGED: u32 = 0;

/// The entries at either end that stay unused. Every search writes the log, so it must not share a
/// cache line with its neighbours on the heap.
const MARGIN: usize = 128 / size_of::<Entry>();

/// The entries that [`Log::room`] gives.
const ROOM: usize = 1 << u8::BITS;

/// A transition, or the last of a run of the same one.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub first_link: u32,
    /// The low bits of the position of its character. A segment is short enough for that.
    at: u32,
}

impl Entry {
    #[inline(always)]
    pub fn new(first_link: u32, at: usize) -> Self {
        Self { first_link, at: at as u32 }
    }

    /// Its position, in a segment that starts at `origin`.
    #[inline(always)]
    pub fn position(self, origin: usize) -> usize {
        origin + self.at.wrapping_sub(origin as u32) as usize
    }
}

#[derive(Default)]
pub(super) struct Log {
    /// Where the segment starts.
    pub origin: usize,
    /// Those from [`MARGIN`] to `end` count.
    entries: Vec<Entry>,
    end: usize,
}

impl Log {
    #[inline(always)]
    pub fn restart(&mut self, origin: usize) {
        (self.origin, self.end) = (origin, MARGIN);
    }

    /// Only after [`Log::room`].
    #[inline(always)]
    pub fn entries(&self) -> &[Entry] {
        &self.entries[MARGIN..self.end]
    }

    /// The next free entries. [`Log::advance`] takes in those that were written.
    #[inline(always)]
    pub fn room(&mut self) -> Fallible<&mut [Entry; ROOM]> {
        if self.entries.len() < self.end + ROOM + MARGIN {
            self.grow()?;
        }
        self.entries[self.end..].first_chunk_mut().ok_or(Exhausted)
    }

    #[inline(always)]
    pub fn advance(&mut self, count: usize) {
        self.end += count;
    }

    /// It takes the last entry of the latest room.
    #[inline(always)]
    pub fn push(&mut self, first_link: u32, at: usize) {
        self.entries[self.end] = Entry::new(first_link, at);
        self.end += usize::from(first_link != UNCHANGED);
    }

    #[cold]
    fn grow(&mut self) -> Fallible<()> {
        self.entries.try_resize(2 * self.end + ROOM + MARGIN, Entry::default())
    }
}
