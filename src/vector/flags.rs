//! The lanes that passed a test, in the form that is cheapest for the instruction set.
//!
//! On x86 that is a mask, which takes one instruction to make. On Arm a mask takes several, so a
//! scan combines its tests as vectors, and makes a mask only for the block in which it stops.

pub(crate) trait LaneFlags: Copy {
    /// What [`LaneFlags::and`] starts from. It may have more lanes than a block.
    const ALL: Self;

    fn and(self, other: Self) -> Self;

    fn or(self, other: Self) -> Self;

    /// The other lanes of a block that has `width` of them.
    fn inverted(self, width: usize) -> Self;

    fn any(self) -> bool;

    /// Bit n is set for lane n.
    fn mask(self) -> u64;
}

impl LaneFlags for u64 {
    const ALL: Self = Self::MAX;

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    fn inverted(self, width: usize) -> Self {
        self ^ first_lanes(width)
    }

    #[inline(always)]
    fn any(self) -> bool {
        self != 0
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        self
    }
}

/// The mask of the first `len` lanes, up to 64.
#[inline(always)]
pub(crate) fn first_lanes(len: usize) -> u64 {
    if len >= 64 { u64::MAX } else { (1 << len) - 1 }
}
