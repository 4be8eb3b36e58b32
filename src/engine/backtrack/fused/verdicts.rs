//! Remembers which characters of two bytes a set holds.
//!
//! That covers Latin, Greek, Cyrillic, Hebrew and Arabic text, where asking the locale about each
//! character would be most of the work.

use crate::base::utf8;
use crate::engine::consume::Run;
use crate::tree::{SetId, Tree};
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

const UNKNOWN: u8 = 0;
const MEMBER: u8 = 1;
const OUTSIDER: u8 = 2;

/// Threads that race here store the same value.
pub(super) struct Verdicts {
    pub set: SetId,
    by_code: [AtomicU8; 0x800],
}

impl Verdicts {
    pub fn new(set: SetId) -> Self {
        Self { set, by_code: [const { AtomicU8::new(UNKNOWN) }; 0x800] }
    }

    /// Carries a run of at most `max` members over characters of two bytes. Also says whether one
    /// of those ended it.
    #[inline(always)]
    pub fn extend(&self, tree: &Tree, max: usize, text: &[u8], mut run: Run) -> (Run, bool) {
        while run.chars < max
            && let Some(&[lead @ 0xc2..0xe0, trail]) = text.get(run.end..run.end + 2)
            && utf8::is_trail(trail)
        {
            let code = usize::from(lead & 0x1f) << 6 | usize::from(trail & 0x3f);
            match self.by_code[code].load(Relaxed) {
                MEMBER => run = Run { end: run.end + 2, chars: run.chars + 1 },
                OUTSIDER => return (run, true),
                _ => self.learn(tree, code),
            }
        }
        (run, false)
    }

    #[cold]
    fn learn(&self, tree: &Tree, code: usize) {
        let is_member = tree.contains(self.set, code as u32);
        self.by_code[code].store(if is_member { MEMBER } else { OUTSIDER }, Relaxed);
    }
}
