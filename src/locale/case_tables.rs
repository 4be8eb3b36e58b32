//! What a locale keeps in order to get from an upper case back to the characters that have it.

use crate::base::byte_set::ByteSet;
use std::sync::atomic::{AtomicU32, AtomicUsize};

/// The one-byte characters that differ from their upper case.
#[derive(Clone, Copy)]
pub(crate) struct LowerBytes {
    /// Those that are 32 above it, as in ASCII. A whole set of them changes case at once.
    pub regular: ByteSet,
    pub odd: ByteSet,
}

/// The multibyte characters whose upper case takes one byte, padded with zeros.
pub(super) struct Partners(pub [u16; 4]);

impl Partners {
    pub const NONE: Self = Self([0; 4]);

    /// Dotless i and long s.
    pub const UNICODE: Self = Self([0x131, 0x17f, 0, 0]);

    /// Unicode keeps case pairs stable, so no later block can gain a partner.
    pub fn find(upper: impl Fn(u32) -> u32) -> Self {
        let mut partners = Self::NONE;
        let found = (0x80..0x180).filter(|&c| upper(u32::from(c)) < 0x80);
        partners.0.iter_mut().zip(found).for_each(|(slot, c)| *slot = c);
        partners
    }
}

/// The characters that the lower case of their upper case does not lead back to.
pub(super) struct Irregulars {
    /// One more than how many there are, or 0 before the scan.
    pub count: AtomicUsize,
    pub chars: [AtomicU32; Self::ROOM],
    pub uppers: [AtomicU32; Self::ROOM],
}

impl Irregulars {
    /// Unicode 14 has 27.
    pub const ROOM: usize = 96;

    pub const fn new() -> Self {
        Self {
            count: AtomicUsize::new(0),
            chars: [const { AtomicU32::new(0) }; Self::ROOM],
            uppers: [const { AtomicU32::new(0) }; Self::ROOM],
        }
    }
}
