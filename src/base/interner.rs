//! Numbers distinct sequences of words, in the order in which they are first seen.

use super::error::{Exhausted, Fallible};
use super::hash::mix;
use super::memory::{self, Grow};

#[derive(Default)]
pub(crate) struct Interner {
    words: Vec<u32>,
    /// Where each key ends in `words`.
    ends: Vec<u32>,
    /// Open addressing, at most half full: a key's number plus one, or zero.
    table: Vec<u32>,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Bytes in use.
    pub fn size(&self) -> usize {
        4 * (self.words.len() + 3 * self.ends.len())
    }

    /// Forgets the keys but keeps the memory.
    pub fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
        self.table.fill(0);
    }

    #[inline]
    pub fn key(&self, id: u32) -> &[u32] {
        let start = id.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.words[start as usize..self.ends[id as usize] as usize]
    }

    pub fn get(&self, key: &[u32]) -> Option<u32> {
        if self.table.is_empty() { None } else { self.table[self.place(key)].checked_sub(1) }
    }

    /// The number of `key`. A failure changes nothing.
    pub fn intern(&mut self, key: &[u32]) -> Fallible<u32> {
        if 2 * self.len() >= self.table.len() {
            self.table = memory::filled((2 * self.table.len()).max(16), 0)?;
            for id in 0..self.len() as u32 {
                let place = self.place(self.key(id));
                self.table[place] = id + 1;
            }
        }
        let place = self.place(key);
        if self.table[place] == 0 {
            let end = u32::try_from(self.words.len() + key.len()).map_err(|_| Exhausted)?;
            self.ends.try_room(1)?;
            self.words.try_extend(key)?;
            self.ends.try_push(end)?;
            self.table[place] = self.len() as u32;
        }
        Ok(self.table[place] - 1)
    }

    /// The entry of the table that holds `key`, or else the empty one where it belongs.
    #[inline]
    fn place(&self, key: &[u32]) -> usize {
        let hash = key.iter().fold(key.len() as u64, |hash, &word| mix(hash, word.into()));
        let mask = self.table.len() - 1;
        let mut place = (hash >> 32) as usize & mask;
        while self.table[place] != 0 && self.key(self.table[place] - 1) != key {
            place = (place + 1) & mask;
        }
        place
    }
}
