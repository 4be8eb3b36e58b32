//! Bytes in a field of fixed size.

/// Up to `N` bytes of a text, and the length of all of it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Text<const N: usize> {
    kept: u32,
    whole_len: u32,
    bytes: [u8; N],
}

impl<const N: usize> Text<N> {
    pub fn new(text: &[u8]) -> Self {
        Self::part(text.iter().copied(), text.len())
    }

    /// As much as fits of `part`, which comes from a text of `whole_len` bytes.
    pub fn part(part: impl Iterator<Item = u8>, whole_len: usize) -> Self {
        let whole_len = whole_len.try_into().unwrap_or(u32::MAX);
        let mut text = Self { kept: 0, whole_len, bytes: [0; N] };
        for (place, byte) in text.bytes.iter_mut().zip(part) {
            *place = byte;
            text.kept += 1;
        }
        text
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..N.min(self.kept as usize)]
    }

    pub fn whole_len(&self) -> usize {
        self.whole_len as usize
    }
}

impl<const N: usize> Default for Text<N> {
    fn default() -> Self {
        Self::new(b"")
    }
}
