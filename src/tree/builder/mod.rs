//! Builds a tree from the pieces that a parser meets, in the order in which it meets them.
//!
//! The open groups are kept here, on the heap, so a parser is a plain loop. The builder also joins
//! neighbouring characters into literals, measures each node, and enforces the size limits.

mod anchor;
mod simplify;

use super::{Bounds, Context, Item, Kind, Literal, Look, Node, NodeId, Preference, SetId, Sets};
use super::{LAST_REFERENCED_BIT, Multibyte, Tree, UNBOUNDED};
use crate::base::error::ErrorKind;
use crate::base::limits::{MAX_EXPANDED_SIZE, MAX_NESTING, MAX_PATTERN_LEN};
use crate::base::memory::{self, Grow};
use crate::base::utf8;
use crate::locale::Locale;
use smallvec::SmallVec;

type Built<T = ()> = Result<T, ErrorKind>;

/// An open group, or the whole pattern. Its finished branches, and then the pieces of its current
/// branch, are at the top of [`Builder::pending`].
#[derive(Clone, Copy)]
struct Level {
    /// The innermost capturing group that is open, at this level or further out. 0 if there is none.
    group: u32,
    first_branch: usize,
    first_piece: usize,
}

pub(crate) struct Builder {
    tree: Tree,
    level: Level,
    outer_levels: SmallVec<[Level; 8]>,
    pending: SmallVec<[NodeId; 32]>,
    /// Literal text that is not a node yet, because more may follow.
    literal: Literal,
    /// The length of the last character in `literal`.
    last_char_len: u32,
    /// The least and the greatest length of each of the first groups, once it is closed.
    group_lens: [[u32; 2]; 16],
}

impl Builder {
    pub fn new(locale: &'static Locale, preference: Preference, pattern_len: usize) -> Built<Self> {
        if pattern_len > MAX_PATTERN_LEN {
            return Err(ErrorKind::TooBig);
        }
        let tree = Tree {
            nodes: memory::with_capacity((pattern_len / 2 + 2).min(24))?,
            text: memory::with_capacity(pattern_len.min(64))?,
            sets: Sets::default(),
            locale,
            preference,
            group_count: 0,
            referenced: 0,
            context: Context::empty(),
            lookahead: Vec::new(),
            splits_characters: false,
        };
        Ok(Self {
            tree,
            level: Level { group: 0, first_branch: 0, first_piece: 0 },
            outer_levels: SmallVec::new(),
            pending: SmallVec::new(),
            literal: Literal { start: 0, len: 0, fold: false },
            last_char_len: 0,
            group_lens: [[0, UNBOUNDED]; 16],
        })
    }

    pub fn sets(&mut self) -> &mut Sets {
        &mut self.tree.sets
    }

    /// Groups opened so far.
    pub fn group_count(&self) -> u32 {
        self.tree.group_count
    }

    /// Groups, capturing or not, that are open.
    pub fn depth(&self) -> usize {
        self.outer_levels.len()
    }

    /// Whether the pattern so far holds all of `group`.
    pub fn is_closed(&self, group: u32) -> bool {
        (1..=self.tree.group_count).contains(&group)
            && group != self.level.group
            && self.outer_levels.binary_search_by_key(&group, |level| level.group).is_err()
    }

    pub fn branch_is_empty(&self) -> bool {
        self.literal.len == 0 && self.pending.len() == self.level.first_piece
    }

    /// Adds an ordinary character or a stray byte. Under `fold` it matches in either case.
    #[inline]
    pub fn char(&mut self, c: u32, fold: bool) -> Built {
        if c >= utf8::STRAY {
            return self.stray(c as u8);
        }
        if self.literal.fold != fold {
            self.end_literal()?;
            self.literal.fold = fold;
        }
        let locale = self.tree.locale;
        let c = if fold { locale.upper(c) } else { c };
        self.last_char_len = if c < 0x80 {
            self.tree.text.try_push(c as u8)?;
            1
        } else {
            let bytes = locale.encode(c);
            self.tree.text.try_extend(&bytes)?;
            bytes.len() as u32
        };
        self.literal.len += self.last_char_len;
        Ok(())
    }

    /// Adds ordinary ASCII characters.
    #[inline]
    pub fn ascii(&mut self, text: &[u8], fold: bool) -> Built {
        if fold || self.literal.fold || text.is_empty() {
            return text.iter().try_for_each(|&byte| self.char(byte.into(), fold));
        }
        self.tree.text.try_extend(text)?;
        (self.literal.len, self.last_char_len) = (self.literal.len + text.len() as u32, 1);
        Ok(())
    }

