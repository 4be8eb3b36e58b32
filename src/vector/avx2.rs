//! 32 lanes with AVX2. It has no byte-masked load, so a short block is pieced together.

use super::entry_points::{compile_kernel, entry_points};
use super::portable::Portable;
use super::tables::{ROW_BITS, SHIFT_DOWN};
use super::template::RANGES;
use super::{Lanes, Spans, Template};
use crate::base::byte_set::ByteSet;
use std::arch::x86_64::*;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    #[inline(always)]
    fn shuffle(self, table: &[u8; 16], indices: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2, and the table holds the 16 bytes that are loaded.
        unsafe {
            let table = _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast()));
            _mm256_shuffle_epi8(table, indices)
        }
    }

    #[inline(always)]
    fn high_nibbles(self, block: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_and_si256(_mm256_srli_epi16(block, 4), _mm256_set1_epi8(15)) }
    }

    #[inline(always)]
    fn same(self, left: __m256i, right: __m256i) -> u32 {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(left, right)) as u32 }
    }

    /// For each lane, how far its byte lies outside its range.
    #[inline(always)]
    fn excess(self, block: __m256i, [low, span]: [&[u8; 32]; 2]) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_subs_epu8(_mm256_sub_epi8(block, self.block(low)), self.block(span)) }
    }
}

compile_kernel!(Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt");

impl Lanes for Avx2 {
    const WIDTH: usize = 32;
    type Block = __m256i;
    type Flags = u64;

    entry_points!(Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt");

    #[inline(always)]
    unsafe fn load(self, from: *const u8) -> __m256i {
        // SAFETY: `self` proves AVX2, and the caller vouches for 32 bytes.
        unsafe { _mm256_loadu_si256(from.cast()) }
    }

    #[inline(always)]
    unsafe fn load_part(self, from: *const u8, len: usize) -> __m256i {
        // SAFETY: `self` proves AVX2. Each load of the text lies within its first `len` bytes, and
        // with `len` from 16 to 32 the load of the shuffle lies within its table.
        unsafe {
            if len >= 16 {
                let last = _mm_loadu_si128(from.add(len - 16).cast());
                let shift = _mm_loadu_si128(SHIFT_DOWN.as_ptr().add(32 - len).cast());
                _mm256_set_m128i(_mm_shuffle_epi8(last, shift), _mm_loadu_si128(from.cast()))
            } else if len > 8 {
                let last = Portable.load(from.add(len - 8)) >> (8 * (16 - len));
                _mm256_set_epi64x(0, 0, last as i64, Portable.load(from) as i64)
            } else {
                _mm256_set_epi64x(0, 0, 0, Portable.load_part(from, len) as i64)
            }
        }
    }

    /// One store of the whole block, since a load that spans two stores has to wait for them.
    #[inline(always)]
    fn padded(self, text: &[u8]) -> [u8; 32] {
        // SAFETY: a block is 32 plain bytes, in the order of the text.
        unsafe { std::mem::transmute(self.block(text)) }
    }

    /// For each lane, the bit that stands for its byte in a row of a `ByteSet`.
    #[inline(always)]
    fn row_bits(self, block: __m256i) -> __m256i {
        self.shuffle(&ROW_BITS, self.high_nibbles(block))
    }

    #[inline(always)]
    fn ascii_members(self, block: __m256i, row_bits: __m256i, set: &ByteSet) -> u64 {
        self.same(self.and(self.shuffle(set.halves().0, block), row_bits), row_bits).into()
    }

    #[inline(always)]
    fn high(self, block: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        (unsafe { _mm256_movemask_epi8(block) } as u32).into()
    }

    #[inline(always)]
    fn test_members(self, block: __m256i, set: &ByteSet) -> u64 {
        let (below, above) = set.halves();
        let bits = self.row_bits(block);
        // SAFETY: `self` proves AVX2.
        let rows = unsafe {
            // A shuffle gives zero where the index has its top bit set.
            let flipped = _mm256_xor_si256(block, _mm256_set1_epi8(i8::MIN));
            _mm256_or_si256(self.shuffle(below, block), self.shuffle(above, flipped))
        };
        self.same(self.and(rows, bits), bits).into()
    }

    #[inline(always)]
    fn test_equal(self, block: __m256i, ignored: u8, byte: u8) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let block = _mm256_or_si256(block, _mm256_set1_epi8(ignored as i8));
            self.same(block, _mm256_set1_epi8(byte as i8)).into()
        }
    }

    #[inline(always)]
    fn test_range(self, block: __m256i, ignored: u8, low: u8, span: u8) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let block = _mm256_or_si256(block, _mm256_set1_epi8(ignored as i8));
            let above = _mm256_sub_epi8(block, _mm256_set1_epi8(low as i8));
            self.same(_mm256_min_epu8(above, _mm256_set1_epi8(span as i8)), above).into()
        }
    }

    #[inline(always)]
    fn look_up(self, block: __m256i, low: &[u8; 16], high: &[u8; 16]) -> __m256i {
        // SAFETY: `self` proves AVX2.
        let low_nibbles = self.and(block, unsafe { _mm256_set1_epi8(15) });
        self.and(self.shuffle(low, low_nibbles), self.shuffle(high, self.high_nibbles(block)))
    }

    #[inline(always)]
    fn and(self, left: __m256i, right: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_and_si256(left, right) }
    }

    #[inline(always)]
    fn xor(self, left: __m256i, right: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_xor_si256(left, right) }
    }

    #[inline(always)]
    fn test_nonzero(self, block: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        (!self.same(block, unsafe { _mm256_setzero_si256() })).into()
    }

    #[inline(always)]
    fn misfits(self, template: &Template, bytes: &[u8], early: usize) -> u32 {
        let block = self.block(bytes);
        let mut least = self.excess(block, template.range(0, early));
        // SAFETY: `self` proves AVX2 and BMI2.
        unsafe {
            if !template.has_one_range() {
                for index in 1..RANGES {
                    least =
                        _mm256_min_epu8(least, self.excess(block, template.range(index, early)));
                }
            }
            let fits = self.same(least, _mm256_setzero_si256()) >> (early % Template::LANES);
            _bzhi_u32(!fits, template.len() as u32)
        }
    }
}
