//! Converts between the character offsets of a `str` and the byte offsets of its UTF-8.
//!
//! A long string gets an index, which is remembered between calls. Otherwise a loop that calls
//! `pattern.match(text, position)` would count the same characters again and again.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

/// The bytes between two entries of an index.
const BLOCK: usize = 128;
const MAX_REMEMBERED: usize = 8;

/// Lone surrogates have no UTF-8, so the last 2,048 private-use characters stand in for them.
const FIRST_STAND_IN: u32 = 0x10_f800;

pub struct TextIndex {
    /// The characters before each block.
    characters_before: Vec<usize>,
    /// The text, if it has surrogates. Otherwise Python keeps the UTF-8 with the string.
    pub with_stand_ins: Option<Vec<u8>>,
}

fn starts_character(byte: u8) -> bool {
    byte >> 6 != 2
}

fn count_characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| starts_character(byte)).count()
}

impl TextIndex {
    fn new(text: &Bound<'_, PyString>) -> PyResult<Self> {
        let (utf8, with_stand_ins) = match text.to_str() {
            Ok(utf8) => (utf8, None),
            Err(_) => ("", Some(replace_surrogates(text)?)),
        };
        let blocks = with_stand_ins.as_deref().unwrap_or(utf8.as_bytes()).chunks_exact(BLOCK);
        let counts = blocks.scan(0, |count, block| {
            *count += count_characters(block);
            Some(*count)
        });
        Ok(Self { characters_before: [0].into_iter().chain(counts).collect(), with_stand_ins })
    }

    /// The index of a string. Holding the string would keep it alive, and a weak reference to
    /// one cannot be had, so it is known by its address, its length and its hash.
    pub fn remembered(text: &Bound<'_, PyString>, len: usize) -> PyResult<Arc<Self>> {
        type Identity = (usize, usize, isize);
        static RECENT: Mutex<VecDeque<(Identity, Arc<TextIndex>)>> = Mutex::new(VecDeque::new());
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);

        let hash = call_str_method(intern!(text.py(), "__hash__"), text)?.extract()?;
        let identity = (text.as_ptr().addr(), len, hash);
        let known = {
            let mut recent = recent();
            recent.iter().position(|(known, _)| *known == identity).and_then(|at| recent.remove(at))
        };
        let index = known.map_or_else(|| Self::new(text).map(Arc::new), |(_, index)| Ok(index))?;
        let mut recent = recent();
        recent.truncate(MAX_REMEMBERED - 1);
        recent.push_front((identity, index.clone()));
        Ok(index)
    }
}

/// Calls `str`'s own method, which a subclass cannot have replaced.
pub fn call_str_method<'py>(
    name: &Bound<'py, PyString>,
    text: &Bound<'py, PyString>,
) -> PyResult<Bound<'py, PyAny>> {
    text.py().get_type::<PyString>().call_method1(name, (text,))
}

/// The characters before byte `offset`.
pub fn character_offset(utf8: &[u8], index: Option<&TextIndex>, offset: usize) -> usize {
    let block = if index.is_some() { offset / BLOCK } else { 0 };
    let before = index.map_or(0, |index| index.characters_before[block]);
    before + count_characters(&utf8[block * BLOCK..offset])
}

/// The bytes before character `offset`.
pub fn byte_offset(utf8: &[u8], index: Option<&TextIndex>, offset: usize) -> usize {
    let before = index.map_or(&[0][..], |index| &index.characters_before);
    let block = before.partition_point(|&count| count <= offset) - 1;
    let mut starts = (block * BLOCK..utf8.len()).filter(|&at| starts_character(utf8[at]));
    starts.nth(offset - before[block]).unwrap_or(utf8.len())
}

fn replace_surrogates(text: &Bound<'_, PyString>) -> PyResult<Vec<u8>> {
    let class = text.py().get_type::<PyString>();
    let encoded = class.call_method1("encode", (text, "utf-32-le", "surrogatepass"))?;
    let codes = encoded.cast::<PyBytes>()?.as_bytes().as_chunks().0.iter();
    let characters = codes.map(|&code| u32::from_le_bytes(code)).filter_map(|code| {
        char::from_u32(code).or_else(|| char::from_u32(code - 0xd800 + FIRST_STAND_IN))
    });
    Ok(characters.collect::<String>().into_bytes())
}
