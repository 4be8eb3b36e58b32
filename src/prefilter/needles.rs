//! The strings, as sets of bytes, with which a part of a pattern can begin.

use super::frequency::{Frequencies, and_also};
use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory::{self, Grow};
use crate::base::utf8;
use crate::tree::{Bounds, Kind, Multibyte, NodeId, SetId, Tree};
use crate::tuning::{MAX_NEEDLE_DEPTH, MAX_NEEDLE_LEN, MAX_NEEDLES};
use crate::vector::{Isa, Spans, with_lanes};

#[derive(Clone, Copy, Debug)]
pub(super) struct Needle {
    sets: [ByteSet; MAX_NEEDLE_LEN],
    len: usize,
    /// It covers all that has been matched so far, so what follows may be appended.
    is_open: bool,
    /// It leaves out the spellings that are longer than ASCII's, so it holds for ASCII text only.
    assumes_ascii: bool,
}

impl Needle {
    pub const EMPTY: Self = Self {
        sets: [ByteSet::EMPTY; MAX_NEEDLE_LEN],
        len: 0,
        is_open: true,
        assumes_ascii: false,
    };

    pub fn sets(&self) -> &[ByteSet] {
        &self.sets[..self.len]
    }

    /// The expected share of positions at which its first `len` sets match.
    pub fn rate(&self, len: usize, frequencies: &Frequencies<'_>) -> f32 {
        let mut rates = self.sets().iter().take(len).map(|set| frequencies.of_set(set));
        rates.next().map_or(1.0, |first| rates.fold(first, and_also))
    }

    fn push(&mut self, set: ByteSet) {
        if self.is_open {
            self.sets[self.len] = set;
            self.len += 1;
            self.is_open = self.len < MAX_NEEDLE_LEN;
        }
    }

    /// Widens the needle so that it also matches wherever `other` does.
    fn blend(&mut self, other: &Self) {
        self.is_open &= other.is_open && self.len == other.len;
        self.len = self.len.min(other.len);
        self.sets.iter_mut().zip(other.sets()).for_each(|(set, &other)| *set |= other);
    }
}

/// The bytes of some characters that all take one place in a pattern.
pub(super) struct Spelling {
    /// The bytes at each position, if all the characters are of one length.
    fixed: Option<Needle>,
    pub first: ByteSet,
    pub last: ByteSet,
    /// The bytes at any position.
    pub all: ByteSet,
}

impl Spelling {
    pub fn of_char(tree: &Tree, c: u32, fold: bool) -> Fallible<Self> {
        let variants = if fold { Some(tree.locale.case_variants(c)?) } else { None };
        Ok(Self::of_chars(tree, variants.as_deref().unwrap_or(&[c]), ByteSet::EMPTY))
    }

    pub fn of_set(tree: &Tree, id: SetId) -> Self {
        let set = &tree.sets[id];
        if set.multibyte == Multibyte::None {
            return Self::of_chars(tree, &[], set.bytes);
        }
        let all = set.all_bytes();
        tree.sets
            .multibyte_members(id)
            .map_or(Self { fixed: None, first: set.first_bytes(), last: all, all }, |members| {
                Self::of_chars(tree, &members, set.bytes)
            })
    }

    fn of_chars(tree: &Tree, chars: &[u32], bytes: ByteSet) -> Self {
        let mut needle = Needle::EMPTY;
        let mut spelling = Self { fixed: None, first: bytes, last: bytes, all: bytes };
        let mut is_fixed = true;
        if chars.is_empty() || !bytes.is_empty() {
            needle.push(bytes);
        }
        for encoded in chars.iter().map(|&c| tree.locale.encode(c)) {
            is_fixed &= needle.len == 0 || needle.len == encoded.len();
            needle.len = encoded.len().min(utf8::MAX_LEN);
            for (set, &byte) in needle.sets.iter_mut().zip(&*encoded) {
                set.insert(byte);
                spelling.all.insert(byte);
            }
            spelling.first.insert(encoded[0]);
            spelling.last.insert(encoded[encoded.len() - 1]);
        }
        Self { fixed: is_fixed.then_some(needle), ..spelling }
    }

    pub fn is_fixed(&self) -> bool {
        self.fixed.is_some()
    }
}

/// Alternative needles under construction.
#[derive(Debug)]
pub(super) struct Needles(pub Vec<Needle>);

impl Needles {
    pub fn new() -> Fallible<Self> {
        memory::filled(1, Needle::EMPTY).map(Self)
    }

    pub fn assuming_ascii() -> Fallible<Self> {
        memory::filled(1, Needle { assumes_ascii: true, ..Needle::EMPTY }).map(Self)
    }

    pub fn assumes_ascii(&self) -> bool {
        self.0.iter().any(|needle| needle.assumes_ascii)
    }

    pub fn is_open(&self) -> bool {
        self.0.iter().any(|needle| needle.is_open)
    }

    pub fn min_len(&self) -> usize {
        self.0.iter().map(|needle| needle.len).min().unwrap_or(0)
    }

