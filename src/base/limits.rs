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
    pub work: Work,
}

impl Budgets {
    pub const DEFAULT: Self =
        Self { cache_bytes: 2 << 20, work: Work::Linear(Work::DEFAULT_STEPS) };
}

/// The steps that a search with back references may take. Each kind has a fixed part, and grows
/// with the subject.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Work {
    /// For callers that see the error, and can set the fixed part.
    Linear(u64),
    /// For callers that take the error for an answer. The function gives the fixed part.
    Quadratic(fn() -> u64),
}

impl Work {
    pub const DEFAULT_STEPS: u64 = 100_000_000;
    const STEPS_PER_BYTE: u64 = 256;
    /// For each pair of positions in the subject, and each instruction of the pattern.
    const STEPS_PER_PAIR: u64 = 4;

    /// The least that the fixed part can be.
    pub fn least(self) -> u64 {
        if let Self::Linear(steps) = self { steps } else { Self::DEFAULT_STEPS }
    }

    /// The budget for a subject of `len` bytes and a pattern of `size` instructions.
    pub fn steps(self, len: u64, size: u64) -> u64 {
        let pairs = len.saturating_mul(len) / 2;
        let more = match self {
            Self::Linear(fixed) => fixed,
            Self::Quadratic(fixed) => {
                pairs.saturating_mul(Self::STEPS_PER_PAIR * size).saturating_add(fixed())
            }
        };
        more.saturating_add(len.saturating_mul(Self::STEPS_PER_BYTE))
    }
}

/// The steps that an engine may take before it gives up. More are earned for each byte that it reaches, rather than for
/// the whole subject at once: a caller that walks a long text match by match must not pay for its
/// length on every call.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub steps: u64,
    pub per_byte: u64,
}
