//! A set of bytes, stored in the form that vector shuffles look up directly.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

/// Two tables of 16 rows, for the bytes below and above 0x80. A byte's low four bits pick the
/// row and its next three the bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) struct ByteSet([u8; 32]);

impl ByteSet {
    pub const EMPTY: Self = Self([0; 32]);
    pub const ALL: Self = Self([0xff; 32]);
    pub const ASCII: Self = Self::range(0, 0x7f);
    pub const HIGH: Self = Self::range(0x80, 0xff);

    pub const fn of(byte: u8) -> Self {
        let mut set = Self::EMPTY;
        set.insert(byte);
        set
    }

    #[inline]
    pub const fn range(low: u8, high: u8) -> Self {
        /// The 16 rows for the first `count` of 128 bytes.
        const fn first(count: usize) -> u128 {
            const EACH_ROW: u128 = u128::MAX / 0xff;
            if count >= 128 {
                return u128::MAX;
            }
            let bit = EACH_ROW << (count / 16);
            (bit - EACH_ROW) | bit & ((1 << (count % 16 * 8)) - 1)
        }
        let (start, end) = (low as usize, high as usize + 1);
        let lower = first(end) & !first(start);
        let upper = first(end.saturating_sub(128)) & !first(start.saturating_sub(128));
        let mut rows = [0; 32];
        let halves = rows.split_at_mut(16);
        halves.0.copy_from_slice(&lower.to_le_bytes());
        halves.1.copy_from_slice(&upper.to_le_bytes());
        Self(rows)
    }

    /// Each member plus 32, the distance between ASCII's cases, if that stays on its side of 0x80.
    #[inline]
    pub fn plus_32(self) -> Self {
        Self(std::array::from_fn(|row| self.0[row] << 2))
    }

    /// Each member minus 32, if that stays on its side of 0x80.
    #[inline]
    pub fn minus_32(self) -> Self {
        Self(std::array::from_fn(|row| self.0[row] >> 2))
    }

    /// The bytes that pass `test`. The loops are shaped so that a simple test is vectorised.
    #[inline]
    pub fn from_fn(test: impl Fn(u8) -> bool) -> Self {
        let mut rows = [0; 32];
        for (half, rows) in rows.chunks_exact_mut(16).enumerate() {
            for bit in 0..8 {
                for (low, row) in rows.iter_mut().enumerate() {
                    *row |= u8::from(test((half << 7 | bit << 4 | low) as u8)) << bit;
                }
            }
        }
        Self(rows)
    }

    #[inline(always)]
    const fn place(byte: u8) -> (usize, u8) {
        ((byte >> 3 & 16 | byte & 15) as usize, byte >> 4 & 7)
    }

    #[inline]
    pub const fn insert(&mut self, byte: u8) {
        let (row, bit) = Self::place(byte);
        self.0[row] |= 1 << bit;
    }

    #[inline]
    pub const fn remove(&mut self, byte: u8) {
        let (row, bit) = Self::place(byte);
        self.0[row] &= !(1 << bit);
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        /// Looking a byte's bit up takes half the instructions of working it out.
        static BITS: [u8; 256] = {
            let (mut bits, mut byte) = ([0; 256], 0);
            while byte < 256 {
                let (row, bit) = ByteSet::place(byte as u8);
                bits[byte] = 8 * row as u8 + bit;
                byte += 1;
            }
            bits
        };
        let bit = BITS[usize::from(byte)];
        u64::from_le_bytes(self.0.as_chunks().0[usize::from(bit / 64)]) >> (bit % 64) & 1 != 0
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|row| row.count_ones() as usize).sum()
    }

    /// The members, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = u8> + '_ {
        self.0.as_chunks::<8>().0.iter().enumerate().flat_map(|(quarter, rows)| {
            let mut bits = u64::from_le_bytes(*rows);
            std::iter::from_fn(move || {
                let index = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
                bits &= bits - 1;
                let row = quarter * 8 + index / 8;
                Some(((row & 16) << 3 | (index % 8) << 4 | row & 15) as u8)
            })
        })
    }

    /// The rows for the bytes below 0x80, and those for the rest.
    #[inline(always)]
    pub fn halves(&self) -> (&[u8; 16], &[u8; 16]) {
        let halves = self.0.as_chunks().0;
        (&halves[0], &halves[1])
    }
}

impl BitOr for ByteSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|row| self.0[row] | other.0[row]))
    }
}

impl BitOrAssign for ByteSet {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|row| self.0[row] & other.0[row]))
    }
}

impl Not for ByteSet {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(std::array::from_fn(|row| !self.0[row]))
    }
}

impl std::fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut members = (0..=255).filter(|&byte| self.contains(byte));
        f.write_str("[")?;
        members.try_for_each(|byte: u8| write!(f, "{}", byte.escape_ascii()))?;
        f.write_str("]")
    }
}
