//! Sorts characters into classes that the pattern cannot tell apart.
//!
//! The automata have one transition for each class. Single bytes are sorted in advance. Any other
//! character is sorted when it is first met, so no set is ever expanded, and Cyrillic or Chinese
//! text costs one more table look-up than ASCII.

use super::context;
use super::input::Input;
use crate::base::byte_set::ByteSet;
use crate::base::error::{Exhausted, Fallible};
use crate::base::interner::Interner;
use crate::base::memory::Grow;
use crate::base::utf8;
use crate::locale::Classes;
use crate::tree::{Context, Kind, Multibyte, SetId, Tree};

pub(crate) type ClassId = u32;

/// Stands for every byte that is not a whole character. No transition is ever stored for it.
pub(crate) const UNDECODED: ClassId = 0;
/// The edges of the subject, and a newline, each as the end of a line and not.
const EDGES: [ClassId; 2] = [1, 2];
const NEWLINES: [ClassId; 2] = [3, 4];

const PAGE_BITS: u32 = 6;
/// Characters from here up are rare enough to be sorted anew each time.
const PAGED_CHARS: u32 = 0x2_0000;

#[derive(Clone, Copy)]
pub(crate) struct Class {
    /// One of the members. The edges have none.
    pub sample: Option<u32>,
    pub context: Context,
}

pub(crate) struct Alphabet {
    by_byte: [u16; 256],
    classes: Vec<Class>,
    /// The first class for characters of several bytes, which are numbered by their signatures.
    first_multibyte: ClassId,
    signatures: Interner,
    signature: Vec<u32>,
    /// What a signature is made of: the sets that hold only some such characters, and the
    /// characters that literals name, sorted.
    partial_sets: Vec<SetId>,
    named: Vec<u32>,
    folds: bool,
    /// The classes of the characters of two bytes, as far as any has been met.
    by_short_code: Vec<ClassId>,
    /// For each page of longer characters, where it ends in `pages`; zero if it has not been met.
    page_ends: Vec<u32>,
    pages: Vec<ClassId>,
}

impl Alphabet {
    pub fn new(tree: &Tree) -> Fallible<Self> {
        let mut alphabet = Self {
            by_byte: [UNDECODED as u16; 256],
            classes: Vec::new(),
            first_multibyte: 0,
            signatures: Interner::default(),
            signature: Vec::new(),
            partial_sets: Vec::new(),
            named: Vec::new(),
            folds: false,
            by_short_code: Vec::new(),
            page_ends: Vec::new(),
            pages: Vec::new(),
        };
        for is_line_end in [false, false, true] {
            let context = context::of_edge(is_line_end) & tree.context;
            alphabet.classes.try_push(Class { sample: None, context })?;
        }
        alphabet.add_class(tree, 0x0a, false)?;
        alphabet.add_class(tree, 0x0a, true)?;
        for block in alphabet.partition_bytes(tree)? {
            let id = alphabet.classes.len() as u16;
            block.iter().for_each(|byte| alphabet.by_byte[usize::from(byte)] = id);
            block
                .iter()
                .take(1)
                .try_for_each(|byte| alphabet.add_class(tree, byte.into(), false))?;
        }
        alphabet.first_multibyte = alphabet.classes.len() as ClassId;
        alphabet.set_newline_anchor(false);
        Ok(alphabet)
    }

    fn add_class(&mut self, tree: &Tree, sample: u32, newline_anchor: bool) -> Fallible<()> {
        let context = context::of_char(tree, sample, newline_anchor, tree.context);
        self.classes.try_push(Class { sample: Some(sample), context })
    }

    /// Splits the one-byte characters into blocks, and notes what matters for the others.
    fn partition_bytes(&mut self, tree: &Tree) -> Fallible<Vec<ByteSet>> {
        let (locale, mut blocks) = (tree.locale, Vec::new());
        blocks.try_push(locale.single_bytes() & !ByteSet::of(b'\n'))?;
        for id in tree.sets.ids() {
            split(&mut blocks, tree.sets[id].bytes)?;
            if tree.sets[id].multibyte == Multibyte::Some {
                self.partial_sets.try_push(id)?;
            }
        }
        // The bytes that literals name as they are, and in either case.
        let mut seen = [ByteSet::EMPTY; 2];
        for node in &tree.nodes {
            let Kind::Literal(literal) = node.kind else { continue };
            self.folds |= literal.fold;
            for c in tree.chars(literal) {
                let seen = &mut seen[usize::from(literal.fold)];
                let byte =
                    u8::try_from(c).ok().filter(|&byte| locale.single_bytes().contains(byte));
                if byte.is_some_and(|byte| seen.contains(byte)) {
                    continue;
                }
                *seen |= byte.map_or(ByteSet::EMPTY, ByteSet::of);
                self.named.try_push(c)?;
                if literal.fold {
                    split(&mut blocks, locale.case_bytes(c))?;
                }
            }
        }
        self.named.sort_unstable();
        self.named.dedup();
        if tree.context.contains(Context::WORD) {
            split(&mut blocks, locale.class_bytes(Classes::WORD))?;
        }
        if tree.context.contains(Context::BREAK) {
            split(&mut blocks, locale.line_separator_bytes())?;
            split(&mut blocks, ByteSet::of(b'\r'))?;
        }
        let alone = seen[0] & !ByteSet::of(b'\n');
        blocks.iter_mut().for_each(|block| *block = *block & !alone);
        blocks.retain(|block| !block.is_empty());
        alone.iter().try_for_each(|byte| blocks.try_push(ByteSet::of(byte)))?;
        Ok(blocks)
    }

