//! What a locale remembers about a character, packed so that one atomic load reads it all.

use super::class::Classes;

/// A character's classes and upper case, in one word that is never 0.
#[derive(Clone, Copy)]
pub(super) struct Facts(pub u32);

impl Facts {
    const KNOWN: u32 = 1 << 15;

    pub const fn new(classes: Classes, upper: u16) -> Self {
        Self((upper as u32) << 16 | Self::KNOWN | classes.bits() as u32)
    }

    #[inline(always)]
    pub const fn is_in(self, classes: Classes) -> bool {
        self.0 & classes.bits() as u32 != 0
    }

    #[inline(always)]
    pub const fn upper(self) -> u32 {
        self.0 >> 16
    }
}
