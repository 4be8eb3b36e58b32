//! Readers for glibc's collation tables, which decide ranges, `[= =]` and `[. .]`.
//!
//! No libc call gives these answers: a range follows the order in which the locale *lists* its
//! characters, which is not the order of `strcoll`. The layout is undocumented, so every read is
//! checked, and whatever does not fit counts as absent. Words are 32 bits in native order.

use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The tables of `LC_COLLATE` that are read.
#[derive(Clone, Copy)]
pub(super) struct Tables<'t> {
    /// `COLLSEQWC`: a trie of three levels from code point to sequence number.
    pub sequences: &'t [u8],
    /// `TABLEMB`: for each first byte a weight handle, or the negated offset of a list in `lists`.
    pub first_bytes: &'t [u8],
    /// `EXTRAMB`: lists of the ways to go on after a first byte, longest first.
    pub lists: &'t [u8],
    /// `INDIRECTMB`: the handles for runs of characters that differ only in their last byte.
    pub runs: &'t [u8],
    /// `WEIGHTMB`: at a handle's offset, a length byte and the first-level weight.
    pub weights: &'t [u8],
    /// `SYMB_TABLEMB`: hash slots of two words, the second an offset into `elements`.
    pub element_slots: &'t [u8],
    /// `SYMB_EXTRAMB`: the collating elements of several characters.
    pub elements: &'t [u8],
}

/// A handle on an element's weights: a rule set in the top byte, and an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weight(u32);

/// A collating element of several characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element<'t> {
    /// In the locale's own encoding.
    pub text: &'t [u8],
    pub sequence: u32,
}

const NO_SEQUENCE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Trie<'t> {
    table: &'t [u8],
    top_shift: u32,
    top_len: u32,
    middle_shift: u32,
    middle_mask: u32,
    leaf_mask: u32,
}

impl<'t> Trie<'t> {
    const HEADER_WORDS: u32 = 5;

    fn new(table: &'t [u8]) -> Option<Self> {
        let [top_shift, top_len, middle_shift, middle_mask, leaf_mask] =
            [0, 1, 2, 3, 4].map(|index| word(table, 0, index));
        let (top_shift, top_len, middle_shift) = (top_shift?, top_len?, middle_shift?);
        let (middle_mask, leaf_mask) = (middle_mask?, leaf_mask?);
        // The three levels must share out the bits of a code point exactly.
        let is_sound = (middle_shift..32).contains(&top_shift)
            && leaf_mask == (1 << middle_shift) - 1
            && middle_mask == (1 << (top_shift - middle_shift)) - 1
            && top_len > 0
            && word(table, 0, top_len.checked_add(Self::HEADER_WORDS - 1)?).is_some();
        is_sound.then_some(Self { table, top_shift, top_len, middle_shift, middle_mask, leaf_mask })
    }

    #[inline]
    fn get(&self, code: u32) -> Option<u32> {
        let block = |offset, index| word(self.table, offset, index).filter(|&block| block != 0);
        let top = Some(code >> self.top_shift).filter(|&top| top < self.top_len)?;
        let middle = block(0, Self::HEADER_WORDS + top)?;
        let leaf = block(middle as usize, code >> self.middle_shift & self.middle_mask)?;
        word(self.table, leaf as usize, code & self.leaf_mask).filter(|&found| found != NO_SEQUENCE)
    }
}

/// Word number `index`, counting from the byte at `offset`.
#[inline]
fn word(table: &[u8], offset: usize, index: u32) -> Option<u32> {
    let words = table.get(offset..)?.as_chunks().0;
    words.get(index as usize).copied().map(u32::from_ne_bytes)
}

/// The bytes after the length byte at `offset`, and the offset that follows them.
fn counted(table: &[u8], offset: usize) -> Option<(&[u8], usize)> {
    let (&len, rest) = table.get(offset..)?.split_first()?;
    Some((rest.get(..len.into())?, offset + 1 + usize::from(len)))
}

pub(crate) struct Collation<'t> {
    tables: Tables<'t>,
    trie: Trie<'t>,
    byte_sequences: [u32; 256],
    /// The sequence numbers of the one-byte characters that have one, in ascending order.
    sorted: Vec<u32>,
    /// Entry n holds the first n of those characters, so a range is the difference of two entries.
    prefixes: Vec<ByteSet>,
    /// The weight handle of each element, or 0 until it is needed: finding them all is slow.
    element_weights: Vec<AtomicU32>,
}

