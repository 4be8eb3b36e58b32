//! UTF-8 as glibc reads it: up to six bytes, no surrogates and no overlong forms.
//!
//! A byte that starts no valid character is a *stray*: a unit of its own, after which decoding
//! resumes at the next byte.

use super::byte_set::ByteSet;

/// A stray byte decodes to this plus its value.
pub(crate) const STRAY: u32 = 0x8000_0000;

pub(crate) const MAX_LEN: usize = 6;

/// Characters from here up have more than two bytes.
pub(crate) const TWO_BYTE_LIMIT: u32 = 0x800;

const SURROGATES: std::ops::Range<u32> = 0xd800..0xe000;

/// The bytes that can start a character of several bytes.
pub(crate) const LEADS: ByteSet = ByteSet::range(0xc2, 0xfd);

#[inline(always)]
pub(crate) fn is_trail(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// As the method of a slice, which takes several times as long over a line because of its last bytes.
#[inline(always)]
pub(crate) fn is_ascii(text: &[u8]) -> bool {
    let Some(&last) = text.last_chunk::<16>() else { return text.is_ascii() };
    let either =
        |all: [u8; 16], chunk: &[u8; 16]| std::array::from_fn(|lane| all[lane] | chunk[lane]);
    u128::from_ne_bytes(text.as_chunks().0.iter().fold(last, either))
        & u128::from_ne_bytes([0x80; 16])
        == 0
}

/// The unit at `at`, which must be inside `text`, and its length.
#[inline(always)]
pub(crate) fn decode(text: &[u8], at: usize) -> (u32, usize) {
    let lead = text[at];
    if lead < 0x80 {
        return (lead.into(), 1);
    }
    let common =
        decode_two(text, at).map(|c| (c, 2)).or_else(|| Some((decode_three(text, at)?, 3)));
    common.unwrap_or_else(|| decode_any(&text[at..]))
}

/// The character at `at`, if it has two bytes.
#[inline(always)]
pub(crate) fn decode_two(text: &[u8], at: usize) -> Option<u32> {
    let (&lead, &trail) = (text.get(at)?, text.get(at + 1)?);
    ((0xc2..0xe0).contains(&lead) && is_trail(trail))
        .then(|| u32::from(lead & 0x1f) << 6 | u32::from(trail & 0x3f))
}

/// The character at `at`, if it has three bytes.
#[inline(always)]
pub(crate) fn decode_three(text: &[u8], at: usize) -> Option<u32> {
    let &[lead, second, third] = text.get(at..)?.first_chunk()?;
    let bytes = u32::from_le_bytes([lead, second, third, 0]);
    let code =
        u32::from(lead & 0xf) << 12 | u32::from(second & 0x3f) << 6 | u32::from(third & 0x3f);
    (bytes & 0xc0_c0_f0 == 0x80_80_e0 && code >= TWO_BYTE_LIMIT && !SURROGATES.contains(&code))
        .then_some(code)
}

fn decode_any(bytes: &[u8]) -> (u32, usize) {
    let lead = bytes[0];
    let stray = (STRAY | u32::from(lead), 1);
    let len = lead.leading_ones() as usize;
    if !(2..=MAX_LEN).contains(&len) || bytes.len() < len {
        return stray;
    }
    let mut code = u32::from(lead & 0x7f >> len);
    for &byte in &bytes[1..len] {
        if !is_trail(byte) {
            return stray;
        }
        code = code << 6 | u32::from(byte & 0x3f);
    }
    if encoded_len(code) != len || SURROGATES.contains(&code) { stray } else { (code, len) }
}

/// The unit that ends at `at`, which must be above 0, and its length.
#[inline(always)]
pub(crate) fn decode_before(text: &[u8], at: usize) -> (u32, usize) {
    let last = text[at - 1];
    if last < 0x80 {
        return (last.into(), 1);
    }
    if let Some(c) = decode_two(text, at.wrapping_sub(2)) {
        return (c, 2);
    }
    let start = last_non_trail(text, at - 1);
    match decode(text, start) {
        (code, len) if start + len == at => (code, len),
        _ => (STRAY | u32::from(last), 1),
    }
}

/// The start of the unit that holds the byte at `at`; the end of `text` is its own start.
#[inline(always)]
pub(crate) fn floor_boundary(text: &[u8], at: usize) -> usize {
    if !text.get(at).is_some_and(|&byte| is_trail(byte)) {
        return at;
    }
    let start = last_non_trail(text, at);
    if start + decode(text, start).1 > at { start } else { at }
}

/// The first boundary between units at or after `at`.
#[inline(always)]
pub(crate) fn ceil_boundary(text: &[u8], at: usize) -> usize {
    match floor_boundary(text, at) {
        start if start == at => at,
        start => start + decode(text, start).1,
    }
}

#[inline(always)]
fn last_non_trail(text: &[u8], at: usize) -> usize {
    let lowest = at.saturating_sub(MAX_LEN - 1);
    let mut start = at;
    while start > lowest && is_trail(text[start]) {
        start -= 1;
    }
    start
}

pub(crate) fn encoded_len(code: u32) -> usize {
    match code {
        0..0x80 | STRAY.. => 1,
        0x80..0x800 => 2,
        0x800..0x1_0000 => 3,
        0x1_0000..0x20_0000 => 4,
        0x20_0000..0x400_0000 => 5,
        _ => 6,
    }
}

/// The bytes of one unit.
#[derive(Clone, Copy)]
pub(crate) struct Encoded {
    bytes: [u8; MAX_LEN],
    len: u8,
}

impl Encoded {
    pub fn byte(byte: u8) -> Self {
        Self { bytes: [byte; MAX_LEN], len: 1 }
    }
}

impl std::ops::Deref for Encoded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }
}

#[inline]
pub(crate) fn encode(code: u32) -> Encoded {
    let len = encoded_len(code);
    if len == 1 {
        return Encoded::byte(code as u8);
    }
    let mut bytes = [0; MAX_LEN];
    for (index, byte) in bytes[..len].iter_mut().enumerate() {
        *byte = 0x80 | (code >> (6 * (len - 1 - index))) as u8 & 0x3f;
    }
    bytes[0] |= !(0xff >> len);
    Encoded { bytes, len: len as u8 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_high_byte_anywhere_is_not_ascii() {
        for len in 0..70 {
            assert!(is_ascii(&vec![0x7f; len]));
            for at in 0..len {
                let text: Vec<u8> = (0..len).map(|index| u8::from(index == at) << 7).collect();
                assert!(!is_ascii(&text), "{at} of {len}");
            }
        }
    }

    #[test]
    fn the_short_ways_decode_as_the_general_one_does() {
        for (lead, second) in (0x80..=0xff).flat_map(|lead| (0..=0xff).map(move |it| (lead, it))) {
            for third in [0x00, 0x7f, 0x80, 0xa5, 0xbf, 0xc0] {
                let bytes = [lead, second, third];
                (1..=3).for_each(|len| {
                    assert_eq!(decode(&bytes[..len], 0), decode_any(&bytes[..len]))
                });
            }
        }
    }
}
