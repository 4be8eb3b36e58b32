//! Chooses the engines for each search.

use crate::base::byte_set::ByteSet;
use crate::base::error::{Exhausted, Fallible};
use crate::base::limits::Budgets;
use crate::engine::input::{Input, Lines};
use crate::tree::Tree;

/// A subject whose length is not known yet, such as a C string.
pub(crate) trait Unmeasured<'t> {
    /// The first `len` bytes, or the whole subject if it is shorter. `len` never decreases.
    fn prefix(&mut self, len: usize) -> &'t [u8];
}

/// A compiled pattern. It is `Send` and `Sync`, and may be moved.
///
/// Every search reports through `slots`, which holds a start and an end for the whole match and
/// then for each group, as many as the caller wants: none for yes or no, and no more than the
/// pattern has. They mean something only after `Ok(true)`.
pub(crate) struct Matcher {
    tree: Tree,
}

impl Matcher {
    pub fn new(tree: Tree, _budgets: Budgets) -> Fallible<Self> {
        Ok(Self { tree })
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// A superset of the bytes that a match can start with; all of them if it can be empty.
    pub fn first_bytes(&self) -> ByteSet {
        ByteSet::ALL
    }

    pub fn can_match_empty(&self) -> bool {
        self.tree[self.tree.root()].min_len == 0
    }

    /// Finds the match that starts first.
    pub fn search(&self, _input: &Input<'_>, _slots: &mut [usize]) -> Fallible<bool> {
        Err(Exhausted)
    }

    /// Searches a whole subject, measuring little more of it than the answer needs.
    pub fn search_unmeasured<'t>(
        &self,
        _subject: impl Unmeasured<'t>,
        _lines: Lines,
        _slots: &mut [usize],
    ) -> Fallible<bool> {
        Err(Exhausted)
    }

    /// Finds the match that starts first, with each byte of the subject mapped through `table`.
    pub fn search_translated(
        &self,
        _input: &Input<'_>,
        _table: &[u8; 256],
        _slots: &mut [usize],
    ) -> Fallible<bool> {
        Err(Exhausted)
    }

    /// Finds the match that starts last.
    pub fn search_backward(
        &self,
        _input: &Input<'_>,
        _table: Option<&[u8; 256]>,
        _slots: &mut [usize],
    ) -> Fallible<bool> {
        Err(Exhausted)
    }
}