impl<'t> Collation<'t> {
    /// `code_point` decodes the one-byte characters. None if the tables have another shape.
    pub(super) fn new(
        tables: Tables<'t>,
        code_point: impl Fn(u8) -> Option<u32>,
    ) -> Fallible<Option<Self>> {
        let Some(trie) = Trie::new(tables.sequences) else { return Ok(None) };
        let byte_sequences: [u32; 256] = std::array::from_fn(|byte| {
            code_point(byte as u8).and_then(|code| trie.get(code)).unwrap_or(NO_SEQUENCE)
        });
        let sequence = |&byte: &u8| byte_sequences[usize::from(byte)];
        let digits_ascend = sequence(&b'0') < sequence(&b'9') && sequence(&b'9') != NO_SEQUENCE;
        if !digits_ascend || tables.first_bytes.len() != 256 * 4 {
            return Ok(None);
        }

        let mut bytes: [u8; 256] = std::array::from_fn(|byte| byte as u8);
        bytes.sort_unstable_by_key(sequence);
        let bytes = &bytes[..bytes.partition_point(|byte| sequence(byte) != NO_SEQUENCE)];
        let mut sorted = memory::with_capacity(bytes.len())?;
        sorted.extend(bytes.iter().map(sequence));
        let mut prefixes = memory::filled(bytes.len() + 1, ByteSet::EMPTY)?;
        for (rank, &byte) in bytes.iter().enumerate() {
            prefixes[rank + 1] = prefixes[rank] | ByteSet::range(byte, byte);
        }
        let slots = tables.element_slots.len() / 8;
        let mut element_weights = memory::with_capacity(slots)?;
        element_weights.resize_with(slots, AtomicU32::default);
        Ok(Some(Self { tables, trie, byte_sequences, sorted, prefixes, element_weights }))
    }

    #[inline]
    pub(super) fn sequence(&self, code_point: u32) -> Option<u32> {
        self.trie.get(code_point)
    }

    #[inline]
    pub(super) fn byte_sequence(&self, byte: u8) -> Option<u32> {
        Some(self.byte_sequences[usize::from(byte)]).filter(|&sequence| sequence != NO_SEQUENCE)
    }

    /// The one-byte characters whose sequence numbers run from `low` to `high`.
    #[inline]
    pub fn bytes_between(&self, low: u32, high: u32) -> ByteSet {
        let start = self.sorted.partition_point(|&sequence| sequence < low);
        let end = self.sorted.partition_point(|&sequence| sequence <= high);
        self.prefixes[end] & !self.prefixes[start]
    }

    /// The weight of `text`, in the locale's own encoding, if all of it is one defined element.
    pub fn weight(&self, text: &[u8]) -> Option<Weight> {
        let (&first, rest) = text.split_first()?;
        let entry = word(self.tables.first_bytes, 0, first.into())? as i32;
        let (handle, len) = match u32::try_from(entry) {
            Ok(handle) => (handle, 0),
            Err(_) => self.longest_in_list(entry.unsigned_abs() as usize, rest)?,
        };
        (handle != 0 && len == rest.len()).then_some(Weight(handle))
    }

    /// The handle and length of the first record that fits `rest`. A record is a word, a length,
    /// and then either that many bytes or, if the word is negative, the two ends of a run.
    fn longest_in_list(&self, mut offset: usize, rest: &[u8]) -> Option<(u32, usize)> {
        let Tables { lists, runs, .. } = self.tables;
        loop {
            let entry = word(lists, offset, 0)? as i32;
            let (low, mut end) = counted(lists, offset + 4)?;
            let next = rest.get(..low.len());
            if entry >= 0 {
                if next == Some(low) {
                    return Some((entry as u32, low.len()));
                }
            } else {
                let high = lists.get(end..end + low.len())?;
                if let Some(next) = next.filter(|next| (low..=high).contains(next)) {
                    let step = next.last()?.checked_sub(*low.last()?)?;
                    return Some((
                        word(runs, 0, entry.unsigned_abs() + u32::from(step))?,
                        low.len(),
                    ));
                }
                end += high.len();
            }
            offset = end.next_multiple_of(4);
        }
    }

    /// Whether two elements differ at most in accents and case.
    pub fn equivalent(&self, one: Weight, other: Weight) -> bool {
        let key = |Weight(handle)| {
            let (first_level, _) = counted(self.tables.weights, (handle & 0xff_ffff) as usize)?;
            Some((handle >> 24, first_level))
        };
        one == other || key(one).is_some_and(|one| Some(one) == key(other))
    }

    /// The collating elements of several characters that are equivalent to `weight`.
    pub fn equivalent_elements(&self, weight: Weight) -> impl Iterator<Item = Element<'t>> {
        self.elements().zip(&self.element_weights).filter_map(move |(element, known)| {
            let mut handle = known.load(Relaxed);
            if handle == 0 {
                handle = self.weight(element.text)?.0;
                known.store(handle, Relaxed);
            }
            self.equivalent(Weight(handle), weight).then_some(element)
        })
    }

    /// The collating elements of several characters, in no particular order.
    pub fn elements(&self) -> impl Iterator<Item = Element<'t>> + use<'t> {
        let Tables { element_slots, elements, .. } = self.tables;
        element_slots.chunks_exact(8).filter(|slot| slot[..4] != [0; 4]).filter_map(move |slot| {
            // An internal name, the text, padding, a word, a counted list of words, the sequence.
            let (_, after_name) = counted(elements, word(slot, 0, 1)? as usize)?;
            let (text, after_text) = counted(elements, after_name)?;
            let words = after_text.next_multiple_of(4);
            let sequence = word(elements, words, word(elements, words, 1)?.checked_add(2)?)?;
            (!text.is_empty()).then_some(Element { text, sequence })
        })
    }
}

#[cfg(test)]
mod tests;