    /// The share of positions in `text` at which one of the needles occurs.
    pub fn rate_in(&self, isa: Isa, text: &[u8]) -> f32 {
        let occurrences =
            |needle: &Needle| with_lanes!(isa, |lanes| lanes.count(needle.sets(), text));
        self.0.iter().map(occurrences).sum::<usize>() as f32 / (text.len() + 1) as f32
    }

    pub fn push_set(&mut self, set: ByteSet) {
        self.0.iter_mut().for_each(|needle| needle.push(set));
    }

    /// Adds other alternatives.
    pub fn absorb(&mut self, other: &[Needle]) -> Fallible<()> {
        self.0.try_extend(other)?;
        if self.0.len() > MAX_NEEDLES {
            self.blend();
        }
        Ok(())
    }

    /// One needle that covers them all, if there are several. It is cheaper to scan for.
    pub fn blended(&self) -> Fallible<Option<Self>> {
        let one = self.cover().filter(|_| self.0.len() > 1);
        one.map(|one| memory::filled(1, one).map(Self)).transpose()
    }

    pub fn blend(&mut self) {
        if let Some(one) = self.cover() {
            self.0.truncate(1);
            self.0[0] = one;
        }
    }

    fn cover(&self) -> Option<Needle> {
        let (&(mut one), rest) = self.0.split_first()?;
        rest.iter().for_each(|needle| one.blend(needle));
        Some(one)
    }

    fn close(&mut self) {
        self.0.iter_mut().for_each(|needle| needle.is_open = false);
    }

    /// Appends `count` characters. If their length varies, so does the place of what follows.
    pub fn push_chars(&mut self, spelling: &Spelling, count: u32) {
        let assumes_ascii = self.assumes_ascii();
        for index in 0..count.min(MAX_NEEDLE_LEN as u32) {
            match &spelling.fixed {
                Some(needle) => needle.sets().iter().for_each(|&set| self.push_set(set)),
                None if assumes_ascii => self.push_set(spelling.first & ByteSet::ASCII),
                None => self.push_set(if index == 0 { spelling.first } else { spelling.all }),
            }
        }
        if count > 0 && !spelling.is_fixed() && !assumes_ascii {
            self.close();
        }
    }

    pub fn push_node(&mut self, tree: &Tree, node: NodeId, depth: u32) -> Fallible<()> {
        if depth > MAX_NEEDLE_DEPTH {
            self.close();
        }
        if !self.is_open() {
            return Ok(());
        }
        match tree[node].kind {
            Kind::Empty | Kind::Look(_) => {}
            Kind::Literal(literal) => {
                for c in tree.chars(literal).take(MAX_NEEDLE_LEN) {
                    self.push_chars(&Spelling::of_char(tree, c, literal.fold)?, 1);
                }
            }
            Kind::Set(set) => self.push_chars(&Spelling::of_set(tree, set), 1),
            Kind::BackReference { .. } => self.close(),
            Kind::Group { child, .. } => self.push_node(tree, child, depth + 1)?,
            Kind::Repeat { child, bounds } => self.push_repeat(tree, child, bounds, depth + 1)?,
            Kind::Concat(first) => {
                tree.siblings(first)
                    .try_for_each(|piece| self.push_node(tree, piece, depth + 1))?;
            }
            Kind::Alternate(first) => self.push_alternatives(tree, first, depth + 1)?,
        }
        Ok(())
    }

    fn push_repeat(
        &mut self,
        tree: &Tree,
        child: NodeId,
        bounds: Bounds,
        depth: u32,
    ) -> Fallible<()> {
        if let Kind::Set(set) = tree[child].kind {
            self.push_chars(&Spelling::of_set(tree, set), bounds.min);
        } else {
            // Copies of something that can be empty would multiply the work for nothing.
            let copies =
                bounds.min.min(if tree[child].min_len == 0 { 1 } else { MAX_NEEDLE_LEN as u32 });
            (0..copies).try_for_each(|_| self.push_node(tree, child, depth))?;
            if copies < bounds.min {
                self.close();
            }
        }
        if bounds.min > 0 && bounds.max > bounds.min {
            self.close();
        } else if bounds.max > bounds.min {
            let mut taken = self.open_ones()?;
            taken.push_node(tree, child, depth)?;
            if bounds.max > 1 {
                taken.close();
            }
            self.absorb(&taken.0)?;
        }
        Ok(())
    }

    fn push_alternatives(&mut self, tree: &Tree, first: NodeId, depth: u32) -> Fallible<()> {
        let (stems, branches) = (self.open_ones()?, tree.siblings(first).count());
        let is_crowded = stems.0.len() * branches > MAX_NEEDLES;
        if is_crowded && stems.min_len() >= 3 {
            self.close();
            return Ok(());
        }
        self.0.retain(|needle| !needle.is_open);
        for branch in tree.siblings(first) {
            let mut grown = stems.open_ones()?;
            grown.push_node(tree, branch, depth)?;
            self.absorb(&grown.0)?;
            if is_crowded {
                self.blend();
            }
        }
        Ok(())
    }

    fn open_ones(&self) -> Fallible<Self> {
        let mut open = memory::with_capacity(self.0.len())?;
        self.0
            .iter()
            .filter(|needle| needle.is_open)
            .try_for_each(|&needle| open.try_push(needle))?;
        Ok(Self(open))
    }
}