    /// A stray byte is a node of its own, so that it cannot fuse with its neighbours.
    fn stray(&mut self, byte: u8) -> Built {
        self.end_literal()?;
        self.tree.splits_characters |= utf8::LEADS.contains(byte);
        self.tree.text.try_push(byte)?;
        self.literal = Literal { len: 1, fold: false, ..self.literal };
        self.end_literal()
    }

    pub fn set(&mut self, set: SetId) -> Built {
        self.piece(Kind::Set(set))
    }

    pub fn look(&mut self, look: Look) -> Built {
        self.tree.context |= look.needs();
        self.piece(Kind::Look(look))
    }

    /// Asserts that the next character is not in `set`.
    pub fn not_before(&mut self, set: SetId) -> Built {
        let known = &mut self.tree.lookahead;
        let index = known.iter().position(|&other| other == set).unwrap_or(known.len());
        if index == Context::LOOKAHEAD_SETS {
            return Err(ErrorKind::TooBig);
        } else if index == known.len() {
            known.try_push(set)?;
        }
        self.look(Look::NotBefore(index as u8))
    }

    /// The parser has checked that `group` is closed.
    pub fn back_reference(&mut self, group: u32, fold: bool) -> Built {
        self.tree.referenced |= 1 << group.min(LAST_REFERENCED_BIT);
        self.piece(Kind::BackReference { group, fold })
    }

    /// Repeats the last piece of the current branch.
    pub fn repeat(&mut self, bounds: Bounds) -> Built {
        if self.literal.len > 0 {
            self.split_last_char()?;
        }
        if self.branch_is_empty() {
            return Err(ErrorKind::BadRepetition);
        }
        let child = self.pending.pop().ok_or(ErrorKind::BadRepetition)?;
        self.push(Kind::Repeat { child, bounds })
    }

    /// Makes the last character of the literal a piece of its own: a set, since the engines have
    /// their quickest loops for those.
    fn split_last_char(&mut self) -> Built {
        let (locale, fold) = (self.tree.locale, self.literal.fold);
        let start = self.tree.text.len() - self.last_char_len as usize;
        let (c, _) = locale.decode(&self.tree.text, start);
        self.literal.len -= self.last_char_len;
        if locale.is_stray(c) {
            self.end_literal()?;
            self.literal.len = self.last_char_len;
            return self.end_literal();
        }
        self.tree.text.truncate(start);
        let sets = &mut self.tree.sets;
        let mut draft = sets.begin(fold);
        sets.add(&mut draft, Item::Range(c, c), locale)?;
        let set = sets.finish(draft, false, locale)?;
        self.set(set)
    }

    pub fn open(&mut self, capturing: bool) -> Built {
        self.end_literal()?;
        if self.depth() == MAX_NESTING {
            return Err(ErrorKind::TooBig);
        }
        self.outer_levels.try_push(self.level)?;
        self.tree.group_count += u32::from(capturing);
        let group = if capturing { self.tree.group_count } else { self.level.group };
        let top = self.pending.len();
        self.level = Level { group, first_branch: top, first_piece: top };
        Ok(())
    }

    /// Ends the current branch and starts the next.
    pub fn alternative(&mut self) -> Built {
        self.end_literal()?;
        self.join(self.level.first_piece, Kind::Concat)?;
        self.level.first_piece = self.pending.len();
        Ok(())
    }

    /// Closes the innermost group, and returns its number if it captures.
    pub fn close(&mut self) -> Built<Option<u32>> {
        let outer = self.outer_levels.pop().ok_or(ErrorKind::UnmatchedCloseParen)?;
        self.end_level()?;
        let inner = std::mem::replace(&mut self.level, outer);
        let group = (inner.group != outer.group).then_some(inner.group);
        if let Some(index) = group
            && let Some(child) = self.pending.pop()
        {
            if let Some(lens) = self.group_lens.get_mut(index as usize) {
                *lens = [self.tree[child].min_len, self.tree[child].max_len];
            }
            self.push(Kind::Group { index, child })?;
        }
        Ok(group)
    }

    /// Ends the pattern.
    pub fn end(&mut self) -> Built {
        if self.depth() > 0 {
            return Err(ErrorKind::UnmatchedParen);
        }
        self.end_level()
    }

    /// Only after [`Builder::end`]. As one method, the two would copy the whole builder.
    #[inline(always)]
    pub fn into_tree(self) -> Tree {
        self.tree
    }

    fn end_level(&mut self) -> Built {
        self.alternative()?;
        self.join(self.level.first_branch, Kind::Alternate)
    }

