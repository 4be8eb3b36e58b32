//! Sets of characters, kept symbolic.
//!
//! The one-byte members are decided at once, into a bitmap. For any other character the set's
//! classes and spans are consulted when the character is met, so no class is ever expanded.

use crate::base::byte_set::ByteSet;
use crate::base::error::Fallible;
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::locale::{Classes, LocalClass, Locale, Weight};
use smallvec::SmallVec;
use std::ops::{Index, Range};

/// How many of the latest sets a new one is compared with, so that repeats share one.
const RECENT_SETS: usize = 8;

/// Spans wider than this are not searched for a character that is not a word character.
const WIDEST_CHECKED_SPAN: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SetId(pub u32);

/// One member of a bracket expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    /// The characters from one code to another.
    Range(u32, u32),
    /// The characters from one sequence number of the locale's collation to another.
    Collated(u32, u32),
    /// For a folded set: the upper case of each character of a [`Item::Range`].
    RangeInAnyCase(u32, u32),
    /// For a folded set: the upper case of each character of a [`Item::Collated`].
    CollatedInAnyCase(u32, u32),
    Class(Classes),
    /// The characters that are in none of the classes.
    Outside(Classes),
    Local(LocalClass),
    Equivalent(Weight),
}

impl Item {
    /// Above every character, and below every stray byte of UTF-8.
    pub const LAST_CHAR: u32 = utf8::STRAY - 1;

    /// The one-byte members, before any change of case.
    #[inline]
    pub fn bytes(self, locale: &Locale) -> ByteSet {
        let bytes = match self {
            Self::Range(low, high) | Self::RangeInAnyCase(low, high) => u8::try_from(low)
                .map_or(ByteSet::EMPTY, |first| ByteSet::range(first, high.min(0xff) as u8)),
            Self::Collated(low, high) | Self::CollatedInAnyCase(low, high) => {
                locale.collation().map_or(ByteSet::EMPTY, |order| order.bytes_between(low, high))
            }
            Self::Class(classes) => locale.class_bytes(classes),
            Self::Outside(classes) => !locale.class_bytes(classes),
            Self::Local(class) => bytes_that(&|c| locale.is_in_local(c, class), locale),
            Self::Equivalent(weight) => bytes_that(&|c| is_equivalent(c, weight, locale), locale),
        };
        bytes & locale.single_bytes()
    }
}

#[cold]
fn bytes_that(test: &dyn Fn(u32) -> bool, locale: &Locale) -> ByteSet {
    let mut bytes = ByteSet::EMPTY;
    (0..=locale.last_single_byte()).filter(|&c| test(c)).for_each(|c| bytes.insert(c as u8));
    bytes
}

fn is_equivalent(c: u32, weight: Weight, locale: &Locale) -> bool {
    let known = locale.collation().zip(locale.weight(c));
    known.is_some_and(|(collation, its_weight)| collation.equivalent(its_weight, weight))
}

/// What a [`Span`] asks about a character. The first four compare a number with its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Test {
    Code,
    Sequence,
    CodeOfAnyCase,
    SequenceOfAnyCase,
    Outside(Classes),
    Local(LocalClass),
    Equivalent(Weight),
}

/// What is kept of an item for multibyte characters. Those of a set are sorted and disjoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    test: Test,
    low: u32,
    high: u32,
}

/// Whether any of `spans` holds `c`: one binary search for each kind of test.
#[inline(never)]
fn spans_hold(mut spans: &[Span], c: u32, locale: &Locale) -> bool {
    while let Some(&Span { test, .. }) = spans.first() {
        let (alike, rest) = spans.split_at(spans.partition_point(|span| span.test == test));
        let covers = |number| {
            let candidate = alike.get(alike.partition_point(|span| span.high < number));
            candidate.is_some_and(|span| span.low <= number)
        };
        let covers_sequence = |c| locale.sequence(c).is_some_and(covers);
        let holds = match test {
            Test::Code => covers(c),
            Test::Sequence => covers_sequence(c),
            Test::CodeOfAnyCase => locale.multibyte_variants(c).any(covers),
            Test::SequenceOfAnyCase => locale.multibyte_variants(c).any(covers_sequence),
            Test::Outside(classes) => !locale.is_in(c, classes),
            Test::Local(class) => locale.is_in_local(c, class),
            Test::Equivalent(weight) => is_equivalent(c, weight, locale),
        };
        if holds {
            return true;
        }
        spans = rest;
    }
    false
}

