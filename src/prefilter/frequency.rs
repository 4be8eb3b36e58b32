//! Guesses how often each byte occurs. A bad guess costs time, never a wrong answer.

use crate::base::byte_set::ByteSet;
use crate::tuning::{MAX_NON_ASCII_RATE, SAMPLE_PIECE_LEN, SAMPLE_PIECES, TYPICAL_WEIGHT};

pub(crate) struct Frequencies<'t> {
    by_byte: [f32; 256],
    /// The share of bytes outside ASCII.
    pub(super) high: f32,
    /// Where whole strings can be counted.
    pub(super) sample: &'t [u8],
}

impl<'t> Frequencies<'t> {
    /// A rough blend of English prose, logs and source code. The figures outside ASCII assume that
    /// a pattern which names such characters is run on text in their script.
    pub const TYPICAL: &'static Frequencies<'static> = &{
        let per_ten_thousand: [(&[u8], u16); 13] = [
            (b" ", 1300),
            (b"e", 750),
            (b"taoin", 480),
            (b"srh", 380),
            (b"ldcum", 220),
            (b"fpgwyb", 120),
            (b"01.,\n", 150),
            (b"23456789/-", 80),
            (b"vk:_\"", 60),
            (b"ETAOINSRC()=';\t", 35),
            (b"HLDUMFPGWB", 20),
            (b"xjYVK[]<>*?!\r", 12),
            (b"qz", 6),
        ];
        let mut by_byte = [0.0; 256];
        let mut byte = 0;
        while byte < 256 {
            by_byte[byte] = match byte {
                0x20..0x80 => 0.0004,
                0x80..0xc0 => 0.01,
                0xd0 | 0xd1 => 0.2,
                0xc2..0xf0 => 0.05,
                _ => 0.0001,
            };
            byte += 1;
        }
        let mut row = 0;
        while row < per_ten_thousand.len() {
            let (mut bytes, count) = per_ten_thousand[row];
            while let [byte, rest @ ..] = bytes {
                by_byte[*byte as usize] = count as f32 / 10_000.0;
                bytes = rest;
            }
            row += 1;
        }
        Frequencies { by_byte, high: 0.002, sample: &[] }
    };

    /// The typical figures, corrected by a sample from all over `text`.
    pub fn sampled(text: &'t [u8]) -> Self {
        let mut counts = [0_u16; 256];
        for stretch in text.chunks((text.len() / SAMPLE_PIECES).max(SAMPLE_PIECE_LEN)) {
            let piece = &stretch[..stretch.len().min(SAMPLE_PIECE_LEN)];
            piece.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        }
        let [len, high] = [0, 0x80].map(|from| f32::from(counts[from..].iter().sum::<u16>()));
        let each = 1.0 / (TYPICAL_WEIGHT + len);
        let scale = |typical: f32| typical * TYPICAL_WEIGHT * each;
        let blend =
            |byte: usize| scale(Self::TYPICAL.by_byte[byte]) + f32::from(counts[byte]) * each;
        Self {
            by_byte: std::array::from_fn(blend),
            // One line says more about the script of a text than about any single byte.
            high: scale(Self::TYPICAL.high) + high / (len + 8.0),
            sample: &text[..text.len().min(SAMPLE_PIECES * SAMPLE_PIECE_LEN)],
        }
    }

    /// Whether few blocks of the text hold a byte outside ASCII.
    pub fn is_nearly_ascii(&self) -> bool {
        self.high <= MAX_NON_ASCII_RATE
    }

    pub fn of_byte(&self, byte: u8) -> f32 {
        self.by_byte[usize::from(byte)]
    }

    pub fn of_set(&self, set: &ByteSet) -> f32 {
        let sum =
            |set: ByteSet| set.iter().map(|byte| self.by_byte[usize::from(byte)]).sum::<f32>();
        // So many high bytes come from a class, which says nothing about the text's script.
        let (ascii, high) = (*set & ByteSet::ASCII, *set & ByteSet::HIGH);
        (sum(ascii) + if high.len() > 48 { self.high } else { sum(high) }).min(1.0)
    }
}

/// The chance that a further position passes too. Neighbouring bytes are far from independent.
pub(super) fn and_also(rate: f32, position: f32) -> f32 {
    rate * position * (1.0 + (1.0 - position) * (1.0 - position))
}
