//! The part of a match that comes before its factor.

use crate::base::byte_set::ByteSet;
use crate::tree::{Kind, Node, Tree};

/// What lies between the start of a match and some point in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lead {
    pub min_len: u32,
    pub max_len: u32,
    /// No more than this many characters lie there. In UTF-8 that is a far tighter bound.
    pub max_chars: u32,
    pub bytes: ByteSet,
}

impl Lead {
    pub const NOTHING: Self = Self { min_len: 0, max_len: 0, max_chars: 0, bytes: ByteSet::EMPTY };

    /// What a match of `node` is, if it consumes only `bytes`.
    pub fn of(tree: &Tree, node: &Node, bytes: ByteSet) -> Self {
        let max_chars = match node.kind {
            Kind::Set(_) => 1,
            Kind::Repeat { child, bounds } if matches!(tree[child].kind, Kind::Set(_)) => {
                bounds.max
            }
            _ => node.max_len,
        };
        Self { min_len: node.min_len, max_len: node.max_len, max_chars, bytes }
    }

    pub fn is_fixed(&self) -> bool {
        self.min_len == self.max_len
    }

    pub fn then(self, next: Self) -> Self {
        Self {
            min_len: self.min_len.saturating_add(next.min_len),
            max_len: self.max_len.saturating_add(next.max_len),
            max_chars: self.max_chars.saturating_add(next.max_chars),
            bytes: self.bytes | next.bytes,
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            min_len: self.min_len.min(other.min_len),
            max_len: self.max_len.max(other.max_len),
            max_chars: self.max_chars.max(other.max_chars),
            bytes: self.bytes | other.bytes,
        }
    }

    /// The same, but ending `len` bytes earlier.
    pub fn short_of(self, len: u32) -> Self {
        let max_len = if self.max_len == u32::MAX { u32::MAX } else { self.max_len - len };
        Self { min_len: self.min_len.saturating_sub(len), max_len, ..self }
    }
}
