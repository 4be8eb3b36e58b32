//! The operations on a block of bytes that every instruction set offers.

use super::Template;
use super::flags::LaneFlags;
use crate::base::byte_set::ByteSet;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// The widest block that is loaded without a mask.
pub(super) const PADDED_LEN: usize = 32;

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

    /// `text`, which is shorter than the result, with zeros after it.
    #[inline(always)]
    fn padded(self, text: &[u8]) -> [u8; PADDED_LEN] {
        let mut padded = [0; PADDED_LEN];
        padded[..text.len()].copy_from_slice(text);
        padded
    }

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

    /// The lanes whose byte is at most `span` above `low`, once the bits of `ignored` are set in it.
    fn test_range(self, block: Self::Block, ignored: u8, low: u8, span: u8) -> Self::Flags;

    /// In each lane, the AND of the two tables' entries for the byte's low and high nibble.
    fn look_up(self, block: Self::Block, low: &[u8; 16], high: &[u8; 16]) -> Self::Block;

    fn and(self, left: Self::Block, right: Self::Block) -> Self::Block;

    fn xor(self, left: Self::Block, right: Self::Block) -> Self::Block;

    fn test_nonzero(self, block: Self::Block) -> Self::Flags;

    /// The lanes of `template` that `bytes` do not fit, from `early` on. They hold the template's length
    /// there, within their first [`Template::LANES`]. With masked loads they hold nothing else.
    fn misfits(self, template: &Template, bytes: &[u8], early: usize) -> u32;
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

pub(crate) use enter;
