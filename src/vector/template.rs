//! Tests up to 16 consecutive bytes at once, each against a set of its own.

use crate::base::byte_set::ByteSet;
use arrayvec::ArrayVec;

/// Enough for `\w`, and for a hexadecimal digit in either case.
pub(super) const RANGES: usize = 4;

/// A byte fits its lane if, for one of the ranges, it is at most `span` above `low`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Template {
    pub(super) low: [[u8; Self::LANES]; RANGES],
    pub(super) span: [[u8; Self::LANES]; RANGES],
    len: u8,
}

impl Template {
    pub const LANES: usize = 16;

    /// Every byte fits the lanes that are not in use.
    pub const EMPTY: Self =
        Self { low: [[0; Self::LANES]; RANGES], span: [[u8::MAX; Self::LANES]; RANGES], len: 0 };

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    /// The bytes that fit the first lane.
    pub fn first_set(&self) -> ByteSet {
        let range = |index: usize| {
            ByteSet::range(self.low[index][0], self.low[index][0] + self.span[index][0])
        };
        (0..RANGES).fold(ByteSet::EMPTY, |set, index| set | range(index))
    }

    /// Adds `count` lanes for exactly `set`. `None` if there is no room, or the set is too ragged.
    pub fn with(mut self, set: &ByteSet, count: usize) -> Option<Self> {
        let (ranges, is_exact) = cover(set);
        (is_exact && count <= Self::LANES - self.len()).then(|| {
            (0..count).for_each(|_| self.push(&ranges));
            self
        })
    }

    /// A template that the first 16 of `sets` fit, and perhaps some other bytes.
    pub fn covering(sets: &[ByteSet]) -> Self {
        let mut template = Self::EMPTY;
        sets.iter().take(Self::LANES).for_each(|set| template.push(&cover(set).0));
        template
    }

    fn push(&mut self, ranges: &[(u8, u8)]) {
        let lane = self.len();
        for (index, &(low, high)) in ranges.iter().cycle().take(RANGES).enumerate() {
            (self.low[index][lane], self.span[index][lane]) = (low, high - low);
        }
        self.len += 1;
    }
}

/// Ranges that hold all of `set`, and whether they hold nothing else.
fn cover(set: &ByteSet) -> (ArrayVec<(u8, u8), RANGES>, bool) {
    let mut in_order = [0_u128; 2];
    set.iter().for_each(|byte| in_order[usize::from(byte >> 7)] |= 1 << (byte & 0x7f));
    let (mut ranges, mut is_exact) = (ArrayVec::<(u8, u8), RANGES>::new(), !set.is_empty());
    for (mut bits, base) in in_order.into_iter().zip([0, 0x80]) {
        while bits != 0 {
            let skipped = bits.trailing_zeros();
            let (low, len) = (base + skipped as u8, (bits >> skipped).trailing_ones());
            let (high, is_full) = (low + (len - 1) as u8, ranges.is_full());
            match ranges.last_mut() {
                Some(last) if last.1 + 1 == low => last.1 = high,
                Some(last) if is_full => (last.1, is_exact) = (high, false),
                _ => ranges.push((low, high)),
            }
            bits &= bits.wrapping_add(1 << skipped);
        }
    }
    (ranges, is_exact)
}
