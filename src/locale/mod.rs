//! What a character is, which classes it is in, what its other case is, and where it sorts.
//!
//! A character is a `u32`. In a single-byte locale it is the byte; in every other it is a code
//! point or an alias of one (see [`legacy`]), and the engines see the text as UTF-8.
//!
//! A locale is made once, is never freed, and allocates nothing afterwards. It knows all about the
//! one-byte characters from the start, and learns about the others as they are met.

// Only glibc has collation tables and legacy encodings.
#![cfg_attr(not(glibc), allow(dead_code))]

mod builtin;
mod case;
mod case_tables;
mod class;
mod collation;
mod current;
mod encoding;
mod facts;
mod host;
mod legacy;
mod membership;
mod unicode;

pub(crate) use class::Classes;
pub(crate) use collation::{Collation, Element, Weight};
pub(crate) use host::LocalClass;
#[cfg(all(feature = "capi", glibc))]
pub(crate) use host::may_locale_lock_be_stuck;

use crate::base::byte_set::ByteSet;
use crate::base::utf8::{self, Encoded};
use case_tables::{Irregulars, LowerBytes, Partners};
use encoding::Encoding;
use facts::Facts;
use host::Host;
use legacy::Legacy;
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Characters below this have their [`Facts`] kept: all that take two bytes in UTF-8.
const REMEMBERED: usize = 0x800;

const NEXT_LINE: u8 = 0x85;

/// The characters that separate lines in Perl style, by how many of them an encoding has.
const ASCII_SEPARATORS: &[u32] = &[0x0a, 0x0b, 0x0c, 0x0d];
const LATIN_SEPARATORS: &[u32] = &[0x0a, 0x0b, 0x0c, 0x0d, NEXT_LINE as u32];
const UNICODE_SEPARATORS: &[u32] = &[0x0a, 0x0b, 0x0c, 0x0d, NEXT_LINE as u32, 0x2028, 0x2029];

pub(crate) struct Locale {
    encoding: Encoding,
    first_stray: u32,
    line_separators: &'static [u32],
    /// The one-byte members of each class.
    class_bytes: [ByteSet; Classes::COUNT],
    lower_bytes: LowerBytes,
    /// In a single-byte locale, the code point of each byte from 0x80 up.
    high_code_points: [Option<NonZeroU32>; 128],
    /// 0 until the character is first met.
    facts: [AtomicU32; REMEMBERED],
    partners: Partners,
    irregulars: Irregulars,
    /// None in the built-in locales.
    host: Option<Host>,
    legacy: Option<Legacy>,
    collation: Option<Collation<'static>>,
}

impl Locale {
    /// `byte_facts` describes each of the one-byte characters.
    const fn new(encoding: Encoding, byte_facts: &[Facts], partners: Partners) -> Self {
        let mut locale = Self {
            encoding,
            first_stray: if let Encoding::Legacy = encoding { legacy::STRAY } else { utf8::STRAY },
            line_separators: match encoding {
                Encoding::SingleByte => ASCII_SEPARATORS,
                _ => UNICODE_SEPARATORS,
            },
            class_bytes: [ByteSet::EMPTY; Classes::COUNT],
            lower_bytes: LowerBytes { regular: ByteSet::EMPTY, odd: ByteSet::EMPTY },
            high_code_points: [None; 128],
            facts: [const { AtomicU32::new(0) }; REMEMBERED],
            partners,
            irregulars: Irregulars::new(),
            host: None,
            legacy: None,
            collation: None,
        };
        let mut byte = 0;
        while byte < byte_facts.len() {
            let facts = byte_facts[byte];
            locale.facts[byte] = AtomicU32::new(facts.0);
            if facts.upper() + 32 == byte as u32 && byte % 128 >= 32 {
                locale.lower_bytes.regular.insert(byte as u8);
            } else if facts.upper() != byte as u32 {
                locale.lower_bytes.odd.insert(byte as u8);
            }
            let mut classes = facts.0 & Classes::all().bits() as u32;
            while classes != 0 {
                locale.class_bytes[classes.trailing_zeros() as usize].insert(byte as u8);
                classes &= classes - 1;
            }
            byte += 1;
        }
        locale
    }

    /// Whether the engines see UTF-8 rather than one character a byte.
    #[inline(always)]
    pub fn is_multibyte(&self) -> bool {
        self.encoding != Encoding::SingleByte
    }

    /// Whether text must be converted to UTF-8 before the engines see it.
    #[inline(always)]
    pub fn is_legacy(&self) -> bool {
        self.encoding == Encoding::Legacy
    }

