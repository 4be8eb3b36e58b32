//! Scanning text a block of bytes at a time.
//!
//! [`Lanes`] is the handful of operations that an instruction set must offer. Everything built on
//! it is generic and always inlined, so that it is compiled once for each instruction set, inside
//! a function that [`Lanes::enter`] marks with the right target features. No load ever touches a
//! byte outside the slice that it is given.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod cursor;
#[cfg(any(target_arch = "x86_64", neon))]
mod entry_points;
mod fingerprint;
mod flags;
#[cfg(neon)]
mod neon;
mod portable;
mod spans;
#[cfg(any(target_arch = "x86_64", neon))]
mod tables;
mod template;
#[cfg(test)]
mod tests;
mod threaded;

pub(crate) use cursor::{Cursor, Window};
pub(crate) use fingerprint::{BucketProbe, ByteProbe, Fingerprint, Hits, SetProbe};
pub(crate) use spans::Spans;
pub(crate) use template::Template;
pub(crate) use threaded::{Body, Interpreter, Linked, Routine, Threaded};

use crate::base::byte_set::ByteSet;
use fingerprint::{Kernel, Scan};
use flags::{LaneFlags, first_lanes};
use std::panic::{RefUnwindSafe, UnwindSafe};

/// An instruction set. Holding a value proves that the processor has it.
///
/// A mask has bit n set for lane n, and no bits from `WIDTH` up.
pub(crate) trait Lanes: Copy + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    const WIDTH: usize;
    /// Whether [`Lanes::load_part`] costs less than a branch to avoid it.
    const HAS_MASKED_LOAD: bool = false;
    type Block: Copy;
    type Flags: LaneFlags;

    /// Calls `work`, which should be `#[inline(always)]`, with the instruction set enabled.
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        self.enter_with(
            (work, (), (), (), ()),
            #[inline(always)]
            |work, (), (), (), ()| work(),
        )
    }

    /// The same, but with arguments that stay in registers, so that the call can be a jump.
    fn enter_with<A, B, C, D, E, R>(
        self,
        arguments: (A, B, C, D, E),
        work: impl FnOnce(A, B, C, D, E) -> R,
    ) -> R;

    /// The kernel, as a function of its own with the instruction set enabled.
    fn compile<K: Kernel>(self) -> Scan;

    /// The same for `body`, which should be `#[inline(always)]` and must capture nothing.
    fn routine<I: Interpreter, F: Body<Self, I>>(self, body: F) -> Routine<I>;

    /// Loads a whole block.
    ///
    /// # Safety
    /// `WIDTH` bytes must be readable at `from`.
    unsafe fn load(self, from: *const u8) -> Self::Block;

    /// Loads `len` bytes, at most `WIDTH`. The other lanes are zero.
    ///
    /// # Safety
    /// `len` bytes must be readable at `from`.
    unsafe fn load_part(self, from: *const u8, len: usize) -> Self::Block;

    /// The lanes whose byte is in `set`.
    fn test_members(self, block: Self::Block, set: &ByteSet) -> Self::Flags;

    /// The same, as a mask.
    #[inline(always)]
    fn members(self, block: Self::Block, set: &ByteSet) -> u64 {
        self.test_members(block, set).mask()
    }

    /// The part of a test for members that is the same for every set.
    fn row_bits(self, block: Self::Block) -> Self::Block;

    /// The lanes whose byte is in ASCII and in `set`, given the block's [`Lanes::row_bits`].
    fn ascii_members(self, block: Self::Block, row_bits: Self::Block, set: &ByteSet) -> u64;

    /// The lanes whose byte is outside ASCII.
    fn high(self, block: Self::Block) -> u64;

    /// The lanes whose byte equals `byte` once the bits of `ignored` are set in it.
    fn test_equal(self, block: Self::Block, ignored: u8, byte: u8) -> Self::Flags;

    /// The same, as a mask.
    #[inline(always)]
    fn equal(self, block: Self::Block, ignored: u8, byte: u8) -> u64 {
        self.test_equal(block, ignored, byte).mask()
    }

    /// In each lane, the AND of the two tables' entries for the byte's low and high nibble.
    fn look_up(self, block: Self::Block, low: &[u8; 16], high: &[u8; 16]) -> Self::Block;

    fn and(self, left: Self::Block, right: Self::Block) -> Self::Block;

    fn xor(self, left: Self::Block, right: Self::Block) -> Self::Block;

    fn test_nonzero(self, block: Self::Block) -> Self::Flags;

    /// The lanes of `template` that the start of `text` does not fit. The text must be as long as
    /// the template, or the answer means nothing.
    fn misfits(self, template: &Template, text: &[u8]) -> u16;
}

/// The instruction set that a pattern's searches use.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Portable(portable::Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(neon)]
    Neon(neon::Neon),
}

impl Isa {
    /// What this processor offers, best first.
    #[cfg(any(test, fuzzing))]
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vectors = [
            avx2::Avx2::detect().and_then(avx512::Avx512::detect).map(Self::Avx512),
            avx2::Avx2::detect().map(Self::Avx2),
        ];
        #[cfg(neon)]
        let vectors = [neon::Neon::detect().map(Self::Neon)];
        #[cfg(not(any(target_arch = "x86_64", neon)))]
        let vectors: [Option<Self>; 0] = [];
        vectors.into_iter().flatten().chain([Self::Portable(portable::Portable)])
    }

    #[inline]
    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = avx2::Avx2::detect() {
            return avx512::Avx512::detect(avx2).map_or(Self::Avx2(avx2), Self::Avx512);
        }
        #[cfg(neon)]
        if let Some(neon) = neon::Neon::detect() {
            return Self::Neon(neon);
        }
        Self::Portable(portable::Portable)
    }
}

/// Evaluates `$body` with `$lanes` bound to the instruction set of `$isa`.
macro_rules! for_lanes {
    ($isa:expr, |$lanes:ident| $body:expr) => {
        match $isa {
            $crate::vector::Isa::Portable($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::vector::Isa::Avx2($lanes) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::vector::Isa::Avx512($lanes) => $body,
            #[cfg(neon)]
            $crate::vector::Isa::Neon($lanes) => $body,
        }
    };
}

/// The same, with that instruction set enabled.
macro_rules! with_lanes {
    ($isa:expr, |$lanes:ident| $body:expr) => {
        $crate::vector::for_lanes!($isa, |$lanes| $crate::vector::enter!($lanes, $body))
    };
}

/// Evaluates `$body` in a function of its own, compiled for the instruction set of `$lanes`.
macro_rules! enter {
    ($lanes:expr, $body:expr) => {
        $crate::vector::Lanes::enter(
            $lanes,
            #[inline(always)]
            move || $body,
        )
    };
}

pub(crate) use {enter, for_lanes, with_lanes};
