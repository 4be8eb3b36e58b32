//! Decoding of the multibyte encodings other than UTF-8, such as EUC-JP, BIG5 and GB18030.

use super::Host;
use crate::base::error::Fallible;
use crate::base::memory;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// A byte that starts no character decodes to this plus its value. Unlike UTF-8's own strays,
/// that survives conversion to UTF-8, and cannot fuse with its neighbours there.
pub(super) const STRAY: u32 = 0x7fff_ff00;

const PAIRS: usize = 128 * 256;

pub(super) struct Legacy {
    /// A byte below this is always a whole character.
    lowest_trail: u8,
    /// The code point of each two-byte character met so far, and otherwise 0. Asking libc takes
    /// ten times as long.
    pairs: Vec<AtomicU16>,
}

impl Legacy {
    pub fn new(host: &Host) -> Fallible<Self> {
        let codeset = host.codeset();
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
        let (code, len) = host.decode(text).unwrap_or((STRAY | u32::from(lead), 1));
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
