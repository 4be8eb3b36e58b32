//! The limits that `docs/limits.md` states.

/// Bytes in a pattern.
pub(crate) const MAX_PATTERN_LEN: usize = 16 << 20;

/// Groups open at once.
pub(crate) const MAX_NESTING: usize = 10_000;

/// Bytes in the name of a group.
pub(crate) const MAX_GROUP_NAME_LEN: usize = 128;

/// The largest number in a bound: glibc's `RE_DUP_MAX`.
pub(crate) const MAX_BOUND: u32 = 32_767;

/// Characters and operators in a pattern once its bounds are written out.
pub(crate) const MAX_EXPANDED_SIZE: u32 = 1 << 22;

/// What a compiled pattern may spend while it searches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budgets {
    /// Bytes of automaton states kept for each thread.
    pub cache_bytes: usize,
    /// Steps that a search with back references may take, besides those it earns by the byte.
    pub work: u64,
}

impl Budgets {
    pub const DEFAULT: Self = Self { cache_bytes: 2 << 20, work: 100_000_000 };
}
