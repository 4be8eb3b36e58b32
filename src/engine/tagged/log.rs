//! The transitions that the forward pass has taken in the current segment.

use crate::base::error::Fallible;
use crate::base::memory::Grow;

/// The entries at either end that stay unused. Every search writes the log, so it must not share a
/// cache line with its neighbours on the heap.
const MARGIN: usize = 128 / size_of::<Entry>();

/// A transition, or the last of a run of the same one.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub first_link: u32,
    /// Where its character starts, counted from [`Log::origin`].
    pub offset: u32,
}

#[derive(Default)]
pub(super) struct Log {
    /// Where the segment starts.
    pub origin: usize,
    /// Those from [`MARGIN`] to `end` count.
    entries: Vec<Entry>,
    end: usize,
    /// The log is full when it ends here.
    limit: usize,
}

impl Log {
    #[inline(always)]
    pub fn restart(&mut self, origin: usize) {
        (self.origin, self.end) = (origin, MARGIN.min(self.limit));
    }

    #[inline(always)]
    pub fn entries(&self) -> &[Entry] {
        self.entries.get(MARGIN..self.end).unwrap_or_default()
    }

    /// The entries that are free, if there are any.
    #[inline(always)]
    pub fn room(&mut self) -> &mut [Entry] {
        &mut self.entries[self.end..self.limit]
    }

    /// Takes in what was written to the room, of which `left` entries are still free.
    #[inline(always)]
    pub fn fill_all_but(&mut self, left: usize) {
        self.end = self.limit - left;
    }

    #[inline(always)]
    pub fn push(&mut self, first_link: u32, at: usize) -> Fallible<()> {
        if self.end == self.limit {
            self.grow()?;
        }
        self.entries[self.end] = Entry { first_link, offset: (at - self.origin) as u32 };
        self.end += 1;
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Fallible<()> {
        let limit = 2 * self.limit.max(2 * MARGIN);
        self.entries.try_resize(limit + MARGIN, Entry::default())?;
        (self.limit, self.end) = (limit, self.end.max(MARGIN));
        Ok(())
    }
}
