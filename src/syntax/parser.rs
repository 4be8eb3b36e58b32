//! What the parsers of all notations share: the text, the tree, the open groups, and simple sets.

use super::cursor::{Char, Cursor};
use super::group_names::GroupNames;
use crate::base::byte_set::ByteSet;
use crate::base::error::ErrorKind;
use crate::base::memory::Grow;
use crate::locale::{Classes, Locale};
use crate::tree::{Builder, Item, SetDraft, SetId};
use smallvec::SmallVec;

/// The outcome of a step. The place of an error is [`Parser::mark`].
pub(super) type Step<T = ()> = Result<T, ErrorKind>;

pub(super) const NEWLINE: u32 = b'\n' as u32;

struct OpenGroup {
    at: u32,
    /// The parser's own state, which it gets back when the group closes.
    saved: u32,
}

pub(super) struct Parser<'p> {
    pub cursor: Cursor<'p>,
    pub builder: &'p mut Builder,
    pub locale: &'static Locale,
    /// The start of the construct being read, which an error is blamed on.
    pub mark: usize,
    /// Bit n is set if a back reference may name group n.
    pub referable: u16,
    pub names: Option<Box<GroupNames>>,
    translate: Option<&'p [u8; 256]>,
    open_groups: SmallVec<[OpenGroup; 8]>,
    lookahead_sets: Vec<SetId>,
}

impl<'p> Parser<'p> {
    #[inline]
    pub fn new(
        cursor: Cursor<'p>,
        builder: &'p mut Builder,
        translate: Option<&'p [u8; 256]>,
    ) -> Self {
        Self {
            cursor,
            builder,
            locale: cursor.locale,
            mark: 0,
            referable: 0,
            names: None,
            translate,
            open_groups: SmallVec::new(),
            lookahead_sets: Vec::new(),
        }
    }

    /// Reads the first character of a construct.
    #[inline(always)]
    pub fn next_token(&mut self) -> Option<Char> {
        self.mark = self.cursor.at();
        self.cursor.next()
    }

    /// An error that belongs to an earlier place than the mark.
    #[cold]
    pub fn blame(&mut self, at: usize, kind: ErrorKind) -> ErrorKind {
        self.mark = at;
        kind
    }

    pub fn is_in_group(&self) -> bool {
        !self.open_groups.is_empty()
    }

    pub fn open(&mut self, capturing: bool, saved: u32) -> Step {
        self.builder.open(capturing)?;
        Ok(self.open_groups.try_push(OpenGroup { at: self.mark as u32, saved })?)
    }

    /// Closes the innermost group, and returns what was saved with it.
    pub fn close(&mut self) -> Step<u32> {
        let group = self.open_groups.pop().ok_or(ErrorKind::UnmatchedCloseParen)?;
        if let Some(index @ ..10) = self.builder.close()? {
            self.referable |= 1 << index;
        }
        Ok(group.saved)
    }

    pub fn check_all_closed(&mut self) -> Step {
        match self.open_groups.last() {
            Some(group) => Err(self.blame(group.at as usize, ErrorKind::UnmatchedParen)),
            None => Ok(()),
        }
    }

    /// Refuses the current branch if it is empty, for the notations that forbid that.
    pub fn check_branch(&self) -> Step {
        if self.builder.branch_is_empty() { Err(ErrorKind::Empty) } else { Ok(()) }
    }

    pub fn back_reference(&mut self, digit: u8, fold: bool) -> Step {
        let group = u32::from(digit - b'0');
        if self.referable >> group & 1 == 0 {
            return Err(ErrorKind::BadBackReference);
        }
        self.builder.back_reference(group, fold)
    }

    /// Adds the text after a `\Q`, up to `\E` or the end of the pattern.
    pub fn quoted_text(&mut self, fold: bool) -> Step {
        while !self.cursor.eat(br"\E")
            && let Some(c) = self.cursor.next_quoted()
        {
            self.builder.char(c.code, fold)?;
        }
        Ok(())
    }

    /// Skips through the `)` of the comment that opens at `start`.
    pub fn skip_comment(&mut self, start: usize) -> Step {
        while !self.cursor.eat(b")") {
            self.cursor.next().ok_or_else(|| self.blame(start, ErrorKind::UnmatchedParen))?;
        }
        Ok(())
    }

    /// Adds a piece that matches any character but `excluded`.
    pub fn any_but(&mut self, excluded: &[u32]) -> Step {
        let mut draft = self.begin_set(false);
        excluded.iter().try_for_each(|&c| self.add_char(&mut draft, c))?;
        self.end_set(draft, true)
    }

    /// Adds a piece such as `\w` or `\S`.
    pub fn class(&mut self, classes: Classes, negated: bool) -> Step {
        let mut draft = self.begin_set(false);
        self.add_class(&mut draft, Item::Class(classes))?;
        self.end_set(draft, negated)
    }

    #[inline]
    pub fn begin_set(&mut self, fold: bool) -> SetDraft {
        self.builder.sets().begin(fold)
    }

    #[inline]
    pub fn add(&mut self, draft: &mut SetDraft, item: Item) -> Step {
        Ok(self.builder.sets().add(draft, item, self.locale)?)
    }

    /// A stray byte is accepted, but no set holds one.
    #[inline]
    pub fn add_char(&mut self, draft: &mut SetDraft, c: u32) -> Step {
        if self.locale.is_stray(c) {
            return Ok(());
        }
        let c = if draft.folds() { self.locale.upper(c) } else { c };
        self.add(draft, Item::Range(c, c))
    }

    /// Adds the characters from one code to another and, if the set folds, their other cases.
    pub fn add_code_range(&mut self, draft: &mut SetDraft, low: u32, high: u32) -> Step {
        let [low, high] = [low, high].map(|end| self.locale.unaliased(end));
        if low > high || self.locale.is_stray(high) {
            return Err(ErrorKind::BadRange);
        }
        let item = if draft.folds() { Item::RangeInAnyCase } else { Item::Range };
        self.add(draft, item(low, high))
    }

    /// The subject is seen through GNU's byte map, so the members of a class are mapped too.
    pub fn add_class(&mut self, draft: &mut SetDraft, class: Item) -> Step {
        let Some(table) = self.translate else { return self.add(draft, class) };
        let mut bytes = ByteSet::EMPTY;
        class.bytes(self.locale).iter().for_each(|byte| bytes.insert(table[usize::from(byte)]));
        Ok(self.builder.sets().add_with_bytes(draft, class, bytes, self.locale)?)
    }

    #[inline]
    pub fn finish_set(&mut self, draft: SetDraft, negated: bool) -> Step<SetId> {
        Ok(self.builder.sets().finish(draft, negated, self.locale)?)
    }

    /// Finishes the set and adds it as a piece.
    #[inline]
    pub fn end_set(&mut self, draft: SetDraft, negated: bool) -> Step {
        let set = self.finish_set(draft, negated)?;
        self.builder.set(set)
    }

    /// Asserts that the next character is not in the set. A tree has room for only a few such
    /// sets, so an equal one is reused however long ago it was made.
    pub fn not_before(&mut self, draft: SetDraft) -> Step {
        let set = self.finish_set(draft, false)?;
        let sets = self.builder.sets();
        let known = self.lookahead_sets.iter().copied().find(|&known| sets.same(known, set));
        if known.is_none() {
            self.lookahead_sets.try_push(set)?;
        }
        self.builder.not_before(known.unwrap_or(set))
    }
}
