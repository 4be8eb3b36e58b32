//! What `rposix compare` has found: one block of memory that every process of the command maps.
//!
//! A process writes each finding straight into the block, so nothing is lost however it ends. The
//! block has a fixed size and no lock, because a process may be killed at any instruction. All
//! zeros is its empty state, and any other bytes are a valid state too.

mod table;
mod text;

pub use table::Table;
pub use text::Text;

use std::ffi::CStr;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The environment variable that holds a path to the block.
pub const FINDINGS_VARIABLE: &CStr = c"RPOSIX_COMPARE_FINDINGS";
/// The environment variable that holds the path of `librposix.so`.
pub const LIBRARY_VARIABLE: &CStr = c"RPOSIX_COMPARE_LIBRARY";
/// Starts the block. Change the number whenever the layout changes.
pub const MAGIC: [u8; 16] = *b"rposix compare 1";

/// The groups that one example has room for, the whole match included.
pub const MAX_GROUPS: usize = 20;

#[repr(C)]
pub struct Findings {
    pub magic: [u8; 16],
    /// Every call, whether or not a table had room for its pattern.
    pub total: Tally,
    /// Programs that were started with the library loaded.
    pub programs_started: Counter,
    /// Those among them whose regex functions are not glibc's, or that could not load rposix.
    pub programs_skipped: Counter,
    /// Calls that went to libc alone.
    pub calls_skipped: Counter,
    /// The calls that each program made, by its name.
    pub programs: Table<Name, Counter, 512>,
    pub patterns: Table<Pattern, Tally, 16384>,
    /// Apart from `patterns`, so that a flood of harmless patterns cannot crowd a difference out.
    pub differences: Table<Difference, Counter, 256>,
}

#[repr(transparent)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

#[repr(C)]
pub struct Tally {
    pub compilations: Counter,
    pub searches: Counter,
    /// Calls whose two answers differed.
    pub changed: Counter,
    pub nanoseconds: Both<Counter>,
}

/// One value for each engine.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Both<T> {
    pub libc: T,
    pub rposix: T,
}

pub type Name = Text<56>;

/// A pattern, with all that decides its meaning.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Pattern {
    pub program: Name,
    pub text: Text<512>,
    /// The names of the locales for `LC_CTYPE` and `LC_COLLATE`.
    pub ctype: Name,
    pub collate: Name,
    /// `regcomp`'s flags, or [`Pattern::GNU`] with or without [`Pattern::TRANSLATED`].
    pub cflags: u64,
    /// GNU's syntax bits, which `regcomp` sets too.
    pub syntax: u64,
}

impl Pattern {
    /// The pattern came through `re_compile_pattern` or `re_comp`.
    pub const GNU: u64 = 1 << 32;
    /// It had a `translate` table.
    pub const TRANSLATED: u64 = 1 << 33;
}

/// The first call with a pattern on which the engines disagreed.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Difference {
    pub pattern: Pattern,
    pub function: Name,
    /// Why each engine refused the pattern. Both are empty if the call was a search.
    pub refusals: Both<Text<120>>,
    pub search: Search,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Search {
    /// The part of the subject around the difference, and the length of the whole.
    pub subject: Text<400>,
    /// Where that part begins.
    pub subject_offset: u64,
    /// Where the search began.
    pub start: i64,
    /// [`Search::NOT_BOL`] and the two after it.
    pub options: u64,
    /// The position or length that a GNU function returned, 0 for `regexec`'s match,
    /// [`Search::NO_MATCH`] or [`Search::FAILED`].
    pub results: Both<i64>,
    pub groups: [Group; MAX_GROUPS],
    /// The entries of `groups` that are in use, and the groups that did not fit.
    pub groups_kept: u32,
    pub groups_left_out: u32,
}

impl Search {
    pub const NO_MATCH: i64 = -1;
    pub const FAILED: i64 = -2;

    pub const NOT_BOL: u64 = 1;
    pub const NOT_EOL: u64 = 2;
    pub const NEWLINE_ANCHOR: u64 = 4;

    pub fn groups(&self) -> &[Group] {
        &self.groups[..MAX_GROUPS.min(self.groups_kept as usize)]
    }
}

/// A start and an end, as in `regmatch_t`.
pub type Span = [i32; 2];
pub const UNSET: Span = [-1, -1];

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Group {
    pub number: u64,
    pub spans: Both<Span>,
}

impl Group {
    pub fn differs(&self) -> bool {
        self.spans.libc != self.spans.rposix
    }
}