    /// Must be called before each search, since callers may change their minds between searches.
    #[inline(always)]
    pub fn set_newline_anchor(&mut self, newline_anchor: bool) {
        self.by_byte[usize::from(b'\n')] = NEWLINES[usize::from(newline_anchor)] as u16;
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    pub fn multibyte_class_count(&self) -> usize {
        self.signatures.len()
    }

    /// The classes of the one-byte characters other than newline.
    pub fn byte_classes(&self) -> std::ops::Range<ClassId> {
        NEWLINES[1] + 1..self.first_multibyte
    }

    #[inline(always)]
    pub fn class(&self, id: ClassId) -> Class {
        self.classes[id as usize]
    }

    #[inline(always)]
    pub fn of_byte(&self, byte: u8) -> ClassId {
        self.by_byte[usize::from(byte)].into()
    }

    /// The class of a character of several bytes if it has been met, or else [`UNDECODED`].
    #[inline(always)]
    pub fn of_known(&self, c: u32) -> ClassId {
        if c < utf8::TWO_BYTE_LIMIT {
            return self.by_short_code.get(c as usize).map_or(UNDECODED, |&class| class);
        }
        let end = self.page_ends.get((c >> PAGE_BITS) as usize).map_or(0, |&end| end as usize);
        let index = end.wrapping_sub(1 + (c as usize & ((1 << PAGE_BITS) - 1)));
        self.pages.get(index).map_or(UNDECODED, |&class| class)
    }

    /// The class and the length of what follows `at`.
    #[inline(always)]
    pub fn after(
        &mut self,
        tree: &Tree,
        input: &Input<'_>,
        at: usize,
    ) -> Fallible<(ClassId, usize)> {
        match input.text.get(at).map(|&byte| self.of_byte(byte)) {
            None => Ok((EDGES[usize::from(!input.lines.not_eol())], 0)),
            Some(UNDECODED) => self.of_multibyte(tree, utf8::decode(input.text, at)),
            Some(class) => Ok((class, 1)),
        }
    }

    /// The class and the length of what precedes `at`.
    #[inline(always)]
    pub fn before(
        &mut self,
        tree: &Tree,
        input: &Input<'_>,
        at: usize,
    ) -> Fallible<(ClassId, usize)> {
        match at.checked_sub(1).map(|last| self.of_byte(input.text[last])) {
            None => Ok((EDGES[usize::from(!input.lines.not_bol())], 0)),
            Some(UNDECODED) => self.of_multibyte(tree, utf8::decode_before(input.text, at)),
            Some(class) => Ok((class, 1)),
        }
    }

    #[inline(always)]
    fn of_multibyte(&mut self, tree: &Tree, (c, len): (u32, usize)) -> Fallible<(ClassId, usize)> {
        match self.of_known(c) {
            UNDECODED => Ok((self.learn(tree, c)?, len)),
            class => Ok((class, len)),
        }
    }

    #[cold]
    fn learn(&mut self, tree: &Tree, c: u32) -> Fallible<ClassId> {
        let if_named = |c: u32| self.named.binary_search(&c).map_or(u32::MAX, |index| index as u32);
        let context = context::of_char(tree, c, false, tree.context);
        self.signature.clear();
        self.signature.try_extend(&[
            if_named(c),
            if self.folds { if_named(tree.locale.upper(c)) } else { 0 },
            u32::from(context.bits()) << 1 | u32::from(tree.locale.is_stray(c)),
        ])?;
        for set in self.partial_sets.iter().filter(|&&set| tree.contains(set, c)) {
            self.signature.try_push(set.0)?;
        }
        self.classes.try_room(1)?;
        let class = self.first_multibyte + self.signatures.intern(&self.signature)?;
        if class as usize == self.classes.len() {
            self.add_class(tree, c, false)?;
        }
        if c < PAGED_CHARS {
            self.remember(c, class)?;
        }
        Ok(class)
    }

    fn remember(&mut self, c: u32, class: ClassId) -> Fallible<()> {
        let (page, page_len) = ((c >> PAGE_BITS) as usize, 1 << PAGE_BITS);
        if c < utf8::TWO_BYTE_LIMIT {
            let len = self.by_short_code.len().max((page + 1) * page_len);
            self.by_short_code.try_resize(len, UNDECODED)?;
            self.by_short_code[c as usize] = class;
            return Ok(());
        }
        if page >= self.page_ends.len() {
            self.page_ends.try_resize(page + 1, 0)?;
        }
        if self.page_ends[page] == 0 {
            self.pages.try_resize(self.pages.len() + page_len, UNDECODED)?;
            self.page_ends[page] = u32::try_from(self.pages.len()).map_err(|_| Exhausted)?;
        }
        self.pages[self.page_ends[page] as usize - 1 - c as usize % page_len] = class;
        Ok(())
    }
}

/// Divides each block that `set` cuts through.
fn split(blocks: &mut Vec<ByteSet>, set: ByteSet) -> Fallible<()> {
    for index in 0..blocks.len() {
        let (inside, outside) = (blocks[index] & set, blocks[index] & !set);
        if !inside.is_empty() && !outside.is_empty() {
            blocks[index] = inside;
            blocks.try_push(outside)?;
        }
    }
    Ok(())
}
