//! Tests up to 32 consecutive bytes at once, each against a set of its own.

use crate::base::byte_set::ByteSet;
use arrayvec::ArrayVec;

/// Enough for `\w`, and for a hexadecimal digit in either case.
pub(super) const RANGES: usize = 4;

type Row = [u8; Template::LANES];

/// A byte fits its lane if, for one of the ranges, it is at most the range's span above its low end.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(32))]
pub(crate) struct Template {
    /// A spare row, and then the low ends and the spans of each range.
    rows: [Row; 1 + 2 * RANGES],
    len: u8,
    has_one_range: bool,
}

impl Template {
    pub const LANES: usize = 32;

    pub const EMPTY: Self = Self { rows: [[0; _]; _], len: 0, has_one_range: true };

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len.into()
    }

    /// Whether the first range says all, as it does for exact text.
    #[inline(always)]
    pub(super) fn has_one_range(&self) -> bool {
        self.has_one_range
    }

    /// The low ends and the spans of a range, moved up by `early` lanes, which then mean nothing.
    #[inline(always)]
    pub(super) fn range(&self, index: usize, early: usize) -> [&Row; 2] {
        let row = |number: usize| {
            let rest = &self.rows.as_flattened()[number * Self::LANES - early % Self::LANES..];
            &rest.as_chunks().0[0]
        };
        [row(1 + 2 * index), row(2 + 2 * index)]
    }

    /// The bytes that fit a lane.
    pub fn set_at(&self, lane: usize) -> ByteSet {
        let ranges =
            (0..if self.has_one_range { 1 } else { RANGES }).map(|index| self.range(index, 0));
        ranges.fold(ByteSet::EMPTY, |set, [low, span]| {
            set | ByteSet::range(low[lane], low[lane] + span[lane])
        })
    }

    /// Adds `count` lanes for exactly `set`. `None` if there is no room, or the set is too ragged.
    pub fn with(mut self, set: &ByteSet, count: usize) -> Option<Self> {
        let (ranges, is_exact) = cover(set);
        (is_exact && count <= Self::LANES - self.len()).then(|| {
            (0..count).for_each(|_| self.push(&ranges));
            self
        })
    }

    /// Adds a lane for each of the first of `bytes`, as many as there is room for.
    pub fn with_bytes(mut self, bytes: &[u8]) -> Self {
        bytes.iter().take(Self::LANES - self.len()).for_each(|&byte| self.push(&[(byte, byte)]));
        self
    }

    /// A template that the first of `sets` fit, and perhaps some other bytes.
    pub fn covering(sets: &[ByteSet]) -> Self {
        let mut template = Self::EMPTY;
        sets.iter().take(Self::LANES).for_each(|set| template.push(&cover(set).0));
        template
    }

    fn push(&mut self, ranges: &[(u8, u8)]) {
        let lane = self.len();
        for (index, &(low, high)) in ranges.iter().cycle().take(RANGES).enumerate() {
            (self.rows[1 + 2 * index][lane], self.rows[2 + 2 * index][lane]) = (low, high - low);
        }
        self.has_one_range &= ranges.len() <= 1;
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