    #[inline]
    fn end_literal(&mut self) -> Built {
        let literal = self.literal;
        if literal.len == 0 {
            return Ok(());
        }
        self.literal = Literal { start: literal.start + literal.len, len: 0, ..literal };
        self.push(Kind::Literal(literal))
    }

    fn piece(&mut self, kind: Kind) -> Built {
        self.end_literal()?;
        self.push(kind)
    }

    /// Replaces the pending nodes from `from` on by one node.
    fn join(&mut self, from: usize, parent: fn(NodeId) -> Kind) -> Built {
        match self.pending[from..] {
            [] => self.push(Kind::Empty),
            [_] => Ok(()),
            [first, ..] => {
                for pair in self.pending[from..].windows(2) {
                    self.tree.nodes[pair[0].index()].next = Some(pair[1]);
                }
                self.pending.truncate(from);
                self.push(parent(first))
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind) -> Built {
        let node = self.measure(kind);
        if node.expanded_size > MAX_EXPANDED_SIZE {
            return Err(ErrorKind::TooBig);
        }
        self.pending.try_push(NodeId(self.tree.nodes.len() as u32))?;
        Ok(self.tree.nodes.try_push(node)?)
    }

    #[inline(always)]
    fn measure(&self, kind: Kind) -> Node {
        let tree = &self.tree;
        let leaf = |min_len: u32, max_len: u32, expanded_size: u32| Node {
            kind,
            next: None,
            min_len,
            max_len,
            expanded_size,
            groups: 0..0,
            has_minimal: false,
        };
        // The two cases of a character can differ in length.
        let widest = if tree.locale.is_multibyte() { utf8::MAX_LEN as u32 } else { 1 };
        match kind {
            Kind::Empty | Kind::Look(_) => leaf(0, 0, 1),
            Kind::Literal(literal) if literal.fold => {
                let is_ascii = tree.bytes(literal).is_ascii();
                let chars = if is_ascii { literal.len } else { tree.chars(literal).count() as u32 };
                let has_partner = |c| tree.bytes(literal).contains(&(tree.locale.upper(c) as u8));
                let is_fixed = is_ascii && !tree.locale.partners_of_bytes().any(has_partner);
                leaf(chars, if is_fixed { chars } else { chars * widest }, chars)
            }
            Kind::Literal(literal) => leaf(literal.len, literal.len, literal.len),
            Kind::Set(set) => {
                leaf(1, if tree.sets[set].multibyte == Multibyte::None { 1 } else { widest }, 1)
            }
            Kind::BackReference { group, fold } => {
                match *self.group_lens.get(group as usize).unwrap_or(&[0, UNBOUNDED]) {
                    // The other case of a character may have fewer bytes, or more.
                    [min, max] if fold => leaf(min.div_ceil(widest), max.saturating_mul(widest), 4),
                    [min, max] => leaf(min, max, 4),
                }
            }
            Kind::Group { index, child } => {
                let child = &tree[child];
                let groups = index..child.groups.end.max(index + 1);
                let node = leaf(child.min_len, child.max_len, child.expanded_size + 1);
                Node { groups, has_minimal: child.has_minimal, ..node }
            }
            Kind::Repeat { child, bounds: Bounds { min, max, greedy } } => {
                let child = &tree[child];
                let copies = if max == UNBOUNDED { min } else { max }.max(1);
                let node = leaf(
                    child.min_len.saturating_mul(min),
                    child.max_len.saturating_mul(max),
                    (child.expanded_size + 1).saturating_mul(copies),
                );
                let has_minimal = child.has_minimal || !greedy;
                Node { groups: child.groups.clone(), has_minimal, ..node }
            }
            Kind::Concat(first) | Kind::Alternate(first) => {
                let is_concat = matches!(kind, Kind::Concat(_));
                let mut node = leaf(if is_concat { 0 } else { UNBOUNDED }, 0, 0);
                for child in tree.siblings(first).map(|id| &tree[id]) {
                    if is_concat {
                        node.min_len = node.min_len.saturating_add(child.min_len);
                        node.max_len = node.max_len.saturating_add(child.max_len);
                    } else {
                        node.min_len = node.min_len.min(child.min_len);
                        node.max_len = node.max_len.max(child.max_len);
                    }
                    let size = child.expanded_size + u32::from(!is_concat);
                    node.expanded_size = node.expanded_size.saturating_add(size);
                    if node.groups.is_empty() {
                        node.groups.start = child.groups.start;
                    }
                    node.groups.end = node.groups.end.max(child.groups.end);
                    node.has_minimal |= child.has_minimal;
                }
                node
            }
        }
    }
}
