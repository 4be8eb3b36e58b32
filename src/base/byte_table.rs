//! Up to eight sets of bytes, for where a test stands between one branch and the next.
//!
//! It takes one load, where a [`ByteSet`] takes two in a row.

use super::byte_set::ByteSet;

#[derive(Clone, Debug)]
pub(crate) struct ByteTable([u8; 256]);

impl ByteTable {
    /// Every set holds every byte.
    pub const FULL: Self = Self([u8::MAX; 256]);

    pub fn new<const N: usize>(sets: [&ByteSet; N]) -> Self {
        const { assert!(N <= 8) };
        let mut table = Self([0; 256]);
        sets.into_iter().enumerate().for_each(|(index, set)| table.add(index, set));
        table
    }

    /// Adds bytes to the set at `index`.
    pub fn add(&mut self, index: usize, bytes: &ByteSet) {
        let (below, above) = bytes.halves();
        // The loops are shaped so that they are vectorised.
        for (high, entries) in self.0.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            let (rows, bit) = (if high < 8 { below } else { above }, 1 << (high % 8));
            for (entry, row) in entries.iter_mut().zip(rows) {
                *entry |= if row & bit != 0 { 1 << index } else { 0 };
            }
        }
    }

    /// A bit for each set that holds `byte`.
    #[inline(always)]
    pub fn sets_with(&self, byte: u8) -> u8 {
        self.0[usize::from(byte)]
    }

    #[inline(always)]
    pub fn has(&self, index: usize, byte: u8) -> bool {
        self.sets_with(byte) & 1 << index != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_set_keeps_its_members() {
        let sets = [ByteSet::range(0x3a, 0x95), ByteSet::EMPTY, !ByteSet::of(0xff)];
        let table = ByteTable::new(sets.each_ref());
        for (byte, index) in (0..=255).flat_map(|byte| (0..3).map(move |index| (byte, index))) {
            assert_eq!(table.has(index, byte), sets[index].contains(byte));
        }
    }
}
