//! A hash table that processes share without a lock. Entries are added and never removed.

use std::cell::UnsafeCell;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

/// Bounds the cost of a look-up in a table that is full.
const MAX_PROBES: usize = 256;
const FREE: u64 = 0;

/// The keys lie together, so that reading a sparse table touches few pages.
#[repr(C)]
pub struct Table<Label, Counts, const N: usize> {
    keys: [AtomicU64; N],
    entries: [Entry<Label, Counts>; N],
}

/// A label that is written once, by whoever claimed the entry, and counts that anyone adds to.
#[repr(C)]
struct Entry<Label, Counts> {
    counts: Counts,
    is_labelled: AtomicU64,
    label: UnsafeCell<Label>,
}

// SAFETY: one thread writes a label, and others read it only after `is_labelled` is set.
unsafe impl<Label: Copy + Send, Counts: Sync> Sync for Entry<Label, Counts> {}

impl<Label: Copy, Counts, const N: usize> Table<Label, Counts, N> {
    /// The counts for the hash `key`. An entry is added if it is new, unless there is no room.
    pub fn entry(&self, key: u64, label: impl FnOnce() -> Label) -> Option<&Counts> {
        let key = key.max(FREE + 1);
        for index in (key as usize % N..).take(MAX_PROBES.min(N)).map(|index| index % N) {
            let (holder, entry) = (&self.keys[index], &self.entries[index]);
            if holder.load(Relaxed) == FREE
                && holder.compare_exchange(FREE, key, Relaxed, Relaxed).is_ok()
            {
                // SAFETY: winning the key made this thread the only writer, and none reads yet.
                unsafe { entry.label.get().write(label()) };
                entry.is_labelled.store(1, Release);
                return Some(&entry.counts);
            }
            if holder.load(Relaxed) == key {
                return Some(&entry.counts);
            }
        }
        None
    }

    /// Each key with its label and counts. An entry whose process died while labelling it is left out.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &Label, &Counts)> {
        let keys = self.keys.iter().map(|key| key.load(Relaxed));
        keys.zip(&self.entries)
            .filter(|(key, entry)| *key != FREE && entry.is_labelled.load(Acquire) != 0)
            // SAFETY: the label is complete, and is never written again.
            .map(|(key, entry)| (key, unsafe { &*entry.label.get() }, &entry.counts))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Counter;

    #[test]
    fn threads_agree_on_entries_and_a_full_table_refuses() {
        // SAFETY: all zeros is an empty table.
        let table: Table<u64, Counter, 8> = unsafe { std::mem::zeroed() };
        std::thread::scope(|scope| {
            for _ in 0..4 {
                // Every key wants the same place.
                let keys = (1..=8).map(|number| 8 * number);
                scope.spawn(|| keys.for_each(|key| table.entry(key, || key).unwrap().add(1)));
            }
        });
        assert!(table.entry(3, || 3).is_none());
        assert_eq!(table.iter().count(), 8);
        assert!(table.iter().all(|(key, &label, count)| key == label && count.get() == 4));
    }
}
