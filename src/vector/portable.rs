//! The twin of the vector code for any processor: eight lanes in a machine word.

use super::fingerprint::{CompileKernel, Kernel, Scan};
use super::template::RANGES;
use super::{Lanes, Template};
use crate::base::byte_set::ByteSet;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

const EACH_LANE: u64 = u64::MAX / 0xff;

impl CompileKernel for Portable {
    fn compile<K: Kernel>(self) -> Scan {
        |fingerprint, text, from| K::scan(Self, fingerprint, text, from)
    }
}

impl Lanes for Portable {
    const WIDTH: usize = 8;
    /// The first lane is the low byte, whatever the byte order of the processor.
    type Block = u64;
    type Flags = u64;

    #[inline(never)]
    fn enter_with<A, B, C, D, E, R>(
        self,
        (a, b, c, d, e): (A, B, C, D, E),
        work: impl FnOnce(A, B, C, D, E) -> R,
    ) -> R {
        work(a, b, c, d, e)
    }

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> u64 {
        // SAFETY: the caller vouches for eight bytes, and a byte array needs no alignment.
        u64::from_le_bytes(unsafe { from.cast::<[u8; 8]>().read() })
    }

    #[inline(always)]
    unsafe fn load_part(self, from: *const u8, len: usize) -> u64 {
        // SAFETY: the caller vouches for `len` bytes.
        let bytes = unsafe { std::slice::from_raw_parts(from, len) };
        match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(&first), Some(&last)) => {
                let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(half)));
                first | last << (8 * (len - 4))
            }
            _ => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        }
    }

    #[inline(always)]
    fn row_bits(self, _: u64) -> u64 {
        0
    }

    #[inline(always)]
    fn ascii_members(self, block: u64, _: u64, set: &ByteSet) -> u64 {
        self.members(block, set) & !self.high(block)
    }

    #[inline(always)]
    fn high(self, block: u64) -> u64 {
        self.test_nonzero(block & (EACH_LANE * 0x80))
    }

    #[inline(always)]
    fn test_members(self, block: u64, set: &ByteSet) -> u64 {
        let bytes = block.to_le_bytes();
        (0..8).fold(0, |mask, lane| mask | u64::from(set.contains(bytes[lane])) << lane)
    }

    #[inline(always)]
    fn test_equal(self, block: u64, ignored: u8, byte: u8) -> u64 {
        let [ignored, byte] = [ignored, byte].map(|value| EACH_LANE * u64::from(value));
        self.test_nonzero((block | ignored) ^ byte) ^ 0xff
    }

    #[inline(always)]
    fn test_range(self, block: u64, ignored: u8, low: u8, span: u8) -> u64 {
        let is_inside = |byte: u8| u8::from((byte | ignored).wrapping_sub(low) <= span);
        self.test_nonzero(u64::from_le_bytes(block.to_le_bytes().map(is_inside)))
    }

    #[inline(always)]
    fn look_up(self, block: u64, low: &[u8; 16], high: &[u8; 16]) -> u64 {
        let entry = |byte: u8| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)];
        u64::from_le_bytes(block.to_le_bytes().map(entry))
    }

    #[inline(always)]
    fn and(self, left: u64, right: u64) -> u64 {
        left & right
    }

    #[inline(always)]
    fn xor(self, left: u64, right: u64) -> u64 {
        left ^ right
    }

    #[inline(always)]
    fn test_nonzero(self, block: u64) -> u64 {
        let low_bits = EACH_LANE * 0x7f;
        let top_bits = (((block & low_bits) + low_bits) | block) & !low_bits;
        // The product gathers the eight top bits in the highest byte.
        top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56
    }

    #[inline]
    fn misfits(self, template: &Template, bytes: &[u8], early: usize) -> u32 {
        let count = if template.has_one_range() { 1 } else { RANGES };
        let fits = |lane: usize, byte: u8| {
            let mut ranges = (0..count).map(|index| template.range(index, 0));
            ranges.any(|[low, span]| byte.wrapping_sub(low[lane]) <= span[lane])
        };
        let lanes = bytes[early..].iter().take(template.len()).enumerate();
        lanes.fold(0, |mask, (lane, &byte)| mask | u32::from(!fits(lane, byte)) << lane)
    }
}