/// Which characters of several bytes a set holds. No set holds a stray byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Multibyte {
    None,
    All,
    Some,
}

#[derive(Clone, Debug)]
pub(crate) struct Set {
    /// The members that take one byte.
    pub bytes: ByteSet,
    pub multibyte: Multibyte,
    // The rest matters only for `Multibyte::Some`.
    negated: bool,
    fold: bool,
    classes: Classes,
    spans: Range<u32>,
}

impl Set {
    /// A superset of the bytes that a member can start with.
    #[inline]
    pub fn first_bytes(&self) -> ByteSet {
        if self.multibyte == Multibyte::None { self.bytes } else { self.bytes | utf8::LEADS }
    }

    /// A superset of the bytes that members are made of.
    #[inline]
    pub fn all_bytes(&self) -> ByteSet {
        if self.multibyte == Multibyte::None { self.bytes } else { self.bytes | ByteSet::HIGH }
    }
}

/// A set whose items are still being added. Only one can be under way at a time.
pub(crate) struct SetDraft {
    bytes: ByteSet,
    fold: bool,
    classes: Classes,
    first_span: u32,
}

impl SetDraft {
    pub fn folds(&self) -> bool {
        self.fold
    }
}

/// The sets of one pattern.
#[derive(Debug, Default)]
pub(crate) struct Sets {
    sets: Vec<Set>,
    spans: SmallVec<[Span; 3]>,
}

impl Sets {
    pub fn try_clone(&self) -> Fallible<Self> {
        let mut copy = Self::default();
        self.sets.iter().try_for_each(|set| copy.sets.try_push(set.clone()))?;
        copy.spans.try_extend(&self.spans)?;
        Ok(copy)
    }

    /// Under `fold`, the items are tested with the upper case of the subject's character.
    #[inline]
    pub fn begin(&self, fold: bool) -> SetDraft {
        let first_span = self.spans.len() as u32;
        SetDraft { bytes: ByteSet::EMPTY, fold, classes: Classes::empty(), first_span }
    }

    #[inline]
    pub fn add(&mut self, draft: &mut SetDraft, item: Item, locale: &Locale) -> Fallible<()> {
        match item {
            Item::Range(low, high) if low == high && low <= locale.last_single_byte() => {
                draft.bytes.insert(low as u8);
                Ok(())
            }
            _ => self.add_many(draft, item, locale),
        }
    }

    fn add_many(&mut self, draft: &mut SetDraft, item: Item, locale: &Locale) -> Fallible<()> {
        self.add_with_bytes(draft, item, item.bytes(locale), locale)
    }

    /// Adds `item`, with `bytes` in place of its one-byte members.
    pub fn add_with_bytes(
        &mut self,
        draft: &mut SetDraft,
        item: Item,
        bytes: ByteSet,
        locale: &Locale,
    ) -> Fallible<()> {
        draft.bytes |= bytes & locale.single_bytes();
        if let Item::RangeInAnyCase(..) | Item::CollatedInAnyCase(..) = item {
            self.add_upper_cases(draft, item, bytes, locale)?;
        }
        if !locale.is_multibyte() {
            return Ok(());
        }
        if let Item::Range(low, high) | Item::RangeInAnyCase(low, high) = item
            && let Some((low, high)) =
                locale.aliases_between(low, high).filter(|_| low < high && high > 0x7f)
        {
            self.spans.try_push(Span { test: Test::Code, low, high })?;
        }
        let (test, low, high) = match item {
            Item::Class(classes) => {
                draft.classes |= classes - Classes::ASCII_ONLY;
                return Ok(());
            }
            Item::Range(low, high) => (Test::Code, low.max(0x80), high),
            Item::RangeInAnyCase(low, high) => (Test::CodeOfAnyCase, low.max(0x80), high),
            Item::Collated(low, high) => (Test::Sequence, low, high),
            Item::CollatedInAnyCase(low, high) => (Test::SequenceOfAnyCase, low, high),
            Item::Outside(classes) if Classes::ASCII_ONLY.contains(classes) => {
                (Test::Code, 0x80, Item::LAST_CHAR)
            }
            Item::Outside(classes) => (Test::Outside(classes), 0, 0),
            Item::Local(class) => (Test::Local(class), 0, 0),
            Item::Equivalent(weight) => (Test::Equivalent(weight), 0, 0),
        };
        if low <= high { self.spans.try_push(Span { test, low, high }) } else { Ok(()) }
    }

