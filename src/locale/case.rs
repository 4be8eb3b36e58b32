//! Case. Two characters match regardless of case when their upper cases agree.
//!
//! Going the other way, from an upper case to all that have it, takes more than `towlower`: it
//! leads from Σ to σ but not to ς. Such *irregular* characters are found by a scan, once.

use super::Locale;
use super::case_tables::{Irregulars, LowerBytes};
use crate::base::byte_set::ByteSet;
use crate::base::error::{Exhausted, Fallible};
use crate::base::memory::Grow;
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

/// Unicode without ideographs, Hangul, private use and the planes that hold no alphabet.
const CASED_BLOCKS: [Range<u32>; 5] =
    [0..0x2e00, 0xa640..0xac00, 0xfb00..0x1_2000, 0x1_6800..0x1_7000, 0x1_e000..0x1_f000];

impl Irregulars {
    /// How many there are. Threads that race to scan store the same values, so none has to wait.
    fn count(&self, locale: &Locale) -> usize {
        if let Some(count) = self.count.load(Acquire).checked_sub(1) {
            return count;
        }
        let mut count = 0;
        for c in CASED_BLOCKS.into_iter().flatten() {
            let upper = locale.look_up_upper(c);
            if upper != c && locale.look_up_lower(upper) != c {
                if count < Self::ROOM {
                    self.chars[count].store(c, Relaxed);
                    self.uppers[count].store(upper, Relaxed);
                }
                count += 1;
            }
        }
        self.count.store(count + 1, Release);
        count
    }
}

impl Locale {
    /// The upper case of `c`. Two characters match regardless of case when this agrees.
    #[inline(always)]
    pub fn upper(&self, c: u32) -> u32 {
        match self.known_facts(c) {
            Some(facts) => facts.upper(),
            None => self.unknown_upper(c),
        }
    }

    #[inline(never)]
    fn unknown_upper(&self, c: u32) -> u32 {
        self.learn_facts(c).map_or_else(|| self.look_up_upper(c), |facts| facts.upper())
    }

    #[inline]
    pub fn lower_bytes(&self) -> &LowerBytes {
        &self.lower_bytes
    }

    /// The multibyte characters whose upper case takes one byte.
    #[inline]
    pub fn partners_of_bytes(&self) -> impl Iterator<Item = u32> + '_ {
        self.partners.0.iter().take_while(|&&c| c != 0).map(|&c| c.into())
    }

    /// The one-byte characters whose upper case is `upper`. Cheap enough for every compilation.
    #[inline]
    pub fn case_bytes(&self, upper: u32) -> ByteSet {
        let mut uppers = ByteSet::EMPTY;
        if upper <= self.last_single_byte() {
            uppers.insert(upper as u8);
        }
        self.bytes_with_upper_in(uppers, |wide| wide == upper)
    }

    /// The one-byte characters whose upper case is in `uppers`, or is multibyte and passes `test`.
    #[inline]
    pub fn bytes_with_upper_in(&self, uppers: ByteSet, test: impl Fn(u32) -> bool) -> ByteSet {
        let LowerBytes { regular, odd } = self.lower_bytes;
        let mut bytes = uppers & !(regular | odd) | uppers.plus_32() & regular;
        if odd.is_empty() {
            return bytes;
        }
        for lower in odd.iter() {
            let upper = self.upper(lower.into());
            let is_byte = upper <= self.last_single_byte();
            if is_byte && uppers.contains(upper as u8) || !is_byte && test(upper) {
                bytes.insert(lower);
            }
        }
        bytes
    }

    /// Every character whose upper case is `upper`. The first call in a locale is slow.
    pub fn case_variants(&self, upper: u32) -> Fallible<SmallVec<[u32; 4]>> {
        let mut variants = SmallVec::new();
        if !self.is_multibyte() {
            self.case_bytes(upper).iter().try_for_each(|byte| variants.try_push(byte.into()))?;
        } else if self.irregulars.count(self) > Irregulars::ROOM {
            return Err(Exhausted);
        } else {
            self.multibyte_variants(upper).try_for_each(|c| variants.try_push(c))?;
        }
        Ok(variants)
    }

    /// [`Locale::case_variants`] in a multibyte locale, without allocation.
    pub fn multibyte_variants(&self, upper: u32) -> impl Iterator<Item = u32> + '_ {
        let Irregulars { chars, uppers, .. } = &self.irregulars;
        let lower = Some(self.look_up_lower(upper)).filter(|&lower| lower != upper);
        let regular = [upper].into_iter().chain(lower).filter(move |&c| self.upper(c) == upper);
        let irregular = (chars.iter().zip(uppers).take(self.irregulars.count(self)))
            .filter(move |(_, its_upper)| its_upper.load(Relaxed) == upper)
            .map(|(c, _)| c.load(Relaxed));
        regular.chain(irregular)
    }
}
