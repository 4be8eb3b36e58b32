//! Some text from a pattern's last cold searches, so that its plan does not rest on one line.

use crate::tuning::SAMPLE_LEN;
use arrayvec::ArrayVec;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};

/// Threads may garble each other's text, which only blurs a guess.
pub(super) struct Sample {
    bytes: [AtomicU8; SAMPLE_LEN],
    len: AtomicUsize,
}

impl Sample {
    pub fn new() -> Self {
        Self { bytes: [const { AtomicU8::new(0) }; SAMPLE_LEN], len: AtomicUsize::new(0) }
    }

    pub fn add(&self, text: &[u8]) {
        let len = self.len.load(Relaxed);
        self.bytes[len..].iter().zip(text).for_each(|(place, &byte)| place.store(byte, Relaxed));
        self.len.store(SAMPLE_LEN.min(len + text.len()), Relaxed);
    }

    pub fn text(&self) -> ArrayVec<u8, SAMPLE_LEN> {
        self.bytes[..self.len.load(Relaxed)].iter().map(|byte| byte.load(Relaxed)).collect()
    }
}