    /// The characters that separate lines in Perl style.
    #[inline]
    pub fn line_separators(&self) -> &'static [u32] {
        self.line_separators
    }

    #[inline]
    pub fn is_line_separator(&self, c: u32) -> bool {
        self.line_separators.contains(&c)
    }

    /// The one-byte characters that separate lines in Perl style.
    pub fn line_separator_bytes(&self) -> ByteSet {
        let bytes = self.line_separators.iter().filter(|&&c| c <= self.last_single_byte());
        bytes.fold(ByteSet::EMPTY, |set, &c| set | ByteSet::of(c as u8))
    }

    /// Whether `c` stands for a byte that is not part of any character. Its low byte is that byte.
    #[inline(always)]
    pub fn is_stray(&self, c: u32) -> bool {
        c >= self.first_stray
    }

    /// The character at `at` in text as the engines see it, and its length.
    #[inline(always)]
    pub fn decode(&self, text: &[u8], at: usize) -> (u32, usize) {
        if self.is_multibyte() { utf8::decode(text, at) } else { (text[at].into(), 1) }
    }

    /// The character that ends at `at` in text as the engines see it, and its length.
    #[inline(always)]
    pub fn decode_before(&self, text: &[u8], at: usize) -> (u32, usize) {
        if self.is_multibyte() { utf8::decode_before(text, at) } else { (text[at - 1].into(), 1) }
    }

    /// The bytes of `c` as the engines see them.
    #[inline]
    pub fn encode(&self, c: u32) -> Encoded {
        if self.is_multibyte() { utf8::encode(c) } else { Encoded::byte(c as u8) }
    }

    /// The bytes that are whole characters.
    #[inline]
    pub fn single_bytes(&self) -> ByteSet {
        if self.is_multibyte() { ByteSet::ASCII } else { ByteSet::ALL }
    }

    /// The greatest of the one-byte characters.
    #[inline(always)]
    pub fn last_single_byte(&self) -> u32 {
        if self.is_multibyte() { 0x7f } else { 0xff }
    }

    /// The first character of `text`, which is in the locale's own encoding, and its length.
    #[inline]
    pub fn decode_native(&self, text: &[u8]) -> (u32, usize) {
        match (&self.legacy, &self.host) {
            (Some(legacy), Some(host)) => legacy.decode(host, text),
            _ => self.decode(text, 0),
        }
    }

    /// The start of the character that holds the byte at `at`, in text in the locale's own
    /// encoding. The end of `text` is its own start.
    pub fn native_boundary(&self, text: &[u8], at: usize) -> usize {
        match (&self.legacy, &self.host) {
            (Some(legacy), Some(host)) => legacy.floor_boundary(host, text, at),
            _ if self.is_multibyte() => utf8::floor_boundary(text, at),
            _ => at,
        }
    }

    /// The Unicode code point of `c`, if it has one.
    pub fn code_point(&self, c: u32) -> Option<u32> {
        if c < 0x80 || self.is_multibyte() {
            return (!self.is_stray(c)).then(|| self.unaliased(c));
        }
        self.high_code_points[c as usize & 0x7f].map(NonZeroU32::get)
    }

    /// `c`, or its code point if it is an alias. That decides its classes and its place in ranges.
    #[inline]
    pub fn unaliased(&self, c: u32) -> u32 {
        legacy::aliased(c).filter(|_| self.is_legacy()).unwrap_or(c)
    }

    /// The numbers of the aliases that lie in a range of code points, if the locale can have any.
    pub fn aliases_between(&self, low: u32, high: u32) -> Option<(u32, u32)> {
        self.is_legacy().then(|| legacy::aliases_between(low, high))
    }

    /// The locale's own order of characters. Without one, they sort by code.
    #[inline]
    pub fn collation(&self) -> Option<&Collation<'static>> {
        self.collation.as_ref()
    }

    /// The place of `c` in the locale's own order, if it has one.
    #[inline]
    pub fn sequence(&self, c: u32) -> Option<u32> {
        let collation = self.collation()?;
        if c <= self.last_single_byte() {
            collation.byte_sequence(c as u8)
        } else {
            collation.sequence(self.unaliased(c))
        }
    }

    /// What decides the equivalence class of `c`, if the locale's collation defines it.
    pub fn weight(&self, c: u32) -> Option<Weight> {
        let collation = self.collation().filter(|_| !self.is_stray(c) && self.unaliased(c) == c)?;
        if !self.is_legacy() || c < 0x80 {
            return collation.weight(&self.encode(c));
        }
        let (host, mut native) = (self.host.as_ref()?, [0; host::MAX_CHAR_LEN]);
        // `c` may be an upper case that the encoding lacks: GBK has é but not É.
        let len =
            host.encode(c, &mut native).or_else(|| host.encode(host.lower(c), &mut native))?;
        collation.weight(&native[..len])
    }

    /// The characters of `text`, which is in the locale's own encoding.
    pub fn native_chars<'t>(&'t self, mut text: &'t [u8]) -> impl Iterator<Item = u32> + Clone {
        std::iter::from_fn(move || {
            let (c, len) = (!text.is_empty()).then(|| self.decode_native(text))?;
            text = &text[len..];
            Some(c)
        })
    }

    /// The facts about `c`, if it is below [`REMEMBERED`] and has been met.
    #[inline(always)]
    fn known_facts(&self, c: u32) -> Option<Facts> {
        let facts = self.facts.get(c as usize)?.load(Relaxed);
        (facts != 0).then_some(Facts(facts))
    }

    /// Threads that race here store the same value.
    fn learn_facts(&self, c: u32) -> Option<Facts> {
        let slot = self.facts.get(c as usize)?;
        let upper = u16::try_from(self.look_up_upper(c)).ok()?;
        let facts = Facts::new(self.look_up_classes(c, Classes::all()), upper);
        slot.store(facts.0, Relaxed);
        Some(facts)
    }

    fn look_up_upper(&self, c: u32) -> u32 {
        self.host.as_ref().map_or_else(|| unicode::upper(c), |host| host.upper(c))
    }

    fn look_up_lower(&self, c: u32) -> u32 {
        self.host.as_ref().map_or_else(|| unicode::lower(c), |host| host.lower(c))
    }

    /// Those of `wanted` that hold the multibyte character `c`.
    #[inline]
    fn look_up_classes(&self, c: u32, wanted: Classes) -> Classes {
        let wanted = wanted - Classes::ASCII_ONLY;
        match &self.host {
            Some(host) => host.classes(self.unaliased(c), wanted),
            None => unicode::classes(c) & wanted,
        }
    }
}

impl std::fmt::Debug for Locale {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Locale").field("encoding", &self.encoding).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