    /// Adds the upper cases in `range` that its span cannot answer for: those of its one-byte
    /// members `bytes`, and those that take one byte.
    #[inline(never)]
    fn add_upper_cases(
        &mut self,
        draft: &mut SetDraft,
        range: Item,
        bytes: ByteSet,
        locale: &Locale,
    ) -> Fallible<()> {
        let is_inside = |&c: &u32| match range {
            Item::RangeInAnyCase(low, high) => (low..=high).contains(&c),
            Item::CollatedInAnyCase(low, high) => {
                locale.sequence(c).is_some_and(|sequence| (low..=high).contains(&sequence))
            }
            _ => false,
        };
        draft.bytes |= (bytes & locale.lower_bytes().regular).minus_32();
        let odd = bytes & locale.lower_bytes().odd;
        let others = odd.iter().map(u32::from).chain(locale.partners_of_bytes().filter(is_inside));
        for upper in others.map(|c| locale.upper(c)) {
            self.add(draft, Item::Range(upper, upper), locale)?;
        }
        Ok(())
    }

    pub fn finish(&mut self, draft: SetDraft, negated: bool, locale: &Locale) -> Fallible<SetId> {
        let SetDraft { bytes, fold, classes, first_span } = draft;
        if self.spans.len() > first_span as usize + 1 {
            self.merge_spans(first_span as usize);
        }
        let spans = first_span..self.spans.len() as u32;
        let mut set = Set { bytes, multibyte: Multibyte::Some, negated, fold, classes, spans };
        if fold {
            set.bytes = locale.bytes_with_upper_in(bytes, |upper| self.lists(&set, upper, locale));
        }
        if negated {
            set.bytes = !set.bytes & locale.single_bytes();
        }
        set.multibyte = self.multibyte_extent(&set, locale);
        if set.multibyte != Multibyte::Some {
            self.spans.truncate(first_span as usize);
            (set.negated, set.fold, set.classes) = (false, false, Classes::empty());
            set.spans = 0..0;
        }
        let mut recent = self.sets.iter().enumerate().rev().take(RECENT_SETS);
        if let Some((index, _)) = recent.find(|(_, other)| self.are_alike(other, &set)) {
            self.spans.truncate(first_span as usize);
            return Ok(SetId(index as u32));
        }
        self.sets.try_push(set)?;
        Ok(SetId(self.sets.len() as u32 - 1))
    }

    fn merge_spans(&mut self, first: usize) {
        let spans = &mut self.spans[first..];
        spans.sort_unstable();
        let mut last = 0;
        for index in 1..spans.len() {
            let span = spans[index];
            if span.test == spans[last].test && span.low <= spans[last].high.saturating_add(1) {
                spans[last].high = spans[last].high.max(span.high);
            } else {
                last += 1;
                spans[last] = span;
            }
        }
        self.spans.truncate(first + last + 1);
    }

    fn multibyte_extent(&self, set: &Set, locale: &Locale) -> Multibyte {
        if !locale.is_multibyte() {
            return Multibyte::None;
        }
        let lists_all = match self.spans_of(set) {
            [] if set.classes.is_empty() => false,
            [Span { test: Test::Code, low: 0x80, high: Item::LAST_CHAR.. }, ..] => true,
            _ => return Multibyte::Some,
        };
        let holds_all = lists_all != set.negated;
        let differs = |partner| set.bytes.contains(locale.upper(partner) as u8) != holds_all;
        if set.fold && locale.partners_of_bytes().any(differs) {
            Multibyte::Some
        } else if holds_all {
            Multibyte::All
        } else {
            Multibyte::None
        }
    }

