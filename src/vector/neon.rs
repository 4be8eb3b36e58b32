//! 32 lanes in two NEON registers, on little-endian AArch64.
//!
//! NEON has no instruction that gathers a bit from each lane. As in the `memchr` crate, a scan
//! therefore keeps its tests in vectors, and asks only whether any lane passed, which takes one
//! pairwise maximum. Gathering the bits costs about the same for two registers as for one.
//!
//! This file is compiled only for targets that always have NEON, which makes its intrinsics sound.

use super::entry_points::{compile_kernel, entry_points};
use super::flags::{LaneFlags, first_lanes};
use super::portable::Portable;
use super::tables::{ROW_BITS, SHIFT_DOWN};
use super::template::RANGES;
use super::{Lanes, Spans, Template};
use crate::base::byte_set::ByteSet;
use std::arch::aarch64::*;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    #[inline]
    pub fn detect() -> Option<Self> {
        Some(Self(()))
    }
}

/// The first 16 lanes, and the rest. As [`LaneFlags`], each lane is all ones or all zeros.
#[derive(Clone, Copy)]
pub(crate) struct Pair(uint8x16_t, uint8x16_t);

/// Evaluates `$body` for each half of the named pairs.
macro_rules! each_half {
    (|$($pair:ident),+| $body:expr) => {
        // SAFETY: the target has NEON, and the bodies only compute.
        unsafe {
            Pair({ $(let $pair = $pair.0;)+ $body }, { $(let $pair = $pair.1;)+ $body })
        }
    };
}

#[inline(always)]
fn register(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the target has NEON, and the array holds the 16 bytes that are loaded.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

impl LaneFlags for Pair {
    // SAFETY: a pair is 32 plain bytes.
    const ALL: Self = unsafe { std::mem::transmute([u8::MAX; 32]) };

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        let this = self;
        each_half!(|this, other| vandq_u8(this, other))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        let this = self;
        each_half!(|this, other| vorrq_u8(this, other))
    }

    #[inline(always)]
    fn inverted(self, _: usize) -> Self {
        let this = self;
        each_half!(|this| vmvnq_u8(this))
    }

    #[inline(always)]
    fn any(self) -> bool {
        // SAFETY: the target has NEON.
        unsafe {
            let either = vorrq_u8(self.0, self.1);
            vgetq_lane_u64(vreinterpretq_u64_u8(vpmaxq_u8(either, either)), 0) != 0
        }
    }

    #[inline(always)]
    fn mask(self) -> u64 {
        // Each lane keeps its own bit, and three pairwise sums add up each eight of them.
        let bits = self.and(Self(register(&ROW_BITS), register(&ROW_BITS)));
        // SAFETY: the target has NEON.
        unsafe {
            let twos = vpaddq_u8(bits.0, bits.1);
            let fours = vpaddq_u8(twos, twos);
            vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)), 0).into()
        }
    }
}

compile_kernel!(Neon, "neon");

impl Lanes for Neon {
    const WIDTH: usize = 32;
    type Block = Pair;
    type Flags = Pair;

    entry_points!(Neon, "neon");

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> Pair {
        // SAFETY: the target has NEON, and the caller vouches for 32 bytes.
        unsafe { Pair(vld1q_u8(from), vld1q_u8(from.add(16))) }
    }

    #[inline(always)]
    unsafe fn load_part(self, from: *const u8, len: usize) -> Pair {
        // SAFETY: the target has NEON. Each load of the text lies within its first `len` bytes, and
        // with `len` from 16 to 32 the load of the shuffle lies within its table.
        unsafe {
            if len >= 16 {
                let shift = vld1q_u8(SHIFT_DOWN.as_ptr().add(32 - len));
                return Pair(vld1q_u8(from), vqtbl1q_u8(vld1q_u8(from.add(len - 16)), shift));
            }
            let (first, last) = if len > 8 {
                (Portable.load(from), Portable.load(from.add(len - 8)) >> (8 * (16 - len)))
            } else {
                (Portable.load_part(from, len), 0)
            };
            Pair(vcombine_u8(vcreate_u8(first), vcreate_u8(last)), vdupq_n_u8(0))
        }
    }

    #[inline(always)]
    fn row_bits(self, block: Pair) -> Pair {
        each_half!(|block| vqtbl1q_u8(register(&ROW_BITS), vshrq_n_u8(block, 4)))
    }

    #[inline(always)]
    fn ascii_members(self, block: Pair, row_bits: Pair, set: &ByteSet) -> u64 {
        let rows = register(set.halves().0);
        // The index keeps the byte's top bit, and a look-up past the table's end gives zero.
        each_half!(|block, row_bits| {
            vtstq_u8(vqtbl1q_u8(rows, vandq_u8(block, vdupq_n_u8(0x8f))), row_bits)
        })
        .mask()
    }

    #[inline(always)]
    fn high(self, block: Pair) -> u64 {
        each_half!(|block| vcltzq_s8(vreinterpretq_s8_u8(block))).mask()
    }

    #[inline(always)]
    fn test_members(self, block: Pair, set: &ByteSet) -> Pair {
        let (below, above) = set.halves();
        let (rows, row_bits) =
            (uint8x16x2_t(register(below), register(above)), self.row_bits(block));
        each_half!(|block, row_bits| {
            // One look-up reaches all 32 rows: the byte's top bit goes above its low nibble.
            let row = vbslq_u8(vdupq_n_u8(15), block, vshrq_n_u8(block, 3));
            vtstq_u8(vqtbl2q_u8(rows, row), row_bits)
        })
    }

    #[inline(always)]
    fn test_equal(self, block: Pair, ignored: u8, byte: u8) -> Pair {
        each_half!(|block| vceqq_u8(vorrq_u8(block, vdupq_n_u8(ignored)), vdupq_n_u8(byte)))
    }

    #[inline(always)]
    fn test_range(self, block: Pair, ignored: u8, low: u8, span: u8) -> Pair {
        each_half!(|block| {
            let above = vsubq_u8(vorrq_u8(block, vdupq_n_u8(ignored)), vdupq_n_u8(low));
            vcleq_u8(above, vdupq_n_u8(span))
        })
    }

    #[inline(always)]
    fn look_up(self, block: Pair, low: &[u8; 16], high: &[u8; 16]) -> Pair {
        each_half!(|block| vandq_u8(
            vqtbl1q_u8(register(low), vandq_u8(block, vdupq_n_u8(15))),
            vqtbl1q_u8(register(high), vshrq_n_u8(block, 4)),
        ))
    }

    #[inline(always)]
    fn and(self, left: Pair, right: Pair) -> Pair {
        left.and(right)
    }

    #[inline(always)]
    fn xor(self, left: Pair, right: Pair) -> Pair {
        each_half!(|left, right| veorq_u8(left, right))
    }

    #[inline(always)]
    fn test_nonzero(self, block: Pair) -> Pair {
        each_half!(|block| vtstq_u8(block, block))
    }

    #[inline(always)]
    fn misfits(self, template: &Template, bytes: &[u8], early: usize) -> u32 {
        let (block, mut outside) = (self.block(bytes), Pair::ALL);
        for index in 0..RANGES {
            let [low, span] = template.range(index, early);
            let (low, span) = (self.block(low), self.block(span));
            outside =
                outside.and(each_half!(|block, low, span| vcgtq_u8(vsubq_u8(block, low), span)));
            if template.has_one_range() {
                break;
            }
        }
        (outside.mask() >> early & first_lanes(template.len())) as u32
    }
}
