//! 64 lanes with AVX-512, whose masked load takes a short line in one step.

use super::avx2::Avx2;
use super::entry_points::{compile_kernel, entry_points};
use super::tables::ROW_BITS;
use super::template::RANGES;
use super::{Lanes, Template};
use crate::base::byte_set::ByteSet;
use std::arch::x86_64::*;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(());

impl Avx512 {
    #[inline]
    pub fn detect(_: Avx2) -> Option<Self> {
        // VBMI2 is not used. It rules out the early processors that slow the whole core down
        // when they meet wide instructions, which a guest must not do to its host.
        let present = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi2");
        present.then_some(Self(()))
    }

    #[inline(always)]
    fn shuffle(self, table: &[u8; 16], indices: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512, and the table holds the 16 bytes that are loaded.
        unsafe {
            let table = _mm512_broadcast_i32x4(_mm_loadu_si128(table.as_ptr().cast()));
            _mm512_shuffle_epi8(table, indices)
        }
    }

    #[inline(always)]
    fn high_nibbles(self, block: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_and_si512(_mm512_srli_epi16(block, 4), _mm512_set1_epi8(15)) }
    }
}

compile_kernel!(Avx512, "avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt");

impl Lanes for Avx512 {
    const WIDTH: usize = 64;
    const HAS_MASKED_LOAD: bool = true;
    type Block = __m512i;
    type Flags = u64;

    entry_points!(Avx512, "avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt");

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> __m512i {
        // SAFETY: `self` proves AVX-512, and the caller vouches for 64 bytes.
        unsafe { _mm512_loadu_si512(from.cast()) }
    }

    #[inline(always)]
    unsafe fn load_part(self, from: *const u8, len: usize) -> __m512i {
        // SAFETY: `self` proves AVX-512 and BMI2. The lanes that are masked off are not read.
        unsafe { _mm512_maskz_loadu_epi8(_bzhi_u64(u64::MAX, len as u32), from.cast()) }
    }

    /// For each lane, the bit that stands for its byte in a row of a `ByteSet`.
    #[inline(always)]
    fn row_bits(self, block: __m512i) -> __m512i {
        self.shuffle(&ROW_BITS, self.high_nibbles(block))
    }

    #[inline(always)]
    fn ascii_members(self, block: __m512i, row_bits: __m512i, set: &ByteSet) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_test_epi8_mask(self.shuffle(set.halves().0, block), row_bits) }
    }

    #[inline(always)]
    fn high(self, block: __m512i) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_movepi8_mask(block) }
    }

    #[inline(always)]
    fn test_members(self, block: __m512i, set: &ByteSet) -> u64 {
        let (below, above) = set.halves();
        // SAFETY: `self` proves AVX-512.
        unsafe {
            // A shuffle gives zero where the index has its top bit set.
            let flipped = _mm512_xor_si512(block, _mm512_set1_epi8(i8::MIN));
            let rows = _mm512_or_si512(self.shuffle(below, block), self.shuffle(above, flipped));
            _mm512_test_epi8_mask(rows, self.row_bits(block))
        }
    }

    #[inline(always)]
    fn test_equal(self, block: __m512i, ignored: u8, byte: u8) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let block = _mm512_or_si512(block, _mm512_set1_epi8(ignored as i8));
            _mm512_cmpeq_epi8_mask(block, _mm512_set1_epi8(byte as i8))
        }
    }

    #[inline(always)]
    fn test_range(self, block: __m512i, ignored: u8, low: u8, span: u8) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let block = _mm512_or_si512(block, _mm512_set1_epi8(ignored as i8));
            let above = _mm512_sub_epi8(block, _mm512_set1_epi8(low as i8));
            _mm512_cmple_epu8_mask(above, _mm512_set1_epi8(span as i8))
        }
    }

    #[inline(always)]
    fn look_up(self, block: __m512i, low: &[u8; 16], high: &[u8; 16]) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        let low_nibbles = self.and(block, unsafe { _mm512_set1_epi8(15) });
        self.and(self.shuffle(low, low_nibbles), self.shuffle(high, self.high_nibbles(block)))
    }

    #[inline(always)]
    fn and(self, left: __m512i, right: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_and_si512(left, right) }
    }

    #[inline(always)]
    fn xor(self, left: __m512i, right: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_xor_si512(left, right) }
    }

    #[inline(always)]
    fn test_nonzero(self, block: __m512i) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_test_epi8_mask(block, block) }
    }

    #[inline(always)]
    fn misfits(self, template: &Template, bytes: &[u8], _: usize) -> u32 {
        // SAFETY: `self` proves AVX-512 and BMI2. The lanes that are masked off are not read, and a
        // row holds the 32 bytes that are loaded.
        unsafe {
            let mut misfits = _bzhi_u32(u32::MAX, bytes.len() as u32);
            let block = _mm256_maskz_loadu_epi8(misfits, bytes.as_ptr().cast());
            for index in 0..RANGES {
                let [low, span] = template.range(index, 0);
                let above = _mm256_sub_epi8(block, _mm256_loadu_si256(low.as_ptr().cast()));
                let span = _mm256_loadu_si256(span.as_ptr().cast());
                misfits = _mm256_mask_cmpgt_epu8_mask(misfits, above, span);
                if template.has_one_range() {
                    break;
                }
            }
            misfits
        }
    }
}
