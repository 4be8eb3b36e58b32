//! Ties a finished pattern to the end of the subject, whatever notation it was written in.

use super::{Builder, Built};
use crate::base::memory::Grow;
use crate::tree::{Look, Tree};

impl Tree {
    /// The tree of `(?:pattern)\Z`.
    pub fn anchored_at_end(self) -> Built<Self> {
        let (root, empty) = (self.root(), Builder::new(self.locale, self.preference, 0)?);
        let mut builder = Builder { tree: self, ..empty };
        builder.pending.try_push(root)?;
        builder.look(Look::TextEnd)?;
        builder.end().map(|()| builder.into_tree())
    }
}
