//! A quick hash for small integer keys, and a map with fallible insertion.

use super::error::{Exhausted, Fallible};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};

/// Folds `word` into `hash`. The high bits of the result are the good ones.
#[inline(always)]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[derive(Default)]
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.0 = mix(self.0, word.into());
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }
}

pub(crate) struct Map<K, V>(HashMap<K, V, BuildHasherDefault<Mixer>>);

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K: Hash + Eq, V: Copy> Map<K, V> {
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        self.0.get(&key).copied()
    }

    /// Returns whether the key is new.
    pub fn insert(&mut self, key: K, value: V) -> Fallible<bool> {
        self.0.try_reserve(1).map_err(|_| Exhausted)?;
        Ok(self.0.insert(key, value).is_none())
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }
}
