//! Remembers which characters of two and three bytes a set holds.
//!
//! Asking the locale about each character would be most of the work on Russian or Chinese text. So a
//! *page* of 64 characters, which differ only in their last byte, is decided at once when it is met.

use crate::tree::{SetId, Tree};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU64, AtomicUsize};

/// Most pages are wholly in a set or wholly outside it, and share the first two masks.
const MASKS: usize = 64;
const SHARED_MASKS: [u64; 2] = [0, u64::MAX];

/// What a page has in place of the number of a mask.
const UNKNOWN: u8 = u8::MAX;
const NO_ROOM: u8 = u8::MAX - 1;

/// Threads that race here store equal masks.
pub(super) struct MembershipCache {
    pub set: SetId,
    by_page: [AtomicU8; 0x400],
    masks: [AtomicU64; MASKS],
    masks_taken: AtomicUsize,
}

impl MembershipCache {
    pub fn new(set: SetId) -> Self {
        let mask = |index: usize| SHARED_MASKS.get(index).map_or(0, |&mask| mask).into();
        Self {
            set,
            by_page: [const { AtomicU8::new(UNKNOWN) }; _],
            masks: std::array::from_fn(mask),
            masks_taken: SHARED_MASKS.len().into(),
        }
    }

    /// Whether the set holds `c`, which is outside ASCII.
    #[inline(always)]
    pub fn holds(&self, tree: &Tree, c: u32) -> bool {
        let number = self.by_page.get(c as usize >> 6).map_or(NO_ROOM, |page| page.load(Acquire));
        match self.masks.get(usize::from(number)) {
            Some(mask) => mask.load(Relaxed) >> (c & 63) & 1 != 0,
            None => self.ask(tree, c),
        }
    }

    #[cold]
    fn ask(&self, tree: &Tree, c: u32) -> bool {
        if let Some(page) = self.by_page.get(c as usize >> 6)
            && page.load(Relaxed) == UNKNOWN
        {
            let bit = |last: u32| u64::from(tree.contains(self.set, c & !63 | last)) << last;
            page.store(self.number_of((0..64).map(bit).sum()), Release);
        }
        tree.contains(self.set, c)
    }

    fn number_of(&self, mask: u64) -> u8 {
        if let Some(shared) = SHARED_MASKS.iter().position(|&shared| shared == mask) {
            return shared as u8;
        }
        let number = self.masks_taken.fetch_add(1, Relaxed);
        let Some(room) = self.masks.get(number) else { return NO_ROOM };
        room.store(mask, Relaxed);
        number as u8
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::locale::Locale;
    use crate::syntax::{self, Notation, Options};

    #[test]
    fn the_cache_agrees_with_the_set_also_when_the_masks_run_out() {
        let scattered = (0x400..0x4000).step_by(67).filter_map(char::from_u32);
        let pattern = format!("[一-龥😀{}]", String::from_iter(scattered));
        let options = Options::new(Notation::Perl, Locale::utf8().unwrap());
        let tree = &syntax::parse(pattern.as_bytes(), &options).ok().unwrap().tree;
        let cache = MembershipCache::new(tree.sets.ids().next().unwrap());
        for c in ('\u{80}'..='\u{20000}').map(u32::from) {
            assert_eq!(cache.holds(tree, c), tree.contains(cache.set, c), "{c:x}");
        }
        assert!(cache.masks_taken.into_inner() > MASKS);
    }
}