    #[inline]
    fn are_alike(&self, one: &Set, other: &Set) -> bool {
        let form = |set: &Set| (set.multibyte, set.negated, set.fold, set.classes);
        one.bytes == other.bytes
            && form(one) == form(other)
            && self.spans_of(one) == self.spans_of(other)
    }

    /// Whether two sets were written with the same members.
    pub fn same(&self, one: SetId, other: SetId) -> bool {
        self.are_alike(&self[one], &self[other])
    }

    #[inline]
    fn spans_of(&self, set: &Set) -> &[Span] {
        &self.spans[set.spans.start as usize..set.spans.end as usize]
    }

    /// Whether it is plain that `outer` holds every member of `inner`.
    pub fn is_subset(&self, inner: SetId, outer: SetId) -> bool {
        let (part, whole) = (&self[inner], &self[outer]);
        inner == outer
            || (part.bytes & !whole.bytes).is_empty()
                && (part.multibyte == Multibyte::None || whole.multibyte == Multibyte::All)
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
            && match set.multibyte {
                Multibyte::None => false,
                Multibyte::All => true,
                Multibyte::Some => self.decide(set, c, locale),
            }
    }

    #[inline]
    fn decide(&self, set: &Set, c: u32, locale: &Locale) -> bool {
        let c = if set.fold { locale.upper(c) } else { c };
        if c < 0x80 {
            set.bytes.contains(c as u8)
        } else {
            self.lists(set, c, locale) != set.negated
        }
    }

    /// Whether the multibyte character `c` is among the items, before negation.
    #[inline(always)]
    fn lists(&self, set: &Set, c: u32, locale: &Locale) -> bool {
        !set.classes.is_empty() && locale.is_in(c, set.classes)
            || !set.spans.is_empty() && spans_hold(self.spans_of(set), c, locale)
    }

    /// True only if every member is a word character; false when that is not cheap to tell.
    pub fn is_all_word(&self, id: SetId, locale: &Locale) -> bool {
        let set = &self[id];
        let is_word = |c| locale.is_in(c, Classes::WORD);
        let is_word_span = |&Span { test, low, high }: &Span| {
            test == Test::Code && high - low < WIDEST_CHECKED_SPAN && (low..=high).all(is_word)
        };
        (set.bytes & !locale.class_bytes(Classes::WORD)).is_empty()
            && match set.multibyte {
                Multibyte::None => true,
                Multibyte::All => false,
                Multibyte::Some if set.negated => false,
                Multibyte::Some if set.fold => {
                    let only_partners = set.classes.is_empty() && set.spans.is_empty();
                    only_partners && locale.partners_of_bytes().all(is_word)
                }
                Multibyte::Some => {
                    Classes::WITHIN_WORD.contains(set.classes)
                        && self.spans_of(set).iter().all(is_word_span)
                }
            }
    }

    /// The multibyte members, if they are at most 32 and were written out.
    pub fn multibyte_members(&self, id: SetId) -> Option<SmallVec<[u32; 32]>> {
        let set = &self[id];
        if set.multibyte == Multibyte::All || set.negated || set.fold || !set.classes.is_empty() {
            return None;
        }
        let mut chars = SmallVec::new();
        for span in self.spans_of(set) {
            let room = (chars.inline_size() - chars.len()) as u32;
            if span.test != Test::Code || span.high - span.low >= room {
                return None;
            }
            (span.low..=span.high).try_for_each(|c| chars.try_push(c)).ok()?;
        }
        Some(chars)
    }
}

impl Index<SetId> for Sets {
    type Output = Set;

    #[inline(always)]
    fn index(&self, id: SetId) -> &Set {
        &self.sets[id.0 as usize]
    }
}

#[cfg(test)]
mod tests;
