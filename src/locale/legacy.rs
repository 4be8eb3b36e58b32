//! Decoding of the multibyte encodings other than UTF-8, such as EUC-JP, BIG5 and GB18030.
//!
//! Several byte sequences can decode to one code point: BIG5 has 十 twice, and BIG5-HKSCS has
//! characters that decode to Ê and an accent, of which libc reports only Ê. They are different
//! characters. The one that libc writes for the code point keeps that number, and each of the
//! others is an *alias*, with a number of its own beyond Unicode.

use super::host::{Host, MAX_CHAR_LEN};
use crate::base::error::Fallible;
use crate::base::memory;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// A byte that starts no character decodes to this plus its value. Unlike UTF-8's own strays,
/// that survives conversion to UTF-8, and cannot fuse with its neighbours there.
pub(super) const STRAY: u32 = 0x7fff_ff00;

/// An alias is this, plus its code point shifted left by a byte, plus its own last byte.
const FIRST_ALIAS: u32 = 0x4000_0000;

const PAIRS: usize = 128 * 256;

/// The code point of `c`, if it is an alias.
#[inline]
pub(super) fn aliased(c: u32) -> Option<u32> {
    (FIRST_ALIAS..STRAY).contains(&c).then(|| (c - FIRST_ALIAS) >> 8)
}

/// The first and the last number that an alias of a code point from `low` to `high` can have.
pub(super) fn aliases_between(low: u32, high: u32) -> (u32, u32) {
    let [low, high] = [low, high].map(|code| FIRST_ALIAS + (code.min(char::MAX.into()) << 8));
    (low, high + 0xff)
}

/// Asks libc for the character that starts `text`, and its length.
fn look_up(host: &Host, text: &[u8]) -> Option<(u32, usize)> {
    let (code, len) = host.decode(text)?;
    let mut usual = [0; MAX_CHAR_LEN];
    let is_usual = host.encode(code, &mut usual).is_some_and(|end| usual[..end] == text[..len]);
    let alias = aliases_between(code, code).0 + u32::from(text[len - 1]);
    Some((if is_usual { code } else { alias }, len))
}

pub(super) struct Legacy {
    /// A byte below this is always a whole character.
    lowest_trail: u8,
    /// The code point of each two-byte character met so far, and otherwise 0, as for an alias.
    /// Asking libc takes many times as long.
    pairs: Vec<AtomicU16>,
}

impl Legacy {
    pub fn new(codeset: &[u8]) -> Fallible<Self> {
        let is_euc = codeset.starts_with(b"EUC-") || codeset == b"GB2312";
        let mut pairs = memory::with_capacity(PAIRS)?;
        pairs.resize_with(PAIRS, AtomicU16::default);
        Ok(Self { lowest_trail: if is_euc { 0x80 } else { b'0' }, pairs })
    }

    #[inline]
    pub fn decode(&self, host: &Host, text: &[u8]) -> (u32, usize) {
        let lead = text[0];
        if lead.is_ascii() {
            return (lead.into(), 1);
        }
        let row = usize::from(lead & 0x7f) << 8;
        let pair = text.get(1).map(|&trail| &self.pairs[row | usize::from(trail)]);
        if let Some(code @ 1..) = pair.map(|pair| pair.load(Relaxed)) {
            return (code.into(), 2);
        }
        let (code, len) = look_up(host, text).unwrap_or((STRAY | u32::from(lead), 1));
        if let (Some(pair), Ok(code), 2) = (pair, u16::try_from(code), len) {
            pair.store(code, Relaxed);
        }
        (code, len)
    }

    /// A trail byte can look like a lead byte or like ASCII, so this decodes forwards from the
    /// nearest byte that cannot be one.
    pub fn floor_boundary(&self, host: &Host, text: &[u8], at: usize) -> usize {
        let is_whole = |&byte: &u8| byte < self.lowest_trail;
        if text.get(at).is_none_or(is_whole) {
            return at;
        }
        let mut start = text[..at].iter().rposition(is_whole).map_or(0, |whole| whole + 1);
        loop {
            let end = start + self.decode(host, &text[start..]).1;
            if end > at {
                return start;
            }
            start = end;
        }
    }
}
