//! Sets of characters, kept symbolic.
//!
//! The one-byte members are decided at once, into a bitmap. For any other character the set's
//! items are consulted when the character is met, so no class is ever expanded.

use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::locale::{Classes, Locale};
use std::ops::{Index, Range};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SetId(pub u32);

/// One member of a bracket expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    /// The characters from one code to another.
    Range(u32, u32),
    Class(Classes),
}

impl Item {
    fn contains(self, c: u32, locale: &Locale) -> bool {
        match self {
            Self::Range(low, high) => (low..=high).contains(&c),
            Self::Class(classes) => locale.is_in(c, classes),
        }
    }
}

/// Which characters of several bytes a set holds. No set holds a stray byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wide {
    None,
    All,
    Some,
}

#[derive(Clone, Debug)]
pub(crate) struct Set {
    /// The members that take one byte.
    pub bytes: ByteSet,
    pub wide: Wide,
    negated: bool,
    fold: bool,
    items: Range<u32>,
}

impl Set {
    /// A superset of the bytes that a member can start with.
    #[inline]
    pub fn first_bytes(&self) -> ByteSet {
        if self.wide == Wide::None { self.bytes } else { self.bytes | utf8::LEADS }
    }
}

/// A set whose items are still being added. Only one can be under way at a time.
pub(crate) struct SetDraft {
    fold: bool,
    first_item: u32,
}

/// The sets of one pattern.
#[derive(Debug, Default)]
pub(crate) struct Sets {
    sets: Vec<Set>,
    items: Vec<Item>,
}

impl Sets {
    /// Under `fold`, the items are tested with the upper case of the subject's character.
    pub fn begin(&self, fold: bool) -> SetDraft {
        SetDraft { fold, first_item: self.items.len() as u32 }
    }

    pub fn add(&mut self, _draft: &mut SetDraft, item: Item, _locale: &Locale) -> Fallible<()> {
        self.items.try_push(item)
    }

    pub fn finish(&mut self, draft: SetDraft, negated: bool, locale: &Locale) -> Fallible<SetId> {
        let items = draft.first_item..self.items.len() as u32;
        let wide = if locale.is_multibyte() { Wide::Some } else { Wide::None };
        let mut set = Set { bytes: ByteSet::EMPTY, wide, negated, fold: draft.fold, items };
        set.bytes =
            ByteSet::from_fn(|byte| self.decide(&set, byte.into(), locale)) & locale.single_bytes();
        self.sets.try_push(set)?;
        Ok(SetId(self.sets.len() as u32 - 1))
    }

    pub fn ids(&self) -> impl Iterator<Item = SetId> + use<> {
        (0..self.sets.len() as u32).map(SetId)
    }

    #[inline(always)]
    pub fn contains(&self, id: SetId, c: u32, locale: &Locale) -> bool {
        let set = &self[id];
        if c < 0x80 || !locale.is_multibyte() {
            return set.bytes.contains(c as u8);
        }
        !locale.is_stray(c)
            && match set.wide {
                Wide::None => false,
                Wide::All => true,
                Wide::Some => self.decide(set, c, locale),
            }
    }

    fn decide(&self, set: &Set, c: u32, locale: &Locale) -> bool {
        let c = if set.fold { locale.upper(c) } else { c };
        let items = &self.items[set.items.start as usize..set.items.end as usize];
        items.iter().any(|item| item.contains(c, locale)) != set.negated
    }
}

impl Index<SetId> for Sets {
    type Output = Set;

    #[inline(always)]
    fn index(&self, id: SetId) -> &Set {
        &self.sets[id.0 as usize]
    }
}
